"""The solved policies as splines, laid out for the step."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from ...solvers.approximation.interpolation import along
from ...solvers.approximation.splines import spline_fit
from ...solvers.simd.weighted_sums import aligned_rows
from ...solvers.types import Array
from .expectations import PAYOFF
from .grid import Axes, Grid
from .parameters import Parameters
from .solve import tabulated


class Policies(NamedTuple):
    """Coefficients of splines along net worth, laid out for `weigh_lanes`."""

    axes: Axes
    payoffs: Array  # rows: volatility × TFP × capital. The fixed point needs nothing else.
    choices: Array  # those rows again for each net-worth interval; columns: its four coefficients × policy
    payoffs_by_tfp: Array  # rows: volatility × capital; columns: values at each net-worth node × TFP
    net_worth: Array


def fit(p: Parameters, grid: Grid, policies: Array) -> dict[str, Array]:
    """What `unpack` needs. Coefficients are by volatility × TFP × capital, net worth and policy, payoff last."""
    values = np.column_stack([policies, tabulated(p, grid.nodes(), policies)[:, PAYOFF]]).reshape(*grid.shape, -1)
    for axis in (0, 3):
        values = along(spline_fit(grid.shape[axis]), values, axis)
    coefficients = values.reshape(-1, *values.shape[3:])
    return {"axes": np.array(grid.axes), "coefficients": coefficients, "net_worth": grid.net_worth_spline}


def unpack(arrays: Mapping[str, Array]) -> Policies:
    axes, coefficients = Axes(*arrays["axes"].tolist()), arrays["coefficients"]
    rows, width, _ = coefficients.shape
    by_interval = [coefficients[:, first : first + 4, :-1].reshape(rows, -1) for first in range(width - 3)]
    payoffs = coefficients[..., -1]
    at_nodes = (payoffs[:, :-2] + 4 * payoffs[:, 1:-1] + payoffs[:, 2:]) / 6
    return Policies(
        axes._replace(volatility_nodes=int(axes.volatility_nodes)),
        aligned_rows(payoffs, 16),
        aligned_rows(np.concatenate(by_interval)),
        aligned_rows(at_nodes.reshape(-1, 3, 3, width - 2).transpose(0, 2, 3, 1).reshape(rows // 3, -1), 40),
        arrays["net_worth"],
    )
