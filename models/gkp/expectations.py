"""The solver's expectations over next quarter, and the residuals that follow from them.

Next quarter is tabulated on each slice as a quadratic in the innovation. The fixed point (6) can then be inverted:
each slice has one innovation that lands banks on it. The lowest of these is the insolvency threshold, and the slice
without banks gives the run threshold. Integrands are linear between landings and get exact normal weights, so
probabilities move continuously with today's choices.
"""

import math
from typing import NamedTuple

import numpy as np

from ...solvers.kernels import Array, Indices, batch_kernel, kernel
from ...solvers.quadrature import quick_tail_moments, zone
from ...solvers.vector import weigh_rows
from .equations import (
    DEBT,
    FRANCHISE,
    INFLATION,
    LOG_CONSUMPTION,
    LOG_PRICE,
    POLICIES,
    SHARE,
    Expectations,
    deposit_residual,
    franchise_value,
    leverage_gain,
    market_residuals,
    real_side,
    required_payoff,
)
from .grid import Axes
from .parameters import Parameters

# What is tabulated: X, λ, λ/π, λ(π − 1)πY and λ(1 − σ + σψ).
PAYOFF, MARGINAL_UTILITY, NOMINAL_UTILITY, PRICE_PRESSURE, BANKER_UTILITY = range(5)
TABULATED = 5

# What is reported beside the residuals. TIGHTNESS is positive where the incentive constraint binds.
DEFAULT_RISK, TIGHTNESS, LEVERAGE, SAFE_RATE, EXCESS_RETURN = range(5)
REPORTED = 5

# μ is flatter in the bank share than ψ/ℓ is. Weighing it up changes no root of (14), only which side Newton follows.
GAIN_WEIGHT = 4.0

Moments = tuple[float, float, float]
NOTHING, EVERYTHING = (0.0, 0.0, 0.0), (1.0, 0.0, 1.0)  # tail moments at −∞ and +∞


class Tomorrow(NamedTuple):
    table: Array  # rows: today's quality node × power of capital; columns: power of ε × slice × what is tabulated
    net_worth: Array


class Outcomes(NamedTuple):
    """A quadrature rule: one point for each slice with banks, two above the top slice, and two for default."""

    shocks: Array
    chances: Array


@batch_kernel
def tabulate(p: Parameters, nodes: Array, policies: Array) -> Array:
    values = np.empty((len(nodes), TABULATED))
    for i in range(len(nodes)):
        inflation, net_worth = policies[i, INFLATION], nodes[i, 2] * math.exp(nodes[i, 0])
        real = real_side(p, nodes[i, 0], nodes[i, 1], policies[i, LOG_PRICE], policies[i, LOG_CONSUMPTION], inflation)
        assets = real.price * policies[i, SHARE] * real.next_capital
        value = policies[i, FRANCHISE] * assets / net_worth if net_worth > 0 else 0.0
        values[i, PAYOFF] = real.payoff
        values[i, MARGINAL_UTILITY] = real.marginal_utility
        values[i, NOMINAL_UTILITY] = real.marginal_utility / (1 + inflation)
        values[i, PRICE_PRESSURE] = real.marginal_utility * inflation * (1 + inflation) * real.output
        values[i, BANKER_UTILITY] = real.marginal_utility * (1 - p.bank_survival + p.bank_survival * value)
    return values


@kernel
def shock_reaching(target: float, level: float, slope: float, curvature: float) -> float:
    """The ε at which level + slope·ε + curvature·ε² rises through `target`, continued smoothly if it never does."""
    gap = target - level
    return 2 * gap / (slope + math.sqrt(max(slope * slope + 4 * curvature * gap, 0.0)))


@kernel
def _unless_run(p: Parameters, below: Moments, fragile: Moments) -> Moments:
    """Tail moments, less the part that a sunspot turns into a run."""
    lost, chance = below if below[0] < fragile[0] else fragile, p.sunspot_probability
    return below[0] - chance * lost[0], below[1] - chance * lost[1], below[2] - chance * lost[2]


@kernel
def _place_pair(outcomes: Outcomes, first: int, low: Moments, high: Moments) -> None:
    mass, mean, sd = zone(low, high)
    outcomes.shocks[first], outcomes.shocks[first + 1] = mean - sd, mean + sd
    outcomes.chances[first] = outcomes.chances[first + 1] = mass / 2


@kernel
def _weigh_landings(p: Parameters, outcomes: Outcomes, count: int, run_threshold: float) -> None:
    """Complete the rule, given the shock that lands banks on each of `count` slices."""
    shocks, chances = outcomes
    fragile = quick_tail_moments(run_threshold)
    lowest = shocks[count - 1]
    upper = _unless_run(p, quick_tail_moments(lowest), fragile)
    _place_pair(outcomes, count, upper, _unless_run(p, EVERYTHING, fragile))

    # Downwards, so that a shock which fits several net worths goes to the highest.
    chances[count - 1] = 0.0
    for j in range(count - 2, -1, -1):
        chances[j] = 0.0
        if shocks[j] < lowest:
            lowest = shocks[j]
            lower = _unless_run(p, quick_tail_moments(lowest), fragile)
            mass = upper[0] - lower[0]
            to_above = min(max((upper[1] - lower[1] - lowest * mass) / (shocks[j + 1] - lowest), 0.0), mass)
            chances[j + 1] += to_above
            chances[j] = mass - to_above
            upper = lower

    # What is left below is insolvency, and the runs that were taken out join it.
    chance = p.sunspot_probability
    default = upper[0] + chance * fragile[0], upper[1] + chance * fragile[1], upper[2] + chance * fragile[2]
    _place_pair(outcomes, count + 2, NOTHING, default)


@kernel
def _at(ahead: Array, stride: int, column: int, shock: float) -> float:
    return ahead[column] + shock * (ahead[column + stride] + shock * ahead[column + 2 * stride])


@kernel
def _expect(ahead: Array, outcomes: Outcomes, count: int, has_banks: bool, scale: float) -> Expectations:
    """Sum over the rule. `scale` is β/λ, which turns next quarter's marginal utility into Λ."""
    stride = TABULATED * (count + 1)
    plain = payoff = bond = prices = repaid = defaulted = recovered = banker = banker_payoff = risk = 0.0
    for k in range(count + 4 if has_banks else 2):
        shock, chance = outcomes.shocks[k], outcomes.chances[k]
        if chance == 0:
            continue
        default = has_banks and k >= count + 2
        first = TABULATED * (0 if not has_banks else count if default else min(k, count - 1))
        next_payoff = _at(ahead, stride, first + PAYOFF, shock)
        discount = chance * _at(ahead, stride, first + MARGINAL_UTILITY, shock)
        plain += chance * next_payoff
        payoff += discount * next_payoff
        bond += chance * _at(ahead, stride, first + NOMINAL_UTILITY, shock)
        prices += chance * _at(ahead, stride, first + PRICE_PRESSURE, shock)
        if default:
            risk += chance
            defaulted += discount
            recovered += discount * next_payoff
        else:
            weight = chance * _at(ahead, stride, first + BANKER_UTILITY, shock)
            repaid += discount
            banker += weight
            banker_payoff += weight * next_payoff
    return Expectations(
        scale * (repaid + defaulted), plain, scale * payoff, scale * bond, scale * prices,
        scale * repaid, scale * recovered, scale * banker, scale * banker_payoff, risk,
    )  # fmt: skip


@kernel
def _build_rule(p: Parameters, ahead: Array, net_worths: Array, share: float, debt: float, outcomes: Outcomes) -> None:
    count = len(net_worths)
    stride = TABULATED * (count + 1)
    for j in range(count + 1):
        target = required_payoff(p, net_worths[j], share, debt) if j < count else debt
        column = TABULATED * j + PAYOFF
        outcomes.shocks[j] = shock_reaching(target, ahead[column], ahead[column + stride], ahead[column + 2 * stride])
    _weigh_landings(p, outcomes, count, outcomes.shocks[count])


@batch_kernel
def node_residuals(
    p: Parameters, axes: Axes, nodes: Array, tomorrow: Tomorrow, policies: Array, which: Indices
) -> tuple[Array, Array]:
    """Equations (8) to (12) and (14) at the nodes `which`, one row of `policies` each, and what is reported."""
    count = len(tomorrow.net_worth)
    errors, reported = np.empty((len(which), POLICIES)), np.empty((len(which), REPORTED))
    powers, ahead = np.empty(axes.capital_nodes), np.empty(tomorrow.table.shape[1])
    outcomes = Outcomes(np.empty(count + 4), np.empty(count + 4))

    for i in range(len(which)):
        node = which[i]
        log_capital, net_worth = nodes[node, 0], nodes[node, 2]
        inflation, franchise = policies[i, INFLATION], policies[i, FRANCHISE]
        share, debt, has_banks = policies[i, SHARE], policies[i, DEBT], net_worth > 0
        real = real_side(p, log_capital, nodes[node, 1], policies[i, LOG_PRICE], policies[i, LOG_CONSUMPTION], inflation)

        position, powers[0] = (math.log(real.next_capital) - axes.capital_middle) / axes.capital_reach, 1.0
        for power in range(1, len(powers)):
            powers[power] = powers[power - 1] * position
        weigh_rows(tomorrow.table, node // (count + 1) % axes.quality_nodes * len(powers), powers, ahead)
        if has_banks:
            _build_rule(p, ahead, tomorrow.net_worth, share, debt, outcomes)
        else:  # nobody can default, and entrants start on the first slice
            _place_pair(outcomes, 0, NOTHING, EVERYTHING)
        expected = _expect(ahead, outcomes, count, has_banks, p.discount / real.marginal_utility)

        errors[i, 0], errors[i, 1], errors[i, 2] = market_residuals(p, real, inflation, share, expected)
        if has_banks:
            leverage = real.price * share * real.next_capital / (net_worth * math.exp(log_capital))
            value = franchise_value(real.price, debt, expected)
            slack, gain = value - p.divertible_share, GAIN_WEIGHT * leverage_gain(real.price, expected)
            errors[i, 3] = deposit_residual(real.price, leverage, debt, expected)
            errors[i, 4], errors[i, 5] = value - franchise, min(slack, gain)
            reported[i, TIGHTNESS], reported[i, LEVERAGE] = gain - slack, leverage
        else:
            errors[i, 3], errors[i, 4], errors[i, 5] = debt, franchise, share
            reported[i, TIGHTNESS] = reported[i, LEVERAGE] = 0.0
        reported[i, DEFAULT_RISK] = expected.default_probability
        reported[i, SAFE_RATE] = 1 / expected.discount
        reported[i, EXCESS_RETURN] = expected.plain_payoff / real.price - 1 / expected.discount
    return errors, reported
