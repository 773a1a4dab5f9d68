"""Newton steps at every node of a grid at once, for `time_iteration.py`."""

import functools
from typing import Protocol

import numpy as np

from ..runtime.kernels import as_batch, batch_kernel
from ..types import Array, Flags, Indices


class System(Protocol):
    """Equilibrium conditions on a grid.

    Policies and residuals have shape (nodes, unknowns). For `BoundedNewton` the residuals have more columns.
    """

    def look_ahead(self, policies: Array) -> None:
        """Take these as next period's policies."""

    def residuals(self, policies: Array, nodes: Indices) -> tuple[Array, Array]:
        """Residuals at these nodes, and per node the quantities on which its Jacobian mostly depends."""

    def has_moved(self, now: Array, then: Array) -> Flags:
        """Which nodes need a new Jacobian, judged by those quantities."""

    def largest_step(self, policies: Array) -> Array:
        """How far each unknown may move in one iteration."""

    def damping_ratio(self, expected: Array, policies: Array) -> float:
        """The gap between two sets of next period's policies, in units of what one Newton step can keep up with."""


class Newton:
    """Capped Newton steps that keep each node's inverse Jacobian while it is good."""

    def __init__(self, system: System, nodes: int, unknowns: int) -> None:
        self._system = system
        self._inverses = np.empty((nodes, unknowns, unknowns))
        self._jacobian_triggers: Array | None = None

    def largest_error(self, residuals: Array) -> float:
        return float(np.abs(residuals).max())

    def refresh(self, policies: Array, residuals: Array, jacobian_triggers: Array) -> None:
        if self._jacobian_triggers is None:
            self._jacobian_triggers, nodes = jacobian_triggers.copy(), np.arange(len(policies))
        else:
            nodes = np.flatnonzero(self._system.has_moved(jacobian_triggers, self._jacobian_triggers))
        if len(nodes) == 0:
            return
        unknowns, nudge = policies.shape[1], 1e-7
        nudged = (policies[nodes, None, :] + nudge * np.eye(unknowns)).reshape(-1, unknowns)
        moved, _ = self._system.residuals(nudged, np.repeat(nodes, unknowns))
        slopes = (moved.reshape(len(nodes), unknowns, -1) - residuals[nodes, None, :]) / nudge
        self._invert(nodes, slopes.transpose(0, 2, 1))
        self._jacobian_triggers[nodes] = jacobian_triggers[nodes]

    def _invert(self, nodes: Indices, jacobians: Array) -> None:
        self._inverses[nodes] = np.linalg.inv(jacobians)

    def reduce(self, residuals: Array) -> Array:
        """One number for each unknown, all zero at a solution, in which the step is linear."""
        return residuals

    def forget(self) -> None:
        self._jacobian_triggers = None

    def step(self, policies: Array, residuals: Array) -> Array:
        limits, moved = np.empty(policies.shape), np.array(policies, order="C")
        limits[:] = self._system.largest_step(policies)
        _step(self._inverses, as_batch(residuals), limits, moved)
        return moved


@batch_kernel
def _step(inverses: Array, residuals: Array, limits: Array, policies: Array) -> None:
    """Move each node by its Newton step, shortened as a whole until no unknown exceeds its limit."""
    step = np.empty(policies.shape[1])
    for node in range(len(policies)):
        excess = 1.0
        for i in range(len(step)):
            total = 0.0
            for j in range(len(step)):
                total += inverses[node, i, j] * residuals[node, j]
            step[i], excess = total, max(excess, abs(total / limits[node, i]))
        for i in range(len(step)):
            policies[node, i] -= step[i] / excess


class BoundedNewton(Newton):
    """For occasionally binding constraints: min(f, g, …) = 0, where every bound falls as the last unknown rises.

    The residuals end in the bounds, so there are more of them than there are unknowns. While the other equations
    are off, the smallest bound is a poor guide to which one binds, and following it makes Newton's method
    cycle. So the other unknowns are eliminated first, and the last goes to the lowest of the bounds' roots.
    """

    FLATTEST = -0.01  # a flatter or rising bound is given this slope, so that the step keeps the right sign
    WEIGHT = 0.05  # of the last unknown's step, beside the other residuals, when iterates are mixed

    def __init__(self, system: System, nodes: int, unknowns: int) -> None:
        super().__init__(system, nodes, unknowns)
        self._first_bound = unknowns - 1
        self._to_roots: Array = np.empty(0)  # (nodes, bounds, residuals), once those are known

    def largest_error(self, residuals: Array) -> float:
        return float(np.abs(self._with_least(residuals, residuals[:, self._first_bound :])).max())

    def _invert(self, nodes: Indices, jacobians: Array) -> None:
        first = self._first_bound
        equations, bounds = jacobians[:, :first], jacobians[:, first:]
        others = np.linalg.inv(equations[..., :-1])
        response = others @ equations[..., -1:]  # of the other unknowns to the last, negated
        slopes = np.minimum(bounds[..., -1:] - bounds[..., :-1] @ response, self.FLATTEST)

        to_roots = np.empty((len(nodes), bounds.shape[1], jacobians.shape[1]))
        to_roots[..., :first], to_roots[..., first:] = -bounds[..., :-1] @ others, np.eye(bounds.shape[1])
        if not self._to_roots.size:
            self._to_roots = np.empty((len(self._inverses), *to_roots.shape[1:]))
        self._to_roots[nodes] = to_roots * (-self.WEIGHT / slopes)

        inverses = np.zeros((len(nodes), *self._inverses.shape[1:]))
        inverses[:, :-1, :-1], inverses[:, :-1, -1:] = others, response / self.WEIGHT
        inverses[:, -1, -1] = -1 / self.WEIGHT
        self._inverses[nodes] = inverses

    def reduce(self, residuals: Array) -> Array:
        return self._with_least(residuals, np.einsum("nij,nj->ni", self._to_roots, residuals))

    def _with_least(self, residuals: Array, bounds: Array) -> Array:
        """The residuals with the least of `bounds` in place of their own."""
        reduced = residuals[:, : self._first_bound + 1].copy()
        reduced[:, -1] = functools.reduce(np.minimum, bounds.T)  # faster than a minimum along so short an axis
        return reduced


class DampedNewton(BoundedNewton):
    """For conditions that are kinked or S-shaped, where a node's steps can jump to and fro.

    Halves the steps of a node whose last unknown keeps overshooting, and lets them grow back once it stops.
    """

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
