"""The one reader of data files, behind uploads, downloads, --data and `runrisk data show`."""

import hashlib
import re
import threading
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import cache

from ..._errors import BadInput
from .. import limits
from ..series import Series, simplified
from . import numerals
from .choices import AUTOMATIC, Choices
from .column import read_column
from .recognition import Column, assign_columns, is_fernalds, settle_rivals
from .sheet import Sheet, printable
from .table import Table
from .table_search import dates_across, find_table
from .text import read_text
from .workbook import read_workbook

_OLD_EXCEL = b"\xd0\xcf\x11\xe0"
_REMEMBERED = 256  # readings; the page asks for the same files several times a second


@dataclass
class Reading:
    """What was made of a file. Shared between requests, so not to be changed once it is returned."""

    name: str
    remarks: list[str] = field(default_factory=list)
    columns: list[Column] = field(default_factory=list)
    problem: str = ""  # why none of it can be used

    @property
    def names_a_series(self) -> bool:
        return any(column.meaning for column in self.columns)

    @property
    def series(self) -> list[Series]:
        return [] if self.problem else [column.series for column in self.columns if column.series]

    def checked(self) -> list[Series]:
        if self.problem:
            raise BadInput(self.problem)
        return self.series


class NoTable(BadInput):
    """A file that opens, but holds nothing dated."""


@dataclass
class _Slot:
    lock: threading.Lock = field(default_factory=threading.Lock)
    reading: Reading | None = None


_slots: dict[tuple[str, bytes, Choices], _Slot] = {}
_lock = threading.Lock()


def read(name: str, content: bytes, choices: Choices = AUTOMATIC) -> Reading:
    """Raises BadInput if there is no table. A fault within one is the reading's `problem`, which a choice may mend."""
    name = printable(name, 100)
    limits.check_size(name, len(content))
    key = name, hashlib.sha256(content).digest(), choices
    with _lock:
        slot = _slots[key] = _slots.pop(key, _Slot())
        if len(_slots) > _REMEMBERED:
            del _slots[next(iter(_slots))]
    with slot.lock:  # a page that asks again during a slow read waits for it, and does not start another
        slot.reading = slot.reading or _read(name, content, choices)
        return slot.reading


def _read(name: str, content: bytes, choices: Choices) -> Reading:
    reading, tables = Reading(name), _tables(name, content)
    columns = [assign_columns(table, choices) for table in tables]
    reading.columns = [column for each in columns for column in each.values()]
    reading.remarks.append(tables[0].sheet.layout)
    annual = [
        column
        for table, each in zip(tables, columns, strict=True)
        for column in each.values()
        if len(tables) > 1 and simplified(table.sheet.title) in ("annual", "yearly") and not column.chosen
    ]
    for column in annual:
        column.meaning, column.remark = None, "annual"
    problems = [settle_rivals(name, reading.columns)]
    for table, each in zip(tables, columns, strict=True):
        try:
            _fill(reading, table, each, choices)
        except BadInput as error:
            if any(column.meaning for column in each.values()) or not reading.names_a_series:
                problems.append(str(error))
    problems += [column.problem for column in reading.columns]
    if not reading.names_a_series:
        problems.insert(0, _nothing_known(reading))
    elif not reading.series:
        empty = next(column for column in reading.columns if column.meaning)
        problems.append(f"{name}, column {empty.title}: there are no values.")
    reading.problem = next(filter(None, problems), "")
    return reading


def _sheets(name: str, content: bytes) -> Iterator[Sheet]:
    if content.startswith(_OLD_EXCEL):
        raise BadInput(f"{name} is an old (xls) or password-protected workbook; save it as xlsx or CSV.")
    if content.startswith(b"%PDF") or re.match(rb"\s*<(!doctype|html|\?xml)", content[:200], re.IGNORECASE):
        raise NoTable(f"{name} is a web page or a document, not a table; save the data as CSV or xlsx.")
    return read_workbook(name, content) if content.startswith(b"PK\x03\x04") else iter([read_text(name, content)])


def _tables(name: str, content: bytes) -> list[Table]:
    tables, fault = [], f"{name} is empty."
    for sheet in _sheets(name, content):
        if across := dates_across(sheet):
            fault = f"{sheet.place}, row {across.number}: the dates run across; transpose it so that they run down."
        elif sheet.rows:
            fault = f"{name} holds no table of dates and numbers; it needs a column of dates such as 2008Q4."
        table = find_table(sheet)
        if table and table.titles and not (across and across.number <= max(table.header.number, 1)):
            tables += [each for each in table.side_by_side() if each.titles]
            if is_fernalds(table) and sheet.title == "quarterly":  # his other sheets are slow and add nothing
                return [table]
    if not tables:
        raise NoTable(fault)
    return tables


def _fill(reading: Reading, table: Table, columns: dict[int, Column], choices: Choices) -> None:
    body = table.body(choices.dates)
    sheet = f"sheet {table.sheet.title}: " if table.sheet.position else ""
    reading.remarks += [sheet + body.remarks[0], *body.remarks[1:]]

    @cache
    def file_mark() -> str:
        return numerals.evident_mark(row.at(position) for row in body.rows[-200:] for position in columns)

    read_already = set()
    for position, column in columns.items():
        if column.meaning and column.meaning.name not in read_already:
            read_already.add(column.meaning.name)
            try:
                series = read_column(table, body, position, column.meaning, choices.decimal, file_mark)
            except BadInput as error:
                column.problem = str(error)
                continue
            column.series = series and replace(series, cautions=(*body.cautions, *series.cautions))
            column.remark = "" if series else "no values"


def _nothing_known(reading: Reading) -> str:
    titles = ", ".join(column.title for column in reading.columns[:5]) + (", …" if len(reading.columns) > 5 else "")
    nominal = "".join(f" ({column.remark})" for column in reading.columns if "nominal" in column.remark)
    return (
        f"{reading.name} holds no series that runrisk knows among its columns ({titles}){nominal}; assign one (on "
        "the Data tab, or with --column), or title it gdp, gdp_growth, leverage, investment, dtfp or indicator."
    )
