"""The fixed point between the payoff to capital and the two sectors' equity, which the solver and the step share.

Given the books, each payoff implies both equities by (8), so next quarter lies on a line through the grid. An equity
path lists points along that line, from the best payoff down. The equilibrium is the highest point at which the economy
delivers the payoff that leads there, and policies are linear between points.
"""

from typing import Any, NamedTuple

import numpy as np

from ...solvers.runtime.kernels import batch_kernel, kernel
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


@kernel
def _add(equity_path: EquityPath, count: int, slice_: int, payoff: float, retail_equity: float) -> int:
    equity_path.slices[count], equity_path.payoffs[count], equity_path.retail_equity[count] = (
        slice_,
        payoff,
        retail_equity,
    )
    return count + 1


@kernel
def fill_equity_path(axes: Axes, books: Books, panic: bool, equity_path: EquityPath) -> int:
    """Fill `equity_path` for next quarter with or without a panic, and return the number of points."""
    count: Any = np.intp(0)  # with Python's constants, numba would compile `_add` twice
    last: Any = np.intp(ENTERING)
    top, exposure = np.inf, books.retail_share
    if books.shadow_share > 0:
        last = len(axes.slices) - 1 if panic else FAILED
        for slice_ in range(0 if panic else len(axes.slices) - 2, 0, -1):
            payoff = books.debt + axes.slices[slice_] / books.shadow_share
            count = _add(equity_path, count, slice_, payoff, next_equity(books, payoff)[2])
        # From here down shadow banks have nothing, and their creditors bear the losses.
        top, exposure = next_equity(books, books.debt)[2], exposure + books.wholesale_due / books.debt
        count = _add(equity_path, count, last, books.debt, top)
        owed = books.deposits_due
    else:
        owed = books.deposits_due - books.wholesale_due

    if exposure <= 0:  # no payoff moves retail equity, so one point stands for all
        return count if count else _add(equity_path, count, last, 1.0, 0.0)
    for retail_level in axes.search_nodes[::-1]:
        if retail_level < top:
            count = _add(equity_path, count, last, (retail_level + owed) / exposure, retail_level)
    return count
