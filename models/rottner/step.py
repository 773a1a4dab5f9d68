"""One quarter of the solved economy, and the chance of a run in the next. Economies go eight at a time."""

import math

import numpy as np

from ...solvers.approximation.interpolation import quadratic_weights
from ...solvers.approximation.quadrature import normal_cdf
from ...solvers.approximation.splines import falling_root, node_value, spline_value, spline_weights
from ...solvers.runtime.kernels import kernel, lean_kernel
from ...solvers.simd.instructions import LANES
from ...solvers.simd.lane_memory import Rows, Workspace, rows, workspace
from ...solvers.simd.lanes import Lanes, any_lane, broadcast, where
from ...solvers.simd.weighted_sums import weigh_lanes
from ...solvers.types import Array, Flags
from ..spec.economy import FORCED, FRAGILE, SAFE
from . import variables as v
from .equations import (
    EQUITY_RATIO,
    INFLATION,
    LOG_CONSUMPTION,
    LOG_DEBT,
    LOG_PRICE,
    LOG_VALUE,
    POLICIES,
    bank_share,
    holding_cost,
    next_net_worth,
    next_tfp,
    next_volatility,
    real_side,
    recovery_ratio,
    required_payoff,
    run_probability,
    tax_rate,
)
from .grid import Axes
from .parameters import Parameters
from .policies import Policies

NEIGHBOURS = 4 * 3 * 3  # coefficients that matter at one volatility, TFP and capital
FINE = 4  # points per net-worth interval when looking for a solution that lies between two nodes


@kernel
def _locate(axes: Axes, volatility: Lanes, tfp: Lanes, capital: Lanes, weights: Workspace) -> Lanes:
    """Fill `weights` for this point, and return the first row that they apply to."""
    first, by_volatility = spline_weights(
        (volatility - axes.volatility_low) / axes.volatility_step, axes.volatility_nodes
    )
    by_tfp = quadratic_weights((tfp - axes.tfp_middle) / axes.tfp_reach)
    by_capital = quadratic_weights((capital - axes.capital_middle) / axes.capital_reach)
    for i in range(4):
        for j in range(3):
            for k in range(3):
                weights[9 * i + 3 * j + k] = by_volatility[i] * by_tfp[j] * by_capital[k]
    return 9 * first


@kernel
def _highest_root(gap: Workspace) -> Lanes:
    """The highest position at which the spline `gap` falls through zero, or −1 if it is negative throughout."""
    top = len(gap) - 3
    at_top, low = node_value(gap, top), broadcast(-1.0)
    for node in range(top):
        low = where(node_value(gap, node) >= 0, node, low)
    high, unfound = low + 1, (low < 0) & (at_top < 0)
    if any_lane(unfound):  # near a forced run, the two last solutions share an interval
        for point in range(1, top * FINE):
            found = unfound & (spline_value(gap, broadcast(point / FINE)) >= 0)
            low, high = where(found, point / FINE, low), where(found, (point + 1) / FINE, high)
    inside = falling_root(gap, low, where((low < 0) | (at_top >= 0), low, high))
    fall = (gap[top] - gap[top + 2]) / 2  # above the grid the spline is a line
    return where(at_top >= 0, where(fall > 0, top + at_top / fall, np.nan), inside)


@kernel
def _report(p: Parameters, before: Rows, tfp: Lanes, net_worth: Lanes, policy: Workspace, ahead: Rows) -> None:
    """The columns that follow from the policies."""
    capital, leverage = before[v.CAPITAL], 1 / policy[EQUITY_RATIO]
    real = real_side(p, capital, tfp, policy[LOG_PRICE], policy[LOG_CONSUMPTION], policy[INFLATION])
    share = bank_share(real, capital, net_worth, leverage)
    ahead[v.OUTPUT] = real.output
    ahead[v.OUTPUT_GROWTH] = 100 * math.log(real.output / before[v.OUTPUT])
    ahead[v.LEVERAGE] = leverage
    ahead[v.CREDIT] = share * real.next_capital
    ahead[v.SPREAD] = 400 * holding_cost(p, share, real.consumption) / real.price
    ahead[v.INVESTMENT] = real.investment
    ahead[v.CONSUMPTION] = real.consumption
    ahead[v.PRICE] = real.price
    ahead[v.INFLATION] = 400 * policy[INFLATION]
    ahead[v.MARGINAL_COST] = real.marginal_cost
    ahead[v.PAYOFF] = real.payoff
    ahead[v.NET_WORTH] = net_worth * capital
    ahead[v.LOG_BANK_VALUE] = policy[LOG_VALUE]
    ahead[v.BANK_SHARE] = 100 * share
    ahead[v.DEBT] = math.exp(policy[LOG_DEBT])
    ahead[v.TAX_RATE] = 400 * tax_rate(p, leverage)
    ahead[v.TAX_REVENUE] = 100 * tax_rate(p, leverage) * (leverage - 1) * net_worth * capital / real.output
    ahead[v.CAPITAL] = real.next_capital


@lean_kernel
def simulate_kernel(
    p: Parameters, policies: Policies, start: Array, shocks: Array, sunspots: Flags, path: Array, low: int, high: int
) -> None:
    """Fill in the chains of `path` from `low` up to `high`."""
    axes, net_worths = policies.axes, policies.net_worth
    count = len(net_worths) - 2
    weights, payoffs, gap = workspace(NEIGHBOURS), workspace(policies.payoffs.shape[1]), workspace(count + 2)
    nearby, policy = workspace(4 * POLICIES), workspace(POLICIES)

    for t in range(len(path)):
        for i in range(low, high, LANES):
            before, ahead = rows(path[t - 1] if t else start, i, high), rows(path[t], i, high)
            shock, sunspot = rows(shocks[t], i, high), rows(sunspots[t], i, high)[0]
            capital, debt, share = before[v.CAPITAL], before[v.DEBT], before[v.BANK_SHARE] / 100
            volatility, tfp = next_volatility(p, before[v.VOLATILITY], shock[0]), next_tfp(p, before[v.TFP], shock[1])
            row = _locate(axes, volatility, tfp, capital, weights)

            # Equations (6) to (8): which equilibrium, and with what net worth.
            weigh_lanes(policies.payoffs, row, weights, payoffs, 16)
            for node in range(count + 2):
                gap[node] = next_net_worth(p, payoffs[node], share, debt) - net_worths[node]
            recovery = recovery_ratio(node_value(payoffs, 0), debt)
            position = _highest_root(gap)
            zone = where(recovery >= 1, SAFE, where(position < 0, FORCED, FRAGILE))
            run = (zone == FORCED) | ((zone == FRAGILE) & sunspot)
            position = where(run | (position < 0), 0.0, position)

            first, along = spline_weights(position, count)
            weigh_lanes(policies.choices, first * len(policies.payoffs) + row, weights, nearby, 24)
            for what in range(POLICIES):
                policy[what] = along[0] * nearby[what]
                for k in range(1, 4):
                    policy[what] += along[k] * nearby[k * POLICIES + what]

            _report(p, before, tfp, spline_value(net_worths, position), policy, ahead)
            ahead[v.VOLATILITY] = volatility
            ahead[v.TFP] = tfp
            ahead[v.DISTANCE] = recovery
            ahead[v.ZONE] = zone
            ahead[v.CRISIS] = run
            ahead[v.OUTSIDE_GRID] = (position > count - 1) | _outside(axes, volatility, tfp, capital)


@kernel
def _outside(axes: Axes, volatility: Lanes, tfp: Lanes, capital: Lanes) -> Lanes:
    position = (volatility - axes.volatility_low) / axes.volatility_step
    return (
        ~((position >= 0) & (position <= axes.volatility_nodes - 1))
        | (abs(tfp - axes.tfp_middle) > axes.tfp_reach)
        | (abs(capital - axes.capital_middle) > axes.capital_reach)
    )


@lean_kernel
def run_probabilities(
    p: Parameters, policies: Policies, states: Array, innovations: Array, chances: Array, probabilities: Array
) -> None:
    """The normal mass of TFP innovations below the thresholds, averaged over volatility `innovations`."""
    axes, net_worths = policies.axes, policies.net_worth
    count = len(net_worths) - 2
    weights, payoffs = workspace(4 * 3), workspace(policies.payoffs_by_tfp.shape[1])

    for i in range(0, len(states), LANES):
        now, total = rows(states, i, len(states)), broadcast(0.0)
        debt, share = now[v.DEBT], now[v.BANK_SHARE] / 100
        by_capital = quadratic_weights((now[v.CAPITAL] - axes.capital_middle) / axes.capital_reach)
        up = quadratic_weights((next_tfp(p, now[v.TFP], broadcast(1.0)) - axes.tfp_middle) / axes.tfp_reach)
        down = quadratic_weights((next_tfp(p, now[v.TFP], broadcast(-1.0)) - axes.tfp_middle) / axes.tfp_reach)
        for j in range(len(innovations)):
            volatility = next_volatility(p, now[v.VOLATILITY], broadcast(innovations[j]))
            position = (volatility - axes.volatility_low) / axes.volatility_step
            first, by_volatility = spline_weights(position, axes.volatility_nodes)
            for k in range(len(weights)):
                weights[k] = by_volatility[k // 3] * by_capital[k % 3]
            weigh_lanes(policies.payoffs_by_tfp, 3 * first, weights, payoffs, 40)

            fragile_below = forced_below = broadcast(np.inf)
            for node in range(count - 1, -1, -1):  # equation (6), solved for the innovation. The last node is the run.
                low, middle, high = payoffs[3 * node], payoffs[3 * node + 1], payoffs[3 * node + 2]
                above = up[0] * low + up[1] * middle + up[2] * high
                below = down[0] * low + down[1] * middle + down[2] * high
                needed = required_payoff(p, node_value(net_worths, node), share, debt)
                fragile_below = (2 * needed - above - below) / (above - below)
                forced_below = min(fragile_below, forced_below)
            forced = normal_cdf(forced_below)
            total += chances[j] * run_probability(p, forced, normal_cdf(fragile_below) - forced)
        rows(probabilities, i, len(states))[0] = total
