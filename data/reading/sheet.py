"""A file's cells, before anything is known about what they mean."""

import datetime
from array import array
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import accumulate
from typing import Any, NamedTuple

from ..._errors import BadInput


class NoTable(BadInput):
    """A file that opens, but holds nothing dated."""


class Percent(float):
    """A number that was shown with a percent sign: 1.5 for 1.5%."""


Cell = str | float  # text is stripped; only a workbook has cells that are already numbers


class Packed(Sequence[Cell]):
    """A row of text in one string. A list of short strings takes five times the memory."""

    __slots__ = "_ends", "_text"

    def __init__(self, cells: Sequence[Any]) -> None:
        self._text = "".join(cells)
        self._ends = array("H" if len(self._text) < 2**16 else "I", accumulate(map(len, cells), initial=0))

    def __len__(self) -> int:
        return len(self._ends) - 1

    def __getitem__(self, at: Any) -> Any:
        if isinstance(at, slice) or at < 0:
            return list(self)[at]
        return self._text[self._ends[at] : self._ends[at + 1]]

    def __iter__(self) -> Iterator[str]:
        return map(self._text.__getitem__, map(slice, self._ends, self._ends[1:]))


class Row(NamedTuple):
    number: int  # as an editor or a spreadsheet counts, from 1
    cells: Sequence[Cell]

    def at(self, column: int) -> Cell:
        try:
            return self.cells[column]
        except IndexError:
            return ""

    def text(self, column: int) -> str:
        return as_text(self.at(column))


@dataclass(frozen=True)
class Sheet:
    file: str
    rows: list[Row]  # without the blank ones
    layout: str  # in words, for the person
    separator: str = ""  # none in a workbook
    title: str = ""
    position: int = 0  # in a workbook, from 1

    @property
    def place(self) -> str:
        """How a message begins."""
        return f"{self.file}, sheet {self.title}" if self.position else self.file


class Unread(NamedTuple):
    """A sheet without its rows, which are parsed as they are taken."""

    sheet: Sheet
    rows: Iterator[Row]


def date_cell(day: datetime.date) -> str:
    """By its own clock. A time is kept, as 23:00 may be another country's midnight."""
    if not isinstance(day, datetime.datetime) or not (day.hour or day.minute):
        return day.isoformat()[:10]
    universal = day.utcoffset() == datetime.timedelta(0)
    return day.isoformat()[: 10 if day.utcoffset() else 19] + "Z" * universal


def as_text(cell: Cell) -> str:
    return cell if isinstance(cell, str) else f"{cell:.15g}"


def printable(text: str, length: int = 60) -> str:
    """A name from a file, on one line and free of characters that would steer a terminal."""
    tidy = " ".join("".join(letter if letter.isprintable() else " " for letter in text[: 4 * length]).split())
    return tidy if len(tidy) <= length else tidy[: length - 1] + "…"


def shown(cell: Cell) -> str:
    return f"'{printable(as_text(cell), 40)}'"
