"""Nodes, and one-dimensional polynomial and linear bases, for tensor-product interpolation.

The kernels take floats or lanes.
"""

import math

import numpy as np
import scipy

from ..runtime.kernels import kernel
from ..types import Array, Triple

INNOVATIONS = np.array([-1.0, 0.0, 1.0])


def along(matrix: Array, values: Array, axis: int) -> Array:
    """Apply `matrix` to one axis of `values`, leaving the axes in their order."""
    before, after = values.shape[:axis], values.shape[axis + 1 :]
    product = matrix @ values.reshape(math.prod(before), values.shape[axis], -1)
    return product.reshape(*before, len(matrix), *after)


def polynomial_fit(nodes: Array) -> Array:
    """The matrix that turns values at `nodes` into the coefficients of 1, x, x², ... Only for a few nodes."""
    return np.asarray(np.linalg.inv(np.vander(nodes, increasing=True)), dtype=np.float64)


def polynomial_matrix(points: Array, nodes: Array) -> Array:
    """The matrix that turns values at `nodes` into values at `points`."""
    return np.vander(points, len(nodes), increasing=True) @ polynomial_fit(nodes)


def linear_matrix(points: Array, nodes: Array) -> Array:
    """As `polynomial_matrix`, for straight lines between rising `nodes` and constants beyond them."""
    return np.column_stack([np.interp(points, nodes, unit) for unit in np.eye(len(nodes))])


def slice_matrix(points: Array, nodes: Array) -> Array:
    """`linear_matrix`, with one more slice at the end that stands apart and is carried over as it is."""
    return scipy.linalg.block_diag(linear_matrix(points, nodes), 1)


def shock_matrix(first: Array, second: Array, persistence: float, moves: Array) -> Array:
    """From values at the nodes `first` × `second` to next period's, as polynomials in the first and in an innovation.

    The second is an AR(1), which innovations of −1, 0 and 1 move by `moves`. Rows run over today's node of the
    second, the power of the first, and the power of the innovation.
    """
    tomorrow = [polynomial_matrix(persistence * today + moves, second) for today in second]
    matrix = np.einsum("ck,ep,tpq->tcekq", polynomial_fit(first), polynomial_fit(INNOVATIONS), tomorrow)
    return matrix.reshape(-1, len(first) * len(second))


def crowded_nodes(low: float, high: float, count: int, log_share: float, offset: float = 0.0) -> Array:
    """Nodes that crowd towards `low`: partly even, and for a `log_share` even in the log of `offset` plus the value."""
    dense = np.geomspace(low + offset, high + offset, 2001) - offset
    rank = log_share * np.linspace(0, 1, len(dense)) + (1 - log_share) * (dense - low) / (high - low)
    return np.concatenate([[low], np.interp(np.linspace(0, 1, count)[1:], rank, dense)])


@kernel
def fill_powers(x: float, powers: Array) -> None:
    """1, x, x², ..."""
    powers[0] = 1.0
    for power in range(1, len(powers)):
        powers[power] = powers[power - 1] * x


@kernel
def fill_products(one: float, x: float, y: float, y_count: int, products: Array) -> None:
    """Each power of x times each of the first `y_count` powers of y. `one` is of their type: a float, or lanes."""
    products[0] = one
    for k in range(1, len(products)):
        products[k] = products[k - 1] * y if k < y_count else products[k - y_count] * x


@kernel
def quadratic_through(down: float, level: float, up: float) -> Triple:
    """The level, slope and curvature of the quadratic that has these values at INNOVATIONS."""
    return level, (up - down) / 2, (up + down) / 2 - level


@kernel
def rising_root(target: float, quadratic: Triple) -> float:
    """Where level + slope·x + curvature·x² rises through `target`, continued smoothly if it never does."""
    level, slope, curvature = quadratic
    gap = target - level
    return 2 * gap / (slope + math.sqrt(max(slope * slope + 4 * curvature * gap, 0.0)))
