"""A file's cells, before anything is known about what they mean."""

from dataclasses import dataclass
from typing import NamedTuple


class Percent(float):
    """A number that was shown with a percent sign: 1.5 for 1.5%."""


Cell = str | float  # text is stripped; only a workbook has cells that are already numbers


class Row(NamedTuple):
    number: int  # as an editor or a spreadsheet counts, from 1
    cells: list[Cell]

    def at(self, column: int) -> Cell:
        return self.cells[column] if column < len(self.cells) else ""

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


def as_text(cell: Cell) -> str:
    return cell if isinstance(cell, str) else f"{cell:.15g}"


def printable(text: str, length: int = 60) -> str:
    """A name from a file, on one line and free of characters that would steer a terminal."""
    tidy = " ".join("".join(letter if letter.isprintable() else " " for letter in text[: 4 * length]).split())
    return tidy if len(tidy) <= length else tidy[: length - 1] + "…"


def shown(cell: Cell) -> str:
    return f"'{printable(as_text(cell), 40)}'"
