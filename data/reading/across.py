"""Turns a table whose dates run across, so that each of its rows becomes a column."""

import re
from itertools import pairwise

from .. import limits
from ..series import simplified
from .dates import stamp
from .numerals import is_missing, is_number
from .selection import COUNTRY_TITLE, Selection, find_dimensions, select
from .sheet import Cell, Row, Sheet
from .table import EXTRA_HEADER_ROWS, Table

_EUROSTAT_CORNER = re.compile(r"(.+)\\time(_period)?", re.IGNORECASE)  # freq,unit,geo\TIME_PERIOD
_FLAGS = re.compile(r" [a-z@]{1,5}$", re.IGNORECASE)
_QUARTER = re.compile(r"[qt] ?[1-4]|iv|i{1,3}", re.IGNORECASE)


def find_dates_across(sheet: Sheet) -> tuple[int, int] | None:
    """The index of a row of dates, and the column of its first."""
    for index, row in enumerate(sheet.rows[: 2 * EXTRA_HEADER_ROWS]):
        dated = [(column, each) for column in range(min(len(row.cells), 200)) if (each := stamp(row.text(column)))]
        plain = {each.text for _, each in dated if not is_number(each.text)}
        # Values can have the shape of years, but they do not count up or down by one.
        years = [each.year for _, each in dated if each.kind != "serial"]
        counted = len(set(years)) >= 2 and {abs(after - before) for before, after in pairwise(years)} <= {0, 1}
        if len(plain) >= 4 or (counted and len(years) >= 4):
            return index, dated[0][0]
    return None


def turn(sheet: Sheet, index: int, start: int, where: tuple[tuple[str, str], ...]) -> tuple[Table, Selection]:
    """The dates begin at column `start` of the sheet's row `index`, and the columns before them label the series."""
    header, rows = sheet.rows[index], sheet.rows[index + 1 :]
    dates = [header.text(column) for column in range(start, len(header.cells))]
    if rows and _QUARTER.fullmatch(rows[0].text(start)):  # years on one row, and quarters on the next
        dates = [f"{header.text(column)} {rows[0].text(column)}".strip() for column in range(start, len(rows[0].cells))]
    # Columns of labels can also come after the dates.
    end = max((at + 1 for at, date in enumerate(dates) if stamp(date) or _QUARTER.fullmatch(date)), default=len(dates))
    dates, after = dates[:end], range(start + end, len(header.cells))
    corner = _EUROSTAT_CORNER.fullmatch(header.text(0))

    def values(row: Row) -> list[Cell]:
        cells = row.cells[start : start + end]
        return [_FLAGS.sub("", str(cell)) for cell in cells] if corner else list(cells)

    def labels(row: Row) -> Row:
        codes = (corner[1] if row is header else row.text(0)).split(",") if corner else []
        return Row(row.number, [*(row.text(column) for column in range(start)), *codes, *map(row.text, after)])

    series = {row.number: row for row in rows if any(map(is_number, values(row)))}
    # Eurostat and the OECD title the labels on a row of their own, under the dates.
    titled = (
        rows[0]
        if rows
        and not corner
        and not any(values(rows[0]))
        and COUNTRY_TITLE.match(simplified(rows[0].text(0) or rows[0].text(1)))
        else header
    )
    titles, labelled = labels(titled), [labels(row) for row in series.values()]
    columns = range(bool(corner), len(titles.cells))
    dimensions = find_dimensions(titles, labelled, [0] * len(labelled), columns)
    selection = select(sheet, titles, labelled, dimensions, where)
    kept = selection.rows
    if len(kept) > limits.COLUMNS:
        too_many = f"{sheet.place} has more than the limit of {limits.COLUMNS:,} series; keep only what you need."
        selection.problem, kept = selection.advice(sheet) or too_many, []

    above = [
        Row(column + 1, [titles.text(column), *(row.at(column) for row in kept)]) for column in range(len(titles.cells))
    ]
    numbers = [Row(row.number, values(series[row.number])) for row in kept]
    below = [Row(start + at + 1, [date, *(row.at(at) for row in numbers)]) for at, date in enumerate(dates) if date]
    header_row = Row(1, ["date", *_titles(kept, labelled)])
    return Table(sheet, header_row, (0,), below, above, (header.number, *(row.number for row in kept))), selection


def _titles(kept: list[Row], every: list[Row]) -> list[str]:
    """The first label that differs for every series or, with none, those that differ at all."""
    columns = range(len(every[0].cells) if every else 0)
    words = [at for at in columns if not all(is_number(row.at(at)) or is_missing(row.at(at)) for row in every)]
    counts = {at: len({row.at(at) for row in every}) for at in words}
    used = [at for at in words if counts[at] == len(every)][:1] or [at for at in words if counts[at] > 1][:3]
    return [", ".join(filter(None, (row.text(at) for at in used))) or str(row.number) for row in kept]
