"""The quarters around each simulated crisis."""

from collections import defaultdict
from collections.abc import Callable, Mapping

import numpy as np

from ...solvers.types import Array
from .paths import Block, Growing

# From the states of some windows, by crisis, quarter and variable, to what is kept of them, each by crisis first.
Measure = Callable[[Array], Mapping[str, Array]]


class Windows:
    """Measures the window around every crisis that passes through whole, without keeping the states."""

    def __init__(self, crisis_column: int, before: int, after: int, measure: Measure) -> None:
        self._column, self._before, self._after, self._measure = crisis_column, before, after, measure
        self._recent: Array | None = None
        self._found = defaultdict[str, Growing](Growing)

    def add(self, block: Block) -> Block:
        states, reach = block.states, self._before + self._after
        if self._recent is None:
            self._recent = states[:0]
        # Windows that straddle two blocks come from a copy of the seam, which saves copying the whole block.
        seam = np.concatenate([self._recent, states[:reach]])
        for name, values in self._measure(np.concatenate([self._within(seam), self._within(states)])).items():
            self._found[name].extend(values)
        self._recent = (seam if len(states) < reach else states)[-reach:]
        return block

    def _within(self, states: Array) -> Array:
        quarters, chains = np.nonzero(states[self._before : -self._after, :, self._column] > 0)
        return states[quarters[:, None] + np.arange(self._before + self._after + 1), chains[:, None]]

    @property
    def measured(self) -> dict[str, Array]:
        """With the crises along the last axis."""
        return {name: found.values.T for name, found in self._found.items()}
