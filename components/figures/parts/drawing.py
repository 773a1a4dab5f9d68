"""What a tab is made of: key figures, and sections of charts and tables."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

from .chart import Chart


class Row(NamedTuple):
    label: str
    unit: str
    cells: Sequence[str]
    heading: str = ""  # of a group of rows that starts here
    tone: str = ""  # a class in the stylesheet


@dataclass(frozen=True)
class Table:
    title: str
    columns: Sequence[tuple[str, str]]  # title and unit
    rows: Sequence[Row]
    style: str = ""  # a class in the stylesheet


@dataclass(frozen=True)
class Section:
    title: str
    caption: str
    panels: Sequence[Chart | Table]
    arrangement: Literal["one", "two", "three"] = "three"  # panels to a row, where there is room
    half_width: bool = False


@dataclass(frozen=True)
class Drawing:
    figures: Mapping[str, int]  # the summary's key figures, with their decimals
    sections: Sequence[Section]  # the page shows one at a time, and the first unless another is chosen
    finding: str = ""  # one computed sentence, which is the page's title
