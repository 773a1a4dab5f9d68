"""The global solution: time iteration from a tilted steady state."""

import math
from collections.abc import Callable

import numpy as np

from ..._errors import NoSolution
from ...solvers.approximation.interpolation import along, quadratic_matrix
from ...solvers.approximation.quadrature import gauss_hermite
from ...solvers.approximation.splines import spline_matrix
from ...solvers.equilibrium.time_iteration import Outcome, Schedule, iterate
from ...solvers.simd.weighted_sums import aligned_rows
from ...solvers.types import Array, Flags, Indices, Progress
from ..engine.solving import NOT_CONVERGED, watching
from .equations import EQUITY_RATIO, LOG_CONSUMPTION, LOG_DEBT, LOG_PRICE, LOG_VALUE, POLICIES
from .expectations import TABULATED, Tomorrow, node_residuals, tabulate
from .grid import Grid, Resolution, build_grid
from .parameters import Parameters
from .steady_state import SteadyState, steady_state

SCHEDULE = Schedule(tolerance=1e-6, sweeps=600, mix_below=3e-3)

# Tried in order: how fast expected prices may move, in TFP innovations a sweep, and the first guess's fire sale.
ATTEMPTS = (1.2, 0.01), (0.3, 0.0)


def tabulated(p: Parameters, nodes: Array, policies: Array) -> Array:
    values = np.empty((len(nodes), TABULATED))
    tabulate(p, nodes, policies, values)
    return values


class Conditions:
    """The model as a `System` for time iteration. `between` interpolates along volatility and net worth."""

    def __init__(
        self,
        p: Parameters,
        grid: Grid,
        resolution: Resolution,
        pace: float,
        between: Callable[[Array, int], Array] = spline_matrix,
    ) -> None:
        self._p, self._grid, self._nodes, self._pace = p, grid, grid.nodes(), pace
        axes, count = grid.axes, len(grid.net_worth)
        innovations, chances = gauss_hermite(resolution.volatility_shocks)

        expected = p.volatility_mean + p.volatility_persistence * (grid.volatility - p.volatility_mean)
        volatility = (expected[:, None] + p.volatility_shock_sd * innovations).ravel()
        self._to_volatility = between((volatility - axes.volatility_low) / axes.volatility_step, axes.volatility_nodes)
        # The mean and half the difference of the values at innovations of ±1 are a level and a slope.
        up, down = (
            quadratic_matrix((p.tfp_persistence * (grid.tfp - p.tfp_mean) + shock) / axes.tfp_reach)
            for shock in (p.tfp_shock_sd, -p.tfp_shock_sd)
        )
        self._to_tfp = np.stack([(up + down) / 2, (up - down) / 2], axis=1).reshape(6, 3)
        self._to_points = between(np.linspace(0, count - 1, resolution.table_density * (count - 1) + 1), count)

        self._at_nodes = aligned_rows(np.zeros((axes.volatility_nodes * 3 * count, 6 * TABULATED)))
        table = aligned_rows(np.zeros((len(volatility) * 3 * len(self._to_points), 6 * TABULATED)))
        self._tomorrow = Tomorrow(table, self._to_points @ grid.net_worth, innovations, chances)

    def look_ahead(self, policies: Array) -> None:
        volatilities, _, _, count = self._grid.shape
        values = along(self._to_tfp, tabulated(self._p, self._nodes, policies).reshape(volatilities, 3, -1), 1)
        by_node = values.reshape(-1, 6, count, TABULATED).swapaxes(1, 2)
        self._at_nodes[:, : 6 * TABULATED] = by_node.reshape(len(self._at_nodes), -1)
        at_points = (self._to_points @ self._at_nodes.reshape(3 * volatilities, count, -1)).reshape(volatilities, -1)
        np.matmul(self._to_volatility, at_points, out=self._tomorrow.table.reshape(len(self._to_volatility), -1))

    def residuals(self, policies: Array, nodes: Indices) -> tuple[Array, Array]:
        errors, jacobian_triggers = np.empty((len(nodes), POLICIES)), np.empty((len(nodes), 2))
        lines, at = nodes // math.prod(self._grid.shape[2:]), self._nodes.take(nodes, axis=0)
        node_residuals(self._p, self._grid.axes, self._tomorrow, lines, at, policies, errors, jacobian_triggers)
        return errors, jacobian_triggers

    def has_moved(self, now: Array, then: Array) -> Flags:
        risk, equity = np.abs(now[:, 0] - then[:, 0]), np.abs(now[:, 1] - then[:, 1])
        return (risk > 0.002 + 0.15 * then[:, 0]) | (equity > 0.1 * then[:, 1])

    def largest_step(self, policies: Array) -> Array:
        steps = np.tile([0.01, 0.02, 0.01, 0.0, 0.01, 0.5], (len(policies), 1))
        steps[:, EQUITY_RATIO] = 0.2 * policies[:, EQUITY_RATIO]
        return steps

    def damping_ratio(self, expected: Array, policies: Array) -> float:
        # If fire-sale prices fall by more than TFP risk blurs them, nodes land where a run is as likely as it
        # can be. The residuals are flat there, and Newton's method does not find its way back.
        moved = np.abs(policies[:, LOG_PRICE] - expected[:, LOG_PRICE]).max()
        return float(moved / (self._pace * self._p.tfp_shock_sd))


def first_guess(p: Parameters, steady: SteadyState, grid: Grid, fire_sale: float) -> Array:
    """The steady state, tilted along each axis. Without the tilt in TFP there would be no run threshold."""
    volatility, tfp, capital, net_worth = grid.nodes().T
    tfp_gap, capital_gap = np.log(tfp / p.tfp_mean), np.log(capital / steady.capital)
    policies = np.zeros((len(tfp), POLICIES))
    policies[:, LOG_PRICE] = 0.5 * tfp_gap - 0.25 * capital_gap + fire_sale * (net_worth / steady.net_worth - 1)
    policies[:, LOG_CONSUMPTION] = math.log(steady.consumption) + 0.7 * tfp_gap + 0.4 * capital_gap
    policies[:, EQUITY_RATIO] = volatility / p.volatility_mean / steady.leverage
    policies[:, LOG_DEBT] = policies[:, LOG_PRICE] + np.log((1 - policies[:, EQUITY_RATIO]) * (1 / p.discount + p.tax))
    policies[:, LOG_VALUE] = math.log(steady.value)
    return policies


def solve_policies(p: Parameters, resolution: Resolution, progress: Progress) -> tuple[Grid, Outcome]:
    """Always from a cold start, so that the answer cannot depend on what was solved before."""
    watch = watching(progress, SCHEDULE.tolerance)
    steady = steady_state(p)
    grid = build_grid(p, steady, resolution)
    for pace, fire_sale in ATTEMPTS:
        with np.errstate(all="ignore"):  # a diverging sweep is reported below
            guess = first_guess(p, steady, grid, fire_sale)
            outcome = iterate(Conditions(p, grid, resolution, pace), guess, SCHEDULE, watch)
        if outcome.converged:
            return grid, outcome
    raise NoSolution(NOT_CONVERGED)
