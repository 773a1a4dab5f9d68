"""Recessions in simulated output."""

from typing import NamedTuple

import numpy as np

from ..types import Array, Flags, Indices


class Recessions(NamedTuple):
    starts: Indices  # the first quarter of falling output
    chains: Indices
    depths: Array  # percent, from peak to trough
    financial: Flags
    lengths: Indices  # quarters


def deepest(output: Array, crises: Array, share: float) -> Recessions:
    """Spells of two or more falling quarters, deepest first, until they fill `share` percent of all quarters.

    Paths have shape (quarters, chains). A recession is financial if it holds a crisis after its peak.
    """
    falling = np.diff(output, axis=0, prepend=output[:1]) < 0
    steps = np.diff(falling.astype(np.int8), axis=0, prepend=0, append=0).T
    (chains, starts), (_, ends) = np.nonzero(steps > 0), np.nonzero(steps < 0)
    depths = 100 * (output[ends - 1, chains] / output[starts - 1, chains] - 1)
    order = np.flatnonzero((ends - starts >= 2) & (ends < len(output)))
    order = order[np.argsort(depths[order], kind="stable")]
    kept = order[np.cumsum((ends - starts)[order]) <= share / 100 * output.size]
    so_far = np.cumsum(crises, axis=0)
    financial = so_far[ends - 1, chains] > so_far[starts - 1, chains]
    return Recessions(starts[kept], chains[kept], depths[kept], financial[kept], (ends - starts)[kept])
