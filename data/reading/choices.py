"""What a person says about how a file is to be read, and how a link spells it. The spelling is in docs/data.md."""

import re
from dataclasses import dataclass
from typing import Any, Self
from urllib.parse import unquote

from ..._errors import BadInput
from ..series import DEFINITIONS, Meaning
from .sheet import shown

LINK_FORMAT = "v1"
IGNORE = "none"
INFER = "infer-yes"
OPTIONS = {
    "country": {"us": "United States", "other": "Another country"},
    "dates": {
        "dmy": "Day first",
        "mdy": "Month first",
        "ymd": "Year first",
        "excel": "Excel's day numbers",
        "stata": "Stata's or SAS's day numbers",
        "r": "R's day numbers",
        "stata_quarters": "Stata's quarter numbers",
        "stata_months": "Stata's month numbers",
        "written": "Exactly as written",
    },
    "decimal": {"point": "Point: 1,234.5", "comma": "Comma: 1.234,5"},
    "seasonal": {"stl": "Adjust with STL"},
}
_COLUMN_KEY = re.compile(r"(s[0-9]{1,3})?[cr][0-9]{1,7}")
_WHERE_KEY = re.compile(r"wc[0-9]{1,4}")
CELL = re.compile(r"r([1-9][0-9]{0,6})c([1-9][0-9]{0,3})")


@dataclass(frozen=True)
class Choices:
    """Whatever is left empty is worked out from the file."""

    country: str = ""
    dates: str = ""
    decimal: str = ""
    columns: tuple[tuple[str, Meaning], ...] = ()  # by title, or by position: c3, s2c3 in a workbook, r3 for a row
    where: tuple[tuple[str, str], ...] = ()  # a column's title or position, and the value that its rows must have
    seasonal: str = ""
    sheet: str = ""  # its title or position
    first_date: str = ""  # its cell, such as r12c1
    infer: bool = True  # series from publishers' codes and descriptions, even beside series that are named

    @classmethod
    def from_link(cls, text: str) -> Self:
        version, *words = text.split(".")
        if version != LINK_FORMAT:
            raise BadInput(
                f"The link describes an upload in format {shown(version)}; this runrisk reads {LINK_FORMAT}."
            )
        options: dict[str, Any] = {}
        columns, where = {}, {}
        for word in (each for each in words if each != INFER):
            key, _, value = word.partition("-")
            if (
                value in OPTIONS.get(key, ())
                or (key == "sheet" and value.isdecimal())
                or (key == "first_date" and CELL.fullmatch(value))
            ):
                options[key] = value
            elif _COLUMN_KEY.fullmatch(key):
                name, _, form = value.partition("-")
                columns[key] = assignment(name, form)
            elif _WHERE_KEY.fullmatch(key):
                where[key[1:]] = unquote(value.replace("_", "%"))
            else:
                raise BadInput(f"The link says to read an upload with {shown(word)}, which means nothing to runrisk.")
        # A link from before series were inferred must not gain one. It has none of the later words.
        infer = INFER in words or bool(where or options.keys() & {"sheet", "first_date"})
        return cls(**options, infer=infer, columns=tuple(columns.items()), where=tuple(where.items()))


AUTOMATIC = Choices()


def link_value(text: str) -> str:
    """A cell's text within a link's word: percent-encoded, but with _ for %, so that it passes through addresses."""
    return "".join(chr(byte) if bytes([byte]).isalnum() else f"_{byte:02x}" for byte in text.encode())


def assignment(name: str, form: str = "") -> Meaning:
    if name == IGNORE:
        return Meaning(IGNORE, "")
    if name not in DEFINITIONS:
        raise BadInput(f"There is no series {shown(name)}. Choose from: {', '.join(DEFINITIONS)}, or {IGNORE}.")
    forms = DEFINITIONS[name].forms
    if form and form not in forms:
        raise BadInput(f"{name} cannot be given as {shown(form)}. Choose from: {', '.join(forms)}.")
    return Meaning(name, form or forms[0])
