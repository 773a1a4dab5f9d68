"""What was made of a file."""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, NamedTuple

import pandas as pd

from ..._errors import BadInput
from ..macrohistory import NAME, Panel
from ..series import Meaning, Series
from .sheet import Row, Sheet, as_text, printable

if TYPE_CHECKING:
    from ..firms.export import Export

GRID_ROWS, GRID_COLUMNS = 60, 32


@dataclass
class Column:
    """A candidate for a series: a column, a row where the dates run across, or a recipe applied to firms."""

    key: str  # its position, as a link spells it
    title: str
    example: str  # its last number
    meaning: Meaning | None
    chosen: bool  # by the person
    sheet: str = ""
    series: Series | None = None
    remark: str = ""  # why it is not used
    problem: str = ""
    kind: str = "column"
    description: str = ""  # where the title is a code
    inferred: str = ""  # the publisher's code or words from which its meaning was worked out, rather than its title
    cautions: tuple[str, ...] = ()  # from how it is described
    firms: pd.DataFrame | None = None  # by date: `value`, the number of `firms`, the `largest` and their `share`


class Dimension(NamedTuple):
    """A column that tells apart the series stacked in a long file."""

    key: str
    title: str
    values: dict[str, str]  # as written, and in words
    chosen: str


class Grid(NamedTuple):
    """The top left corner of a sheet, for a person to point at."""

    position: int
    rows: list[Row]
    first_date: tuple[int, int] | None = None  # its row and column, from 1
    across: bool = False

    @classmethod
    def of(cls, sheet: Sheet, first_date: tuple[int, int] | None = None, *, across: bool = False) -> "Grid":
        def corner(row: Row) -> Row:
            return Row(row.number, [printable(as_text(cell), 80) for cell in row.cells[:GRID_COLUMNS]])

        return cls(sheet.position, [corner(row) for row in sheet.rows[:GRID_ROWS]], first_date, across)


@dataclass
class Reading:
    """Shared between requests, so not to be changed once it is returned."""

    name: str
    remarks: list[str] = field(default_factory=list)
    columns: list[Column] = field(default_factory=list)
    problem: str = ""  # why none of it can be used
    dimensions: list[Dimension] = field(default_factory=list)
    sheets: dict[int, str] = field(default_factory=dict)  # titles, by position
    grid: Grid | None = None
    answered: set[str] = field(
        default_factory=set
    )  # the names in `columns` and `where` that it has, as they were given
    panel: Panel | None = None
    export: "Export | None" = None  # of firms, kept so that balance sheets and prices in two files can be joined

    @property
    def names_a_series(self) -> bool:
        return bool(self.panel or self.export) or any(column.meaning for column in self.columns)

    @property
    def series(self) -> list[Series]:
        return [] if self.problem else [column.series for column in self.columns if column.series]

    @property
    def panels(self) -> dict[str, Panel]:
        return {NAME: self.panel} if self.panel else {}

    def checked(self) -> list[Series]:
        if self.problem:
            raise BadInput(self.problem)
        return self.series
