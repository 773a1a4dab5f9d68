"""Integration where policies have kinks: each node of net worth is an outcome, at the innovation that leads to it.

Pairs of outcomes stand for what lies above the grid, for entry after a quarter without banks, and for a crisis.
"""

from typing import Any

from ....solvers.approximation.quadrature import FAR, tail_moments, upper_weight, zone
from ....solvers.runtime.kernels import kernel
from ....solvers.simd.lane_memory import Workspace
from ....solvers.simd.lanes import Lanes, any_lane, broadcast, where
from ....solvers.types import Array, Triple
from .generated import PAUSE, add_calm, add_crisis
from .layout import NEGLIGIBLE, SLOPE
from .table import interpolate


@kernel
def unless_run(shock: Lanes, run_below: Lanes, fragile: Triple, sunspot: float) -> Triple:
    """Tail moments below `shock`, less the part that a sunspot turns into a run."""
    below = tail_moments(shock)
    lost = where(shock < run_below, below, fragile)
    return below[0] - sunspot * lost[0], below[1] - sunspot * lost[1], below[2] - sunspot * lost[2]


@kernel
def integrate(
    c: Array, table: Array, first: int, thresholds: Workspace, run_below: Lanes, node: Any, given: Any, scratch: Any
) -> None:
    """Add the outcomes of the last innovation to the expectations. `residuals.py` explains the arguments."""
    (now, terms, sums), (other, weight, sunspot), (ahead, _, _, probabilities, shocks) = node, given, scratch
    count, fragile, none = len(thresholds), tail_moments(run_below), broadcast(0.0)
    panics = sunspot * fragile[0], sunspot * fragile[1], sunspot * fragile[2]
    lower, least = (1 - panics[0], -panics[1], 1 - panics[2]), broadcast(FAR)
    for k in range(count - 1, -1, -1):  # a shock that fits several net worths goes to the highest
        upper, previous = lower, least
        least, shocks[k], probabilities[k] = min(least, thresholds[k]), thresholds[k], none
        matters = (least < FAR) & (previous > -FAR)
        if any_lane(matters):
            lower = where(matters, unless_run(least, run_below, fragile, sunspot), upper)
        if k == count - 1:
            mass, mean, sd = zone(lower, upper)
            probabilities[count] = probabilities[count + 1] = where(now[SLOPE] > 0, mass / 2, 0.0)
            probabilities[count + 2] = probabilities[count + 3] = where(now[SLOPE] > 0, 0.0, 0.5)
            shocks[count], shocks[count + 1], shocks[count + 2], shocks[count + 3] = mean - sd, mean + sd, -1.0, 1.0
        else:
            mass = upper[0] - lower[0]
            passed_up = upper_weight(mass, upper[1] - lower[1], least, max(thresholds[k + 1] - least, 1e-9))
            probabilities[k + 1] += passed_up
            probabilities[k] = mass - passed_up

    for k in range(count + 4):
        if any_lane(probabilities[k] > NEGLIGIBLE):
            interpolate(table[first + (min(k, count - 1) if k < count + 2 else 0)], terms, shocks[k], ahead)
            add_calm(c, now, other, ahead, weight * probabilities[k], sums)

    mass, mean, sd = zone((none, none, none), (lower[0] + panics[0], lower[1] + panics[1], lower[2] + panics[2]))
    for side in range(-1, 2, 2):
        interpolate(table[first + PAUSE * count], terms, mean + side * sd, ahead)
        add_crisis(c, now, other, ahead, weight * mass / 2, sums)
