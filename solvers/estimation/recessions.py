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
    by_chain = [_spells(output[:, chain].copy(), crises[:, chain], chain) for chain in range(output.shape[1])]
    found = Recessions(*map(np.concatenate, zip(*by_chain, strict=True)))
    order = np.argsort(found.depths, kind="stable")
    kept = order[np.cumsum(found.lengths[order]) <= share / 100 * output.size]
    return Recessions._make(each[kept] for each in found)


def _spells(output: Array, crises: Array, chain: int) -> Recessions:
    """Those of one chain that have ended."""
    falling = np.concatenate([[False], output[1:] < output[:-1]])
    turns = np.flatnonzero(falling[1:] != falling[:-1]) + 1
    starts, ends = turns[: len(turns) // 2 * 2].reshape(-1, 2).T
    starts, ends = starts[ends - starts >= 2], ends[ends - starts >= 2]
    depths, so_far = 100 * (output[ends - 1] / output[starts - 1] - 1), np.cumsum(crises)
    return Recessions(starts, np.full(len(starts), chain), depths, so_far[ends - 1] > so_far[starts - 1], ends - starts)
