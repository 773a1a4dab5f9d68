"""The solved policies as polynomials and splines on each slice, laid out for the step."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from ...solvers.approximation.interpolation import along, polynomial_fit
from ...solvers.approximation.splines import spline_fit
from ...solvers.equilibrium.krylov import mean_of_powers
from ...solvers.simd.weighted_sums import aligned_rows
from ...solvers.types import Array
from . import equations as eq
from . import expectations as solver
from . import grid
from .grid import Axes
from .parameters import Parameters
from .solve import Conditions
from .threshold_shocks import FORECAST, PAYOFF

# Interpolated beside the policies. The wholesale rate takes the place of debt, so that balance sheets add up exactly.
WHOLESALE_RATE = eq.DEBT
TIGHTNESS, AAA, BAA = range(eq.POLICIES, eq.POLICIES + 3)
PASS = 16  # columns that are interpolated at once


class Policies(NamedTuple):
    """Coefficients by slice, spline coefficient, and power of capital × power of quality."""

    axes: Axes
    payoffs: Array  # with the first two as its rows; the fixed point needs nothing else
    choices: Array  # with those three as its rows, for `weigh_lanes`


MATURITY = 40  # quarters, of the AAA and BAA spreads
FORECAST_STEPS = 14  # enough for them to be within half a basis point of what all forty give


def fit(p: Parameters, axes: Axes, policies: Array) -> dict[str, Array]:
    """What `unpack` needs. Coefficients are by slice × spline, capital × quality and quantity, with the payoff last."""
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
    values[:, WHOLESALE_RATE] = reported[:, solver.WHOLESALE_RATE]
    values = along(spline_fit(axes.retail_nodes), values.reshape(*grid.shape(axes), -1), 3)
    for axis, points in enumerate(grid.standard_nodes(axes)):
        values = along(polynomial_fit(points), values, axis)
    coefficients = values.reshape(axes.capital_nodes * axes.quality_nodes, -1, values.shape[-1]).swapaxes(0, 1)
    return {name: np.asarray(value) for name, value in axes._asdict().items()} | {"coefficients": coefficients}


def unpack(arrays: Mapping[str, Array]) -> Policies:
    stored, coefficients = (arrays[name] for name in Axes._fields), arrays["coefficients"]
    axes = Axes._make(np.array(each) if each.ndim else each.item() for each in stored)
    rows = coefficients.reshape(-1, coefficients.shape[-1])
    return Policies(axes, aligned_rows(coefficients[..., -1]), aligned_rows(rows[:, :-1], PASS))
