"""Reads a CSV file with dates in its first column: FRED's downloads, FRED-QD, Z.1 tables, or a person's own."""

import codecs
import csv
import datetime
import io
import math
import re
from functools import lru_cache

import pandas as pd

from .._errors import BadInput
from .series import Definition, Series, recognise
from .workbook import quarterly_rows

SIZE_LIMIT = 20 * 2**20

_MISSING = {"", ".", "na", "#n/a", "nd", "nan"}
_NUMBER = re.compile(r"[+-]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]+)?")
_QUARTER = re.compile(r"([12][0-9]{3})[ :-]?[Qq]([1-4])")
_FRED_DATE_HEADERS = {"observation_date", "DATE"}
_FRED_QD_DATE_HEADER = "sasdate"
_FRED_QD_EXTRA_ROWS = {"factors", "transform", "transform:"}


@lru_cache(maxsize=64)
def read(name: str, content: bytes) -> tuple[Series, ...]:
    """The known series in a file; none if its first row names none. `name` is for messages and credit."""
    if len(content) > SIZE_LIMIT:
        raise BadInput(f"{name} is larger than the limit of {SIZE_LIMIT // 2**20} MB.")
    if content.startswith(b"PK"):
        content = "\n".join(",".join(row) for row in quarterly_rows(content)).encode()
    lines = csv.reader(io.StringIO(_decode(content), newline=None))
    rows = (row for row in lines if any(cell.strip() for cell in row))
    header: list[str] = []
    try:
        header = [cell.strip() for cell in next(rows, [])]
        known = _known_columns(name, header)
        numbered = [(lines.line_num, row) for row in rows] if known else []
    except csv.Error as error:
        if not header:
            return ()
        raise BadInput(f"{name}, row {lines.line_num}: this is not valid CSV ({error}).") from None

    month_first = bool(header) and header[0].lower() == _FRED_QD_DATE_HEADER
    dated: dict[pd.Period, tuple[int, list[str]]] = {}
    for number, row in numbered:
        if month_first and row[0].strip().lower() in _FRED_QD_EXTRA_ROWS:
            continue
        where = f"{name}, row {number}"
        quarter = _quarter(row[0].strip(), month_first, where)
        if len(row) <= max(known) or any(cell.strip() for cell in row[len(header) :]):
            raise BadInput(f"{where}: it has {len(row)} cells but the header has {len(header)}.")
        if quarter in dated:
            raise BadInput(f"{where}: {quarter} is also on row {dated[quarter][0]}. Give one row for each quarter.")
        dated[quarter] = number, row
    return tuple(_series(name, header, definition, column, dated) for column, definition in known.items())


def _decode(content: bytes) -> str:
    # Headers, dates and numbers are ASCII, so what a stray byte elsewhere becomes does not matter.
    wide = content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    return content.decode("utf-16" if wide else "utf-8-sig", errors="replace")


def _known_columns(name: str, header: list[str]) -> dict[int, Definition]:
    known: dict[int, Definition] = {}
    for column, title in enumerate(header[1:], start=1):
        definition = recognise(title)
        # On FRED, GDP is the nominal series, and must not pass for ours.
        if definition is None or (title == "GDP" and header[0] in _FRED_DATE_HEADERS):
            continue
        if definition in known.values():
            raise BadInput(f"{name} has two columns for {definition.name}; the second is {title!r}. Keep one.")
        known[column] = definition
    return known


def _quarter(text: str, month_first: bool, where: str) -> pd.Period:
    if match := _QUARTER.fullmatch(text):
        return pd.Period(year=int(match[1]), quarter=int(match[2]), freq="Q")
    try:
        day = datetime.datetime.strptime(text, "%m/%d/%Y" if month_first else "%Y-%m-%d")
    except ValueError:
        raise BadInput(f"{where}: {text[:40]!r} is not a date. Write dates as 2008-10-01 or 2008Q4.") from None
    return pd.Period(day, freq="Q")


def _series(
    name: str, header: list[str], definition: Definition, column: int, dated: dict[pd.Period, tuple[int, list[str]]]
) -> Series:
    title, values = header[column], {}
    for quarter, (number, row) in dated.items():
        text, where = row[column].strip(), f"{name}, row {number}, column {title}"
        if text.lower() in _MISSING:
            continue
        if not _NUMBER.fullmatch(text) or not math.isfinite(float(text)):
            raise BadInput(f"{where}: {text[:40]!r} is not a number. Use a decimal point and no thousands separator.")
        if float(text) <= definition.above:
            raise BadInput(f"{where}: {definition.name} must be a level above {definition.above:g}, not {text}.")
        values[quarter] = float(text)
    if not values:
        raise BadInput(f"{name}, column {title}: there are no values.")
    quarters = pd.period_range(min(values), max(values), freq="Q")
    by_code = title.lower() != definition.name or {"dtfp", "dtfp_util", "dLP"} <= set(header)
    return Series(definition.name, pd.Series(values).reindex(quarters), name, by_code, file_columns=len(header))
