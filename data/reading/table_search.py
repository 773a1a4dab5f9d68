"""Finds the table in a sheet: which row is its header, and which column holds its dates."""

from ..series import recognise, simplified
from .dates import stamp
from .numerals import is_missing, is_number
from .sheet import Row, Sheet
from .table import DATE_TITLES, EXTRA_HEADER_ROWS, MONTH_TITLES, QUARTER_TITLES, SEARCHED_ROWS, YEAR_TITLES, Table

_SEARCHED_COLUMNS = 30


def find_table(sheet: Sheet) -> Table | None:
    """By a header that names its dates; failing that, by the dates; failing that, by a series that is named."""
    top = sheet.rows[:SEARCHED_ROWS]
    found: Table | None = None
    for index, row in enumerate(top):
        if found and stamp(found.date_text(row)):
            break  # of several such rows, the header is the last before the data
        for columns in _titled_dates(row):
            table = Table(sheet, row, columns, sheet.rows[index + 1 :])
            if any(stamp(table.date_text(each)) and table.filled(each) for each in table.below[:EXTRA_HEADER_ROWS]):
                found = table
                break
    if found:
        return found

    for column in range(_SEARCHED_COLUMNS):
        dated = [index for index, row in enumerate(top) if _is_observation(row, column)]
        if (
            dated
            and len(dated) >= min(4, (len(top) - dated[0]) / 2)
            and _are_dates([top[each] for each in dated], column)
        ):
            return _under_best_header(sheet, dated[0], column)

    for index, row in enumerate(top):
        if len(row.cells) > 1 and any(recognise(row.text(column)) for column in range(1, len(row.cells))):
            return Table(sheet, row, (0,), sheet.rows[index + 1 :])
    return None


def dates_across(sheet: Sheet) -> Row | None:
    """A row of dates, in a table that lies on its side."""
    for row in sheet.rows[:EXTRA_HEADER_ROWS]:
        stamps = [stamp(row.text(column)) for column in range(min(len(row.cells), _SEARCHED_COLUMNS))]
        if sum(each is not None and each.kind in ("quarter", "month", "day", "either order") for each in stamps) >= 4:
            return row
    return None


def _titled_dates(row: Row) -> list[tuple[int, ...]]:
    """The columns whose titles promise dates, likeliest first."""
    if sum(cell != "" for cell in row.cells) < 2:
        return []
    titles = [simplified(row.text(column)) for column in range(len(row.cells))]
    years = [column for column, title in enumerate(titles) if title in YEAR_TITLES][:1]
    parts = [column for kind in (MONTH_TITLES, QUARTER_TITLES) for column, title in enumerate(titles) if title in kind][
        :1
    ]
    single = [(column,) for column, title in enumerate(titles) if title in DATE_TITLES and column not in years][:4]
    return [*single, *([(*years, *parts)] if years and parts else []), *((column,) for column in years)]


def _is_observation(row: Row, column: int) -> bool:
    others = row.cells[:column] + row.cells[column + 1 :]
    return bool(stamp(row.text(column))) and any(is_number(cell) or is_missing(cell) for cell in others)


def _are_dates(rows: list[Row], column: int) -> bool:
    """Values can have the shape of dates, as 14250 has. Such shapes count only with nothing to their left."""
    kinds = {each.kind for row in rows if (each := stamp(row.text(column)))}
    leftmost = not any(row.text(before) for row in rows for before in range(column))
    return leftmost or not kinds & {"serial", "year", "year and part"}


def _under_best_header(sheet: Sheet, first: int, column: int) -> Table:
    def merit(index: int) -> tuple[int, int, int]:
        titles = [cell for at, cell in enumerate(sheet.rows[index].cells) if at != column and isinstance(cell, str)]
        words = [title for title in titles if title and not is_number(title)]
        return min(len(words), needed), sum(recognise(title) is not None for title in words), index

    needed = max(sum(map(is_number, sheet.rows[first].cells[column + 1 :])), 1)
    best = max(range(first), key=merit, default=None)
    if best is None or not merit(best)[0]:
        return Table(sheet, Row(0, []), (column,), sheet.rows[first:])
    return Table(sheet, sheet.rows[best], (column,), sheet.rows[best + 1 :])
