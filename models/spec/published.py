"""What a paper reports. It is shown as the comparison and never enters a computation."""

import math
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from .exercises import EXERCISE, Exercise, Measured
from .settings import Settings

__all__ = ["Claim", "Correlation", "Exhibit", "Measured", "Paper", "Published", "Simulator", "Statement"]


@dataclass(frozen=True)
class Statement:
    """A finding that the paper gives in words, and the range in which our figure would bear it out."""

    words: str
    low: float = -math.inf
    high: float = math.inf


class Correlation(float):
    """A figure between −1 and 1. It is judged by its difference from ours, as a ratio means nothing near zero."""


@dataclass(frozen=True, kw_only=True)
class Published:
    """A paper's figures at one choice of settings, by the names that ours have in a view's summary."""

    source: str  # the place in the paper, and the experiment if it is not the baseline
    view: str
    settings: Settings  # the model's that differ from the defaults, and any of the view's that matter
    figures: Mapping[str, float | Statement]
    targets: Collection[str] = ()  # that the paper calibrated to
    fitted: Collection[str] = ()  # that we fitted the defaults to
    remarks: Mapping[str, str] = field(default_factory=dict)  # a sentence on each known miss, without our figure
    labels: Mapping[str, str] = field(default_factory=dict)  # for rows that may lack their data, and so their own
    american: bool = True  # so that it is not judged on data that may be another country's
    seeds: int = 1  # more for figures that are mostly noise: ours is then their mean, and is judged by their spread
    # For figures that no view gives: ours, from the solved economy and a `Simulator`. `view` is then "replication".
    measure: Callable[[Any, "Simulator"], Mapping[str, Measured]] | None = None
    # For figures that are in the view's tables and not in its summary: ours, from its `Result`.
    read: Callable[[Any], Mapping[str, Measured]] | None = None


# Given `sunspots` (whether they fire) and variables' names: their long-run paths, as (quarters, chains) by name.
Simulator = Callable[[bool, Collection[str]], Mapping[str, Any]]


class Claim(NamedTuple):
    """One of the paper's results, and the scorecard's rows that decide whether it replicates."""

    words: str
    source: str  # how the rows' source begins
    names: Collection[str] = ()  # all of that source's, if none is named


@dataclass(frozen=True)
class Exhibit:
    """One of the paper's figures or tables, and the state of the page that draws it."""

    name: str  # such as "Figure 2"
    title: str
    view: str = ""  # empty if it cannot be had
    settings: Settings = field(default_factory=dict)
    note: str = ""  # why it cannot be had, or what it needs, or how ours differs
    section: str = ""  # the title of the part to open, if not the first
    model: str = ""  # if another of the catalogue's draws it

    @classmethod
    def of(cls, name: str, title: str, exercise: Exercise, section: str = "", note: str = "") -> "Exhibit":
        return cls(name, title, "replication", {EXERCISE: exercise.name}, note, section)


@dataclass(frozen=True, kw_only=True)
class Paper:
    """The way into a paper, beside its `Published` figures."""

    claims: tuple[Claim, ...] = ()
    exhibits: tuple[Exhibit, ...] = ()  # all of them, in the paper's order
    exercises: tuple[Exercise, ...] = ()
