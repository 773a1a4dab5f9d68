"""The solved model, in the shape that views expect."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from ...solvers.approximation.quadrature import gauss_hermite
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
from .parameters import Parameters
from .policies import Policies, fit, unpack
from .solve import solve_policies
from .steady_state import parameters, steady_state

_VOLATILITY_SHOCKS = gauss_hermite(5)


@dataclass(frozen=True)
class RottnerEconomy(Stepping):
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
        step.run_probabilities(self.p, self.policies, as_batch(states), *_VOLATILITY_SHOCKS, probabilities)
        return probabilities

    def equation_errors(self, states: Array) -> Mapping[str, Array]:
        return equation_errors(self.p, self.advance, states)


def risky_steady_state(p: Parameters, policies: Policies) -> Array:
    steady, start = steady_state(p), np.ones(len(v.VARIABLES))
    carried = [v.CAPITAL, v.BANK_SHARE, v.DEBT]
    start[carried] = steady.capital, 100 * steady.share, steady.debt
    start[[v.VOLATILITY, v.TFP]] = p.volatility_mean, p.tfp_mean
    return settle(RottnerEconomy(p, policies, start).advance, start, carried, shocks=2)


def solve(settings: Settings, progress: Progress, resolution: Resolution = STANDARD) -> Solution:
    p = parameters(settings)
    if p.tax_slope:
        flat = solve({**settings, "tax_slope": 0}, progress, resolution)
        p = p._replace(tax_pivot=float(flat.arrays["resting_point"][v.LEVERAGE]))
    grid, outcome = solve_policies(p, resolution, progress)
    arrays = fit(p, grid, outcome.policies) | {"tax_pivot": np.array(p.tax_pivot)}
    return solution(arrays | {"resting_point": risky_steady_state(p, unpack(arrays))}, outcome)


def economy(settings: Settings, solved: Solution) -> RottnerEconomy:
    p = parameters(settings)._replace(tax_pivot=float(solved.arrays["tax_pivot"]))
    return RottnerEconomy(p, unpack(solved.arrays), solved.arrays["resting_point"])
