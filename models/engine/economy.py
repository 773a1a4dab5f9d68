"""A solved model, as the `Economy` that views take."""

import copy
import math
from collections.abc import Callable, Collection, Mapping
from functools import reduce
from typing import Any

import numpy as np

from ...solvers.approximation.quadrature import gauss_hermite
from ...solvers.runtime.kernels import as_batch
from ...solvers.simd.weighted_sums import aligned_rows
from ...solvers.types import Array, Flags, Progress, quiet
from ..spec.economy import SAFE, Solution
from .compiler.program import program_of
from .compiler.tracing import Watched
from .declarations import Equations, Parameters, Quarter, Value, residuals_of
from .euler_quadrature import Outcomes, next_outcomes
from .global_solution import Problem
from .grid import kron, mesh
from .solving import SETTLING, settle
from .stepping import Stepping

INNOVATIONS = 5  # Gauss-Hermite nodes for each shock but the last, in probabilities and in checks
CHECK_POINTS = 12, 16, 24, 40  # in the last shock, by zone
CHECKED_AT_ONCE = 2000  # states × other innovations, which bounds the memory that a check takes

Check = Callable[["SolvedModel", Array], Mapping[str, Array]]


class SolvedModel(Stepping):
    """`check` gives the errors in the equations from a second statement of them, if the model has one."""

    def __init__(
        self, equations: Equations, p: Parameters, arrays: Mapping[str, Array], check: Check | None = None
    ) -> None:
        self.equations, self.p, self._check, self._imposed = equations, p, check, False
        self._simulator = simulator = program_of(equations).simulator
        self._constants = simulator.constants(p, arrays["ranges"])
        self.column = {name: index for index, name in enumerate(simulator.columns)}
        self.sunspot_probability = float(equations.panic_probability(p))
        self.risky_steady_state = arrays.get("risky_steady_state", np.empty(0))

        # The coefficients, laid out as the kernels read them.
        coefficients, to_points = arrays["coefficients"], arrays["to_points"]
        net_worths = np.array(arrays["net_worths"])  # a stored array is read-only, which to numba is another type
        at_points = to_points @ coefficients
        by_point = at_points[..., :-1].swapaxes(0, 1)
        pairs = np.concatenate([by_point, np.roll(by_point, -1, axis=0)], axis=-1)  # each point beside the next
        self._step_tables = (
            aligned_rows(at_points[..., -1], simulator.payoff_pass),
            aligned_rows(pairs.reshape(-1, pairs.shape[-1]), simulator.policy_pass),
            to_points[: len(to_points) - equations.pause_after_run, : len(net_worths)] @ net_worths,
        )
        by_power = coefficients[..., -1].reshape(-1, simulator.nodes[simulator.last_shock], to_points.shape[1])
        (innovations, probabilities), others = gauss_hermite(INNOVATIONS), len(simulator.other_shocks)
        self._others = mesh(*[innovations] * others, np.zeros(1)), kron([probabilities[None]] * others)[0]
        risks = aligned_rows(by_power.swapaxes(1, 2).reshape(len(by_power), -1), simulator.risk_pass)
        self._risk_tables = risks, net_worths, *self._others

    def named(self, states: Array) -> Quarter:
        """The reported variables of states (…, variables), by name."""
        return Quarter(**{name: states[..., index] for name, index in self.column.items()})

    def simulate_kernel(self, start: Array, shocks: Array, sunspots: Flags, path: Array, chains: range) -> None:
        self._simulator.kernels.simulate(
            self._constants, self._step_tables, self._imposed, start, shocks, sunspots, path, chains.start, chains.stop
        )

    def impose_run(self, states: Array, shocks: Array) -> Array:
        """`advance`, with a run even where none is an equilibrium."""
        panicking = copy.copy(self)
        panicking._imposed = True
        return panicking.advance(states, shocks, np.ones(len(states), dtype=bool))

    def crisis_probability(self, states: Array) -> Array:
        return self._probabilities(states).sum(axis=1)

    def run_probability(self, states: Array) -> Array:
        """The part of `crisis_probability` that the sunspot causes."""
        return self._probabilities(states)[:, 0]

    def _probabilities(self, states: Array) -> Array:
        found = np.empty((len(states), 2))
        self._simulator.kernels.crisis_probabilities(
            self._constants, self.sunspot_probability, self._risk_tables, as_batch(states), found
        )
        return found

    def outcomes(self, states: Array, points: tuple[int, int, int, int] = CHECK_POINTS) -> Outcomes:
        """Next quarter, on a finer rule than the solver's, which shares nothing with it."""
        innovations, probabilities = self._others
        return next_outcomes(
            self.advance,
            states,
            zone_column=self.column["zone"],
            sunspot_probability=self.sunspot_probability,
            points=points,
            other_shocks=(innovations[:, :-1], probabilities),
        )

    def equation_errors(self, states: Array) -> Mapping[str, Array]:
        """Without a `check`, they are taken one random quarter on, which is as good a sample of the long run."""
        if self._check is None:
            random = np.random.default_rng(0)
            shocks = random.standard_normal((len(states), len(self._simulator.shocks)))
            states = self.advance_in_full(states, shocks, random.random(len(states)) < self.sunspot_probability)
        pieces = np.array_split(states, math.ceil(len(states) * len(self._others[1]) / CHECKED_AT_ONCE) or 1)
        found = [(self._check or SolvedModel.errors_in_full)(self, piece) for piece in pieces if len(piece)]
        return {name: np.concatenate([each[name] for each in found]) for name in found[0]}

    def advance_in_full(self, states: Array, shocks: Array, sunspots: Flags) -> Array:
        """`advance`, with each quarter's own states, policies and forecasts after its reported variables."""
        return self.advance(np.pad(states, ((0, 0), (0, self._simulator.primitives))), shocks, sunspots)

    def in_full(self, states: Array) -> Quarter:
        """Every variable that the equations know, for states from `advance_in_full`."""
        equations, crisis = self.equations, states[..., self.column["crisis"]]
        values = list(np.moveaxis(states[..., len(self.column) :], -1, 0))
        count = len(values) - len(self._simulator.forecasts)
        with np.errstate(all="ignore"):  # on a side of `where` that is not taken
            x = equations.quarter(self.p, values[:count], 1 - crisis * equations.pause_after_run)
            vars(x).update(zip(self._simulator.forecasts, values[count:], strict=True), crisis=crisis)
            equations.restate(self.p, x)
        return x

    def errors_in_full(self, states: Array) -> dict[str, Array]:
        """The model's own conditions under `outcomes`, for states from `advance_in_full`."""
        outcomes = self.outcomes(states)
        now, ahead = self.in_full(states[:, None]), self.in_full(np.moveaxis(outcomes.ahead, 0, -1))
        with np.errstate(all="ignore"):
            conditions = self.equations.conditions(self.p, now, ahead, outcomes.expected)
        return {name: reduce(np.minimum, residuals_of({name: each}))[:, 0] for name, each in conditions.items()}

    def without_banks(self, changes: Mapping[str, Any], undefined: Collection[str]) -> "WithoutBanks":
        """For a model that pauses after a run: its economy if banks never return, with these parameters changed."""
        p = self.p.changed(changes)
        inner = SolvedModel(self.equations, p, solve(self.equations, p, banks=False).arrays)
        inner._imposed = True
        return WithoutBanks(inner, undefined)


class WithoutBanks:
    """It has no crises, and its `undefined` variables are NaN."""

    sunspot_probability = 0.0

    def __init__(self, inner: SolvedModel, undefined: Collection[str]) -> None:
        self._inner, self._undefined = inner, [inner.column[name] for name in undefined]
        self._crises = [index for name, index in inner.column.items() if name in ("crisis", "run")]
        calm = np.zeros((1, len(inner.equations.shocks(inner.p)))), np.zeros(1, dtype=bool)
        self.risky_steady_state = self.advance(inner.risky_steady_state[None], *calm)[0]

    def _defined(self, states: Array) -> Array:
        states = states.copy()
        states[:, self._undefined] = 0.0
        return states

    def advance(self, states: Array, shocks: Array, sunspots: Flags) -> Array:
        ahead = self._inner.advance(self._defined(states), shocks, sunspots)
        ahead[:, self._crises], ahead[:, self._undefined] = 0.0, np.nan
        return ahead

    def crisis_probability(self, states: Array) -> Array:
        return np.zeros(len(states))

    def equation_errors(self, states: Array) -> Mapping[str, Array]:
        return self._inner.equation_errors(self._defined(states))


def solve(equations: Equations, p: Parameters, progress: Progress = quiet, banks: bool = True) -> Solution:
    problem = Problem(equations, p, banks)
    return settled(problem, problem.solve(progress))


def settled(problem: Problem, found: Solution) -> Solution:
    """The solution with its risky steady state, which is reached from the deterministic one."""
    equations, p, steady = problem.equations, problem.p, problem.steady.quarter
    economy, simulator = SolvedModel(equations, p, found.arrays), program_of(equations).simulator
    economy._imposed = not steady.banks

    def read(name: str) -> Value:
        return getattr(steady, name, SAFE)  # the step's own verdicts are missing, and next quarter reads none

    with np.errstate(all="ignore"):
        start = np.array([[*equations.row(p, Watched(read), Watched(read)).values()]], dtype=float)
    shocks, path = len(simulator.shocks), np.empty((SETTLING, *start.shape))
    economy.simulate_kernel(start, np.zeros((SETTLING, 1, shocks)), np.zeros((SETTLING, 1), bool), path, range(1))
    point = settle(economy.advance, path[-1, 0], simulator.carried, shocks, quarters=1)
    return Solution({**found.arrays, "risky_steady_state": point}, found.diagnostics)
