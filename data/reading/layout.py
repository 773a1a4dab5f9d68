"""Finds the tables in a sheet, whichever way their dates run, and keeps the rows that a person picks."""

from dataclasses import dataclass, field, replace
from itertools import chain

from .. import limits
from ..series import recognise, simplified
from .across import find_dates_across, turn
from .choices import CELL, Choices
from .dates import stamp
from .outcome import Grid
from .selection import Selection, find_dimensions, select, spellings
from .sheet import Packed, Row, Sheet, Unread
from .table import SEARCHED_ROWS, Table
from .table_search import count_dates, find_table, pointed_table


@dataclass
class Layout:
    sheet: Sheet
    grid: Grid
    tables: list[Table] = field(default_factory=list)
    selection: Selection = field(default_factory=lambda: Selection([]))


def collect(unread: Unread, top: list[Row], cells_so_far: int) -> tuple[Sheet, int]:
    """The sheet with its rows, of which `top` were taken already, and the file's count of cells."""
    name = unread.sheet.file
    rows: list[Row] = []
    for row in chain(top, unread.rows):
        cells_so_far += len(row.cells)
        packed = unread.sheet.separator and len(rows) > SEARCHED_ROWS
        rows.append(Row(row.number, Packed(row.cells)) if packed else row)
        if len(rows) > limits.ROWS or len(row.cells) > limits.COLUMNS or cells_so_far > limits.CELLS:
            limits.check_count(name, len(rows), limits.ROWS, "rows")
            limits.check_count(name, len(row.cells), limits.COLUMNS, "columns")
            limits.check_count(name, cells_so_far, limits.CELLS, "cells")
    return replace(unread.sheet, rows=rows), cells_so_far


def lay_out(sheet: Sheet, choices: Choices) -> Layout:
    table, across = _pointed(sheet, choices.first_date) if choices.first_date else _searched(sheet)
    if across:
        table, selection = turn(sheet, *across, choices.where)
        grid = Grid.of(sheet, (sheet.rows[across[0]].number, across[1] + 1), across=True)
        return Layout(sheet, grid, [table] if table.titles or selection.problem else [], selection)
    if table is None or not table.titles:
        return Layout(sheet, Grid.of(sheet))
    dated = [(row, each) for row, each in zip(table.below, table.stamps, strict=True) if each]
    first = dated[0][0] if dated and not table.pointed else table.below[0] if table.below else None
    grid = Grid.of(sheet, first and (first.number, table.date_columns[0] + 1))
    if len(tables := table.side_by_side()) > 1:
        return Layout(sheet, grid, [each for each in tables if each.titles])

    # Years beside quarters are dropped later, so they are no second series. A month and its quarter are.
    finer = [pair for pair in dated if pair[1].kind != "year"] or dated
    dates = [(each.year, 3 * each.part - 2, 1) if each.kind == "quarter" else each[1:4] for _, each in finer]
    dimensions = find_dimensions(table.header, [row for row, _ in finer], dates, table.titles)
    if not dimensions and not choices.where:
        return Layout(sheet, grid, [table])
    selection = select(sheet, table.header, [row for row, _ in dated] or table.below, dimensions, choices.where)
    if selection.answered and selection.rows:
        # A row whose date is faulty stays, to be refused, if it belongs to the series that was picked.
        picked = (
            select(sheet, table.header, table.below, [], choices.where).rows
            if len(dated) < len(table.below)
            else selection.rows
        )
        table = replace(table, below=picked)
    return Layout(sheet, grid, _by_variable(table, selection, choices), selection)


def _searched(sheet: Sheet) -> tuple[Table | None, tuple[int, int] | None]:
    """Vintages have dates both ways, and those that run down are the observations'."""
    table, across = find_table(sheet), find_dates_across(sheet)
    return (None, across) if across and not (table and count_dates(table) >= 4) else (table, None)


def _pointed(sheet: Sheet, cell: str) -> tuple[Table | None, tuple[int, int] | None]:
    match = CELL.fullmatch(cell)
    assert match
    number, column = int(match[1]), int(match[2]) - 1
    index = next((at for at, row in enumerate(sheet.rows) if row.number == number and row.text(column)), None)
    if index is None:
        return None, None
    right = {sheet.rows[index].text(column + step) for step in range(1, 9)}
    down = {row.text(column) for row in sheet.rows[index + 1 : index + 9]}
    if sum(stamp(text) is not None for text in right) > max(sum(stamp(text) is not None for text in down), 2):
        return None, (index, column)
    return pointed_table(sheet, index, column), None


def _by_variable(table: Table, selection: Selection, choices: Choices) -> list[Table]:
    """A tidy table of date, variable and value gives a table for each variable that is known or asked for."""
    if len(selection.unsettled) != 1:
        return [table]
    [dimension] = selection.unsettled
    asked, column = {simplified(name) for name, _ in choices.columns}, int(dimension.key[1:]) - 1
    if asked & {name for at, title in table.titles.items() for name in (*spellings(title), table.key(at))}:
        return [table]
    wanted = [value for value in dimension.values if recognise(value) or spellings(value) & asked]
    return [replace(table, below=[row for row in table.below if row.text(column) == each]) for each in wanted] or [
        table
    ]
