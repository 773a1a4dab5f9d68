"""What a paper reports. It is shown as the comparison and never enters a computation."""

import math
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from .settings import Settings


@dataclass(frozen=True)
class Statement:
    """A finding that the paper gives in words, and the range in which our figure would bear it out."""

    words: str
    low: float = -math.inf
    high: float = math.inf


class Measured(NamedTuple):
    value: float
    label: str
    unit: str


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
    # For figures that no view gives: ours, from the solved economy and a `Simulator`. `view` is then "replication".
    measure: Callable[[Any, "Simulator"], Mapping[str, Measured]] | None = None
    # For figures that are in the view's tables and not in its summary: ours, from its `Result`.
    read: Callable[[Any], Mapping[str, Measured]] | None = None


# Given `sunspots` (whether they fire) and variables' names: their long-run paths, as (quarters, chains) by name.
Simulator = Callable[[bool, Collection[str]], Mapping[str, Any]]
