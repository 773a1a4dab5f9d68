"""Rottner's solve beside the paper's method: time iteration on a piecewise-linear grid, with our kernels.

The peer is linear in volatility and net worth only. It keeps our quadratics in TFP and capital, our quadrature, our
first guess and our reuse of Jacobians, all of which help it.
"""

import time
from dataclasses import replace

import numpy as np
from timing import Row, best_of, solved

from runrisk.analysis.simulation.paths import long_run
from runrisk.models.engine.compiler.tracing import POINTS_PER_INTERVAL
from runrisk.models.engine.economy import SolvedModel, settled
from runrisk.models.engine.global_solution import ATTEMPTS, FINAL, Problem
from runrisk.models.engine.system import System
from runrisk.models.rottner import ROTTNER
from runrisk.models.spec.economy import Economy, Solution
from runrisk.solvers.equilibrium.newton import Newton
from runrisk.solvers.types import Array, quiet

VOLATILITY_NODES, NET_WORTH_NODES = 17, 34  # just short of our accuracy
RESAMPLED = 6


def linear_matrix(positions: Array, count: int) -> Array:
    """Straight lines between the nodes 0, 1, …, continued beyond the ends."""
    below, unit = np.clip(positions.astype(int), 0, count - 2), np.eye(count)
    return unit[below] + (positions - below)[:, None] * (unit[below + 1] - unit[below])


def linear_problem(volatility_nodes: int, points: int) -> Problem:
    """With straight lines in place of the splines, tabulated at so many `points` in each interval of net worth."""
    ours = ROTTNER.equations
    equations = replace(
        ours,
        shocks=lambda p: ours.shocks(p) | {"volatility": replace(ours.shocks(p)["volatility"], nodes=volatility_nodes)},
        net_worth=replace(ours.net_worth, nodes=NET_WORTH_NODES),
    )
    problem = Problem(equations, equations.at({}))
    grid, axis, last = problem.grid, problem.grid.axes["volatility"], NET_WORTH_NODES - 1
    axis.matrix = lambda at: linear_matrix((at.ravel() - axis.nodes[0]) / np.diff(axis.nodes)[0], volatility_nodes)
    grid.to_points = linear_matrix(np.linspace(0, last, points * last + 1), NET_WORTH_NODES)
    grid.points = grid.to_points @ grid.net_worths
    return problem


def system_of(problem: Problem) -> System:
    return System(problem.solver, problem.p, problem.grid, problem.scale, ATTEMPTS[0].pace)


def plain_iteration(problem: Problem) -> tuple[Array, int]:
    """Each iteration solves every node's equations, given next quarter's policies, to our own solve's tolerance."""
    system, expected = system_of(problem), problem.first_guess(problem.grid, ATTEMPTS[0].tilt)
    newton, nodes = Newton(system, *expected.shape), np.arange(len(expected))
    for iteration in range(1, 1500):
        system.look_ahead(expected)
        steps = [expected]
        for _ in range(20):
            residuals, jacobian_triggers = system.residuals(steps[-1], nodes)
            if (done := np.abs(residuals).max(axis=1) < FINAL.tolerance).all():
                break
            newton.refresh(steps[-1], residuals, jacobian_triggers)
            steps.append(newton.step(steps[-1], residuals))
        if len(steps) == 1:
            return expected, iteration
        # Early on, a few nodes at the edge of the grid have no root. They take one step, and wait for the others.
        expected = np.where(done[:, None], steps[-1], steps[1])
    raise ArithmeticError("Plain time iteration did not converge.")


def as_economy(problem: Problem, policies: Array) -> Economy:
    """The simulation reads a spline in volatility, which traces straight lines once they are sampled finely enough."""
    dense = linear_problem(RESAMPLED * (VOLATILITY_NODES - 1) + 1, POINTS_PER_INTERVAL)
    arrays = dense.coefficients(system_of(dense), problem.grid.carry(policies, dense.grid))
    return SolvedModel(dense.equations, dense.p, settled(dense, Solution(arrays, {})).arrays, ROTTNER.check)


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
    ours, problem = solved(ROTTNER), linear_problem(VOLATILITY_NODES, points=1)
    before = best_of(4, [lambda: ROTTNER.solve(ROTTNER.defaults, quiet)])
    start = time.process_time()
    policies, iterations = plain_iteration(problem)
    theirs_seconds = time.process_time() - start
    ours_seconds = min(before + best_of(4, [lambda: ROTTNER.solve(ROTTNER.defaults, quiet)]))
    our_error, their_error = (euler_error(each, visited(ours)) for each in (ours, as_economy(problem, policies)))
    return [
        Row(
            work="Solve `rottner`",
            beside="Plain time iteration, piecewise linear",
            ours=ours_seconds,
            theirs=theirs_seconds,
            faster=30,
            sound=our_error <= their_error,
            note=f"Mean log10 Euler error {our_error:.2f}, against {their_error:.2f} on {len(policies):,} nodes "
            f"after {iterations} iterations.",
        )
    ]
