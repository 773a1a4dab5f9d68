"""The economy in which crises are expected (appendix A.5.9). A fixed share τ is liquidated, never twice in a row.

Choices are T(s)·C₀ in a calm quarter and T(s)·(C₀ + τC₁) in a crisis. T holds the usual cubic and some normal
distribution functions of forecast leverage. Without those the solve converges too, but to a wrong answer.
"""

import math
from collections.abc import Collection
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, NamedTuple

import numpy as np
import scipy
from scipy.special import ndtr

from ..._errors import NoSolution
from ...solvers.approximation.polynomials import design_matrix
from ...solvers.approximation.truncated import TruncatedQuadrature
from ...solvers.equilibrium.linearisation import linearise
from ...solvers.equilibrium.projection import NUDGE, gauss_newton, root_mean_square
from ...solvers.runtime.kernels import as_batch, lean_kernel
from ...solvers.simd.instructions import LANES
from ...solvers.simd.lane_memory import rows
from ...solvers.types import Array, Flags, Progress, quiet
from . import equations as eq
from . import variables as v
from .expectations import period
from .grid import Grid, Resolution, coordinates, state_at
from .parameters import Parameters
from .solve import solve_policies
from .steady_state import steady_state
from .step import record

SHARE = 0.007  # τ, as printed
RUN = 1000  # quarters
# A run is lost to a spiral of crises once leverage is this far above κ, or log capital this far below its steady state.
LOST_LEVERAGE, LOST_CAPITAL = 0.04, 0.3

RESOLUTION = Resolution(degree=3, points=1024)
QUADRATURE = TruncatedQuadrature(5)
HORIZONS, SHIFTS = (1, 2, 4, 8, 16, 32), (-1.5, 0.0, 1.5)  # of the forecasts in T, and where their steps lie
NEAR, BEYOND = -4, 14  # states this many shocks past the threshold are also solved as crises
RIDGE = 1e-7  # for each point, on the terms that are all but collinear
POOR_FIT = 1e-3


class CrisisRule(NamedTuple):
    mu: float
    kappa: float
    printed: bool  # whether r is 1 − ω̄*/4 as in the paper, though at these μ every borrower defaults


class Outcomes(NamedTuple):
    """As a `Period`, with the run condition."""

    next_states: Array
    weights: Array
    payoffs: Array
    unpaid: Array  # what a run would leave unpaid per loan, which is positive in a crisis


@lean_kernel
def _quarters(p: Parameters, rule: CrisisRule, given: Array, found: Array, report: Array) -> None:
    """A row of `given` is a state, its choices and τ. `report` gets the model's variables, unless it is empty."""
    for i in range(0, len(given), LANES):
        row, out = rows(given, i, len(given)), rows(found, i, len(given))
        state, share = state_at(row[0], row[1], row[2], row[3], row[4]), row[8]
        threshold = eq.liquidation_threshold(p, rule.mu, state, row[5])
        called_in = 1 - threshold / 4 if rule.printed else eq.repayment(threshold)
        now = eq.liquidating(p, rule.mu, state, share, (row[5], row[6], row[7]), called_in)
        saving, borrowing, lending = eq.euler_payoffs(now)
        lending += share * (called_in / now.dividends - lending)
        unpaid = row[4] - eq.run_value(p, rule.kappa, now)
        ahead = coordinates(eq.next_state(p, state, now, 0.0))
        values = ahead + eq.euler_weights(p, now) + (saving, borrowing, lending, unpaid)
        for j in range(len(values)):
            out[j] = values[j]
        if len(report):
            shown = rows(report, i, len(given))
            record(p, state, now, now.output, shown)
            shown[v.RUN_LEVERAGE] = eq.run_leverage(p, state, now)


@dataclass(frozen=True)
class Anticipating:
    p: Parameters
    rule: CrisisRule
    grid: Grid
    forecasts: Array  # (1 + coordinates, terms): the arguments of T's distribution functions, from 1 and a deviation
    one_shock: float  # what a bad innovation adds to `unpaid`
    coefficients: Array  # (choices, terms): C₀ above C₁

    def terms(self, states: Array) -> Array:
        steps = ndtr(self.forecasts[0] + (states - self.grid.basis.centre) @ self.forecasts[1:])
        return np.hstack([design_matrix(self.grid.basis, states), steps])

    def quarters(self, states: Array, both: Array, crisis: Flags | bool, report: Array | None = None) -> Outcomes:
        """`both` is T(s) times the coefficients."""
        shares = SHARE * np.broadcast_to(crisis, len(states))[:, None]
        given, found = np.hstack([states, both[:, :3] + shares * both[:, 3:], shares]), np.empty((len(states), 12))
        _quarters(self.p, self.rule, as_batch(given), found, np.empty((0, 0)) if report is None else report)
        return Outcomes(found[:, :5], found[:, 5:8], found[:, 8:11], found[:, 11])

    def shocks_past(self, states: Array) -> Array:
        """How far each state is past the threshold, in innovations."""
        return self.quarters(states, self.terms(states) @ self.coefficients.T, False).unpaid / self.one_shock


@dataclass(frozen=True)
class _Equations:
    """(9) to (11) at some states, and a ridge, as `gauss_newton` takes them."""

    economy: Anticipating
    states: Array
    crisis: Flags
    expects: Flags  # whether a crisis is thought possible next quarter
    ridge: Array

    def _at_nodes(self, states: Array, both: Array) -> Array:
        """(points, nodes, 7): the three payoffs without a crisis, what one adds to them, and `unpaid`."""
        calm, crisis = (self.economy.quarters(states, both, each) for each in (False, True))
        values = np.column_stack([calm.payoffs, crisis.payoffs - calm.payoffs, calm.unpaid])
        return values.reshape(len(self.states), -1, 7)

    def _errors(self, weights: Array, ahead: Array) -> Array:
        in_crisis = QUADRATURE.weights_below(QUADRATURE.root(ahead[..., 6])) * self.expects[:, None]
        expected = QUADRATURE.weights @ ahead[..., :3] + np.einsum("nj,njk->nk", in_crisis, ahead[..., 3:6])
        errors: Array = weights * expected - 1
        return errors

    def _outlook(self, coefficients: Array, both: Array) -> tuple[Array, Array, Array, Array]:
        today = self.economy.quarters(self.states, both, self.crisis)
        shocks = np.outer(self.economy.p.tfp_shock_sd * QUADRATURE.nodes, np.eye(5)[0])
        states = (today.next_states[:, None] + shocks).reshape(-1, 5)
        terms = self.economy.terms(states)
        return today.weights, self._at_nodes(states, terms @ coefficients.T), states, terms

    def residuals(self, coefficients: Array) -> Array:
        errors = self._errors(*self._outlook(coefficients, self.economy.terms(self.states) @ coefficients.T)[:2])
        return np.append(errors, self.ridge * coefficients)

    def jacobian(self, coefficients: Array) -> Array:
        """By the chain rule, through today's choices and those at each node."""
        terms, nodes = self.economy.terms(self.states), len(QUADRATURE.nodes)
        both = terms @ coefficients.T
        weights, ahead, next_states, next_terms = self._outlook(coefficients, both)
        errors, next_both = self._errors(weights, ahead), next_terms @ coefficients.T
        jacobian = np.zeros((len(terms), 3, *coefficients.shape))
        for choice, nudge in enumerate(NUDGE * np.eye(6)):
            if choice < 3:
                today = (self._errors(*self._outlook(coefficients, both + nudge)[:2]) - errors) / NUDGE
                jacobian[:, :, choice] = today[..., None] * terms[:, None]
                jacobian[:, :, 3 + choice] = SHARE * self.crisis[:, None, None] * jacobian[:, :, choice]
            if choice % 3 != 2:  # next quarter's interest rate enters no payoff
                moved = self._at_nodes(next_states, next_both + nudge)
                at_one = [np.where(node[:, None], moved, ahead) for node in np.eye(nodes, dtype=bool)]
                slopes = np.stack([self._errors(weights, each) - errors for each in at_one], axis=2) / NUDGE
                jacobian[:, :, choice] += slopes @ next_terms.reshape(len(terms), nodes, -1)
        return np.vstack([jacobian.reshape(errors.size, -1), np.diag(self.ridge.ravel())])


def _fitted(economy: Anticipating, states: Array, steps: int, *, beliefs: bool = True) -> Anticipating:
    """Every state is solved as a calm quarter, since calm prices decide whether there is a crisis."""
    past = economy.shocks_past(states)
    calm, near = states[past < BEYOND], states[(past > NEAR) & (past < BEYOND)][: len(states) // 2]
    crisis = np.arange(len(calm) + len(near)) >= len(calm)
    ridge = np.full(economy.coefficients.shape, 1e-12)
    ridge[:3, len(economy.grid.basis.factors) :], ridge[3:, 1:] = RIDGE * len(crisis), 1e-4 * RIDGE * len(crisis)
    equations: Any = _Equations(economy, np.vstack([calm, near]), crisis, ~crisis & beliefs, np.sqrt(ridge))
    with np.errstate(all="ignore"):  # a diverging step is reported below
        fit = gauss_newton(equations, economy.coefficients, lambda step: None, steps=steps)
    if not root_mean_square(fit.residuals) < POOR_FIT:
        raise NoSolution("With anticipated crises the solve did not converge. Move the parameters nearer the paper's.")
    return replace(economy, coefficients=fit.coefficients)


def _unaware(p: Parameters, rule: CrisisRule) -> Anticipating:
    """The solution in which nobody expects a crisis, with room for the terms that expecting one will need."""
    (grid, fit), steady = solve_policies(p, RESOLUTION, quiet), np.array(steady_state(p).choices)
    linear = linearise(partial(period, p), grid.basis.centre, steady)
    assert linear  # or the solve would have failed
    coefficients = np.pad(fit.coefficients, [(0, 3), (0, len(HORIZONS) * len(SHIFTS))])
    blank = Anticipating(p, rule, grid, np.empty(0), 0.0, coefficients)

    moves = 1e-6 * np.vstack([np.zeros(5), np.eye(5)])
    both = np.pad(steady + moves @ linear.policy.T, [(0, 0), (0, 3)])
    unpaid = blank.quarters(grid.basis.centre + moves, both, False).unpaid
    slope = forecast = (unpaid[1:] - unpaid[0]) / 1e-6
    variance, forecasts = 0.0, []
    for horizon in range(1, max(HORIZONS) + 1):  # the linear model's forecast of `unpaid`, in its own error's units
        variance, forecast = variance + (p.tfp_shock_sd * forecast[0]) ** 2, forecast @ linear.transition
        scaled = np.append(unpaid[0], forecast) / math.sqrt(variance)
        forecasts += [scaled + shift * np.eye(6)[0] for shift in SHIFTS if horizon in HORIZONS]
    return replace(blank, forecasts=np.transpose(forecasts), one_shock=abs(slope[0]) * p.tfp_shock_sd)


class Runs(NamedTuple):
    paths: dict[str, Array]  # (quarters, runs that were not lost)
    lost: float  # the share
    rest: Array  # the variables in the risky steady state
    states: Array  # some of those visited


def _resting(economy: Anticipating) -> tuple[Array, Array]:
    """The state that repeats itself, and its variables."""
    report = np.zeros((1, len(v.VARIABLES)))

    def drift(state: Array) -> Array:
        both = economy.terms(state[None]) @ economy.coefficients.T
        return economy.quarters(state[None], both, False, report).next_states[0] - state

    state = scipy.optimize.root(drift, economy.grid.basis.centre, tol=1e-12).x
    if not np.abs(drift(state)).max() < 1e-9:
        raise NoSolution("With anticipated crises the economy has no steady state at these settings.")
    return state, report[0]


def simulate(economy: Anticipating, runs: int, random: np.random.Generator, names: Collection[str] = ()) -> Runs:
    """Separate runs from the risky steady state. One that is lost starts again, and is left out of the paths."""
    start, rest = _resting(economy)
    columns = [[each.name for each in v.VARIABLES].index(name) for name in names]
    states, report = np.tile(start, (runs, 1)), np.zeros((runs, len(v.VARIABLES)))
    kept, visited = np.empty((RUN, runs, len(columns)), dtype=np.float32), []
    crisis, lost = np.zeros((2, runs), dtype=bool)
    for quarter in range(RUN):
        report[:, v.INNOVATION] = random.standard_normal(runs)
        states[:, 0] += economy.p.tfp_shock_sd * report[:, v.INNOVATION]
        visited += [states] if quarter % 25 == 0 else []
        both = economy.terms(states) @ economy.coefficients.T
        crisis = (economy.quarters(states, both, False, report).unpaid > 0) & ~crisis
        leverage = report[:, v.RUN_LEVERAGE].copy()
        ahead = economy.quarters(states, both, crisis, report).next_states
        report[:, v.RUN_LEVERAGE], report[:, v.CRISIS], report[:, v.LIQUIDATED] = leverage, crisis, 100 * SHARE * crisis
        kept[quarter], worn = report[:, columns], economy.grid.basis.centre[1] - ahead[:, 1]
        spiralled = ~((leverage < economy.rule.kappa + LOST_LEVERAGE) & (worn < LOST_CAPITAL))
        states, lost = np.where(spiralled[:, None], start, ahead), lost | spiralled
    paths = {name: kept[:, ~lost, index] for index, name in enumerate(names)}
    return Runs(paths, float(lost.mean()), rest, np.vstack(visited))


def solve(p: Parameters, rule: CrisisRule, progress: Progress) -> Anticipating:
    """First on the linear model's cloud, and then twice on states that the solution itself visits."""
    stage, random = "Solving with anticipated crises", np.random.default_rng(0)
    progress(stage, 0)
    economy = _unaware(p, rule)
    economy = _fitted(_fitted(economy, economy.grid.nodes(), 2, beliefs=False), economy.grid.nodes(), 8)
    for done in 0.4, 0.7:
        progress(stage, done)
        visited, half = simulate(economy, 100, random).states, RESOLUTION.points // 2
        past = economy.shocks_past(visited)
        near = visited[past >= np.minimum(NEAR, np.quantile(past, 0.9))]
        states = random.permutation(np.vstack([random.choice(near, half), random.choice(visited, half)]))
        blur = 0.2 / RESOLUTION.spread * random.standard_normal(states.shape) @ economy.grid.scale.T
        economy = _fitted(economy, states + blur, 4)
    return economy
