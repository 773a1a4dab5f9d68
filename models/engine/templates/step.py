"""One quarter of a solved economy, and the probability of a crisis in the next.

The tables' rows are spline coefficient × polynomial term. Policies are linear between points of net worth.
"""

import numpy as np

from ....solvers.approximation.interpolation import rising_root
from ....solvers.approximation.quadrature import normal_cdf
from ....solvers.approximation.splines import spline_weights
from ....solvers.runtime.kernels import kernel, lean_kernel
from ....solvers.simd.instructions import LANES
from ....solvers.simd.lane_memory import Workspace, rows, workspace
from ....solvers.simd.lanes import Lanes, broadcast, where
from ....solvers.simd.weighted_sums import weigh_lanes
from ....solvers.types import Array, Flags
from ...spec.economy import FORCED, FRAGILE, SAFE
from .generated import (
    COLUMNS,
    INTERPOLATED,
    KEPT,
    LAST_NODES,
    PAUSE,
    PAYOFF_PASS,
    POLICY_PASS,
    RISK_PASS,
    SHOCKS,
    SMOOTH,
    SOLVENCY,
    SPLINE_NODES,
    TERMS,
    open_quarter,
    report,
    report_primitives,
)
from .layout import INTERCEPT, MOVE, POSITION, RUN_PAYOFF, SLOPE

BANDS = 4 if SPLINE_NODES else 1  # spline coefficients that matter at one point


@kernel
def locate(now: Workspace, terms: Workspace, stride: int, weights: Workspace) -> Lanes:
    """Fill `weights` from every `stride`th term, and return the first row that they apply to."""
    count = TERMS // stride
    if not SPLINE_NODES:
        for k in range(count):
            weights[k] = terms[k * stride]
        return broadcast(0.0)
    first, bands = spline_weights(now[POSITION], np.intp(SPLINE_NODES))  # type: ignore[arg-type]
    for band in range(BANDS):
        for k in range(count):
            weights[band * count + k] = bands[band] * terms[k * stride]
    return first * count


@kernel
def highest_solution(now: Workspace, payoffs: Workspace, net_worths: Array) -> tuple[Lanes, Lanes]:
    """The highest point of net worth that its payoff sustains, or −1; and the best ratio of payoff to that needed."""
    per_net_worth, highest, best = 1 / now[SLOPE], broadcast(-1.0), (broadcast(0.0), broadcast(1.0))
    for k in range(len(net_worths)):
        needed = (net_worths[k] - now[INTERCEPT]) * per_net_worth
        highest = where(payoffs[k] >= needed, k, highest)
        if SOLVENCY:
            best = where(payoffs[k] * best[1] > best[0] * needed, (payoffs[k], needed), best)
    return highest, best[0] / best[1]


@lean_kernel
def simulate(
    c: Array,
    tables: tuple[Array, Array, Array],
    imposed: bool,
    start: Array,
    shocks: Array,
    sunspots: Flags,
    path: Array,
    low: int,
    high: int,
) -> None:
    """Fill in the chains of `path` from `low` up to `high`. `imposed` makes depositors run, equilibrium or not.

    If `path` has more than the reported columns, each quarter's states, policies and forecasts follow them.
    """
    payoff_table, policy_table, net_worths = tables
    count, zero = len(net_worths), broadcast(0.0)
    now, terms, weights = workspace(KEPT), workspace(TERMS), workspace(BANDS * TERMS)
    payoffs, policy = workspace(payoff_table.shape[1]), workspace(policy_table.shape[1])

    for t in range(len(path)):
        for i in range(low, high, LANES):
            before, sunspot = rows(path[t - 1] if t else start, i, high), rows(sunspots[t], i, high)[0]
            open_quarter(c, before, rows(shocks[t], i, high), now, terms)
            row = locate(now, terms, 1, weights)
            weigh_lanes(payoff_table, row, weights, payoffs, PAYOFF_PASS)

            # Which equilibrium.
            intercept, slope, run_payoff = now[INTERCEPT], now[SLOPE], payoffs[PAUSE * count]
            banks, (highest, solvency) = slope > 0, highest_solution(now, payoffs, net_worths)
            zone = where(banks, where(highest < 0, FORCED, where(run_payoff < now[RUN_PAYOFF], FRAGILE, SAFE)), SAFE)
            crisis = (zone == FORCED) | ((zone == FRAGILE) & sunspot) | imposed

            # With what net worth: a fraction of the way from the point below to the next.
            below = min(highest, count - 2)
            lower, upper = intercept + slope * payoffs[below], intercept + slope * payoffs[below + 1]
            surplus, shortfall = lower - net_worths[below], upper - net_worths[below + 1]
            fraction, above = surplus / (surplus - shortfall), banks & (highest == count - 1)
            if SMOOTH:  # policies continue as lines above the grid, unless net worth would then explode
                fraction = where(above & (surplus <= shortfall), np.nan, fraction)
            else:
                fraction = where(above, 1.0, fraction)
            calm = where(banks, (below, fraction, lower + fraction * (upper - lower)), (zero, zero, intercept))
            fallen = broadcast(PAUSE * count), zero, broadcast(0.0 if PAUSE else net_worths[0])
            below, fraction, net_worth = where(crisis, fallen, calm)

            weigh_lanes(policy_table, below * len(payoff_table) + row, weights, policy, POLICY_PASS)
            for k in range(INTERPOLATED):
                policy[k] += fraction * (policy[INTERPOLATED + k] - policy[k])
            verdict = net_worth, run_payoff, where(banks, solvency, 1.0), zone, crisis, above & ~crisis
            report(c, before, now, verdict, policy, rows(path[t], i, high))
            if path.shape[2] > COLUMNS:
                report_primitives(now, verdict, policy, rows(path[t], i, high))


@lean_kernel
def crisis_probabilities(
    c: Array, sunspot: float, tables: tuple[Array, Array, Array, Array], states: Array, found: Array
) -> None:
    """Fill in the probabilities (states, 2) of a run and of a crisis that needs no sunspot.

    They are normal masses below thresholds in the last innovation, averaged over the other `innovations`. The table's
    columns are node of net worth × power of the last shock.
    """
    table, net_worths, innovations, probabilities = tables
    count = len(net_worths)
    now, terms, weights = workspace(KEPT), workspace(TERMS), workspace(BANDS * TERMS // LAST_NODES)
    shock, payoffs = workspace(SHOCKS), workspace(table.shape[1])

    for i in range(0, len(states), LANES):
        run = insolvency = broadcast(0.0)
        for j in range(len(probabilities)):
            for k in range(SHOCKS):
                shock[k] = broadcast(innovations[j, k])
            open_quarter(c, rows(states, i, len(states)), shock, now, terms)
            weigh_lanes(table, locate(now, terms, LAST_NODES, weights), weights, payoffs, RISK_PASS)
            forced_below = threshold = broadcast(np.inf)
            x, move, per_net_worth = terms[1], now[MOVE], 1 / now[SLOPE]
            for k in range(count + 1):  # the last is the run threshold
                forced_below = min(forced_below, threshold)
                level = slope = curvature = broadcast(0.0)
                for power in range(LAST_NODES - 1, -1, -1):
                    coefficient = payoffs[(k if k < count else PAUSE * count) * LAST_NODES + power]
                    level, slope, curvature = level * x + coefficient, slope * x + level, curvature * x + slope
                payoff = (net_worths[k] - now[INTERCEPT]) * per_net_worth if k < count else now[RUN_PAYOFF]
                threshold = rising_root(payoff, (level, slope * move, curvature * move * move))
            forced = normal_cdf(forced_below)
            insolvency += probabilities[j] * forced
            run += probabilities[j] * sunspot * max(normal_cdf(threshold) - forced, 0.0)
        row = rows(found, i, len(states))
        row[0], row[1] = where(now[SLOPE] > 0, run, 0.0), where(now[SLOPE] > 0, insolvency, 0.0)
