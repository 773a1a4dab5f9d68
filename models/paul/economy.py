"""The solved model, in the shape that views expect."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np
import scipy
from scipy.special import ndtr

from ..._errors import NoSolution
from ...solvers.approximation.polynomials import design_matrix
from ...solvers.runtime.kernels import as_batch
from ...solvers.types import Array, Flags, Progress
from ..engine.solving import NO_STEADY_STATE
from ..engine.stepping import Stepping
from ..spec.economy import Solution
from ..spec.settings import Settings
from . import step
from . import variables as v
from .accuracy import equation_errors
from .equations import State
from .expectations import period
from .grid import STANDARD, Resolution, state_at
from .parameters import CrisisRule, Parameters, crisis_rule, parameters
from .policies import Policies, fit, unpack
from .solve import solve_policies

_OUT_OF_REACH = 1e9  # a threshold that no leverage crosses, and that leaves `distance` finite


@dataclass(frozen=True)
class PaulEconomy(Stepping):
    p: Parameters
    rule: CrisisRule
    policies: Policies
    risky_steady_state: Array

    @property
    def sunspot_probability(self) -> float:
        return 0.0

    def simulate_kernel(self, start: Array, shocks: Array, sunspots: Flags, path: Array, chains: range) -> None:
        """Sunspots play no part: banks liquidate whenever a run is possible."""
        step.simulate_kernel(
            self.p, self.rule, self.policies, self.risky_steady_state, start, shocks, path, chains.start, chains.stop
        )

    def without_crises(self) -> "PaulEconomy":
        """The economy that people believe they live in."""
        return replace(self, rule=self.rule._replace(kappa=_OUT_OF_REACH))

    def calm_advance(self, states: Array, shocks: Array) -> Array:
        return self.without_crises().advance(states, shocks, np.zeros(len(states), dtype=bool))

    def threshold_shock(self, states: Array) -> Array:
        """The innovation, in standard deviations, below which next quarter is a crisis."""
        thresholds = np.empty(len(states))
        step.threshold_shock(self.p, self.rule, self.policies, self.risky_steady_state, as_batch(states), thresholds)
        return thresholds

    def crisis_probability(self, states: Array) -> Array:
        return ndtr(self.threshold_shock(states))

    def equation_errors(self, states: Array) -> Mapping[str, Array]:
        restarted = np.where(states[:, [v.COLLAPSED]] == 1, self.risky_steady_state, states)
        return equation_errors(self.p, self.calm_advance, restarted)


def resting_state(p: Parameters, policies: Policies) -> Array:
    """The `State` that repeats itself when no shock arrives. Capital settles too slowly to find it by simulating."""

    def drift(point: Array) -> Array:
        choices = design_matrix(policies.basis, point[None]) @ policies.coefficients.T
        return period(p, point[None], choices).next_states[0] - point

    found = scipy.optimize.root(drift, policies.basis.centre, tol=1e-13)
    if not np.abs(found.fun).max() < 1e-11:
        raise NoSolution(NO_STEADY_STATE)
    return np.array(state_at(0.0, *found.x[1:]))


def risky_steady_state(p: Parameters, rule: CrisisRule, policies: Policies, state: State) -> Array:
    """The row of the quarter that starts from `state`. Of its columns, only `distance` depends on `rule`."""
    before = np.zeros((1, len(v.VARIABLES)))
    before[0, [v.TFP, v.CAPITAL, v.CREDIT, v.LOAN_RISK, v.DEBT]] = math.exp(state.log_tfp), *state[1:]
    before[0, v.OUTPUT] = 1
    rest = PaulEconomy(p, rule, policies, before[0]).advance(before, np.zeros((1, 1)), np.zeros(1, dtype=bool))[0]
    if rest[v.CRISIS]:
        raise NoSolution(
            f"Banks' leverage is {rest[v.RUN_LEVERAGE]:.3f} even in the steady state, "
            f"above the run threshold of {rule.kappa:g}, "
            "so the economy would always be in crisis. Raise the threshold or the debt premium."
        )
    rest[v.OUTPUT_GROWTH] = 0
    return rest


def solve(settings: Settings, progress: Progress, resolution: Resolution = STANDARD) -> Solution:
    p = parameters(settings)
    grid, found = solve_policies(p, resolution, progress)
    arrays = fit(grid, found.coefficients, resolution.degree)
    diagnostics = {"nodes": resolution.points, "sweeps": found.steps, "residual": float(np.abs(found.residuals).max())}
    return Solution(arrays | {"resting_state": resting_state(p, unpack(arrays))}, diagnostics)


def economy(settings: Settings, solved: Solution) -> PaulEconomy:
    p, rule, policies = parameters(settings), crisis_rule(settings), unpack(solved.arrays)
    return PaulEconomy(p, rule, policies, risky_steady_state(p, rule, policies, State(*solved.arrays["resting_state"])))
