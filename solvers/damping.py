"""Time iteration for conditions that are kinked or S-shaped, where a node's Newton steps can jump to and fro."""

import numpy as np

from .kernels import Array
from .time_iteration import BoundedNewton, System


class DampedNewton(BoundedNewton):
    """Halves the steps of a node whose last unknown keeps overshooting, and lets them grow back once it stops."""

    OUTLIER = 5.0  # times the mean error. Smaller ones change sign harmlessly as iterates are mixed.
    SHORTEST, REGROWTH = 0.05, 1.3

    def __init__(self, system: System, nodes: int, unknowns: int) -> None:
        super().__init__(system, nodes, unknowns)
        self._lengths: Array = np.ones(nodes)
        self._errors: Array = np.zeros(nodes)

    def reduce(self, residuals: Array) -> Array:
        reduced = super().reduce(residuals)
        before, errors = self._errors, reduced[:, -1]
        overshot = (errors * before < -(before**2) / 2) & (np.abs(errors) > self.OUTLIER * np.abs(errors).mean())
        self._lengths = np.clip(self._lengths * np.where(overshot, 0.5, self.REGROWTH), self.SHORTEST, 1)
        self._errors = errors
        return reduced

    def step(self, policies: Array, residuals: Array) -> Array:
        return policies + self._lengths[:, None] * (super().step(policies, residuals) - policies)
