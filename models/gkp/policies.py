"""The solved policies as polynomials on each slice, laid out for the step."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from ...solvers.approximation.interpolation import along, polynomial_fit
from ...solvers.simd.weighted_sums import aligned_rows
from ...solvers.types import Array
from . import expectations as solver
from .equations import DEBT, FRANCHISE, LOG_PRICE, SHARE
from .expectations import LEVERAGE, PAYOFF, tabulate
from .grid import Axes, Grid
from .parameters import Parameters
from .solve import Conditions

# Interpolated beside the policies. The deposit rate takes the place of debt, so that balance sheets add up exactly.
DEPOSIT_RATE = DEBT
TIGHTNESS, SAFE_RATE, EXCESS_RETURN = range(6, 9)
INTERPOLATED = 9
SLICES_AT_ONCE = 56


class Policies(NamedTuple):
    """Coefficients on each slice, laid out for `weigh_lanes`."""

    axes: Axes
    payoffs: Array  # rows: power of capital × power of quality; columns: slices. The fixed point needs nothing else.
    choices: Array  # those rows again for each slice; columns: what is interpolated, on it and on the next
    net_worth: Array


def fit(p: Parameters, grid: Grid, policies: Array) -> dict[str, Array]:
    """What `unpack` needs. Coefficients are by capital × quality, slice and quantity, with the payoff last."""
    conditions, nodes = Conditions(p, grid), grid.nodes()
    conditions.look_ahead(policies)
    _, reported = conditions.residuals(policies, np.arange(len(nodes)))
    values = np.column_stack(
        [
            policies,
            reported[:, [solver.TIGHTNESS, solver.SAFE_RATE, solver.EXCESS_RETURN]],
            tabulate(p, nodes, policies)[:, PAYOFF],
        ]
    )
    banks = nodes[:, 2] > 0
    deposits = np.exp(policies[banks, LOG_PRICE]) * (1 - 1 / reported[banks, LEVERAGE])
    values[banks, DEPOSIT_RATE] = policies[banks, DEBT] / deposits
    for policy in FRANCHISE, SHARE, DEBT:
        values[~banks, policy] = 0.0  # exactly: a share of zero is how a state says that there are no banks

    values = along(polynomial_fit(grid.capital), values.reshape(*grid.shape, -1), 0)
    values = along(polynomial_fit(grid.quality), values, 1)
    coefficients = values.reshape(-1, *values.shape[2:])
    return {"axes": np.array(grid.axes), "coefficients": coefficients, "net_worth": grid.net_worth}


def unpack(arrays: Mapping[str, Array]) -> Policies:
    axes, coefficients = Axes(*arrays["axes"].tolist()), arrays["coefficients"]
    by_slice = coefficients[..., :-1].swapaxes(0, 1)
    pairs = np.concatenate([by_slice, np.roll(by_slice, -1, axis=0)], axis=-1)
    return Policies(
        axes._replace(capital_nodes=int(axes.capital_nodes), quality_nodes=int(axes.quality_nodes)),
        aligned_rows(coefficients[..., -1], SLICES_AT_ONCE),
        aligned_rows(pairs.reshape(-1, pairs.shape[-1])),
        np.array(arrays["net_worth"]),
    )
