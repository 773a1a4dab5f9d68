"""How a structural model meets data: what it can observe, and which of its settings may be fitted."""

import math
from dataclasses import dataclass, field
from typing import Literal

from .settings import Settings


@dataclass(frozen=True)
class Observable:
    """A variable of the model, and the series that measures it with error.

    `growth` is 100 × the series' log change, less its mean. `level` is the series as it is. `deviation` moves the
    series so that its mean is the variable's value in the risky steady state. `standardised` gives it the
    variable's long-run mean and standard deviation, for a series that moves for reasons that the model lacks.
    """

    variable: str
    series: str
    reading: Literal["growth", "level", "deviation", "standardised"]
    above: float = -math.inf  # a particle in which the variable is no higher makes no sense, and is dropped


OUTPUT_GROWTH = Observable("output_growth", "gdp", "growth")


@dataclass(frozen=True, kw_only=True)
class Measurement:
    """Every model observes output growth. It observes `others` too, when their series are loaded."""

    others: tuple[Observable, ...] = ()
    # Means and variances are frozen on these quarters, so that later data cannot rewrite the past.
    reference: tuple[str, str] = "1985Q1", "2014Q4"
    crisis: str = "2008Q4"  # the quarter of the crisis that its paper is about
    settings: Settings = field(default_factory=dict)  # that hold whenever it is filtered, such as a wider grid
    particles: int = 0  # by default, if not the usual number
    hindsight: str = ""  # what its calibration owes to that crisis, in a few words

    @property
    def observables(self) -> tuple[Observable, ...]:
        return OUTPUT_GROWTH, *self.others


@dataclass(frozen=True, kw_only=True)
class Fitting:
    """Names of settings."""

    free: tuple[str, ...] = ()  # `calibrate` chooses among these; with none, among all numbers that are no policy
    refitted: tuple[str, ...] = ()  # those that we fitted to the paper's figures
    estimated: tuple[str, ...] = ()  # with any, the model has the view `estimate`
