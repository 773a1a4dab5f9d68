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
from ..reading.dates import stamp
from ..reading.numerals import is_number
from ..reading.sheet import Row, Sheet, Unread
from .archives import Member, size_limit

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


def read_text(member: Member) -> Unread:
    """Line by line, so that the text is never held whole."""
    encoding, called = _find_encoding(member)
    sample = list(itertools.islice(_lines(member, encoding), _SAMPLE_LINES))
    declared = _DECLARED.match(sample[0]) if sample else None
    separator = declared[1] if declared else _find_separator(sample)
    lines = _lines(member, encoding)
    if declared:
        lines = itertools.chain(["\n"], itertools.islice(lines, 1, None))
    if separator == " ":
        lines = (" ".join(line.split(maxsplit=limits.COLUMNS)) + "\n" for line in lines)
    layout = f"{called} text separated by {_SEPARATORS[separator]}"
    return Unread(Sheet(member.file, [], layout, separator), _rows(member.file, lines, separator))


def _find_encoding(member: Member) -> tuple[str, str]:
    """The codec, and what to call it."""
    head, limit = member.head[:1000], size_limit(member.head, limits.UNPACKED_BYTES)
    encoding = next((encoding for mark, encoding in _MARKS.items() if head.startswith(mark)), "utf-8")
    if encoding == "utf-8" and head.count(0) > len(head) / 4:  # UTF-16 without its mark
        encoding = "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    try:
        for _ in codecs.iterdecode(member.blocks(limit), encoding):
            pass
        return encoding, encoding[:6].upper()
    except UnicodeDecodeError:
        if encoding != "utf-8":
            raise BadInput(f"{member.file} is cut short or is not text; save it again as CSV or xlsx.") from None
    # Dates, digits and known names are ASCII in every code page, so a wrong guess can only misspell a title.
    unusual: list[bytes] = []
    for block in member.blocks(limit):
        if len(unusual) < 30:
            unusual += [line[:2000] for line in block.removeprefix(codecs.BOM_UTF8).splitlines() if not line.isascii()]
    sample = b"\n".join(unusual[:30])
    guess = charset_normalizer.from_bytes(sample, cp_isolation=_CODE_PAGES).best()
    # Too few accents for statistics to tell the Latin pages apart: the Western one is much the commonest.
    encoding = guess.encoding if guess and re.search(rb"[\x80-\xff]{3}", sample) else "cp1252"
    return encoding, encoding.replace("cp", "probably Windows-")


def _lines(member: Member, encoding: str) -> Iterator[str]:
    name = member.file
    with member.open() as stream:
        if member.head.startswith(codecs.BOM_UTF8):
            stream.read(len(codecs.BOM_UTF8))
        text = io.TextIOWrapper(stream, encoding, errors="replace")
        for number, line in enumerate(iter(lambda: text.readline(limits.MEGABYTE), ""), start=1):
            if number > limits.LINES or len(line) == limits.MEGABYTE:
                limits.check_count(name, number, limits.LINES, "lines")
                raise limits.TooLarge(f"{name}, row {number} is more than the limit of 1 MB long; is it a table?")
            line = line.replace("\ufeff", "").rstrip("\x1a\0")
            if "\0" in line:
                raise BadInput(
                    f"{name}, row {number}: a NUL byte shows that this is not plain text; save it as CSV or xlsx."
                )
            yield line


def _find_separator(lines: list[str]) -> str:
    """The one that most often leaves a date in a cell of its own."""
    sample = [line[:1000].strip(" \n") for line in lines]

    def has_date(row: list[str]) -> bool:
        cells = [cell.strip() for cell in row[:40]]
        return any(stamp(cell) and (index < 4 or not is_number(cell)) for index, cell in enumerate(cells))

    def dated_rows(separator: str) -> int:
        split = (line for line in sample if separator in line)
        rows = (row for line in split for row in csv.reader([line], delimiter=separator, skipinitialspace=True))
        return sum(len(row) > 1 and has_date(row) for row in rows)

    *marks, space = _SEPARATORS
    counts = {mark: dated_rows(mark) for mark in marks}
    best = max(marks, key=counts.__getitem__)
    lines_with = {mark: sum(mark in line for line in sample) for mark in marks}
    best = best if counts[best] else max(marks, key=lines_with.__getitem__)
    return space if lines_with[best] < len(sample) / 2 and dated_rows(space) > 4 * counts[best] else best


def _rows(name: str, lines: Iterator[str], separator: str) -> Iterator[Row]:
    reader, number = csv.reader(lines, delimiter=separator, skipinitialspace=True), 1
    try:
        for cells in reader:
            if reader.line_num > number:
                swallowed = (line for cell in cells for line in cell.split("\n")[1:])
                if any(separator in line and stamp(line.partition(separator)[0].strip('" ')) for line in swallowed):
                    raise csv.Error
            if any(cells) and any(stripped := [cell.strip() for cell in cells]):
                yield Row(number, stripped)
            number = reader.line_num + 1
    except csv.Error:
        raise BadInput(f"{name}, row {number}: a quotation mark is not closed, or a cell is far too long.") from None
