"""The solved model, in the shape that views expect."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from ...solvers.runtime.kernels import as_batch
from ...solvers.types import Array, Flags, Progress
from ..engine.solving import settle, solution
from ..engine.stepping import Stepping
from ..spec.economy import Advance, Solution
from ..spec.settings import Settings
from . import step
from . import variables as v
from .accuracy import equation_errors
from .grid import STANDARD, Resolution
from .parameters import Parameters, parameters
from .policies import Policies, fit, unpack
from .solve import solve_policies
from .steady_state import SteadyState, steady_state


@dataclass(frozen=True)
class GkpEconomy(Stepping):
    p: Parameters
    policies: Policies
    risky_steady_state: Array
    imposed: bool = False  # depositors run whether or not that is an equilibrium

    @property
    def sunspot_probability(self) -> float:
        return self.p.sunspot_probability

    def simulate_kernel(self, start: Array, shocks: Array, sunspots: Flags, path: Array, chains: range) -> None:
        step.simulate_kernel(
            self.p, self.policies, self.imposed, start, shocks, sunspots, path, chains.start, chains.stop
        )

    def impose_run(self, states: Array, shocks: Array) -> Array:
        """`advance` with a run even where none is an equilibrium, as in the paper's Figure 3."""
        return replace(self, imposed=True).advance(states, shocks, np.ones(len(states), dtype=bool))

    def crisis_probability(self, states: Array) -> Array:
        return self._default_probabilities(states).sum(axis=1)

    def run_probability(self, states: Array) -> Array:
        """The part of `crisis_probability` that is not insolvency."""
        return self._default_probabilities(states)[:, 0]

    def _default_probabilities(self, states: Array) -> Array:
        chances = np.empty((len(states), 2))
        step.default_probabilities(self.p, self.policies, as_batch(states), chances)
        return chances

    def equation_errors(self, states: Array) -> Mapping[str, Array]:
        return equation_errors(self.p, self.advance, states)


def risky_steady_state(steady: SteadyState, advance: Advance) -> Array:
    start, carried = np.ones(len(v.VARIABLES)), [v.CAPITAL, v.BANK_SHARE, v.DEBT]
    start[carried] = steady.capital, 100 * steady.share, steady.debt
    return settle(advance, start, carried if steady.share > 0 else [v.CAPITAL])


def solve(settings: Settings, progress: Progress, resolution: Resolution = STANDARD) -> Solution:
    p = parameters(settings)
    grid, outcome = solve_policies(p, resolution, progress)
    arrays = fit(p, grid, outcome.policies)
    rest = risky_steady_state(steady_state(p), GkpEconomy(p, unpack(arrays), np.empty(0)).advance)
    return solution(arrays | {"resting_point": rest}, outcome)


def economy(settings: Settings, solved: Solution) -> GkpEconomy:
    return GkpEconomy(parameters(settings), unpack(solved.arrays), solved.arrays["resting_point"])
