"""Reads the cells of an Excel workbook. Formulas give the values that were saved."""

import contextlib
import datetime
import html
import io
import re
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

from ..._errors import BadInput
from .. import limits
from ..reading.sheet import Cell, Percent, Row, Sheet, Unread, date_cell, printable

_LITERAL = re.compile(r'"[^"]*"|\\.')  # in a number format, where a percent sign multiplies nothing
_BUILT_IN_PERCENT = {"9", "10"}
_FILLED_CELL = re.compile(rb"<(?:\w+:)?c(\s[^>]*|)(?<!/)>")
_ADDRESS = re.compile(rb"""\sr\s*=\s*["']([A-Za-z]+)(\d+)""")
_STYLE = re.compile(rb"""\ss=["'](\d+)""")
_ERROR = re.compile(rb"""\st=["']e["']""")


@dataclass
class _Survey:
    """What calamine does not report of a sheet, by row and column from 1."""

    percent: set[tuple[int, int]] = field(default_factory=set)
    errors: dict[tuple[int, int], str] = field(default_factory=dict)


def read_xlsx(name: str, content: bytes) -> Iterator[Unread]:
    """The visible sheets, each parsed only when its rows are asked for."""
    import python_calamine as calamine

    with _explained(name):
        archive = zipfile.ZipFile(io.BytesIO(content))
        size = sum(entry.file_size for entry in archive.infolist())
        limits.check_size(name, size, limits.UNPACKED_BYTES, "unpacks to")
        if {"mimetype", "xl/workbook.bin"} & set(archive.namelist()):
            raise BadInput(f"{name} is an OpenDocument or binary (xlsb) workbook; save it as xlsx or CSV.")
        paths, percent = _sheet_paths(archive), _percent_styles(archive)
        book = calamine.load_workbook(io.BytesIO(content))
    limits.check_count(name, len(book.sheet_names), limits.SHEETS, "sheets")

    def rows(index: int) -> Iterator[Row]:
        with _explained(name):
            survey = _survey(name, archive.read(paths[index]), percent)
            sheet = book.get_sheet_by_index(index)
        if sheet.start is None:
            return
        left = sheet.start[1]  # its rows begin at the top, but at the first column in use
        for number, values in enumerate(sheet.iter_rows(), start=1):
            cells = [*[""] * left, *map(_value, values)]
            for column, cell in enumerate(cells, start=1) if survey.percent or survey.errors else ():
                if isinstance(cell, float) and (number, column) in survey.percent:
                    cell = Percent(100 * cell)
                cells[column - 1] = survey.errors.get((number, column), cell)
            yield from _row(number, cells)

    sheets = [pair for pair in enumerate(book.sheets_metadata) if pair[1].typ == calamine.SheetTypeEnum.WorkSheet]
    for position, (index, about) in enumerate(sheets, start=1):
        if about.visible == calamine.SheetVisibleEnum.Visible:
            yield Unread(Sheet(name, [], "Excel workbook", title=printable(about.name), position=position), rows(index))


def read_xls(name: str, content: bytes) -> Iterator[Unread]:
    """With xlrd, because calamine would take a cell shown as 2% for 0.02."""
    import xlrd

    with _explained(name):
        book = xlrd.open_workbook(
            file_contents=content, formatting_info=True, on_demand=True, ragged_rows=True, logfile=io.StringIO()
        )
    limits.check_count(name, book.nsheets, limits.SHEETS, "sheets")

    def value(cell: Any) -> Cell:
        if cell.ctype == xlrd.XL_CELL_DATE and 0 <= cell.value < 2_900_000:
            return date_cell(xlrd.xldate_as_datetime(cell.value, book.datemode))
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return xlrd.error_text_from_code[cell.value]
        if cell.ctype == xlrd.XL_CELL_NUMBER:
            style = book.format_map[book.xf_list[cell.xf_index].format_key].format_str or ""
            return Percent(100 * cell.value) if _is_percent(style) else float(cell.value)
        return str(cell.value).strip()

    for index in range(book.nsheets):
        with _explained(name):
            sheet = book.sheet_by_index(index)
            rows = [row for at in range(sheet.nrows) for row in _row(at + 1, [value(each) for each in sheet.row(at)])]
            book.unload_sheet(index)
        if not sheet.visibility:
            yield Unread(
                Sheet(name, [], "Excel 97 workbook", title=printable(sheet.name), position=index + 1), iter(rows)
            )


@contextlib.contextmanager
def _explained(name: str) -> Iterator[None]:
    try:
        yield
    except (BadInput, KeyboardInterrupt, SystemExit):
        raise
    except BaseException:  # a damaged archive fails in too many ways to list, and a panic in Rust is no Exception
        raise BadInput(f"{name} is damaged, has a password or is no workbook; save it again as xlsx or CSV.") from None


def _row(number: int, cells: list[Cell]) -> Iterator[Row]:
    while cells and cells[-1] == "":
        cells.pop()
    if cells:
        yield Row(number, cells)


def _value(value: object) -> Cell:
    if isinstance(value, float | int) and not isinstance(value, bool):
        return float(value)
    return date_cell(value) if isinstance(value, datetime.date) else str(value).strip()


def _is_percent(number_format: str) -> bool:
    return "%" in number_format and "%" in _LITERAL.sub("", number_format)


def _tags(xml: str, tag: str) -> list[dict[str, str]]:
    """The attributes of each such element, without their prefixes."""
    found = re.findall(rf"""<(?:\w+:)?{tag}((?:\s+[\w:]+\s*=\s*(?:"[^"]*"|'[^']*'))*)\s*/?>""", xml)
    pairs = (re.findall(r"""(?:\w+:)?(\w+)\s*=\s*(["'])(.*?)\2""", each) for each in found)
    return [{key: html.unescape(value) for key, _, value in each} for each in pairs]


def _sheet_paths(archive: zipfile.ZipFile) -> list[str]:
    entries = {name.replace("\\", "/").lower(): name for name in archive.namelist()}
    links = _tags(archive.read(entries["xl/_rels/workbook.xml.rels"]).decode(), "Relationship")
    targets = {each["Id"]: "xl/" + each["Target"].lower().removeprefix("/").removeprefix("xl/") for each in links}
    sheets = _tags(archive.read(entries["xl/workbook.xml"]).decode(), "sheet")
    return [entries.get(targets.get(each["id"], ""), "") for each in sheets]


def _percent_styles(archive: zipfile.ZipFile) -> set[bytes]:
    xml = archive.read("xl/styles.xml").decode() if "xl/styles.xml" in archive.namelist() else ""
    defined = _tags(xml.partition("cellXfs")[0], "numFmt")
    formats = _BUILT_IN_PERCENT | {each["numFmtId"] for each in defined if _is_percent(each.get("formatCode", ""))}
    styles = _tags(xml.partition("cellXfs")[2].partition("cellXfs")[0], "xf")
    return {str(index).encode() for index, each in enumerate(styles) if each.get("numFmtId") in formats}


def _survey(name: str, xml: bytes, percent: set[bytes]) -> _Survey:
    """Also applies the limits: calamine makes room for the whole rectangle, and ends the process if there is none."""
    survey, height, width = _Survey(), 0, 0
    columns: dict[bytes, int] = {}
    unaddressed = False
    for match in _FILLED_CELL.finditer(xml):
        if not (address := _ADDRESS.search(match[1])):
            unaddressed = True
            continue
        letters, row = address[1], int(address[2])
        if letters not in columns:
            columns[letters] = sum((letter - 64) * 26**at for at, letter in enumerate(letters[:9].upper()[::-1]))
        if (row > height or columns[letters] > width) and not xml.startswith(b"</", match.end()):
            height, width = max(height, row), max(width, columns[letters])
        if percent and (style := _STYLE.search(match[1])) and style[1] in percent:
            survey.percent.add((row, columns[letters]))
        if _ERROR.search(match[1]) and (text := re.search(rb">(#[^<]{1,20})<", xml[match.end() : match.end() + 2000])):
            survey.errors[row, columns[letters]] = text[1].decode(errors="replace")
    if unaddressed:  # such cells follow one another, in rows that may still be numbered
        lines = re.split(rb"<(?:\w+:)?row\b", xml)
        numbers = re.findall(rb"""<(?:\w+:)?row\b[^>]*\sr\s*=\s*["'](\d+)""", xml)
        height = max(height, len(lines), *map(int, numbers))
        width += max(len(re.findall(rb"<(?:\w+:)?c\b", line)) for line in lines)
    limits.check_count(name, width, limits.COLUMNS, "columns")
    limits.check_count(name, height * width, limits.CELLS, "cells")
    return survey
