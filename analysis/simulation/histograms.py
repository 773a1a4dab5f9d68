"""The distribution of a simulated variable, counted as its values pass."""

import numpy as np

from ...solvers.types import Array
from .paths import Growing

PLACING = 500_000  # values from which the bins are placed; any later ones are only counted


class Histogram:
    def __init__(self, bins: int, shown: tuple[float, float]) -> None:
        """The bins lie between the percentiles `shown`."""
        self._bins, self._shown, self._first = bins, shown, Growing()
        self._counts, self._edges = np.zeros(bins), np.empty(0)
        self.size = 0

    def add(self, values: Array) -> None:
        if self.size >= PLACING and not self._edges.size:
            self._place()
        if self._edges.size:
            self._counts += np.histogram(values, self._bins, tuple(self._edges[[0, -1]]))[0]
        else:
            self._first.extend(values.ravel())
        self.size += values.size

    def _place(self) -> None:
        values, self._first = self._first.values, Growing()
        self._counts, self._edges = np.histogram(values, self._bins, tuple(np.percentile(values, self._shown)))

    def density(self) -> tuple[Array, Array]:
        """The bins' centres, and the probability density in each."""
        if not self._edges.size:
            self._place()
        return (self._edges[1:] + self._edges[:-1]) / 2, self._counts / self.size / np.diff(self._edges)
