"""The solved model, in the shape that views expect."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from ...solvers.runtime.kernels import as_batch
from ...solvers.types import Array, Flags, Progress
from ..engine.solving import settle, solution
from ..engine.stepping import Stepping
from ..spec.economy import Solution
from ..spec.settings import Settings
from . import step
from . import variables as v
from .accuracy import equation_errors
from .grid import STANDARD, Resolution
from .parameters import Parameters, parameters
from .policies import Policies, fit, unpack
from .solve import solve_policies
from .steady_state import steady_state


@dataclass(frozen=True)
class PoeschlEconomy(Stepping):
    p: Parameters
    policies: Policies
    risky_steady_state: Array

    @property
    def sunspot_probability(self) -> float:
        return self.p.sunspot_probability

    def simulate_kernel(self, start: Array, shocks: Array, sunspots: Flags, path: Array, chains: range) -> None:
        step.simulate_kernel(self.p, self.policies, start, shocks, sunspots, path, chains.start, chains.stop)

    def crisis_probability(self, states: Array) -> Array:
        probabilities = np.empty(len(states))
        step.panic_probabilities(self.p, self.policies, as_batch(states), probabilities)
        return probabilities

    def equation_errors(self, states: Array) -> Mapping[str, Array]:
        return equation_errors(self.p, self.advance, states)

    def with_net_worth(self, shadow: Array, retail: Array) -> Array:
        """The equilibrium at these net worths, with capital and its quality in the steady state."""
        p, rest, before = self.p, self.risky_steady_state, np.tile(self.risky_steady_state, (len(shadow), 1))
        shadow, retail = (worth / rest[v.CAPITAL] - p.startup_funds * rest[v.QUALITY] for worth in (shadow, retail))
        # Banks that hold next to no capital, and are owed the rest of their equity, get there whatever the payoff.
        share = 1e-7
        before[:, v.SHADOW_SHARE], before[:, v.DEBT] = 100 * share, 1 - shadow / (1 - p.shadow_exit) / share
        before[:, [v.RETAIL_SHARE, v.WHOLESALE_DUE]] = 0
        before[:, v.DEPOSITS_DUE] = -retail / (1 - p.retail_exit) if p.constrained else 0
        return self.advance(before, np.zeros((len(before), 1)), np.zeros(len(before), dtype=bool))


def risky_steady_state(p: Parameters, policies: Policies) -> Array:
    steady, start = steady_state(p), np.ones(len(v.VARIABLES))
    borrowed = steady.shadow_share - steady.shadow_net_worth
    deposits = (1 + steady.retail_fee) * steady.retail_share + borrowed - steady.retail_net_worth
    carried = {
        v.CAPITAL: steady.capital,
        v.SHADOW_SHARE: 100 * steady.shadow_share,
        v.DEBT: steady.wholesale_rate * borrowed / steady.shadow_share,
        v.RETAIL_SHARE: 100 * steady.retail_share,
        v.WHOLESALE_DUE: steady.wholesale_rate * borrowed * p.constrained,
        v.DEPOSITS_DUE: deposits / p.discount * p.constrained,
    }
    start[list(carried)] = list(carried.values())
    return settle(PoeschlEconomy(p, policies, start).advance, start, list(carried))


def solve(settings: Settings, progress: Progress, resolution: Resolution = STANDARD) -> Solution:
    p = parameters(settings)
    axes, outcome = solve_policies(p, resolution, progress)
    arrays = fit(p, axes, outcome.policies)
    return solution(arrays | {"resting_point": risky_steady_state(p, unpack(arrays))}, outcome)


def economy(settings: Settings, solved: Solution) -> PoeschlEconomy:
    return PoeschlEconomy(parameters(settings), unpack(solved.arrays), solved.arrays["resting_point"])
