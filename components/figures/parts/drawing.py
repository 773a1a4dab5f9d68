"""What a tab is made of: a finding, key figures, and sections of charts and tables."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

from ...._text import slug
from .chart import Chart


class Row(NamedTuple):
    label: str
    unit: str
    cells: Sequence[str]
    heading: str = ""  # of a group of rows that starts here
    tone: str = ""  # a class in the stylesheet
    link: str = ""  # the address that its label leads to, such as "?model=…&view=…"


@dataclass(frozen=True)
class Table:
    title: str
    columns: Sequence[tuple[str, str]]  # title and unit
    rows: Sequence[Row]
    style: str = ""  # a class in the stylesheet


@dataclass(frozen=True)
class Section:
    title: str
    caption: str  # the method, which the page shows on demand
    panels: Sequence[Chart | Table]
    arrangement: Literal["one", "two", "three"] = "three"  # the most panels in a row
    choice: str = ""  # a word or two by which it is chosen, if its title is long or depends on the result
    summary: str = ""  # a few words beside the title
    text: Sequence[str] = ()  # short paragraphs that stay in sight above the panels
    finding: str = ""  # in place of the drawing's, while this section is on show
    figures: Mapping[str, int] | None = None  # likewise
    links: Sequence[tuple[str, str]] = ()  # words and an address, beside the title

    @property
    def name(self) -> str:
        """What a link calls it."""
        return slug(self.choice or self.title)


@dataclass(frozen=True)
class Drawing:
    figures: Mapping[str, int]  # the summary's key figures, with their decimals; the first four that exist are shown
    sections: Sequence[Section]  # the page shows one at a time, and the first unless another is chosen
    finding: str = ""  # one computed sentence, which is the page's title
