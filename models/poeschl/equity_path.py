"""The fixed point between the payoff to capital and the two sectors' equity, which the solver and the step share.

Given the books, each payoff implies both equities by (8), so next quarter lies on a line through the grid. An equity
path lists points along that line, from the best payoff down. The equilibrium is the highest point at which the economy
delivers the payoff that leads there, and policies are linear between points.
"""

from typing import Any, NamedTuple

import numpy as np

from ...solvers.runtime.kernels import batch_kernel, kernel
from ...solvers.simd.lanes import where
from ...solvers.types import Array, Indices
from .equations import Books, next_equity
from .grid import ENTERING, FAILED, Axes


class EquityPath(NamedTuple):
    slices: Indices
    payoffs: Array
    retail_equity: Array


@batch_kernel
def empty_equity_path(axes: Axes) -> EquityPath:
    room = len(axes.slices) + len(axes.search_nodes)
    return EquityPath(np.empty(room, np.intp), np.empty(room), np.empty(room))


class Outline(NamedTuple):
    """What places any point of a path, in floats or lanes.

    First come the slices on which shadow banks survive, then the point at which they can just repay, if they owe
    anything, and then the levels of retail equity at which their creditors bear the losses.
    """

    surviving: Any  # the number of points of the first kind
    repaying: Any  # and of the first two
    points: Any
    last_slice: Any
    top: Any  # retail equity where shadow banks can just repay
    exposure: Any  # its slope in the payoff below there
    owed: Any


@kernel
def outline(axes: Axes, books: Books, panic: Any) -> Outline:
    """For next quarter, with or without a panic."""
    indebted, panic_slice = books.shadow_share > 0, len(axes.slices) - 1
    surviving = where(indebted, where(panic, 0, panic_slice - 1), 0)
    last_slice = where(indebted, where(panic, panic_slice, FAILED), ENTERING)
    top = where(indebted, next_equity(books, books.debt)[2], np.inf)
    exposure = books.retail_share + where(indebted, books.wholesale_due / books.debt, 0.0)
    owed = books.deposits_due - where(indebted, 0.0, books.wholesale_due)
    points = repaying = surviving + indebted
    for level in axes.search_nodes:
        points = points + ((level < top) & (exposure > 0))
    # If no payoff moves retail equity, one point stands for all.
    return Outline(surviving, repaying, max(points, 1), last_slice, top, exposure, owed)


@kernel
def point(axes: Axes, books: Books, path: Outline, k: Any) -> tuple[Any, Any, Any]:
    """Its slice, its payoff and retail banks' equity."""
    slice_ = where(k < path.surviving, path.surviving - k, path.last_slice)
    level = axes.search_nodes[min(path.points - 1 - k, len(axes.search_nodes) - 1)]
    with_losses = where(path.exposure > 0, (level + path.owed) / path.exposure, 1.0)
    payoff = where(k < path.repaying, books.debt + axes.slices[slice_] / books.shadow_share, with_losses)
    repaid = max(books.retail_share * payoff + books.wholesale_due - books.deposits_due, 0.0)
    return slice_, payoff, where(k < path.repaying, repaid, level)


@kernel
def points_above(axes: Axes, books: Books, path: Outline, payoff: Any) -> Any:
    """How many have a higher payoff."""
    shadow, retail = (payoff - books.debt) * books.shadow_share, payoff * path.exposure - path.owed
    count = (path.repaying > 0) & (books.debt > payoff)
    for slice_ in range(1, len(axes.slices) - 1):
        count += (path.surviving > 0) & (axes.slices[slice_] > shadow)
    for level in axes.search_nodes:
        count += (level > retail) & (level < path.top) & (path.exposure > 0)
    return count


@kernel
def fill_equity_path(axes: Axes, books: Books, panic: bool, equity_path: EquityPath) -> int:
    """List every point, and return their number."""
    path = outline(axes, books, panic)
    for k in range(path.points):
        equity_path.slices[k], equity_path.payoffs[k], equity_path.retail_equity[k] = point(axes, books, path, k)
    return int(path.points)
