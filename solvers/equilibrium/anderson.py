"""Anderson mixing: the combination of recent iterates whose residual is smallest (Walker and Ni, 2011)."""

import numpy as np

from ..types import Array


class Anderson:
    def __init__(self, size: int, memory: int) -> None:
        self._point_changes = np.empty((memory, size))
        self._residual_changes = np.empty((memory, size))
        self._gram = np.empty((memory, memory))
        self._last: tuple[Array, Array] | None = None
        self._count = 0

    def mix(self, point: Array, residual: Array) -> tuple[Array, Array]:
        """Record an iterate. Return the mixed point and the residual predicted there."""
        last, self._last = self._last, (point, residual)
        if last is None:
            return point, residual
        slot = self._count % len(self._gram)
        self._count += 1
        used = min(self._count, len(self._gram))
        self._point_changes[slot] = (point - last[0]).ravel()
        self._residual_changes[slot] = (residual - last[1]).ravel()
        changes = self._residual_changes[:used]
        self._gram[slot, :used] = self._gram[:used, slot] = changes @ changes[slot]

        gram = self._gram[:used, :used]
        ridge = np.diag(1e-10 * gram.diagonal() + 1e-300)  # late changes are nearly collinear
        weights = np.linalg.solve(gram + ridge, changes @ residual.ravel())
        return (
            point - (weights @ self._point_changes[:used]).reshape(point.shape),
            residual - (weights @ changes).reshape(point.shape),
        )
