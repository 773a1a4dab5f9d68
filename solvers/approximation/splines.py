"""Natural cubic splines on the nodes 0, 1, ..., count − 1, continued as straight lines beyond the ends.

Each is held as count + 2 B-spline coefficients. The kernels take floats or lanes.
"""

from functools import cache

import numpy as np

from ..runtime.kernels import kernel
from ..simd.lanes import any_lane, where
from ..types import Array


@kernel
def spline_weights(position: float, count: int) -> tuple[int, tuple[float, float, float, float]]:
    """The first of the four coefficients that matter at `position`, and their weights."""
    inside = min(where(position > 0, position, 0.0), count - 1)  # NaN goes to 0, so that it never becomes an index
    first = min(int(inside), count - 2)
    t, beyond = inside - first, (position - inside) / 2
    u = 1 - t
    return first, (
        u * u * u / 6 - beyond * u,
        4 / 6 - t * t * (1 - t / 2) - beyond * t,
        4 / 6 - u * u * (1 - u / 2) + beyond * u,
        t * t * t / 6 + beyond * t,
    )


@kernel
def spline_value(coefficients: Array, position: float) -> float:
    first, w = spline_weights(position, len(coefficients) - 2)
    c = coefficients
    return w[0] * c[first] + w[1] * c[first + 1] + w[2] * c[first + 2] + w[3] * c[first + 3]


@kernel
def node_value(coefficients: Array, node: int) -> float:
    return (coefficients[node] + 4 * coefficients[node + 1] + coefficients[node + 2]) / 6


@kernel
def falling_root(coefficients: Array, low: float, high: float) -> float:
    """A zero of the spline, given positions within one interval at which it is non-negative and negative."""
    node = int(low)
    w, x, y, z = coefficients[node], coefficients[node + 1], coefficients[node + 2], coefficients[node + 3]
    a, b, c, d = (w + 4 * x + y) / 6, (y - w) / 2, (w + y) / 2 - x, (z - w) / 6 + (x - y) / 2
    low, high = low - node, high - node
    t, moving = (low + high) / 2, low < high
    for _ in range(60):  # Newton's method, with bisection whenever it leaves the bracket
        value = a + t * (b + t * (c + t * d))
        step = value / (b + t * (2 * c + 3 * t * d))
        low, high = where(value >= 0, t, low), where(value >= 0, high, t)
        trusted = (abs(step) < 1e-6) | ((low < t - step) & (t - step < high))
        t = where(moving, where(trusted, t - step, (low + high) / 2), t)
        moving = where(abs(step) < 1e-6, False, moving)
        if not any_lane(moving):
            break
    return node + t


@cache
def spline_fit(count: int) -> Array:
    """The (count + 2, count) matrix that turns values at the nodes into coefficients."""
    conditions = np.zeros((count + 2, count + 2))
    for node in range(count):
        conditions[node, node : node + 3] = 1 / 6, 4 / 6, 1 / 6
    conditions[-2, :3] = conditions[-1, -3:] = 1, -2, 1  # no curvature at either end
    return np.asarray(np.linalg.inv(conditions), dtype=np.float64)[:, :count]


def spline_matrix(positions: Array, count: int) -> Array:
    """The matrix that turns values at the nodes into values at `positions`."""
    basis = np.zeros((len(positions), count + 2))
    for row, position in zip(basis, positions, strict=True):
        first, weights = spline_weights(position, count)
        row[first : first + 4] = weights
    return basis @ spline_fit(count)
