"""Time iteration with one Newton step per node and iteration, accelerated once it is close."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ..types import Array
from .anderson import Anderson
from .newton import Newton, System


@dataclass(frozen=True, kw_only=True)
class Schedule:
    tolerance: float
    iterations: int
    mix_below: float  # mixing diverges if it starts before the iteration is nearly linear
    memory: int = 20


@dataclass(frozen=True)
class Outcome:
    policies: Array
    residual: float  # the largest, in absolute value, at `policies`
    iterations: int
    converged: bool


def iterate(
    system: System, policies: Array, schedule: Schedule, watch: Callable[[float], None], method: type[Newton] = Newton
) -> Outcome:
    """Iterate from `policies` until every residual is within tolerance. `watch` sees each iteration's largest."""
    nodes = np.arange(len(policies))
    newton = method(system, *policies.shape)
    mixer: Anderson | None = None
    mix_below = schedule.mix_below
    best, least, expected = policies, np.inf, policies

    for iteration in range(1, schedule.iterations + 1):
        damping_ratio = system.damping_ratio(expected, policies) if mixer is None else 0.0
        lagging = damping_ratio > 1
        expected = expected + (policies - expected) / damping_ratio if lagging else policies
        system.look_ahead(expected)
        residuals, jacobian_triggers = system.residuals(policies, nodes)
        largest = newton.largest_error(residuals)
        if largest < schedule.tolerance and not lagging:
            return Outcome(policies, largest, iteration, converged=True)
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
            newton.refresh(policies, residuals, jacobian_triggers)
            residuals = newton.reduce(residuals)
            if mixer is None and largest < mix_below and not lagging:
                mixer = Anderson(policies.size, schedule.memory)
            if mixer is not None:
                policies, residuals = mixer.mix(policies, residuals)
        except np.linalg.LinAlgError:
            break
        policies = newton.step(policies, residuals)
    return Outcome(best, least, iteration, converged=False)
