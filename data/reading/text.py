"""Splits a text file into cells, whatever its encoding and separator."""

import codecs
import csv
import io
import itertools
import re
from collections.abc import Iterator

import charset_normalizer

from ..._errors import BadInput
from .. import limits
from .dates import stamp
from .sheet import Row, Sheet

# UTF-32 comes first, because its mark begins like UTF-16's.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_CODE_PAGES = [f"cp{number}" for number in (1252, 1250, 1251, 1253, 1254, 1255, 1256, 1257, 932, 936, 949, 950)]
# In order of preference: the comma is also a decimal mark, so it wins only if it splits more rows well.
_SEPARATORS = {"\t": "tabs", ";": "semicolons", "|": "bars", ",": "commas", " ": "spaces"}
_DECLARED = re.compile(r'"?sep=([\t;|,])"?[\t;|,]*\n', re.IGNORECASE)  # Excel's own hint
_SAMPLE_LINES = 400


def read_text(name: str, content: bytes) -> Sheet:
    text, encoding = _decode(name, content)
    text = text.replace("\r\n", "\n").replace("\r", "\n").replace("\ufeff", "").rstrip("\x1a\0")
    if "\0" in text:
        row = text.count("\n", 0, text.index("\0")) + 1
        raise BadInput(f"{name}, row {row}: a NUL byte shows that this is not plain text; save it as CSV or xlsx.")
    limits.check_count(name, text.count("\n"), limits.ROWS, "rows")
    if declared := _DECLARED.match(text):
        text = text[declared.end() - 1 :]
    lines = io.StringIO(text).readlines()
    separator = declared[1] if declared else _find_separator(lines)
    if separator == " ":
        lines = [" ".join(line.split(maxsplit=limits.COLUMNS)) + "\n" for line in lines]
    widths = [line.count(separator) + 1 for line in lines]
    limits.check_count(name, max(widths, default=0), limits.COLUMNS, "columns")
    limits.check_count(name, sum(widths), limits.CELLS, "cells")
    layout = f"{encoding} text separated by {_SEPARATORS[separator]}"
    return Sheet(name, list(_rows(name, lines, separator)), layout, separator)


def _decode(name: str, content: bytes) -> tuple[str, str]:
    encoding = next((encoding for mark, encoding in _MARKS.items() if content.startswith(mark)), "utf-8")
    if encoding == "utf-8" and content[:1000].count(0) > len(content[:1000]) / 4:  # UTF-16 without its mark
        encoding = "utf-16-le" if content[1:1000:2].count(0) > content[:1000:2].count(0) else "utf-16-be"
    try:
        return content.decode(encoding), encoding[:6].upper()
    except UnicodeDecodeError:
        if encoding != "utf-8":
            raise BadInput(f"{name} is cut short or is not text; save it again as CSV or xlsx.") from None
    # Dates, digits and known names are ASCII in every code page, so a wrong guess can only misspell a title.
    content = content.removeprefix(codecs.BOM_UTF8)
    unusual = (match[0] for match in re.finditer(rb"[^\r\n]+", content) if not match[0].isascii())
    sample = b"\n".join(line[:2000] for line in itertools.islice(unusual, 30))
    guess = charset_normalizer.from_bytes(sample, cp_isolation=_CODE_PAGES).best()
    # Too few accents for statistics to tell the Latin pages apart: the Western one is much the commonest.
    encoding = guess.encoding if guess and re.search(rb"[\x80-\xff]{3}", sample) else "cp1252"
    return content.decode(encoding, errors="replace"), encoding.replace("cp", "probably Windows-")


def _find_separator(lines: list[str]) -> str:
    """The one that most often leaves a date in a cell of its own."""
    sample = [line[:300].strip(" \n") for line in lines[:_SAMPLE_LINES]]

    def dated_rows(separator: str) -> int:
        rows = (row for line in sample for row in csv.reader([line], delimiter=separator, skipinitialspace=True))
        return sum(len(row) > 1 and any(stamp(cell.strip()) for cell in row[:4]) for row in rows)

    *marks, space = _SEPARATORS
    counts = {mark: dated_rows(mark) for mark in marks}
    best = max(marks, key=counts.__getitem__)
    if dated_rows(space) > 4 * counts[best] and sum(best in line for line in sample) < len(sample) / 2:
        return space
    return best if counts[best] else max(reversed(marks), key=lambda mark: sum(mark in line for line in sample))


def _rows(name: str, lines: list[str], separator: str) -> Iterator[Row]:
    reader, number = csv.reader(lines, delimiter=separator, skipinitialspace=True), 1
    try:
        for cells in reader:
            swallowed = lines[number : reader.line_num]
            if any(separator in line and stamp(line.partition(separator)[0].strip('" ')) for line in swallowed):
                raise csv.Error
            if any(stripped := [cell.strip() for cell in cells]):
                yield Row(number, [*stripped])
            number = reader.line_num + 1
    except csv.Error:
        raise BadInput(f"{name}, row {number}: a quotation mark is not closed, or a cell is far too long.") from None
