"""The global solution: time iteration, always from a cold start so that it depends on nothing solved before."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ..._errors import NoSolution
from ...solvers.approximation.interpolation import along
from ...solvers.equilibrium.newton import BoundedNewton, Newton
from ...solvers.equilibrium.time_iteration import Outcome, Schedule, iterate
from ...solvers.types import Array, Progress
from ..spec.economy import Solution
from .compiler.program import program_of
from .declarations import Equations, Parameters, Quarter
from .grid import Grid
from .mistakes import explained, file_of, place
from .solving import ADVICE, solution, watching
from .steady_state import SteadyState, steady_state
from .system import System

ROUGH = Schedule(tolerance=3e-4, iterations=400, mix_below=3e-3)
FINAL = Schedule(tolerance=1e-6, iterations=600, mix_below=3e-3)


class Attempt(NamedTuple):
    pace: float  # how far the expected payoff may move in one iteration, in innovations
    tilt: float  # the share of its first-order slope in net worth that the first guess takes
    stride: float  # times the largest rise that the model allows between rough solves


ATTEMPTS = Attempt(1.2, 0.3, 1), Attempt(0.3, 0.0, 1 / 3)


class Problem:
    """A model at some parameters. With no `banks`, one that pauses after a run stays paused for ever."""

    def __init__(self, equations: Equations, p: Parameters, banks: bool = True) -> None:
        self.equations, self.p, self.solver = equations, p, program_of(equations).solver
        with explained(file_of(equations.conditions)):
            if reason := equations.refusal(p):
                raise NoSolution(reason)
            self.steady = steady_state(equations, equations.without(p, equations.steady_without), banks)
            self.grid = Grid(equations, p, self.steady.quarter)
        self.scale = _scale(equations, self.steady)
        self.method = BoundedNewton if self.solver.bounds > 1 else Newton

    def solve(self, progress: Progress) -> Solution:
        """The solution's coefficients, without the risky steady state."""
        watch, failures = watching(progress, FINAL.tolerance), []
        with np.errstate(all="ignore"):  # a diverging iteration is reported below
            for attempt in ATTEMPTS:
                system, outcome = self._try(attempt, watch)
                if outcome.converged:
                    return solution(self.coefficients(system, outcome.policies), outcome)
                failures.append((system, outcome))
            raise NoSolution(self._explain(*min(failures, key=lambda each: each[1].residual)))

    def first_guess(self, grid: Grid, tilt: float) -> Array:
        """The first-order solution. Its slope in net worth overstates the fall in prices after a run."""
        equations, steady = self.equations, self.steady
        gaps = grid.nodes[:, :-1] - steady.states
        gaps[:, -1] *= tilt
        policies = steady.policies + gaps @ steady.slopes.T
        if equations.first_guess and steady.quarter.banks:
            names = *equations.state_names(self.p), "banks", *equations.policies
            x = Quarter(**dict(zip(names, [*grid.nodes.T, *policies.T], strict=True)))
            with explained(file_of(equations.first_guess)):
                equations.first_guess(self.p, steady.quarter, x)
            policies = np.column_stack(np.broadcast_arrays(*(getattr(x, name) for name in equations.policies)))
        return np.ascontiguousarray(policies)

    def _try(self, attempt: Attempt, watch: Callable[[float], None]) -> tuple[System, Outcome]:
        if self.equations.net_worth.coarse_nodes and self.steady.quarter.banks:
            coarse = Grid(self.equations, self.p, self.steady.quarter, coarse=True)
            policies = self.first_guess(coarse, attempt.tilt)
            for p in self._stages(attempt.stride):
                system = System(self.solver, p, coarse, self.scale, attempt.pace)
                outcome = iterate(system, policies, ROUGH, watch, self.method)
                if not outcome.converged:
                    return system, outcome
                policies = outcome.policies
            policies = coarse.carry(policies, self.grid)
        else:
            policies = self.first_guess(self.grid, attempt.tilt)
        system = System(self.solver, self.p, self.grid, self.scale, attempt.pace)
        return system, iterate(system, policies, FINAL, watch, self.method)

    def _stages(self, stride: float) -> list[Parameters]:
        """The parameters of the rough solves, in which those that are phased in rise together from zero."""
        final = {name: getattr(self.p, name) for name in self.equations.phased_in}
        rises = [final[name] / (stride * largest) for name, largest in self.equations.phased_in.items()]
        count = math.floor(max(rises, default=0)) + 1
        return [self.p.changed({name: value * k / count for name, value in final.items()}) for k in range(1, count + 1)]

    def coefficients(self, system: System, policies: Array) -> dict[str, Array]:
        """By term (the last shock running fastest), by slice, and by policy, forecast and lastly payoff."""
        grid, (_, found) = system.grid, system.evaluate_all(policies)
        values = grid.by_axis(np.column_stack([policies, found[:, 1:], system.tabulated(policies)[:, 0]]))
        for k, axis in enumerate(grid.axes.values()):
            values = along(axis.fit, values, k)
        return {
            "coefficients": np.moveaxis(values, len(self.solver.other_shocks), -3).reshape(-1, *values.shape[-2:]),
            "ranges": grid.ranges,
            "net_worths": grid.net_worths,
            "to_points": grid.to_points,
        }

    def _explain(self, system: System, outcome: Outcome) -> str:
        residuals, last = system.evaluate_all(outcome.policies)[0], len(self.solver.conditions) - 1
        residuals = np.column_stack([residuals[:, :last], residuals[:, last:].min(axis=1)])
        scaled = np.abs(residuals * self.scale[: last + 1])
        node, condition = map(int, np.unravel_index(scaled.argmax(), scaled.shape))  # the first NaN, if there is one
        worst = residuals[node, condition]
        return (
            f"The solve did not converge in {outcome.iterations} iterations. At best, the condition "
            f"`{self.solver.conditions[condition]}` ({place(self.equations.conditions)}) "
            f"{f'was off by {worst:.1e}' if np.isfinite(worst) else 'could not be computed'} "
            f"at {system.grid.describe(node)}. {ADVICE}"
        )


def _scale(equations: Equations, steady: SteadyState) -> Array:
    """Makes each residual 0.01 where its most telling policy is one step out. Bounds share the scale of the first."""
    count = len(equations.policies)
    effects = np.abs(steady.jacobian[:count] * [each.step for each in equations.policies.values()]).max(axis=1)
    scale = 0.01 / np.where(effects > 0, effects, 0.01)
    return np.append(scale, [scale[-1]] * (len(steady.jacobian) - count))
