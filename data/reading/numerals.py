"""Reads numbers written with either decimal mark. As with dates, a column is settled as a whole."""

import math
import re
from collections.abc import Callable, Iterable, Sequence

from ..._errors import BadInput
from .sheet import Cell, Percent, shown

_MISSING = {"", ".", "..", "...", "…", ":", "-", "--", "–", "—", "na", "n/a", "n.a.", "nd", "nan", "null", "none"}
_MISSING |= {"#n/a", "#na", "#n/a n/a", "#nv", "#n/d", "<na>", "na_real_", "nat"}
_SPACES = " \u00a0\u202f\u2009'’"
# True minus signs, and the full-width forms of East Asian keyboards. Not NFKC, which makes a footnote's ¹ a digit.
_TO_ASCII = {ord("−"): "-", ord("–"): "-"} | {0xFEE0 + code: chr(code) for code in range(0x21, 0x7F)}


def _grammar(decimal: str, thousands: str) -> re.Pattern[str]:
    group = f"[{thousands}{_SPACES}]"
    whole = rf"[0-9]+|[1-9][0-9]{{0,2}}(?:{group}[0-9]{{3}})+|[1-9][0-9]?(?:{group}[0-9]{{2}})+{group}[0-9]{{3}}"
    return re.compile(rf"[+-]?(?:(?:{whole})(?:[{decimal}][0-9]*)?|[{decimal}][0-9]+)(?:[eE][+-]?[0-9]+)?")


_GRAMMARS = {"point": _grammar(".", ","), "comma": _grammar(",", ".")}
_TO_PYTHON = {
    "point": str.maketrans("", "", "," + _SPACES),
    "comma": str.maketrans(",", ".", "." + _SPACES),
}


def is_missing(cell: Cell) -> bool:
    return isinstance(cell, str) and cell.lower() in _MISSING


def number(cell: Cell, mark: str) -> float | None:
    """The cell's value with this decimal mark, "point" or "comma", or None if it has none."""
    if not isinstance(cell, str):
        return cell if math.isfinite(cell) else None
    text = cell if cell.isascii() else cell.translate(_TO_ASCII)
    percent, text = text.endswith("%"), text.strip("%$€£¥" + _SPACES)
    if text.endswith("-"):  # as accounting systems export it
        text = "-" + text[:-1]
    if text.startswith("(") and text.endswith(")"):  # an accountant's minus
        text = "-" + text[1:-1]
    if len(text) > 60 or not _GRAMMARS[mark].fullmatch(text):
        return None
    value = float(text.translate(_TO_PYTHON[mark]))
    if not math.isfinite(value):
        return None
    return Percent(value) if percent else value


def is_number(cell: Cell) -> bool:
    return any(number(cell, mark) is not None for mark in _GRAMMARS)


def evident_mark(cells: Iterable[Cell]) -> str:
    """The mark that most of the telling cells demand, or nothing if every cell allows both."""
    votes = [
        (number(cell, "point") is not None) - (number(cell, "comma") is not None)
        for cell in cells
        if isinstance(cell, str) and ("," in cell or "." in cell)
    ]
    return "" if not any(votes) else "point" if sum(votes) >= 0 else "comma"


def first_unclear(cells: Sequence[Cell]) -> int | None:
    """The index of a cell, such as 1.234, whose value depends on the mark."""
    readings = ((index, number(cell, "point"), number(cell, "comma")) for index, cell in enumerate(cells))
    return next((index for index, point, comma in readings if point != comma), None)


def customary_mark(example: str, cells: Sequence[Cell], separator: str, *, large: bool) -> str:
    """The mark that goes with a file's separator, where custom is firm. `large` values may run to thousands."""
    if "," in example:
        return "comma" if separator == ";" else "point" if separator == "," and large else ""
    rolls_over = large and any(isinstance(cell, str) and cell.isdecimal() and len(cell) == 3 for cell in cells)
    return "point" if separator == "," or (separator != ";" and not rolls_over) else ""


def parse(cells: Sequence[Cell], mark: str, where: Callable[[int], str]) -> list[float]:
    values = []
    for index, cell in enumerate(cells):
        value = number(cell, mark)
        if value is None and is_number(cell):
            raise BadInput(
                f"{where(index)}: {shown(cell)} does not fit the decimal {mark} that the column is read with."
            )
        if value is None:
            raise BadInput(f"{where(index)}: {shown(cell)} is not a number; leave the cell empty if it is missing.")
        values.append(value)
    return values
