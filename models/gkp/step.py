"""One quarter of the solved economy, and the chance of a default in the next."""

import math
from typing import NamedTuple

import numpy as np

from ...solvers.kernels import Array, Flags, batch_kernel, kernel
from ...solvers.quadrature import normal_cdf
from ...solvers.vector import weigh_rows
from ..interface import FORCED, FRAGILE, SAFE
from . import variables as v
from .equations import (
    DEBT,
    FRANCHISE,
    INFLATION,
    LOG_CONSUMPTION,
    LOG_PRICE,
    SHARE,
    policy_rate,
    real_side,
    required_payoff,
)
from .expectations import shock_reaching
from .grid import QUALITY_REACH, Axes
from .parameters import Parameters

# Interpolated beside the policies. The deposit rate takes the place of debt, so that balance sheets add up exactly.
DEPOSIT_RATE = DEBT
TIGHTNESS, SAFE_RATE, EXCESS_RETURN = range(6, 9)
INTERPOLATED = 9


class Polynomials(NamedTuple):
    """Coefficients on each slice, laid out for `weigh_rows`."""

    axes: Axes
    payoffs: Array  # rows: power of capital × power of quality; columns: slices. The fixed point needs nothing else.
    policies: Array  # those rows again for each slice; columns: what is interpolated, on it and on the next
    net_worth: Array


@kernel
def _locate(axes: Axes, log_capital: float, log_quality: float, weights: Array) -> bool:
    """Fill `weights` with the powers at this point, and say whether it is outside the grid."""
    x, y = (log_capital - axes.capital_middle) / axes.capital_reach, log_quality / axes.quality_sd
    by_capital = 1.0
    for i in range(axes.capital_nodes):
        weight = by_capital
        for j in range(axes.quality_nodes):
            weights[i * axes.quality_nodes + j] = weight
            weight *= y
        by_capital *= x
    return abs(x) > 1 or abs(y) > QUALITY_REACH


@kernel
def _highest_solution(
    p: Parameters, payoffs: Array, net_worths: Array, share: float, debt: float
) -> tuple[int, float, float]:
    """Of (6), given that it has one: the slice below, the way to the next from 0 to 1, and net worth."""
    top = below = len(net_worths) - 1
    kept = p.bank_survival * share
    surplus = shortfall = kept * (payoffs[top] - debt) + p.startup_funds - net_worths[top]
    if surplus >= 0:  # banks this rich are unconstrained, so more net worth moves no price
        return top, 0.0, net_worths[top] + surplus
    while surplus < 0 and below > 0:
        below, shortfall = below - 1, surplus
        surplus = kept * (payoffs[below] - debt) + p.startup_funds - net_worths[below]
    way = max(surplus, 0.0) / (surplus - shortfall)
    return below, way, net_worths[below] + way * (net_worths[below + 1] - net_worths[below])


@kernel
def _solvency(p: Parameters, payoffs: Array, net_worths: Array, share: float, debt: float) -> float:
    """The best ratio, over net worth, of the payoff to the one that (6) needs. Below one, (6) has no solution."""
    best_payoff, best_needed = 0.0, 1.0
    for j in range(len(net_worths)):
        needed = required_payoff(p, net_worths[j], share, debt)
        if payoffs[j] * best_needed > best_payoff * needed:
            best_payoff, best_needed = payoffs[j], needed
    return best_payoff / best_needed


@kernel
def _report(
    p: Parameters, before: Array, log_capital: float, log_quality: float, net_worth: float, policy: Array, row: Array
) -> None:
    """The columns that follow from the policies. `net_worth` is per unit of last quarter's capital."""
    real = real_side(p, log_capital, log_quality, policy[LOG_PRICE], policy[LOG_CONSUMPTION], policy[INFLATION])
    assets, equity = real.price * policy[SHARE] * real.next_capital, net_worth * before[v.CAPITAL]
    row[v.OUTPUT] = real.output
    row[v.OUTPUT_GROWTH] = 100 * math.log(real.output / before[v.OUTPUT])
    row[v.INVESTMENT] = real.investment
    row[v.CONSUMPTION] = real.consumption
    row[v.PRIVATE_DEMAND] = real.consumption + real.investment
    row[v.HOURS] = math.exp(real.log_hours)
    row[v.CREDIT] = assets
    row[v.LEVERAGE] = assets / equity if equity > 0 else 0.0
    row[v.NET_WORTH] = equity
    row[v.BANK_SHARE] = 100 * policy[SHARE]
    row[v.FRANCHISE] = policy[FRANCHISE]
    row[v.DEBT] = policy[DEPOSIT_RATE] * real.price * (1 - equity / assets) if equity > 0 else 0.0
    row[v.SPREAD] = 400 * policy[EXCESS_RETURN]
    row[v.PRICE] = real.price
    row[v.PAYOFF] = real.payoff
    row[v.POLICY_RATE] = 400 * (policy_rate(p, policy[INFLATION], real.marginal_cost) - 1)
    row[v.REAL_RATE] = 400 * (policy[SAFE_RATE] - 1)
    row[v.INFLATION] = 400 * policy[INFLATION]
    row[v.MARGINAL_COST] = real.marginal_cost
    row[v.CAPITAL] = real.next_capital
    row[v.QUALITY] = math.exp(log_quality)
    row[v.CONSTRAINT_BINDS] = policy[TIGHTNESS] > 0


@batch_kernel
def advance(p: Parameters, solved: Polynomials, states: Array, shocks: Array, sunspots: Flags, imposed: bool) -> Array:
    """`imposed` makes depositors run whether or not that is an equilibrium."""
    net_worths, count = solved.net_worth, len(solved.net_worth)
    ahead = np.empty(states.shape)
    weights, payoffs = np.empty(len(solved.payoffs)), np.empty(solved.payoffs.shape[1])
    policy = np.empty(solved.policies.shape[1])

    for i in range(len(states)):
        share, debt, log_capital = states[i, v.BANK_SHARE] / 100, states[i, v.DEBT], math.log(states[i, v.CAPITAL])
        log_quality = p.quality_persistence * math.log(states[i, v.QUALITY]) + p.quality_shock_sd * shocks[i, 0]
        outside = _locate(solved.axes, log_capital, log_quality, weights)

        # Equations (6) and (7): which equilibrium, and with what net worth.
        recovery = solvency = 1.0
        if share > 0:
            weigh_rows(solved.payoffs, 0, weights, payoffs)
            recovery, solvency = payoffs[count] / debt, _solvency(p, payoffs, net_worths, share, debt)
        zone = FORCED if solvency < 1 else FRAGILE if recovery < 1 else SAFE
        default = imposed or zone == FORCED or (zone == FRAGILE and sunspots[i])
        if default:
            below, way, net_worth = count, 0.0, 0.0
        elif share > 0:
            below, way, net_worth = _highest_solution(p, payoffs, net_worths, share, debt)
            outside = outside or below == count - 1
        else:
            below, way, net_worth = 0, 0.0, p.startup_funds

        weigh_rows(solved.policies, below * len(weights), weights, policy)
        for what in range(INTERPOLATED):
            policy[what] += way * (policy[INTERPOLATED + what] - policy[what])
        _report(p, states[i], log_capital, log_quality, net_worth, policy, ahead[i])
        ahead[i, v.DISTANCE] = recovery
        ahead[i, v.SOLVENCY] = solvency
        ahead[i, v.ZONE] = zone
        ahead[i, v.CRISIS] = default
        ahead[i, v.RUN] = default and zone != FORCED
        ahead[i, v.INSOLVENCY] = zone == FORCED
        ahead[i, v.OUTSIDE_GRID] = outside
    return ahead


@batch_kernel
def default_probabilities(p: Parameters, solved: Polynomials, states: Array) -> Array:
    """The chances (states, 2) of a run and of insolvency: normal masses below the two thresholds."""
    net_worths, count = solved.net_worth, len(solved.net_worth)
    chances = np.empty((len(states), 2))
    weights, payoffs = np.empty(len(solved.payoffs)), np.empty((3, solved.payoffs.shape[1]))

    for i in range(len(states)):
        share, debt, log_capital = states[i, v.BANK_SHARE] / 100, states[i, v.DEBT], math.log(states[i, v.CAPITAL])
        chances[i, 0] = chances[i, 1] = 0.0
        if share <= 0:
            continue
        expected_quality = p.quality_persistence * math.log(states[i, v.QUALITY])
        for k in range(3):
            _locate(solved.axes, log_capital, expected_quality + p.quality_shock_sd * (k - 1), weights)
            weigh_rows(solved.payoffs, 0, weights, payoffs[k])

        insolvent_below = landing = np.inf
        for j in range(count + 1):  # the last landing, on the slice without banks, is the run threshold
            insolvent_below = min(insolvent_below, landing)
            down, level, up = payoffs[0, j], payoffs[1, j], payoffs[2, j]
            target = required_payoff(p, net_worths[j], share, debt) if j < count else debt
            landing = shock_reaching(target, level, (up - down) / 2, (up + down) / 2 - level)
        insolvency = normal_cdf(insolvent_below)
        chances[i, 0], chances[i, 1] = p.sunspot_probability * max(normal_cdf(landing) - insolvency, 0.0), insolvency
    return chances
