"""Time iteration with one Newton step per node and sweep, accelerated once it is close."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from .anderson import Anderson
from .kernels import Array, Flags, Indices


class System(Protocol):
    """Equilibrium conditions on a grid. Policies and residuals have shape (nodes, unknowns)."""

    def look_ahead(self, policies: Array) -> None:
        """Take these as next period's policies."""

    def residuals(self, policies: Array, nodes: Indices) -> tuple[Array, Array]:
        """Residuals at these nodes, and per node the quantities on which its Jacobian mostly depends."""

    def has_moved(self, now: Array, then: Array) -> Flags:
        """Which nodes need a new Jacobian, judged by those quantities."""

    def largest_step(self, policies: Array) -> Array:
        """How far each unknown may move in one sweep."""

    def revision(self, expected: Array, policies: Array) -> float:
        """The gap between two sets of next period's policies, in units of what one Newton step can keep up with."""


@dataclass(frozen=True, kw_only=True)
class Schedule:
    tolerance: float
    sweeps: int
    mix_below: float  # mixing diverges if it starts before the iteration is nearly linear
    memory: int = 20


@dataclass(frozen=True)
class Outcome:
    policies: Array
    residual: float  # the largest, in absolute value, at `policies`
    sweeps: int
    converged: bool


class _Newton:
    """Capped Newton steps that keep each node's inverse Jacobian while it is good."""

    def __init__(self, system: System, nodes: int, unknowns: int) -> None:
        self._system = system
        self._inverses = np.empty((nodes, unknowns, unknowns))
        self._marks: Array | None = None

    def refresh(self, policies: Array, residuals: Array, marks: Array) -> None:
        if self._marks is None:
            self._marks, nodes = marks.copy(), np.arange(len(policies))
        else:
            nodes = np.flatnonzero(self._system.has_moved(marks, self._marks))
        if len(nodes) == 0:
            return
        unknowns, nudge = policies.shape[1], 1e-7
        nudged = (policies[nodes, None, :] + nudge * np.eye(unknowns)).reshape(-1, unknowns)
        moved, _ = self._system.residuals(nudged, np.repeat(nodes, unknowns))
        slopes = (moved.reshape(len(nodes), unknowns, unknowns) - residuals[nodes, None, :]) / nudge
        self._inverses[nodes] = np.linalg.inv(slopes.transpose(0, 2, 1))
        self._marks[nodes] = marks[nodes]

    def forget(self) -> None:
        self._marks = None

    def step(self, policies: Array, residuals: Array) -> Array:
        step = np.einsum("nij,nj->ni", self._inverses, residuals)
        excess = np.abs(step / self._system.largest_step(policies)).max(axis=1, keepdims=True)
        return policies - step / np.maximum(excess, 1)


def iterate(system: System, policies: Array, schedule: Schedule, watch: Callable[[float], None]) -> Outcome:
    """Iterate from `policies` until every residual is within tolerance. `watch` sees each sweep's largest."""
    nodes = np.arange(len(policies))
    newton = _Newton(system, *policies.shape)
    mixer: Anderson | None = None
    mix_below = schedule.mix_below
    best, least, expected = policies, np.inf, policies

    for sweep in range(1, schedule.sweeps + 1):
        revision = system.revision(expected, policies) if mixer is None else 0.0
        lagging = revision > 1
        expected = expected + (policies - expected) / revision if lagging else policies
        system.look_ahead(expected)
        residuals, marks = system.residuals(policies, nodes)
        largest = float(np.abs(residuals).max())
        if largest < schedule.tolerance and not lagging:
            return Outcome(policies, largest, sweep, converged=True)
        if largest < least and not lagging:
            best, least = policies, largest
        if mixer is not None and not largest < 10 * least:
            # Mixing overshot: go back, and get closer by plain steps before trying it again.
            policies, expected, mixer, mix_below = best, best, None, least / 2
            newton.forget()
            continue
        if not np.isfinite(largest):
            break
        watch(largest)
        try:
            newton.refresh(policies, residuals, marks)
            if mixer is None and largest < mix_below and not lagging:
                mixer = Anderson(policies.size, schedule.memory)
            if mixer is not None:
                policies, residuals = mixer.mix(policies, residuals)
        except np.linalg.LinAlgError:
            break
        policies = newton.step(policies, residuals)
    return Outcome(best, least, sweep, converged=False)
