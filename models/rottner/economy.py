"""The solved model, in the shape that views expect."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from ..._errors import NoSolution
from ...solvers.interpolation import along, spline_fit
from ...solvers.kernels import Array, Flags, Progress, as_batch
from ...solvers.quadrature import gauss_hermite
from ...solvers.vector import aligned_rows
from ..interface import Solution
from ..settings import Settings
from . import step
from . import variables as v
from .accuracy import equation_errors
from .expectations import PAYOFF, tabulate
from .grid import STANDARD, Axes, Grid, Resolution
from .parameters import Parameters
from .solve import solve_policies
from .steady_state import parameters, steady_state

_VOLATILITY_SHOCKS = gauss_hermite(5)


@dataclass(frozen=True)
class RottnerEconomy:
    p: Parameters
    splines: step.Splines
    resting_point: Array

    @property
    def sunspot_probability(self) -> float:
        return self.p.sunspot_probability

    def advance(self, states: Array, shocks: Array, sunspots: Flags) -> Array:
        return step.advance(self.p, self.splines, as_batch(states), as_batch(shocks), sunspots)

    def crisis_probability(self, states: Array) -> Array:
        return step.run_probability(self.p, self.splines, as_batch(states), *_VOLATILITY_SHOCKS)

    def equation_errors(self, states: Array) -> Mapping[str, Array]:
        return equation_errors(self.p, self.advance, states)


def _coefficients(p: Parameters, grid: Grid, policies: Array) -> Array:
    """Spline coefficients by volatility × TFP × capital, by net worth, and by policy, with the payoff last."""
    values = np.column_stack([policies, tabulate(p, grid.nodes(), policies)[:, PAYOFF]]).reshape(*grid.shape, -1)
    for axis in (0, 3):
        values = along(spline_fit(grid.shape[axis]), values, axis)
    return values.reshape(-1, *values.shape[3:])


def _splines(arrays: Mapping[str, Array]) -> step.Splines:
    axes, coefficients = Axes(*arrays["axes"].tolist()), arrays["coefficients"]
    rows, width, _ = coefficients.shape
    by_interval = [coefficients[:, first : first + 4, :-1].reshape(rows, -1) for first in range(width - 3)]
    return step.Splines(
        axes._replace(volatility_nodes=int(axes.volatility_nodes)),
        aligned_rows(coefficients[..., -1]),
        aligned_rows(np.concatenate(by_interval)),
        arrays["net_worth"],
    )


def deterministic_state(p: Parameters) -> Array:
    steady, state = steady_state(p), np.zeros((1, len(v.VARIABLES)))
    state[0, [v.CAPITAL, v.BANK_SHARE, v.DEBT, v.OUTPUT]] = (
        steady.capital,
        100 * steady.share,
        steady.debt,
        steady.output,
    )
    state[0, [v.VOLATILITY, v.TFP]] = p.volatility_mean, p.tfp_mean
    return state


def _resting_point(p: Parameters, splines: step.Splines) -> Array:
    state, calm, no_sunspot = deterministic_state(p), np.zeros((1, 2)), np.zeros(1, dtype=bool)
    for _ in range(100):
        for _ in range(50):
            before, state = state, step.advance(p, splines, state, calm, no_sunspot)
        if np.abs(state - before).max() < 1e-9:
            return state[0]
    raise NoSolution(
        "The solved economy does not come to rest without shocks. Move the parameters nearer their defaults."
    )


def solve(settings: Settings, progress: Progress, resolution: Resolution = STANDARD) -> Solution:
    p = parameters(settings)
    if p.tax_slope:
        flat = solve({**settings, "tax_slope": 0}, progress, resolution)
        p = p._replace(tax_pivot=float(flat.arrays["resting_point"][v.LEVERAGE]))
    grid, outcome = solve_policies(p, resolution, progress)
    arrays = {
        "axes": np.array(grid.axes),
        "coefficients": _coefficients(p, grid, outcome.policies),
        "net_worth": grid.net_worth_spline,
        "tax_pivot": np.array(p.tax_pivot),
    }
    arrays["resting_point"] = _resting_point(p, _splines(arrays))
    return Solution(arrays, {"nodes": len(outcome.policies), "sweeps": outcome.sweeps, "residual": outcome.residual})


def economy(settings: Settings, solution: Solution) -> RottnerEconomy:
    p = parameters(settings)._replace(tax_pivot=float(solution.arrays["tax_pivot"]))
    return RottnerEconomy(p, _splines(solution.arrays), solution.arrays["resting_point"])
