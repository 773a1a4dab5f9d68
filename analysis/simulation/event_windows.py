"""The quarters around each simulated crisis."""

import numpy as np

from ...solvers.types import Array
from .paths import Block, Growing


class Windows:
    """Gathers the states around every crisis whose whole window passes through, without keeping the rest."""

    def __init__(self, crisis_column: int, before: int, after: int, alone_in: int | None = None) -> None:
        """Given `alone_in`, only windows in which that column marks a single crisis are kept."""
        self._alone_in = alone_in
        self._column, self._before, self._after = crisis_column, before, after
        self._recent: Array | None = None
        self._found = Growing()

    def add(self, block: Block) -> Block:
        states, reach = block.states, self._before + self._after
        if self._recent is None:
            self._recent = states[:0]
        # Windows that straddle two blocks come from a copy of the seam, which saves copying the whole block.
        seam = np.concatenate([self._recent, states[:reach]])
        for found in self._within(seam), self._within(states):
            self._found.extend(found if self._alone_in is None else found[found[..., self._alone_in].sum(axis=1) == 1])
        self._recent = (seam if len(states) < reach else states)[-reach:]
        return block

    def _within(self, states: Array) -> Array:
        quarters, chains = np.nonzero(states[self._before : -self._after, :, self._column] > 0)
        return states[quarters[:, None] + np.arange(self._before + self._after + 1), chains[:, None]]

    @property
    def states(self) -> Array:
        """By quarter, crisis and variable."""
        return self._found.values.transpose(1, 0, 2)
