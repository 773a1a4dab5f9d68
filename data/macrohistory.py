"""Jordà, Schularick and Taylor's Macrohistory Database: an annual panel of countries, which people bring themselves."""

import io
from collections.abc import Iterable
from dataclasses import dataclass

import pandas as pd

from .._errors import BadInput
from . import limits
from .reading import numerals
from .reading.sheet import Row, Sheet, as_text

NAME = "macrohistory"
COLUMNS = "year", "iso", "crisisJST", "tloans", "cpi", "rgdppc"
_LATER_TITLES = {"rgdpbarro": "rgdppc"}  # release 6 renamed it


@dataclass(frozen=True)
class Panel:
    text: str  # as CSV, which can be hashed and sent to a worker as it is
    source: str

    @property
    def frame(self) -> pd.DataFrame:
        return pd.read_csv(io.StringIO(self.text), dtype={"iso": str})


def _titles(header: Row) -> list[str]:
    return [_LATER_TITLES.get(title, title) for title in (as_text(cell).lower() for cell in header.cells)]


def is_header(row: Row) -> bool:
    return {title.lower() for title in COLUMNS} <= set(_titles(row))


def read_panel(sheet: Sheet, header: Row, rows: Iterable[Row]) -> Panel:
    kept = []
    for row in rows:
        kept.append(row)
        limits.check_count(sheet.file, len(kept), limits.ROWS, "rows")
    titles, columns = _titles(header), {}
    for title in COLUMNS:
        cells = {row.number: row.at(titles.index(title.lower())) for row in kept}
        cells = {number: cell for number, cell in cells.items() if not numerals.is_missing(cell)}
        numbers, values = list(cells), list(cells.values())
        if title != "iso":
            mark = numerals.evident_mark(values) or "point"
            places = [f"{sheet.place}, row {number}, column {title}" for number in numbers]
            values = [*numerals.parse(values, mark, places.__getitem__)]
        columns[title] = pd.Series(values, numbers)
    frame = pd.DataFrame(columns).dropna(subset=["year", "iso"]).astype({"year": int})
    if frame.empty or frame.duplicated(["year", "iso"]).any():
        raise BadInput(
            f"{sheet.place} has the Macrohistory Database's columns, but not one row for each country and year."
        )
    return Panel(frame.to_csv(index=False), sheet.file)
