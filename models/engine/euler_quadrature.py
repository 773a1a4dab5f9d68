"""Next quarter's outcomes for checking a solution, found with nothing but the simulation step.

The thresholds between zones come from bisection on the step's own verdict, and each zone gets its own
Gauss-Legendre rule, so the jump at a crisis costs no accuracy.
"""

from typing import NamedTuple

import numpy as np

from ...solvers.approximation.quadrature import gauss_legendre_normal
from ...solvers.types import Array
from ..spec.economy import FORCED, FRAGILE, Advance

REACH = 6.0  # standard deviations


class Outcomes(NamedTuple):
    probabilities: Array  # (states, outcomes)
    ahead: Array  # (variables, states, outcomes)

    def expected(self, values: Array) -> Array:
        return (self.probabilities * values).sum(axis=1, keepdims=True) / self.probabilities.sum(axis=1, keepdims=True)


def next_outcomes(
    advance: Advance,
    states: Array,
    *,
    zone_column: int,
    sunspot_probability: float,
    points: tuple[int, int, int, int],
    other_shocks: tuple[Array, Array] | None = None,
) -> Outcomes:
    """The model's last shock, which is bad when low, is integrated zone by zone.

    `points` are for the forced zone, the fragile zone with and without a sunspot, and the safe zone. A model with
    several shocks gives nodes (count, shocks − 1) and probabilities for its `other_shocks`.
    """
    innovations, probabilities = other_shocks or (np.empty((1, 0)), np.ones(1))
    others = innovations.T[..., None]

    def after(last: Array, sunspot: bool) -> Array:
        shocks = np.stack(np.broadcast_arrays(*others, last), axis=-1).reshape(last.size, -1)
        parents = np.repeat(states, len(shocks) // len(states), axis=0)
        return advance(parents, shocks, np.full(len(shocks), sunspot)).reshape(len(states), -1, states.shape[1])

    bottom = np.full((len(states), len(probabilities)), -REACH)

    def threshold(zone: int) -> Array:
        low, high = bottom, -bottom
        for _ in range(24):
            middle = (low + high) / 2
            inside = after(middle[..., None], False)[..., zone_column] >= zone
            low, high = np.where(inside, middle, low), np.where(inside, high, middle)
        return high

    forced, fragile = threshold(FORCED), threshold(FRAGILE)
    zones = (
        (bottom, forced, True, 1.0),
        (forced, fragile, True, sunspot_probability),
        (forced, fragile, False, 1 - sunspot_probability),
        (fragile, -bottom, False, 1.0),
    )
    weights, outcomes = [], []
    for (low, high, sunspot, probability), count in zip(zones, points, strict=True):
        shocks, masses = gauss_legendre_normal(low, high, count)
        weights.append((probability * probabilities[:, None] * masses).reshape(len(states), -1))
        outcomes.append(after(shocks, sunspot))
    return Outcomes(np.concatenate(weights, axis=1), np.concatenate(outcomes, axis=1).transpose(2, 0, 1))
