"""The solver's expectations over next quarter, and the residuals that follow from them.

Next quarter is tabulated on each slice as a quadratic in the innovation. The fixed point (6) can then be inverted:
each slice has one innovation that lands banks on it. The lowest of these is the insolvency threshold, and the slice
without banks gives the run threshold. Integrands are linear between landings and get exact normal weights, so
probabilities move continuously with today's choices.
"""

import math
from typing import NamedTuple

import numpy as np

from ...solvers.approximation.interpolation import fill_powers, rising_root
from ...solvers.approximation.quadrature import EVERYTHING, FAR, NOTHING, place_pair, tail_moments, upper_weight
from ...solvers.runtime.kernels import batch_kernel, kernel
from ...solvers.simd.instructions import LANES
from ...solvers.simd.weighted_sums import weigh_rows
from ...solvers.types import Array, Indices, Triple
from .equations import (
    DEBT,
    FRANCHISE,
    INFLATION,
    LOG_CONSUMPTION,
    LOG_PRICE,
    POLICIES,
    SHARE,
    Expectations,
    RealSide,
    bank_assets,
    deposit_residual,
    franchise_value,
    incentive_margins,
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

# μ is flatter in the bank share than ψ/ℓ is. On a common scale their difference has no sharp kink to interpolate.
GAIN_WEIGHT = 4.0

# Where each pair of outcomes starts, after the slices with banks.
ABOVE, DEFAULT, ENTRY = 0, 2, 4


class Tomorrow(NamedTuple):
    table: Array  # rows: today's quality node × power of capital; columns: power of ε × what is tabulated × outcome
    net_worth: Array


class Rule(NamedTuple):
    """A quadrature rule over the outcomes of `outcome_slices`, and the room to build it."""

    shocks: Array
    chances: Array
    lowest: Array  # of the landings on this slice and those above
    mass: Array  # E[1; ε below that and no run]
    moment: Array  # E[ε; the same]
    passed_up: Array  # the chance that an interval gives to its upper end


class Sums(NamedTuple):
    """Over some outcomes, weighted by their chances."""

    chance: float
    plain_payoff: float  # X
    utility: float  # λ
    payoff: float  # λX
    nominal: float
    pressure: float
    banker: float
    banker_payoff: float


def outcome_slices(count: int) -> Indices:
    """The slice that each outcome ends on. Giving every outcome a column of its own lets the sums vectorise.

    First come the `count` slices with banks, and then three pairs: above the top slice, default, and entry after
    a default. The rest is padding.
    """
    slices = [*range(count), *[max(count - 1, 0)] * 2, count, count, 0, 0]
    return np.array(slices + [0] * (-len(slices) % LANES))


@batch_kernel
def tabulate(p: Parameters, nodes: Array, policies: Array) -> Array:
    values = np.empty((len(nodes), TABULATED))
    for i in range(len(nodes)):
        inflation, net_worth = policies[i, INFLATION], nodes[i, 2] * math.exp(nodes[i, 0])
        real = real_side(p, nodes[i, 0], nodes[i, 1], policies[i, LOG_PRICE], policies[i, LOG_CONSUMPTION], inflation)
        value = policies[i, FRANCHISE] * bank_assets(real, policies[i, SHARE]) / net_worth if net_worth > 0 else 0.0
        values[i, PAYOFF] = real.payoff
        values[i, MARGINAL_UTILITY] = real.marginal_utility
        values[i, NOMINAL_UTILITY] = real.marginal_utility / (1 + inflation)
        values[i, PRICE_PRESSURE] = real.marginal_utility * inflation * (1 + inflation) * real.output
        values[i, BANKER_UTILITY] = real.marginal_utility * (1 - p.bank_survival + p.bank_survival * value)
    return values


@kernel
def _unless_run(p: Parameters, shock: float, run_threshold: float, fragile: Triple) -> Triple:
    """Tail moments below `shock`, less the part that a sunspot turns into a run."""
    below = tail_moments(shock)
    lost, chance = below if shock < run_threshold else fragile, p.sunspot_probability
    return below[0] - chance * lost[0], below[1] - chance * lost[1], below[2] - chance * lost[2]


@kernel
def _build_rule(p: Parameters, ahead: Array, net_worths: Array, share: float, debt: float, rule: Rule) -> None:
    shocks, chances, lowest, mass, moment, passed_up = rule
    count, level, slope, curvature = len(net_worths), ahead[0, PAYOFF], ahead[1, PAYOFF], ahead[2, PAYOFF]
    run_threshold = rising_root(debt, (level[count + DEFAULT], slope[count + DEFAULT], curvature[count + DEFAULT]))
    fragile = tail_moments(run_threshold)
    for j in range(count):
        shocks[j] = rising_root(required_payoff(p, net_worths[j], share, debt), (level[j], slope[j], curvature[j]))

    # A shock that fits several net worths goes to the highest, so each slice gets only what those above have left.
    least = np.inf
    for j in range(count - 1, -1, -1):
        least = lowest[j] = min(least, shocks[j])
    for j in range(count):
        mass[j], moment[j], _ = _unless_run(p, lowest[j], run_threshold, fragile)
    for j in range(count - 1):
        between, width = mass[j + 1] - mass[j], max(shocks[j + 1] - lowest[j], 1e-9)
        passed_up[j + 1] = upper_weight(between, moment[j + 1] - moment[j], lowest[j], width)
        chances[j] = between - passed_up[j + 1]
    passed_up[0] = chances[count - 1] = 0.0
    for j in range(count):
        chances[j] += passed_up[j]

    above = _unless_run(p, shocks[count - 1], run_threshold, fragile)
    place_pair(shocks, chances, count + ABOVE, above, _unless_run(p, FAR, run_threshold, fragile))
    # What lies below every landing is insolvency, and the runs that were taken out join it.
    left, chance = _unless_run(p, least, run_threshold, fragile), p.sunspot_probability
    default = left[0] + chance * fragile[0], left[1] + chance * fragile[1], left[2] + chance * fragile[2]
    place_pair(shocks, chances, count + DEFAULT, NOTHING, default)


@kernel
def _at(ahead: Array, what: int, outcome: int, shock: float) -> float:
    return ahead[0, what, outcome] + shock * (ahead[1, what, outcome] + shock * ahead[2, what, outcome])


@kernel
def _sum(ahead: Array, rule: Rule, first: int, stop: int) -> Sums:
    total = plain_payoff = utility = payoff = nominal = pressure = banker = banker_payoff = 0.0
    for k in range(np.uintp(first), np.uintp(stop)):  # unsigned, or checks for negative indices triple the cost
        shock, chance = rule.shocks[k], rule.chances[k]
        next_payoff = _at(ahead, PAYOFF, k, shock)
        households = chance * _at(ahead, MARGINAL_UTILITY, k, shock)
        bankers = chance * _at(ahead, BANKER_UTILITY, k, shock)
        total += chance
        plain_payoff += chance * next_payoff
        utility += households
        payoff += households * next_payoff
        nominal += chance * _at(ahead, NOMINAL_UTILITY, k, shock)
        pressure += chance * _at(ahead, PRICE_PRESSURE, k, shock)
        banker += bankers
        banker_payoff += bankers * next_payoff
    return Sums(total, plain_payoff, utility, payoff, nominal, pressure, banker, banker_payoff)


@kernel
def _discount(normal: Sums, default: Sums, scale: float) -> Expectations:
    """`scale` is β/λ, which turns next quarter's marginal utility into Λ."""
    return Expectations(
        scale * (normal.utility + default.utility),
        normal.plain_payoff + default.plain_payoff,
        scale * (normal.payoff + default.payoff),
        scale * (normal.nominal + default.nominal),
        scale * (normal.pressure + default.pressure),
        scale * normal.utility,
        scale * default.payoff,
        scale * normal.banker,
        scale * normal.banker_payoff,
        default.chance,
    )


@kernel
def _node_errors(
    p: Parameters, real: RealSide, net_worth: float, policy: Array, expected: Expectations, errors: Array, report: Array
) -> None:
    """Equations (8) to (12) and both sides of (14). `net_worth` is N, in goods."""
    share, debt = policy[SHARE], policy[DEBT]
    errors[0], errors[1], errors[2] = market_residuals(p, real, policy[INFLATION], share, expected)
    if net_worth > 0:
        leverage = bank_assets(real, share) / net_worth
        slack, gain = incentive_margins(p, real.price, debt, expected)
        gain *= GAIN_WEIGHT
        errors[3] = deposit_residual(real.price, leverage, debt, expected)
        errors[4], errors[5], errors[6] = franchise_value(real.price, debt, expected) - policy[FRANCHISE], slack, gain
        report[TIGHTNESS], report[LEVERAGE] = gain - slack, leverage
    else:
        errors[3], errors[4], errors[5], errors[6] = debt, policy[FRANCHISE], -share, -share
        report[TIGHTNESS] = report[LEVERAGE] = 0.0
    report[DEFAULT_RISK] = expected.default_probability
    report[SAFE_RATE] = 1 / expected.discount
    report[EXCESS_RETURN] = expected.plain_payoff / real.price - 1 / expected.discount


@batch_kernel
def node_residuals(
    p: Parameters, axes: Axes, nodes: Array, tomorrow: Tomorrow, policies: Array, which: Indices
) -> tuple[Array, Array]:
    """The errors at the nodes `which`, each with its own row of `policies`, and what is reported."""
    count, width = len(tomorrow.net_worth), tomorrow.table.shape[1] // (3 * TABULATED)
    errors, reported = np.empty((len(which), POLICIES + 1)), np.empty((len(which), REPORTED))
    powers, flat, room = np.empty(axes.capital_nodes), np.empty(tomorrow.table.shape[1]), np.empty((6, width))
    ahead, rule = flat.reshape((3, TABULATED, width)), Rule(room[0], room[1], room[2], room[3], room[4], room[5])
    place_pair(rule.shocks, rule.chances, count + ENTRY, NOTHING, EVERYTHING)
    normal = default = never = Sums(0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0)
    summed_for = -1, 0.0, 0.0, 0.0

    for i in range(len(which)):
        node, policy = which[i], policies[i]
        log_capital, log_quality, net_worth = nodes[node, 0], nodes[node, 1], nodes[node, 2]
        real = real_side(p, log_capital, log_quality, policy[LOG_PRICE], policy[LOG_CONSUMPTION], policy[INFLATION])

        # Next quarter depends on three of the six policies, so a Jacobian's other columns can share their sums.
        carried = node, policy[LOG_PRICE], policy[DEBT], policy[SHARE]
        if carried != summed_for:
            summed_for = carried
            fill_powers((math.log(real.next_capital) - axes.capital_middle) / axes.capital_reach, powers)
            weigh_rows(tomorrow.table, node // (count + 1) % axes.quality_nodes * len(powers), powers, flat)
            first, stop, default = count + ENTRY, count + ENTRY + 2, never
            if net_worth > 0:
                _build_rule(p, ahead, tomorrow.net_worth, policy[SHARE], policy[DEBT], rule)
                first, stop, default = 0, count + DEFAULT, _sum(ahead, rule, count + DEFAULT, count + ENTRY)
            normal = _sum(ahead, rule, first, stop)

        expected = _discount(normal, default, p.discount / real.marginal_utility)
        _node_errors(p, real, net_worth * math.exp(log_capital), policy, expected, errors[i], reported[i])
    return errors, reported
