"""The one reader of data files, behind uploads, downloads, --data and `runrisk data show`."""

import contextlib
import hashlib
import re
import threading
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cache
from itertools import chain, groupby, islice

import pandas as pd

from ..._errors import BadInput
from .. import limits, macrohistory
from ..firms import export, sectors
from ..formats.archives import size_limit
from ..formats.opening import open_sheets
from ..series import Meaning, Series, simplified
from . import numerals
from .choices import AUTOMATIC, Choices
from .column import RepeatedDate, read_column
from .frequency import find_frequency, unbroken
from .layout import Layout, collect, lay_out
from .outcome import Column, Grid, Reading
from .recognition import Candidate, assign_columns, is_fernalds, settle_rivals
from .selection import COUNTRY_TITLE
from .sheet import NoTable, Unread, printable, shown
from .table import EXTRA_HEADER_ROWS, Table

__all__ = ["Reading", "read", "read_together"]

_REMEMBERED = 256  # readings; the page asks for the same files several times a second
_REMEMBERED_EXPORTS = 6  # which keep a few numbers for each of their rows
_LARGE = limits.MEGABYTE // 4


@dataclass
class _Slot:
    lock: threading.Lock = field(default_factory=threading.Lock)
    reading: Reading | None = None


_slots: dict[tuple[str, bytes, Choices], _Slot] = {}
_lock = threading.Lock()
_large_file = threading.Lock()  # threads would not parse two any sooner, and would need twice the memory


def read(name: str, content: bytes, choices: Choices = AUTOMATIC) -> Reading:
    """Raises BadInput if there is no table. A fault within one is the reading's `problem`, which a choice may mend."""
    name = printable(name, 100)
    limits.check_size(name, len(content), size_limit(content, limits.FILE_BYTES))
    key = name, hashlib.sha256(content).digest(), choices
    with _lock:
        slot = _slots[key] = _slots.pop(key, _Slot())
        exports = [each for each, held in _slots.items() if held.reading and held.reading.export]
        for stale in {*list(_slots)[:-_REMEMBERED], *exports[:-_REMEMBERED_EXPORTS]}:
            del _slots[stale]
    with slot.lock:  # a page that asks again during a slow read waits for it, and does not start another
        if slot.reading is None:
            with _large_file if len(content) > _LARGE else contextlib.nullcontext():
                slot.reading = _read(name, content, choices)
        return slot.reading


def read_together(readings: list[Reading]) -> list[Reading]:
    """The same, but with firms' balance sheets joined to their share prices where those are in another file."""
    prices = [each.export for each in readings if each.export and not each.export.has_books]
    if not prices or not any(each.export and each.export.has_books for each in readings):
        return readings
    return [sectors.joined(each, prices[-1]) if each.export else each for each in readings]


def _read(name: str, content: bytes, choices: Choices) -> Reading:
    reading, layouts, exports, cells = Reading(name), [], [], 0
    for unread in open_sheets(name, content):
        sheet = unread.sheet
        if sheet.position:
            reading.sheets[sheet.position] = sheet.title
            if choices.sheet and simplified(choices.sheet) not in (simplified(sheet.title), str(sheet.position)):
                continue
        top = list(islice(unread.rows, EXTRA_HEADER_ROWS))
        reading.remarks = reading.remarks or [sheet.layout]
        for index, row in enumerate(top):
            if macrohistory.is_header(row):
                reading.panel = macrohistory.read_panel(sheet, row, chain(top[index + 1 :], unread.rows))
                reading.remarks.append("the Macrohistory Database")
                return reading
            if export.is_header(row):
                exports.append(export.read_export(Unread(sheet, chain(top[index + 1 :], unread.rows)), row, choices))
                reading.grid = reading.grid or Grid.of(replace(sheet, rows=top))
                break
        else:
            sheet, cells = collect(unread, top, cells)
            layouts.append(layout := lay_out(sheet, choices))
            if sheet.title == "quarterly" and any(map(is_fernalds, layout.tables)):  # his other sheets add nothing
                layouts = [layout]
                break
    if exports:
        return sectors.build(reading, exports)
    if choices.sheet and reading.sheets and not layouts:
        titles = ", ".join(islice(reading.sheets.values(), 12))
        reading.problem = f"{name} has no sheet {shown(choices.sheet)}; its sheets are {titles}."
    elif any(layout.tables for layout in layouts):
        _read_tables(reading, [layout for layout in layouts if layout.tables], choices)
    else:
        _without_table(reading, layouts, choices)
    return reading


def _without_table(reading: Reading, layouts: list[Layout], choices: Choices) -> None:
    """Rows of numbers are worth showing, as the person may see dates where we saw none."""

    def rows_of_numbers(layout: Layout) -> int:
        return sum(len(row.cells) > 1 and any(map(numerals.is_number, row.cells)) for row in layout.sheet.rows[:300])

    if not any(layout.sheet.rows for layout in layouts) and not choices.sheet:
        raise NoTable(f"{reading.name} is empty.")
    likeliest = max(layouts, key=rows_of_numbers)
    fault = f"{reading.name} holds no table of dates and numbers; it needs dates such as 2008Q4, down or across"
    if rows_of_numbers(likeliest) < 3 and not (choices.sheet or choices.first_date):
        raise NoTable(f"{fault}.")
    reading.grid = likeliest.grid
    reading.problem = f"{fault}. If it has them, point to the first (on the Data tab, or with --first-date A12)."


def _read_tables(reading: Reading, layouts: list[Layout], choices: Choices) -> None:
    tables = [table for layout in layouts for table in layout.tables]
    pairs, reading.answered = assign_columns(tables, choices)
    reading.columns = [column for _, column in pairs]
    for candidate, column in pairs:
        yearly = simplified(candidate.table.sheet.title) in ("annual", "yearly")
        if len(tables) > 1 and yearly and not column.chosen:
            column.meaning, column.remark = None, "annual"
    tie = settle_rivals(reading.name, pairs)
    certain = any(column.meaning and not column.inferred for column in reading.columns)
    if tie and certain:  # a guess of ours must not stop the columns that need none
        guesses = [column for column in reading.columns if column.inferred and column.meaning]
        for column in guesses:
            column.meaning, column.remark = None, "one of several that may be this series"
        tie = settle_rivals(reading.name, pairs)

    by_table = {key: list(group) for key, group in groupby(pairs, lambda pair: id(pair[0].table))}
    in_use = [each for each in layouts if any(c.meaning for t in each.tables for _, c in by_table.get(id(t), ()))]
    shown_layout = (in_use or [each for each in layouts if not each.tables[0].annual] or layouts)[0]
    reading.grid, reading.dimensions = shown_layout.grid, shown_layout.selection.dimensions
    reading.answered |= {name for layout in layouts for name in layout.selection.answered}
    advice = shown_layout.selection.advice(shown_layout.sheet)
    problems = [
        shown_layout.selection.problem,
        tie and (advice if shown_layout.grid.across and advice and len(in_use) == 1 else tie),
    ]
    for layout in in_use or [shown_layout]:
        for table in layout.tables:
            own = by_table.get(id(table), [])
            try:
                _fill(reading, table, own, choices, layout.selection.advice(layout.sheet))
            except BadInput as error:
                if any(each.meaning and not (certain and each.inferred) for _, each in own) or not in_use:
                    problems.append(str(error))
    for column in reading.columns:
        if column.problem and column.inferred and certain:
            column.meaning, column.remark, column.problem = None, column.problem, ""
    problems += [column.problem for column in reading.columns]
    if not reading.names_a_series:
        problems.insert(1, _nothing_known(reading, tables, advice if not shown_layout.grid.across else ""))
    elif not reading.series:
        empty = next(column for column in reading.columns if column.meaning)
        problems.append(f"{reading.name}, {empty.kind} {empty.title}: there are no values.")
    reading.problem = next(filter(None, problems), "")


def _fill(reading: Reading, table: Table, pairs: list[tuple[Candidate, Column]], choices: Choices, advice: str) -> None:
    """`advice` says how to pick one of the series that the table stacks."""
    body = table.body(choices.dates)
    sheet = f"sheet {table.sheet.title}: " if table.sheet.position else ""
    if len(reading.remarks) < 8:
        reading.remarks += [sheet + body.remarks[0], *body.remarks[1:]]

    @cache
    def file_mark() -> str:
        return numerals.evident_mark(row.at(position) for row in body.rows[-200:] for position in table.titles)

    read_already = set()
    for candidate, column in pairs:
        if column.meaning and column.meaning.name not in read_already:
            read_already.add(column.meaning.name)
            try:
                series = read_column(table, body, candidate.position, column.meaning, choices, file_mark)
            except BadInput as error:
                column.problem = (advice if isinstance(error, RepeatedDate) else "") or str(error)
                continue
            spliced = [advice] if advice and not table.source_rows and _mixes_series(candidate) else []
            cautions = *spliced, *body.cautions, *column.cautions
            column.series = series and replace(series, cautions=(*cautions, *series.cautions))
            column.remark = "" if series else "no values"
    if "aaa_10y" not in read_already and table.date_title == "sasdate":
        _add_aaa_spread(pairs, lambda at, meaning: read_column(table, body, at, meaning, choices, file_mark))


def _add_aaa_spread(pairs: list[tuple[Candidate, Column]], read: Callable[[int, Meaning], Series | None]) -> None:
    """FRED-QD and FRED-MD have the Baa spread, but for Aaa bonds only the two yields."""
    yields = {column.title: (candidate.position, column) for candidate, column in pairs}
    if not {"AAA", "GS10"} <= yields.keys() or (column := yields["AAA"][1]).chosen:
        return
    with contextlib.suppress(BadInput):
        meaning = Meaning("aaa_10y", "level", "us")
        aaa, treasury = (read(yields[title][0], meaning) for title in ("AAA", "GS10"))
        if aaa and treasury and len(spread := unbroken(aaa.values - treasury.values)):
            months = (
                None if aaa.monthly is None or treasury.monthly is None else unbroken(aaa.monthly - treasury.monthly)
            )
            column.meaning, column.series = (
                meaning,
                replace(aaa, values=spread, monthly=months, how=f"AAA − GS10; {aaa.how}"),
            )


def _mixes_series(candidate: Candidate) -> bool:
    """Whether its values come from several countries, though no date has two."""
    table = candidate.table
    countries = [at for at, title in table.titles.items() if COUNTRY_TITLE.match(simplified(title))]
    rows = [row for row in table.below if numerals.is_number(row.at(candidate.position))]
    return any(len({row.at(at) for row in rows}) > 1 for at in countries)


def _nothing_known(reading: Reading, tables: list[Table], advice: str) -> str:
    if all(_is_annual(table) for table in tables):
        return f"{reading.name}: the values are annual, and the models need quarterly or finer data; export that."
    columns = [column for column in reading.columns if column.example] or reading.columns
    titles = ", ".join(column.title for column in columns[:5]) + (", …" if len(columns) > 5 else "")
    nominal = "".join(f" ({column.remark})" for column in reading.columns if "nominal" in column.remark)
    likeliest = (
        next((each for each in columns if re.search("value|gdp", each.title, re.IGNORECASE)), columns[0])
        if columns
        else None
    )
    example = (
        likeliest.title if likeliest and re.fullmatch(r"[\w.,:-]+", likeliest.title) else likeliest and likeliest.key
    )
    return (
        f"{reading.name} holds no series that runrisk knows among its {columns[0].kind if columns else 'column'}s "
        f"({titles}){nominal}; assign one (on the Data tab, or with --column {example}=gdp), or title it gdp, "
        f"gdp_growth, leverage, investment, dtfp or indicator. {advice}"
    ).strip()


def _is_annual(table: Table) -> bool:
    try:
        return table.annual or find_frequency(pd.DatetimeIndex(table.body("").days)) == "annual"
    except BadInput:
        return False
