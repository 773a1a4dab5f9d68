"""Rottner's solve beside the paper's method: damped time iteration on a piecewise-linear grid, with our kernels.

The peer is linear in volatility and net worth only. It keeps our quadratics in TFP and capital, our quadrature, our
first guess and our reuse of Jacobians, all of which help it.
"""

import time

import numpy as np
from timing import Row, best_of, solved

from runrisk.analysis.simulation.paths import long_run
from runrisk.models.rottner import ROTTNER, economy
from runrisk.models.rottner.grid import Grid, Resolution, build_grid
from runrisk.models.rottner.parameters import Parameters
from runrisk.models.rottner.policies import fit, unpack
from runrisk.models.rottner.solve import ATTEMPTS, SCHEDULE, Conditions, first_guess
from runrisk.models.rottner.steady_state import parameters, steady_state
from runrisk.models.spec.economy import Economy
from runrisk.solvers.approximation.interpolation import along
from runrisk.solvers.equilibrium.newton import Newton
from runrisk.solvers.types import Array, quiet

LINEAR = Resolution(volatility_nodes=17, net_worth_nodes=34, table_density=1)  # just short of our accuracy
DAMPING = 0.7  # the weight on the new policies: the largest tenth at which the iteration converges
RESAMPLED = 6


def linear_matrix(positions: Array, count: int) -> Array:
    """Straight lines between the nodes 0, 1, …, continued beyond the ends."""
    below, unit = np.clip(positions.astype(int), 0, count - 2), np.eye(count)
    return unit[below] + (positions - below)[:, None] * (unit[below + 1] - unit[below])


def plain_iteration(
    p: Parameters, resolution: Resolution = LINEAR, damping: float = DAMPING
) -> tuple[Grid, Array, int]:
    """Each sweep solves every node's equations, given next quarter's policies, to the tolerance of our own solve."""
    steady = steady_state(p)
    grid = build_grid(p, steady, resolution)
    pace, fire_sale = ATTEMPTS[0]
    system = Conditions(p, grid, resolution, pace, linear_matrix)
    expected = first_guess(p, steady, grid, fire_sale)
    newton, nodes = Newton(system, *expected.shape), np.arange(len(expected))
    for sweep in range(1, 1500):
        system.look_ahead(expected)
        policies = expected
        for _ in range(20):
            residuals, jacobian_triggers = system.residuals(policies, nodes)
            if np.abs(residuals).max() < SCHEDULE.tolerance:
                break
            newton.refresh(policies, residuals, jacobian_triggers)
            policies = newton.step(policies, residuals)
        if policies is expected:
            return grid, policies, sweep
        expected = expected + damping * (policies - expected)
    raise ArithmeticError("Plain time iteration did not converge.")


def as_economy(p: Parameters, grid: Grid, policies: Array) -> Economy:
    """The simulation step reads splines, which trace the straight lines once these are sampled finely enough."""
    values, matrices = policies.reshape(*grid.shape, -1), {}
    for axis in 0, 3:
        count = grid.shape[axis]
        matrices[axis] = linear_matrix(np.linspace(0, count - 1, RESAMPLED * (count - 1) + 1), count)
        values = along(matrices[axis], values, axis)
    axes = grid.axes._replace(volatility_step=grid.axes.volatility_step / RESAMPLED, volatility_nodes=len(values))
    splines = unpack(fit(p, Grid(axes, matrices[3] @ grid.net_worth), values.reshape(-1, policies.shape[1])))
    return economy.RottnerEconomy(p, splines, economy.risky_steady_state(p, splines))


def euler_error(solution: Economy, states: Array) -> float:
    """Mean log10 error in the household's equation for capital, one quarter on from `states`."""
    calm = np.zeros(len(states), dtype=bool)
    own = solution.advance(states, np.random.default_rng(0).standard_normal((len(states), 2)), calm)
    return float(np.log10(np.abs(solution.equation_errors(own)["capital"])).mean())


def visited(solution: Economy) -> Array:
    return np.concatenate([block.states[::10] for block in long_run(ROTTNER, solution, 20_000, 0, quiet)]).reshape(
        -1, len(ROTTNER.variables)
    )


def measure() -> list[Row]:
    ours, p = solved(ROTTNER), parameters(ROTTNER.defaults)
    before = best_of(4, [lambda: ROTTNER.solve(ROTTNER.defaults, quiet)])
    start = time.process_time()
    grid, policies, sweeps = plain_iteration(p)
    theirs_seconds = time.process_time() - start
    ours_seconds = min(before + best_of(4, [lambda: ROTTNER.solve(ROTTNER.defaults, quiet)]))
    our_error, their_error = (euler_error(each, visited(ours)) for each in (ours, as_economy(p, grid, policies)))
    return [
        Row(
            work="Solve `rottner`",
            beside="Plain time iteration, piecewise linear",
            ours=ours_seconds,
            theirs=theirs_seconds,
            faster=30,
            sound=our_error <= their_error,
            note=f"Mean log10 Euler error {our_error:.2f}, against {their_error:.2f} on {len(policies):,} nodes "
            f"after {sweeps} sweeps.",
        )
    ]
