"""A paper's smaller models, regressions and figures that no tab draws. The scorecard leads to each.

An exercise is one function, from `Tools` to `Findings`. The view `replication` stores and draws what it returns.
"""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple, Protocol

import pandas as pd
from numpy.typing import ArrayLike

from ...data.dataset import Dataset
from ...solvers.types import Array, Progress
from .settings import Setting, Settings

EXERCISE = "exercise"  # the setting that picks one
SCORECARD = "scorecard"  # its default

Role = Literal["model", "crisis", "second", "third", "data", "reference"]  # decides a line's colour


class Measured(NamedTuple):
    value: float
    label: str
    unit: str
    spread: float = float("nan")  # its standard deviation from seed to seed, where that is large


class Line(NamedTuple):
    label: str
    values: ArrayLike | None  # None for a shaded area, which is then its band alone
    role: Role = "model"
    band: tuple[ArrayLike, ArrayLike] | None = None
    dots: bool = False


@dataclass(frozen=True)
class Plot:
    title: str
    unit: str
    x_title: str  # empty where `x` holds dates
    x: ArrayLike
    lines: Sequence[Line]
    band_name: str = ""
    mark: float | None = None  # a vertical line


@dataclass(frozen=True)
class Listing:
    """A table of numbers or words, whose index labels the rows."""

    title: str
    frame: pd.DataFrame
    decimals: int = 2


class Part(NamedTuple):
    title: str
    caption: str
    panels: Sequence[Plot | Listing]


@dataclass(frozen=True)
class Findings:
    finding: str  # one sentence
    parts: Sequence[Part]
    figures: Mapping[str, Measured] = field(default_factory=dict)
    key_figures: Mapping[str, int] = field(default_factory=dict)  # those to show above the charts, with decimals
    warnings: Sequence[str] = ()
    notes: Sequence[str] = ()


class Tools(Protocol):
    """What an exercise works with. `changes` are to the person's settings, and are not held to the sliders' ranges."""

    @property
    def settings(self) -> Settings: ...

    @property
    def dataset(self) -> Dataset: ...

    @property
    def progress(self) -> Progress: ...

    def economy(self, **changes: Any) -> Any:
        """The solved model."""

    def simulate(self, names: Collection[str], sunspots: bool = True, **changes: Any) -> Mapping[str, Array]:
        """These variables' long-run paths, as (quarters, chains)."""

    def run_view(self, view: str, **changes: Any) -> Any:
        """The `Result` of one of the model's views."""


@dataclass(frozen=True, kw_only=True)
class Exercise:
    name: str
    title: str
    compute: Callable[[Tools], Findings]
    settings: tuple[Setting, ...] = ()  # its own sliders
    series: tuple[str, ...] = ()  # the data that it uses if they are loaded
