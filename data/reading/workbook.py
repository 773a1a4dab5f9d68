"""Reads the cells of an Excel workbook."""

import contextlib
import datetime
import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from typing import Any

from ..._errors import BadInput
from .. import limits
from .sheet import Cell, Percent, Row, Sheet, printable

_LITERAL = re.compile(r'"[^"]*"|\\.')  # in a number format, where a percent sign multiplies nothing


def read_workbook(name: str, content: bytes) -> Iterator[Sheet]:
    """The visible sheets, each parsed only when it is asked for. Formulas give the values that were saved."""
    import openpyxl  # slow to import, and most files are text

    with _explained(name):
        _check_archive(name, content)
        book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True, keep_links=False)
    limits.check_count(name, len(book.worksheets), limits.SHEETS, "sheets")
    cells = 0
    for position, sheet in enumerate(book.worksheets, start=1):
        if sheet.sheet_state != "visible":
            continue
        rows = []
        with _explained(name):
            sheet.reset_dimensions()  # some programs declare them wrongly
            for number, found in enumerate(sheet.iter_rows(), start=1):
                cells += max(len(found), 1)
                limits.check_count(name, cells, limits.CELLS, "cells")
                values = [_value(cell) for cell in found]
                while values and values[-1] == "":
                    values.pop()
                if values:
                    limits.check_count(name, len(values), limits.COLUMNS, "columns")
                    limits.check_count(name, number, limits.ROWS, "rows")
                    rows.append(Row(number, values))
        yield Sheet(name, rows, "Excel workbook", title=printable(sheet.title), position=position)


@contextlib.contextmanager
def _explained(name: str) -> Iterator[None]:
    try:
        with warnings.catch_warnings(action="ignore", category=UserWarning):  # about styles and extensions
            yield
    except BadInput:
        raise
    except Exception:  # a damaged archive fails in too many ways to list
        raise BadInput(f"{name} is damaged or is not an xlsx workbook; save it again as xlsx or CSV.") from None


def _check_archive(name: str, content: bytes) -> None:
    """Applies the limits before the slow parsing. zipfile never unpacks more than an entry declares."""
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        entries = archive.infolist()
        limits.check_size(name, sum(entry.file_size for entry in entries), limits.UNPACKED_BYTES, "unpacks to")
        if "[Content_Types].xml" not in archive.namelist():
            raise BadInput(f"{name} is an archive but not an xlsx workbook; unpack it, or save it as xlsx or CSV.")
        for entry in entries:
            if entry.filename.startswith("xl/worksheets/"):
                with archive.open(entry) as file:
                    rows = sum(block.count(b"</row>") for block in iter(lambda: file.read(limits.MEGABYTE), b""))
                limits.check_count(name, rows, limits.ROWS, "rows")


def _value(cell: Any) -> Cell:
    value = cell.value
    if value is None:
        return ""
    if isinstance(value, datetime.date):
        return value.isoformat()[:10]
    if isinstance(value, bool) or not isinstance(value, int | float):
        return str(value).strip()
    shown_as_percent = "%" in cell.number_format and "%" in _LITERAL.sub("", cell.number_format)
    return Percent(100 * value) if shown_as_percent else float(value)
