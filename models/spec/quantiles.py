"""What the views need of a model that forecasts the quantiles of growth."""

from collections.abc import Callable, Collection
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ...data.dataset import Dataset
from ...solvers.estimation.skew_t import SkewT
from ...solvers.types import Array, Flags, Progress
from .model import EmpiricalModel
from .settings import Settings

LEVELS = np.array([0.05, 0.25, 0.5, 0.75, 0.95])
ESTIMATES = {"full_sample": "Full sample", "real_time": "Real time"}
POOR_FIT = 0.1  # points of growth, between a skew-t's quantile and the regression's
ON_THE_LINE = 1e-7  # a regression passes through some of its outcomes, and rounding must not put them to one side

# Each choice of indicator and its series, in the order that auto prefers. Nobody loads their own for another purpose.
SERIES = {"own": "indicator", "leverage": "leverage", "nfci": "nfci"}
WORDS = {"own": "your indicator", "leverage": "leverage", "nfci": "the NFCI", "none": "no indicator"}


def chosen(settings: Settings, loaded: Collection[str]) -> str:
    if settings["indicator"] != "auto":
        return settings["indicator"]
    return next((choice for choice, name in SERIES.items() if name in loaded), "none")


def series(settings: Settings) -> tuple[str, ...]:
    return "gdp", *(name for choice, name in SERIES.items() if settings["indicator"] in ("auto", choice))


def spare(settings: Settings, loaded: Collection[str]) -> set[str]:
    """What auto passes over. Leverage is still asked for while it is absent, so that its download is offered."""
    choice = chosen(settings, loaded)
    kept = {choice} if choice == "own" else {choice, "leverage"}
    return {name for option, name in SERIES.items() if option not in kept}


@dataclass(frozen=True, kw_only=True)
class Sample:
    """By forecast origin, with NaN where a value is missing or left out. Growth is in percent at an annual rate."""

    choice: str
    dates: list[str]
    regressors: Array  # growth, and the indicator if there is one
    outcomes: Array
    left_out: Flags  # origins whose growth or outcome touches the pandemic

    @property
    def complete(self) -> Flags:
        return np.isfinite(self.regressors).all(axis=1) & np.isfinite(self.outcomes)

    @property
    def growth_alone(self) -> Array:
        """At just the origins that have the indicator, so that only the indicator tells two fits apart."""
        return np.where(np.isnan(self.regressors[:, -1:]), np.nan, self.regressors[:, :1])


class Forecasts(NamedTuple):
    """By origin, with NaN where there is none."""

    coefficients: Array  # (origins, LEVELS, constant and regressors)
    quantiles: Array  # (origins, LEVELS), sorted
    crossed: Flags  # before they were sorted
    shapes: Array  # (origins, the skew-t's four parameters)
    miss: Array  # the skew-t's largest

    @property
    def made(self) -> Flags:
        return np.isfinite(self.quantiles[:, 0])

    @property
    def poor_fit(self) -> Flags:
        return self.miss > POOR_FIT

    def distribution(self, origins: int | slice = slice(None)) -> SkewT:
        return SkewT(*self.shapes[origins].T)


@dataclass(frozen=True, kw_only=True, eq=False)
class QuantileModel(EmpiricalModel):
    sample: Callable[[Dataset, Settings], Sample]
    full_sample: Callable[[Array, Array], Forecasts]  # given regressors and outcomes
    real_time: Callable[[Array, Array, int, int, Progress], Forecasts]  # and the horizon and the first window
