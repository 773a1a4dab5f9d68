"""The global solution: time iteration on a coarse grid as the sunspot is phased in, and then on the full grid."""

import math
from collections.abc import Callable

import numpy as np

from ..._errors import NoSolution
from ...solvers.approximation.interpolation import INNOVATIONS, shock_matrix
from ...solvers.equilibrium.newton import BoundedNewton
from ...solvers.equilibrium.time_iteration import Outcome, Schedule, iterate
from ...solvers.simd.weighted_sums import aligned_rows
from ...solvers.types import Array, Flags, Indices, Progress
from ..engine.solving import NOT_CONVERGED, watching
from .equations import DEBT, FRANCHISE, INFLATION, LOG_CONSUMPTION, LOG_PRICE, POLICIES, SHARE
from .expectations import DEFAULT_RISK, LEVERAGE, TABULATED, Tomorrow, node_residuals, outcome_slices, tabulate
from .grid import COARSE, Grid, Resolution, build_grid, refine
from .parameters import Parameters
from .steady_state import SteadyState, steady_state

ROUGH = Schedule(tolerance=3e-4, sweeps=400, mix_below=3e-3)
FINAL = Schedule(tolerance=1e-6, sweeps=400, mix_below=3e-3)

# Tried in order: how fast expected prices may move, in innovations a sweep, and the largest rise in ϰ at once.
ATTEMPTS = (1.0, 0.3), (0.3, 0.1)

# These put (8) to (12) and both sides of (14) on one scale.
RESIDUAL_WEIGHTS = np.array([1, 1, 3, 1, 0.2, 0.2, 0.2])
LARGEST_STEPS = np.array([0.02, 0.01, 0.1, 0.01, 0.01, 0.03])  # in the order of the policies


class Conditions:
    """The model as a `System` for time iteration."""

    def __init__(self, p: Parameters, grid: Grid, pace: float = 1.0) -> None:
        self._p, self._grid, self._nodes, self._pace = p, grid, grid.nodes(), pace
        moves = p.quality_shock_sd / grid.axes.quality_sd * INNOVATIONS
        self._to_table = shock_matrix(grid.capital, grid.quality, p.quality_persistence, moves)
        self._outcomes = outcome_slices(len(grid.net_worth))
        polynomials = self._to_table.shape[1]
        table = aligned_rows(np.empty((polynomials, 3 * TABULATED * len(self._outcomes))))
        self._tomorrow = Tomorrow(table, grid.net_worth)

    def look_ahead(self, policies: Array) -> None:
        polynomials = self._to_table.shape[1]
        values = tabulate(self._p, self._nodes, policies).reshape(polynomials, -1, TABULATED)
        by_outcome = values.swapaxes(1, 2).take(self._outcomes, axis=2).reshape(polynomials, -1)
        np.matmul(self._to_table, by_outcome, out=self._tomorrow.table.reshape(len(self._to_table), -1))

    def residuals(self, policies: Array, nodes: Indices) -> tuple[Array, Array]:
        errors, reported = node_residuals(self._p, self._grid.axes, self._nodes, self._tomorrow, policies, nodes)
        return errors * RESIDUAL_WEIGHTS, reported

    def has_moved(self, now: Array, then: Array) -> Flags:
        change = np.abs(now - then)
        return (change[:, DEFAULT_RISK] > 0.005 + 0.2 * then[:, DEFAULT_RISK]) | (
            change[:, LEVERAGE] > 0.15 * then[:, LEVERAGE]
        )

    def largest_step(self, policies: Array) -> Array:
        return LARGEST_STEPS

    def damping_ratio(self, expected: Array, policies: Array) -> float:
        # If prices are expected to fall by more than the shock blurs them, default becomes certain at some nodes.
        # The residuals are flat there, and Newton's method does not find its way back.
        moved = np.abs(policies[:, LOG_PRICE] - expected[:, LOG_PRICE]).max()
        return float(moved / (self._pace * self._p.quality_shock_sd))


def first_guess(p: Parameters, steady: SteadyState, grid: Grid) -> Array:
    """The steady state, tilted along each axis by round numbers near the default solution's slopes."""
    log_capital, log_quality, net_worth = grid.nodes().T
    capital_gap, banks = log_capital + log_quality - math.log(steady.capital), net_worth > 0
    policies = np.zeros((len(net_worth), POLICIES))
    share = np.minimum(steady.share * (net_worth[banks] / steady.net_worth) ** 0.25, 1 - p.household_free_share)
    policies[banks, SHARE] = share
    policies[banks, FRANCHISE] = p.divertible_share
    policies[:, LOG_CONSUMPTION] = math.log(steady.consumption) + 0.27 * capital_gap + 0.35 * log_quality
    policies[:, INFLATION] = -0.018 * capital_gap
    policies[:, LOG_PRICE] = (
        0.65 * log_quality - 0.28 * capital_gap + 4 * p.household_cost * (policies[:, SHARE] - steady.share)
    )
    policies[banks, DEBT] = (np.exp(policies[banks, LOG_PRICE]) - net_worth[banks] / share) / p.discount
    return policies


def _attempt(
    p: Parameters, steady: SteadyState, grid: Grid, pace: float, stride: float, watch: Callable[[float], None]
) -> Outcome:
    coarse = build_grid(p, steady, COARSE)
    policies = first_guess(p, steady, coarse)
    stages = math.floor(p.sunspot_probability / stride) + 1
    for stage in range(1, stages + 1):
        chance = p.sunspot_probability * stage / stages
        outcome = iterate(
            Conditions(p._replace(sunspot_probability=chance), coarse, pace), policies, ROUGH, watch, BoundedNewton
        )
        if not outcome.converged:
            return outcome
        policies = outcome.policies
    return iterate(Conditions(p, grid, pace), refine(policies, coarse, grid), FINAL, watch, BoundedNewton)


def solve_policies(p: Parameters, resolution: Resolution, progress: Progress) -> tuple[Grid, Outcome]:
    """Always from a cold start, so that the answer cannot depend on what was solved before."""
    watch, steady = watching(progress, FINAL.tolerance), steady_state(p)
    grid = build_grid(p, steady, resolution)
    for pace, stride in ATTEMPTS:
        with np.errstate(all="ignore"):  # a diverging sweep is reported below
            outcome = _attempt(p, steady, grid, pace, stride, watch)
        if outcome.converged:
            return grid, outcome
    raise NoSolution(NOT_CONVERGED)
