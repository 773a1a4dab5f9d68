"""The solved model, in the shape that views expect."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from scipy.optimize import root

from ..._errors import NoSolution
from ...solvers.interpolation import along, polynomial_fit, spline_fit
from ...solvers.kernels import Array, Flags, Progress, as_batch
from ...solvers.krylov import mean_of_powers
from ...solvers.vector import aligned_rows
from ..interface import Solution
from ..outcomes import Advance
from ..settings import Settings
from . import expectations as solver
from . import grid, step
from . import variables as v
from .accuracy import equation_errors
from .grid import STANDARD, Axes, Resolution, build_axes
from .landings import FORECAST, PAYOFF
from .parameters import Parameters, parameters
from .solve import Conditions, solve_policies
from .steady_state import SteadyState, steady_state

MATURITY = 40  # quarters, of the AAA and BAA spreads
FORECAST_STEPS = 14  # enough for them to be within half a basis point of what all forty give


@dataclass(frozen=True)
class PoeschlEconomy:
    p: Parameters
    solved: step.Polynomials
    resting_point: Array

    @property
    def sunspot_probability(self) -> float:
        return self.p.sunspot_probability

    def advance(self, states: Array, shocks: Array, sunspots: Flags) -> Array:
        return step.advance(self.p, self.solved, as_batch(states), as_batch(shocks), as_batch(sunspots))

    def crisis_probability(self, states: Array) -> Array:
        return step.panic_probability(self.p, self.solved, as_batch(states))

    def equation_errors(self, states: Array) -> Mapping[str, Array]:
        return equation_errors(self.p, self.advance, states)

    def with_net_worth(self, shadow: Array, retail: Array) -> Array:
        """The equilibrium at these net worths, with capital and its quality at rest."""
        p, rest, before = self.p, self.resting_point, np.tile(self.resting_point, (len(shadow), 1))
        shadow, retail = (worth / rest[v.CAPITAL] - p.startup_funds * rest[v.QUALITY] for worth in (shadow, retail))
        # Banks that hold next to no capital, and are owed the rest of their equity, get there whatever the payoff.
        share = 1e-7
        before[:, v.SHADOW_SHARE], before[:, v.DEBT] = 100 * share, 1 - shadow / (1 - p.shadow_exit) / share
        before[:, [v.RETAIL_SHARE, v.WHOLESALE_DUE]] = 0
        before[:, v.DEPOSITS_DUE] = -retail / (1 - p.retail_exit) if p.constrained else 0
        return self.advance(before, np.zeros((len(before), 1)), np.zeros(len(before), dtype=bool))


def fit(p: Parameters, axes: Axes, policies: Array) -> Array:
    """Coefficients by slice × spline coefficient, capital × quality and `step`'s order, with the payoff last."""
    conditions, everywhere = Conditions(p, axes), np.arange(len(policies))
    tabulated = solver.tabulate(p, conditions.nodes, policies)
    conditions.expect(tabulated)
    reported = conditions.residuals(policies, everywhere)[1]

    def forecast(spreads: Array) -> Array:
        tabulated[:, FORECAST:] = spreads
        conditions.expect(tabulated)
        return conditions.residuals(policies, everywhere)[1][:, solver.FORECASTS :]

    long_spreads = mean_of_powers(forecast, reported[:, [solver.AAA, solver.BAA]], MATURITY, FORECAST_STEPS)
    values = np.column_stack([policies, reported[:, solver.TIGHTNESS], long_spreads, tabulated[:, PAYOFF]])
    values[:, step.WHOLESALE_RATE] = reported[:, solver.WHOLESALE_RATE]
    values = along(spline_fit(axes.retail_nodes), values.reshape(*grid.shape(axes), -1), 3)
    for axis, points in enumerate(grid.standard_nodes(axes)):
        values = along(polynomial_fit(points), values, axis)
    return values.reshape(axes.capital_nodes * axes.quality_nodes, -1, values.shape[-1]).swapaxes(0, 1)


def unpack(axes: Axes, coefficients: Array) -> step.Polynomials:
    rows = coefficients.reshape(-1, coefficients.shape[-1])
    return step.Polynomials(axes, np.ascontiguousarray(coefficients[..., -1]), aligned_rows(rows[:, :-1]))


def resting_point(p: Parameters, steady: SteadyState, advance: Advance) -> Array:
    """Calm quarters from the steady state bring the banks near it, and a root finder does the same for capital."""
    borrowed = steady.shadow_share - steady.shadow_net_worth
    deposits = (1 + steady.retail_fee) * steady.retail_share + borrowed - steady.retail_net_worth
    start = {
        v.CAPITAL: steady.capital,
        v.SHADOW_SHARE: 100 * steady.shadow_share,
        v.DEBT: steady.wholesale_rate * borrowed / steady.shadow_share,
        v.RETAIL_SHARE: 100 * steady.retail_share,
        v.WHOLESALE_DUE: steady.wholesale_rate * borrowed * p.constrained,
        v.DEPOSITS_DUE: deposits / p.discount * p.constrained,
    }
    carried, state = list(start), np.ones((1, len(v.VARIABLES)))
    state[0, carried] = list(start.values())

    def after(quarters: int) -> Array:
        later: Array = state
        for _ in range(quarters):
            later = advance(later, np.zeros((1, 1)), np.zeros(1, dtype=bool))
        return later[0]

    def drift(values: Array) -> Array:
        state[0, carried] = values
        return after(1)[carried] - values

    state[0] = after(200)
    if np.abs(drift(root(drift, state[0, carried], tol=1e-13).x)).max() < 1e-9:
        return after(2)  # twice, so that growth is zero
    raise NoSolution("The solved economy does not settle without shocks. Move the sliders nearer their defaults.")


def solve_at(p: Parameters, progress: Progress, resolution: Resolution = STANDARD) -> Solution:
    steady = steady_state(p)
    axes = build_axes(p, steady, resolution)
    outcome = solve_policies(p, steady, axes, progress)
    coefficients = fit(p, axes, outcome.policies)
    rest = resting_point(p, steady, PoeschlEconomy(p, unpack(axes, coefficients), np.empty(0)).advance)
    arrays = {name: np.asarray(value) for name, value in axes._asdict().items()}
    diagnostics = {"nodes": len(outcome.policies), "sweeps": outcome.sweeps, "residual": outcome.residual}
    return Solution(arrays | {"coefficients": coefficients, "resting_point": rest}, diagnostics)


def economy_at(p: Parameters, solution: Solution) -> PoeschlEconomy:
    arrays = solution.arrays
    stored = (arrays[name] for name in Axes._fields)
    axes = Axes._make(np.array(each) if each.ndim else each.item() for each in stored)
    return PoeschlEconomy(p, unpack(axes, arrays["coefficients"]), arrays["resting_point"])


def solve(settings: Settings, progress: Progress) -> Solution:
    return solve_at(parameters(settings), progress)


def economy(settings: Settings, solution: Solution) -> PoeschlEconomy:
    return economy_at(parameters(settings), solution)
