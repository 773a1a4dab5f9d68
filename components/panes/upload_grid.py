"""A file's first rows with our reading marked, in which a person can point to the dates and the series."""

import re
from typing import Any

from dash import html
from dash.development.base_component import Component

from ...data.reading.numerals import is_number
from ...data.reading.outcome import Grid, Reading
from ...data.reading.sheet import Row
from ...data.series import DEFINITIONS

_DATES_SHOWN = 6
FIRST_DATE = "first_date"


def _letters(column: int) -> str:
    """As a spreadsheet calls it."""
    return (_letters((column - 1) // 26) if column > 26 else "") + chr(65 + (column - 1) % 26)


def _marks(reading: Reading, grid: Grid) -> dict[int, str]:
    """The series in each column or, where the dates run across, in each row."""
    pattern = re.compile((f"s{grid.position}" if grid.position else "") + r"[cr](\d+)")
    matches = ((pattern.fullmatch(each.key), each.meaning) for each in reading.columns)
    return {int(match[1]): meaning.name for match, meaning in matches if match and meaning}


def grid_of(reading: Reading, grid: Grid) -> Component:
    """`assets/uploads.js` turns a click into a word of the link."""
    marks, (date_row, date_column) = _marks(reading, grid), grid.first_date or (0, 0)
    rows, width = grid.rows, max(len(row.cells) for row in grid.rows)
    if grid.across:
        width = min(width, date_column + _DATES_SHOWN)
    elif grid.first_date:
        rows = rows[: sum(row.number < date_row for row in rows) + _DATES_SHOWN]
    columns = range(1, width + 1)

    def heading(name: str, number: int, *, of_row: bool) -> Component:
        dates, series = (date_row if of_row else date_column) == number, marks.get(number)
        mark = "dates" if dates and of_row == grid.across else series if of_row == grid.across else ""
        words = "Dates" if mark == "dates" else DEFINITIONS[mark].label if mark else ""
        kind = "dates" if mark == "dates" else "series" if mark else ""
        return html.Th([name, html.Span(words)] if words else name, scope="row" if of_row else "col", className=kind)

    def cell(row: Row, column: int) -> Component:
        along, line = (column >= date_column, row.number) if grid.across else (row.number >= date_row, column)
        dates = along and line == (date_row if grid.across else date_column)
        text, first = row.text(column - 1), (row.number, column) == (grid.first_date or (rows[0].number, 1))
        kind = "dates" if dates else "series" if along and line in marks else ""
        attributes: dict[str, Any] = {"tabIndex": 0} if first else {}
        attributes |= {"title": text} if len(text) > 18 else {}
        return html.Td(text, className=f"{kind} {'number' * is_number(text)}".strip(), **attributes)

    def line(row: Row) -> Component:
        number: dict[str, Any] = {"data-row": row.number}
        return html.Tr(
            [heading(str(row.number), row.number, of_row=True), *(cell(row, at) for at in columns)], **number
        )

    header = html.Tr([html.Td(), *(heading(_letters(column), column, of_row=False) for column in columns)])
    about: dict[str, Any] = {
        "data-sheet": grid.position or "",
        "data-across": "yes" * grid.across,
        "aria-label": f"First rows of {reading.name}",
    }
    table = html.Table(
        [html.Thead(header), html.Tbody([line(row) for row in rows])], className="words", role="grid", **about
    )
    return html.Div([_pointer(grid), html.Div(table, className="scrolls")], className="upload-grid")


def _pointer(grid: Grid) -> Component:
    options = {FIRST_DATE: "the first date"} | {each.name: each.label for each in DEFINITIONS.values()}
    usual = "gdp" if grid.first_date else FIRST_DATE
    entries = [html.Option(text, value=value, selected=value == usual) for value, text in options.items()]
    attributes: dict[str, Any] = {"data-pointer": "yes", "aria-label": "A click marks"}
    return html.Label(["Click a cell to mark it as", html.Select(entries, **attributes)])
