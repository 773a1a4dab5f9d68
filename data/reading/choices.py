"""What a person says about how a file is to be read, and how a link spells it. The spelling is in docs/data.md."""

import re
from dataclasses import dataclass
from typing import Self

from ..._errors import BadInput
from ..series import DEFINITIONS, Meaning
from .sheet import shown

LINK_FORMAT = "v1"
IGNORE = "none"
OPTIONS = {
    "country": {"us": "United States", "other": "Another country"},
    "dates": {"dmy": "Day first", "mdy": "Month first"},
    "decimal": {"point": "Point: 1,234.5", "comma": "Comma: 1.234,5"},
}
_COLUMN_KEY = re.compile(r"(s[0-9]{1,3})?c[0-9]{1,4}")


@dataclass(frozen=True)
class Choices:
    """Whatever is left empty is worked out from the file."""

    country: str = ""
    dates: str = ""
    decimal: str = ""
    columns: tuple[tuple[str, Meaning], ...] = ()  # by title, or by position: c3, or s2c3 in a workbook

    @classmethod
    def from_link(cls, text: str) -> Self:
        version, *words = text.split(".")
        if version != LINK_FORMAT:
            raise BadInput(
                f"The link describes an upload in format {shown(version)}; this runrisk reads {LINK_FORMAT}."
            )
        options, columns = {}, {}
        for word in words:
            key, _, value = word.partition("-")
            if value in OPTIONS.get(key, ()):
                options[key] = value
            elif _COLUMN_KEY.fullmatch(key):
                name, _, form = value.partition("-")
                columns[key] = assignment(name, form)
            else:
                raise BadInput(f"The link says to read an upload with {shown(word)}, which means nothing to runrisk.")
        return cls(**options, columns=tuple(columns.items()))


AUTOMATIC = Choices()


def assignment(name: str, form: str = "") -> Meaning:
    if name == IGNORE:
        return Meaning(IGNORE, "")
    if name not in DEFINITIONS:
        raise BadInput(f"There is no series {shown(name)}. Choose from: {', '.join(DEFINITIONS)}, or {IGNORE}.")
    forms = DEFINITIONS[name].forms
    if form and form not in forms:
        raise BadInput(f"{name} cannot be given as {shown(form)}. Choose from: {', '.join(forms)}.")
    return Meaning(name, form or forms[0])
