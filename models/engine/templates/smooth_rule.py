"""Integration where policies are smooth: one outcome for a run, and two each for the safe and the fragile zone."""

from typing import Any

from ....solvers.approximation.quadrature import tail_moments, zone
from ....solvers.runtime.kernels import kernel
from ....solvers.simd.lane_memory import Workspace
from ....solvers.simd.lanes import Lanes, any_lane, broadcast, where
from ....solvers.simd.weighted_sums import weigh_lanes
from ....solvers.types import Array
from .generated import PAUSE, TABLE_PASS, add_calm, add_crisis
from .layout import NEGLIGIBLE, SLOPE
from .table import interpolate


@kernel
def integrate(
    c: Array, table: Array, first: int, thresholds: Workspace, run_below: Lanes, node: Any, given: Any, scratch: Any
) -> None:
    """Add the outcomes of the last innovation to the expectations. `residuals.py` explains the arguments."""
    (now, terms, sums), (other, weight, sunspot), (ahead, ends, between, probabilities, shocks) = node, given, scratch
    count, lowest = len(thresholds), thresholds[0]
    for k in range(count):
        lowest = min(lowest, thresholds[k])
    forced_tail, run_tail = tail_moments(lowest), tail_moments(max(run_below, lowest))
    none, whole = broadcast(0.0), broadcast(1.0)
    forced, forced_mean, _ = zone((none, none, none), forced_tail)
    fragile, fragile_mean, fragile_sd = zone(forced_tail, run_tail)
    safe, safe_mean, safe_sd = zone(run_tail, (whole, none, whole))
    panic = sunspot * fragile

    run = forced + panic
    if any_lane(run > NEGLIGIBLE):
        interpolate(table[first + PAUSE * count], terms, (forced * forced_mean + panic * fragile_mean) / run, ahead)
        add_crisis(c, now, other, ahead, weight * run, sums)

    probabilities[0] = probabilities[1] = safe / 2
    probabilities[2] = probabilities[3] = (fragile - panic) / 2
    shocks[0], shocks[1] = safe_mean - safe_sd, safe_mean + safe_sd
    shocks[2], shocks[3] = fragile_mean - fragile_sd, fragile_mean + fragile_sd
    for k in range(4):
        if any_lane(probabilities[k] > NEGLIGIBLE):
            point, shock = none, shocks[k]
            for higher in range(1, count - 1):  # the highest net worth that the shock supports
                point = where(thresholds[higher] > shock, point, higher)
            fraction = (shock - thresholds[point]) / (thresholds[point + 1] - thresholds[point])
            if PAUSE:
                point, fraction = where(now[SLOPE] > 0, (point, fraction), (none, none))
            ends[0], ends[1] = 1 - fraction, fraction
            weigh_lanes(table, first + point, ends, between, TABLE_PASS)
            interpolate(between, terms, shock, ahead)
            add_calm(c, now, other, ahead, weight * probabilities[k], sums)
