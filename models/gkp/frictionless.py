"""The same economy with no financial friction, which the paper's Figure 1 uses for comparison.

When households hold capital at no cost, banks do not matter. That is the slice without banks at χ = 0, on a grid
that has no other slice to move to, so the same kernels solve and simulate it.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from ..._errors import NoSolution
from ...solvers.equilibrium.newton import BoundedNewton
from ...solvers.equilibrium.time_iteration import iterate
from ...solvers.types import Array, Flags
from ..engine.solving import NOT_CONVERGED
from ..spec.economy import Economy
from ..spec.settings import Settings
from . import variables as v
from .accuracy import equation_errors
from .economy import GkpEconomy, risky_steady_state
from .grid import STANDARD, Grid, build_axes
from .parameters import parameters
from .policies import fit, unpack
from .solve import FINAL, Conditions, first_guess
from .steady_state import frictionless_steady_state


@dataclass(frozen=True)
class FrictionlessEconomy:
    """Its bank columns are NaN. The spread remains, as the small premium for holding capital's risk."""

    inner: GkpEconomy
    risky_steady_state: Array

    @property
    def sunspot_probability(self) -> float:
        return 0.0

    def advance(self, states: Array, shocks: Array, sunspots: Flags) -> Array:
        ahead = self._without_banks(states, shocks, sunspots)
        ahead[:, v.OF_BANKS] = np.nan
        return ahead

    def crisis_probability(self, states: Array) -> Array:
        return np.zeros(len(states))

    def equation_errors(self, states: Array) -> Mapping[str, Array]:
        errors = equation_errors(self.inner.p, self._without_banks, np.nan_to_num(states))
        return {name: errors[name] for name in ("capital", "bond", "phillips")}

    def _without_banks(self, states: Array, shocks: Array, sunspots: Flags) -> Array:
        states = states.copy()
        states[:, v.BANK_SHARE] = 0.0
        ahead = self.inner.impose_run(states, shocks)
        ahead[:, [v.CRISIS, v.RUN]] = 0.0
        return ahead


def frictionless(settings: Settings) -> Economy:
    p = parameters(settings)._replace(household_cost=0.0)
    steady = frictionless_steady_state(p)
    grid = Grid(build_axes(p, steady, STANDARD)._replace(capital_middle=math.log(steady.capital)), np.empty(0))
    with np.errstate(all="ignore"):  # a diverging sweep is reported below
        outcome = iterate(
            Conditions(p, grid), first_guess(p, steady, grid), FINAL, lambda residual: None, BoundedNewton
        )
    if not outcome.converged:
        raise NoSolution(NOT_CONVERGED)
    unsettled = FrictionlessEconomy(GkpEconomy(p, unpack(fit(p, grid, outcome.policies)), np.empty(0)), np.empty(0))
    return replace(unsettled, risky_steady_state=risky_steady_state(steady, unsettled.advance))
