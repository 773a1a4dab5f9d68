"""Natural cubic splines on the nodes 0, 1, ..., count − 1, continued as straight lines beyond the ends.

Each is held as count + 2 B-spline coefficients. The kernels take floats or lanes.
"""

from functools import cache

import numpy as np

from ..runtime.kernels import kernel
from ..simd.lanes import where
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
