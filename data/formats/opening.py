"""Tells a file's format from its first bytes, whatever it is called."""

import re
from collections.abc import Iterator
from dataclasses import replace

from ..._errors import BadInput
from ..reading.sheet import NoTable, Unread, printable
from . import frames
from .archives import GZIP, ZIP, Member, members
from .text import read_text
from .workbook import read_xls, read_xlsx

_UNREAD = {
    rb"%PDF|\s*(?i:<(!doctype|html|\?xml))": "a web page or a document, not a table; save the data as CSV or xlsx",
    rb"MATLAB \d": "a MATLAB file; save it as CSV with a column of dates (writetable does)",
    rb"RD[XAB]\d|X\n\0\0\0": "an R data file; save it as CSV (write.csv does)",
    rb"\0{12}\xc2\xea\x81\x60|HEADER RECORD\*": "a SAS file; export it as CSV",
    rb"\$FL[23]": "an SPSS file; export it as CSV",
    rb"New MicroTSP|EViews File": "an EViews workfile; export it as CSV or xlsx",
    rb"\x89HDF|ARROW1|\x80[\x02-\x05]": "an HDF5, Feather or pickle file; save it as CSV or parquet",
    rb"7z\xbc\xaf|Rar!|BZh\d1AY|\xfd7zXZ": "an archive other than zip or gzip; unpack it",
    rb'\s*(\[\s*)?\{\s*"': "a JSON file; download the data as CSV instead",
}


def open_sheets(name: str, content: bytes) -> Iterator[Unread]:
    """Each sheet of a workbook and each file in an archive. Text is one sheet, with no position."""
    found, position = members(name, content), 0
    for member in found:
        try:
            for unread in _open(member):
                sheet = unread.sheet
                if member.packing:
                    sheet = replace(sheet, layout=f"{sheet.layout}, packed with {member.packing}")
                if member.title:
                    position += 1
                    sheet = replace(sheet, position=position, title=printable(f"{member.title} {sheet.title}"))
                yield Unread(sheet, unread.rows)
        except NoTable:
            if len(found) == 1:
                raise


def _open(member: Member) -> Iterator[Unread]:
    name, head = member.file, member.head
    if head.startswith(ZIP):
        yield from read_xlsx(name, member.read())
    elif head.startswith(b"\xd0\xcf\x11\xe0"):
        yield from read_xls(name, member.read())
    elif head.startswith(b"PAR1"):
        yield frames.read_parquet(name, member.read())
    elif re.match(rb"<stata_dta>|[\x68-\x73][\x01\x02]\x01\0", head):
        yield frames.read_stata(name, member.read())
    elif head.startswith(GZIP):
        raise BadInput(f"{name} is an archive within an archive; unpack it.")
    else:
        for pattern, what in _UNREAD.items():
            if re.match(pattern, head[:200]):
                raise NoTable(f"{name} is {what}.")
        yield read_text(member)
