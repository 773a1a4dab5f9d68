"""Finds a table whose dates run down a sheet: which row is its header, and which column holds its dates."""

import re
from dataclasses import replace

from ..series import recognise, simplified
from .dates import stamp
from .numerals import is_missing, is_number
from .sheet import Row, Sheet
from .table import DATE_TITLES, EXTRA_HEADER_ROWS, MONTH_TITLES, QUARTER_TITLES, SEARCHED_ROWS, YEAR_TITLES, Table

_SEARCHED_COLUMNS = 30
_ROW_OF_CODES = re.compile(r"series.?(id|key|code)|cdid|idbank|variables|mnemonic|code\b", re.IGNORECASE)
_SERIES_KEY = re.compile(r"\w+(\.\w+){3,}")
_QUARTER = re.compile(r"[qt] ?[1-4]|iv|i{1,3}", re.IGNORECASE)


def find_table(sheet: Sheet) -> Table | None:
    """By a header that names its dates; failing that, by the dates; failing that, by a series that is named."""
    top = replace(sheet, rows=sheet.rows[:SEARCHED_ROWS])
    titled, untitled = _by_title(top), _by_dates(top)
    # A row that describes the series can pass for a header, when it says that their frequency is Quarter.
    if titled and untitled and count_dates(untitled) > max(2 * sum(map(bool, titled.stamps)), 3):
        titled = None
    found = titled or untitled or _by_counts(top) or _by_series(top)
    if found is None:
        return None
    below = sheet.rows[len(top.rows) - len(found.below) :]
    first = next((row.number for row, each in zip(found.below, found.stamps, strict=True) if each), found.header.number)
    return replace(found, sheet=sheet, below=below, above=_rows_before(sheet, first))


def pointed_table(sheet: Sheet, first: int, column: int) -> Table:
    """The one whose dates begin in this column, at this index of the sheet's rows."""
    table = _under_best_header(sheet, first, _date_columns(sheet.rows[first:][:8], column))
    return replace(table, below=sheet.rows[first:], above=_rows_before(sheet, sheet.rows[first].number), pointed=True)


def count_dates(table: Table) -> int:
    """The different dates among its first rows, not counting those that could as well be values."""
    stamps = (each for each in table.stamps[:SEARCHED_ROWS] if each)
    leftmost = table.date_columns[0] == 0 or simplified(table.date_title) in DATE_TITLES
    return len({each.text for each in stamps if leftmost or not is_number(each.text)})


def _rows_before(sheet: Sheet, number: int) -> list[Row]:
    return [row for row in sheet.rows[:SEARCHED_ROWS] if row.number < number][-EXTRA_HEADER_ROWS:]


def _by_title(top: Sheet) -> Table | None:
    found: Table | None = None
    for index, row in enumerate(top.rows):
        if found and stamp(found.date_text(row)) and any(is_number(row.at(column)) for column in found.titles):
            break  # of several such rows, the header is the last before the data
        for columns in _titled_dates(row):
            table = Table(top, row, columns, top.rows[index + 1 :])
            if any(stamp(table.date_text(each)) and table.filled(each) for each in table.below[:EXTRA_HEADER_ROWS]):
                found = table
                break
    return found


def _by_dates(top: Sheet) -> Table | None:
    for column in range(_SEARCHED_COLUMNS):
        dated = [index for index, row in enumerate(top.rows) if _is_observation(row, column)]
        if not dated or not _are_dates([top.rows[each] for each in dated], column):
            continue
        columns = _date_columns(top.rows[dated[0] :][:8], column)
        table = _under_best_header(top, dated[0], columns)
        if sum(map(bool, table.stamps)) >= min(4, (len(top.rows) - dated[0]) / 2):
            return table
    return None


def _by_counts(top: Sheet) -> Table | None:
    for index, row in enumerate(top.rows[:EXTRA_HEADER_ROWS]):
        for columns in _titled_dates(row):
            if (table := Table(top, row, columns, top.rows[index + 1 :])).counts(""):
                return table
    return None


def _by_series(top: Sheet) -> Table | None:
    for index, row in enumerate(top.rows):
        if len(row.cells) > 1 and any(recognise(row.text(column)) for column in range(1, len(row.cells))):
            return Table(top, row, (0,), top.rows[index + 1 :])
    return None


def _date_columns(rows: list[Row], column: int) -> tuple[int, ...]:
    """With the next one, if this holds years and that holds quarters."""
    first, parts = stamp(rows[0].text(column)), [row.text(column + 1) for row in rows]
    quarters = sum(bool(_QUARTER.fullmatch(part)) for part in parts) > len(parts) / 2 or "".join(parts) in "1234" * 3
    return (column, column + 1) if first and first.kind == "year" and all(parts[:2]) and quarters else (column,)


def _titled_dates(row: Row) -> list[tuple[int, ...]]:
    """The columns whose titles promise dates, likeliest first."""
    if sum(cell != "" for cell in row.cells) < 2:
        return []
    cells = (cell if isinstance(cell, str) and cell[:1].isalpha() else "" for cell in row.cells)
    titles = [cell and simplified(cell.partition(":")[0] if cell[:5] == "TIME_" else cell) for cell in cells]
    years = [column for column, title in enumerate(titles) if title in YEAR_TITLES][:1]
    parts = [column for kind in (MONTH_TITLES, QUARTER_TITLES) for column, title in enumerate(titles) if title in kind][
        :1
    ]
    single = [(column,) for column, title in enumerate(titles) if title in DATE_TITLES and column not in years][:4]
    return [*single, *([(*years, *parts)] if years and parts else []), *((column,) for column in years)]


def _is_observation(row: Row, column: int) -> bool:
    others = (cell for at, cell in enumerate(row.cells) if at != column)
    return bool(stamp(row.text(column))) and any(is_number(cell) or is_missing(cell) for cell in others)


def _are_dates(rows: list[Row], column: int) -> bool:
    """Values can have the shape of dates, as 14250 has. Such shapes count only with nothing to their left."""
    kinds = {each.kind for row in rows if (each := stamp(row.text(column)))}
    leftmost = not any(row.text(before) for row in rows for before in range(column))
    return leftmost or not kinds & {"serial", "year", "year and part"}


def _under_best_header(sheet: Sheet, first: int, columns: tuple[int, ...]) -> Table:
    """A title for every column; then names that are known, a row of codes, titles that differ, and the nearest."""

    def merit(index: int) -> tuple[int, ...]:
        row = sheet.rows[index]
        titles = [cell for at, cell in enumerate(row.cells) if at not in columns and isinstance(cell, str)]
        words = [title for title in titles if title and not is_number(title)]
        known = sum(recognise(title) is not None for title in words)
        codes = _ROW_OF_CODES.match(row.text(columns[0])) or (words and all(map(_SERIES_KEY.fullmatch, words)))
        names = {title for title in words if not title[0].isdigit() and not stamp(title)}
        return min(len(words), needed), known, bool(codes), min(len(names), needed), index

    needed = max(sum(map(is_number, sheet.rows[first].cells[columns[-1] + 1 :])), 1)
    best = max(range(first), key=merit, default=None)
    if best is None or not merit(best)[0]:
        return Table(sheet, Row(0, []), columns, sheet.rows[first:])
    return Table(sheet, sheet.rows[best], columns, sheet.rows[best + 1 :])
