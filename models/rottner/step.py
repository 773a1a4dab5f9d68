"""One quarter of the solved economy, and the chance of a run in the next."""

import math
from typing import NamedTuple

import numpy as np

from ...solvers.interpolation import falling_root, node_value, quadratic_weights, spline_value, spline_weights
from ...solvers.kernels import Array, Flags, batch_kernel, kernel
from ...solvers.quadrature import normal_cdf
from ...solvers.vector import weigh_rows
from ..interface import FORCED, FRAGILE, SAFE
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
    real_side,
    tax_rate,
)
from .grid import Axes
from .parameters import Parameters

NEIGHBOURS = 4 * 3 * 3  # coefficients that matter at one volatility, TFP and capital
FINE = 4  # points per net-worth interval when looking for a solution that lies between two nodes


class Splines(NamedTuple):
    """Coefficients of splines along net worth, laid out for `weigh_rows`."""

    axes: Axes
    payoffs: Array  # rows: volatility × TFP × capital. The fixed point needs nothing else.
    policies: Array  # those rows again for each net-worth interval; columns: its four coefficients × policy
    net_worth: Array


@kernel
def _locate(axes: Axes, volatility: float, tfp: float, capital: float, weights: Array) -> int:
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
def _highest_root(gap: Array) -> float:
    """The highest position at which the spline `gap` falls through zero, or −1 if it is negative throughout."""
    top = len(gap) - 3
    at_top = node_value(gap, top)
    if at_top >= 0:  # above the grid the spline is a line
        fall = at_top - spline_value(gap, top + 1.0)
        return top + at_top / fall if fall > 0 else np.nan
    for node in range(top - 1, -1, -1):
        if node_value(gap, node) >= 0:
            return falling_root(gap, float(node), node + 1.0)
    for point in range(top * FINE - 1, 0, -1):  # near a forced run, the two last solutions share an interval
        if spline_value(gap, point / FINE) >= 0:
            return falling_root(gap, point / FINE, (point + 1) / FINE)
    return -1.0


@batch_kernel
def advance(p: Parameters, splines: Splines, states: Array, shocks: Array, sunspots: Flags) -> Array:
    axes, net_worths = splines.axes, splines.net_worth
    count = len(net_worths) - 2
    entry = node_value(net_worths, 0)
    ahead = np.empty_like(states)
    weights, payoffs, gap = np.empty(NEIGHBOURS), np.empty(splines.payoffs.shape[1]), np.empty(count + 2)
    nearby, policy = np.empty(4 * POLICIES), np.empty(POLICIES)

    for i in range(len(states)):
        capital, debt, kept = states[i, v.CAPITAL], states[i, v.DEBT], p.bank_survival * states[i, v.BANK_SHARE] / 100
        volatility = next_volatility(p, states[i, v.VOLATILITY], shocks[i, 0])
        tfp = next_tfp(p, states[i, v.TFP], shocks[i, 1])
        start = _locate(axes, volatility, tfp, capital, weights)

        # Equations (6) to (8): which equilibrium, and with what net worth.
        weigh_rows(splines.payoffs, start, weights, payoffs)
        for node in range(count + 2):
            gap[node] = kept * (payoffs[node] - debt) + entry - net_worths[node]
        recovery = node_value(payoffs, 0) / debt
        position = _highest_root(gap)
        zone = SAFE if recovery >= 1 else FORCED if position < 0 else FRAGILE
        run = zone == FORCED or (zone == FRAGILE and sunspots[i])
        if run or position < 0:
            position = 0.0

        first, along = spline_weights(position, count)
        weigh_rows(splines.policies, first * len(splines.payoffs) + start, weights, nearby)
        for what in range(POLICIES):
            total = 0.0
            for k in range(4):
                total += along[k] * nearby[k * POLICIES + what]
            policy[what] = total
        net_worth, leverage = spline_value(net_worths, position), 1 / policy[EQUITY_RATIO]
        real = real_side(p, capital, tfp, policy[LOG_PRICE], policy[LOG_CONSUMPTION], policy[INFLATION])
        share = bank_share(real, capital, net_worth, leverage)

        ahead[i, v.OUTPUT] = real.output
        ahead[i, v.OUTPUT_GROWTH] = 100 * math.log(real.output / states[i, v.OUTPUT])
        ahead[i, v.LEVERAGE] = leverage
        ahead[i, v.CREDIT] = share * real.next_capital
        ahead[i, v.SPREAD] = 400 * holding_cost(p, share, real.consumption) / real.price
        ahead[i, v.INVESTMENT] = real.investment
        ahead[i, v.CONSUMPTION] = real.consumption
        ahead[i, v.PRICE] = real.price
        ahead[i, v.INFLATION] = 400 * policy[INFLATION]
        ahead[i, v.MARGINAL_COST] = real.marginal_cost
        ahead[i, v.PAYOFF] = real.payoff
        ahead[i, v.NET_WORTH] = net_worth * capital
        ahead[i, v.LOG_BANK_VALUE] = policy[LOG_VALUE]
        ahead[i, v.BANK_SHARE] = 100 * share
        ahead[i, v.DEBT] = math.exp(policy[LOG_DEBT])
        ahead[i, v.TAX_RATE] = 400 * tax_rate(p, leverage)
        ahead[i, v.TAX_REVENUE] = 100 * tax_rate(p, leverage) * (leverage - 1) * net_worth * capital / real.output
        ahead[i, v.CAPITAL] = real.next_capital
        ahead[i, v.VOLATILITY] = volatility
        ahead[i, v.TFP] = tfp
        ahead[i, v.DISTANCE] = recovery
        ahead[i, v.ZONE] = zone
        ahead[i, v.CRISIS] = run
        ahead[i, v.OUTSIDE_GRID] = position > count - 1 or _outside(axes, volatility, tfp, capital)
    return ahead


@kernel
def next_volatility(p: Parameters, volatility: float, shock: float) -> float:
    return (
        p.volatility_mean + p.volatility_persistence * (volatility - p.volatility_mean) + p.volatility_shock_sd * shock
    )


@kernel
def next_tfp(p: Parameters, tfp: float, shock: float) -> float:
    return p.tfp_mean + p.tfp_persistence * (tfp - p.tfp_mean) + p.tfp_shock_sd * shock


@kernel
def _outside(axes: Axes, volatility: float, tfp: float, capital: float) -> bool:
    return (
        not 0 <= (volatility - axes.volatility_low) / axes.volatility_step <= axes.volatility_nodes - 1
        or abs(tfp - axes.tfp_middle) > axes.tfp_reach
        or abs(capital - axes.capital_middle) > axes.capital_reach
    )


@batch_kernel
def run_probability(p: Parameters, splines: Splines, states: Array, innovations: Array, chances: Array) -> Array:
    """The normal mass of TFP innovations below the thresholds, averaged over volatility `innovations`."""
    axes, net_worths = splines.axes, splines.net_worth
    count = len(net_worths) - 2
    entry = node_value(net_worths, 0)
    probability = np.zeros(len(states))
    weights, above, below = np.empty(NEIGHBOURS), np.empty(splines.payoffs.shape[1]), np.empty(splines.payoffs.shape[1])
    shortfall, slope = np.empty(count + 2), np.empty(count + 2)

    for i in range(len(states)):
        capital, debt, kept = states[i, v.CAPITAL], states[i, v.DEBT], p.bank_survival * states[i, v.BANK_SHARE] / 100
        for j in range(len(innovations)):
            volatility = next_volatility(p, states[i, v.VOLATILITY], innovations[j])
            start = _locate(axes, volatility, next_tfp(p, states[i, v.TFP], 1.0), capital, weights)
            weigh_rows(splines.payoffs, start, weights, above)
            _locate(axes, volatility, next_tfp(p, states[i, v.TFP], -1.0), capital, weights)
            weigh_rows(splines.payoffs, start, weights, below)
            for node in range(count + 2):
                shortfall[node] = debt + (net_worths[node] - entry) / kept - (above[node] + below[node]) / 2
                slope[node] = (above[node] - below[node]) / 2

            fragile_below = node_value(shortfall, 0) / node_value(slope, 0)
            forced_below = fragile_below
            for node in range(1, count):
                forced_below = min(forced_below, node_value(shortfall, node) / node_value(slope, node))
            forced = normal_cdf(forced_below)
            probability[i] += chances[j] * (forced + p.sunspot_probability * (normal_cdf(fragile_below) - forced))
    return probability
