"""What the views need of a regime-switching VAR.

Its variables are among output, inflation, rate, leverage and conditions, and always include the first and the last.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import NamedTuple, Protocol

import numpy as np

from ...data.dataset import Dataset
from ...solvers.types import Array, Indices
from .model import EmpiricalModel
from .settings import Settings

CONSTRAINT, NORMAL = 0, 1
REGIMES = "constraint", "normal"
UNIDENTIFIED = -1  # in place of a shock's number

Arrays = Mapping[str, Array]


class Variable(NamedTuple):
    name: str
    label: str
    unit: str
    change_unit: str  # of a response
    growth: bool = False


@dataclass(frozen=True, kw_only=True, eq=False)
class Sample:
    variables: tuple[Variable, ...]
    dates: list[str]
    initial: Array  # (lags, variables): the months before the first
    values: Array  # (months, variables)
    drivers: tuple[str, ...]  # of the staying probabilities
    window: slice  # the months of a known crisis
    warnings: tuple[str, ...] = ()
    footnotes: tuple[str, ...] = ()  # warnings that the sample's description already gives
    notes: tuple[str, ...] = ()
    estimated_months: int | None = None  # if only its first months were estimated on, and so set the drivers' scale

    @property
    def names(self) -> list[str]:
        return [each.name for each in self.variables]


class Posterior(Protocol):
    """Draws, along the first axis of every array, in which the constraint regime comes first."""

    filtered: Array  # (draws, months): the probability of the constraint regime
    smoothed: Array
    volatile: Array  # (draws, months): the smoothed probability of the rarer variance regime
    log_likelihood: Array
    logits: Array  # (draws, regimes, 1 + drivers): of staying, on a constant and the standardised drivers

    def monitored(self) -> Mapping[str, Array]:
        """Quantities on which separate runs should agree, and which no ordering of equations or regimes affects."""

    def staying(self, regime: int, values: Array) -> Array:
        """(draws, points): the chance of staying next month, from values that are ([draws,] points, variables)."""

    def financial_shock(self, identification: str) -> Indices:
        """Its number in each draw, or UNIDENTIFIED."""

    def responses(self, shocks: Indices, impact: int, dynamics: int, horizon: int, larger: bool = False) -> Array:
        """(identified draws, horizon + 1, variables), with the impact of one regime and the dynamics of one.

        The shock is one standard deviation in the commoner variance regime, or in the one where it is `larger`.
        """

    def frozen(self, variable: str, months: slice, shocks: Indices | None, random: np.random.Generator) -> Array:
        """(draws, months, variables): history, had `variable` kept its value in the first of these months.

        It is held there by these shocks, with NaN in unidentified draws, or else by the least change in all shocks.
        """


@dataclass(frozen=True, kw_only=True, eq=False)
class SwitchingModel(EmpiricalModel):
    cautions: str  # a few sentences, shown with every result
    comparable: tuple[str, ...]  # the settings that can change with the default still worth drawing behind

    series: Callable[[Settings], tuple[str, ...]]
    sample: Callable[[Dataset, Settings], Sample]
    inputs: Callable[[Sample, Settings], object]  # all that `estimate` depends on, as JSON
    # One run, which reports the share that is done. Its arrays hold one draw to a row, but for "log_evidence".
    estimate: Callable[[Sample, Settings, np.random.Generator, Callable[[float], None]], Arrays]
    posterior: Callable[[Sample, Settings, Arrays], Posterior]
