"""The solver's expectations over next quarter, and the residuals that follow from them."""

import math
from typing import NamedTuple

import numpy as np

from ...solvers.approximation.interpolation import fill_powers
from ...solvers.runtime.kernels import batch_kernel, kernel
from ...solvers.types import Array, Indices
from . import equations as eq
from .equations import Banks, Books, Expectations, RealSide
from .equity_path import EquityPath, empty_equity_path, fill_equity_path
from .grid import CAPITAL_SCALE, Axes, on_grid
from .parameters import Parameters
from .threshold_shocks import (
    BELOW,
    BEYOND,
    FORECAST,
    MARGINAL_UTILITY,
    NOMINAL_UTILITY,
    PAYOFF,
    PRICE_PRESSURE,
    RETAIL_WORTH,
    SHADOW_WORTH,
    TABULATED,
    Rule,
    at,
    empty_rule,
    find_shocks,
    weigh,
)

# What is reported beside the residuals. TIGHTNESS is positive where the retail constraint binds. REGIME says on which
# side of each kink in the fees and the facility a node is. Last come the expectations of the two FORECAST columns.
TIGHTNESS, WHOLESALE_RATE, AAA, BAA, LEVERAGE, LOSS, RETAIL_DISCOUNT, REGIME, FORECASTS = range(9)
REPORTED = 10

MARGIN_WEIGHT = 8.0  # puts retail banks' margin on the scale of their constraint's slack


class Sums(NamedTuple):
    """Over next quarter's outcomes, weighted by their probabilities."""

    plain_payoff: float
    utility: float
    payoff: float
    nominal: float
    pressure: float
    shadow_value: float
    retail: float
    retail_value: float
    retail_payoff: float
    retail_recovery: float
    first_forecast: float
    second_forecast: float


@batch_kernel
def tabulate(p: Parameters, nodes: Array, policies: Array) -> Array:
    values = np.zeros((len(nodes), TABULATED))
    for i in range(len(nodes)):
        policy, inflation = policies[i], policies[i, eq.INFLATION]
        real = eq.real_side(p, nodes[i, 0], nodes[i, 1], policy)
        shadow = eq.net_worth(p, p.shadow_exit, nodes[i, 2], real.quality)
        assets = real.price * policy[eq.SHADOW_SHARE] * real.growth
        values[i, PAYOFF] = real.payoff
        values[i, MARGINAL_UTILITY] = real.marginal_utility
        values[i, NOMINAL_UTILITY] = real.marginal_utility / (1 + inflation)
        values[i, PRICE_PRESSURE] = real.marginal_utility * inflation * (1 + inflation) * real.output
        values[i, SHADOW_WORTH] = real.marginal_utility * eq.shadow_franchise(p, assets, shadow)
        values[i, RETAIL_WORTH] = real.marginal_utility * policy[eq.FRANCHISE] * real.growth
    return values


@kernel
def _add_outcome(
    p: Parameters,
    axes: Axes,
    books: Books,
    quality: float,
    equity_path: EquityPath,
    count: int,
    rule: Rule,
    k: int,
    s: Sums,
) -> Sums:
    point = np.uintp(k if k < count else 0 if k < count + BELOW else count - 1)
    ahead, slice_, shock, probability = (
        rule.ahead[point],
        equity_path.slices[point],
        rule.shocks[k],
        rule.probabilities[k],
    )
    payoff, utility = at(ahead, PAYOFF, shock), at(ahead, MARGINAL_UTILITY, shock)
    recovery, shadow_equity, retail_equity = eq.next_equity(books, payoff)

    next_quality = quality * (1 + p.quality_shock_sd * shock)
    shadow_worth = eq.net_worth(p, p.shadow_exit, axes.slices[slice_], next_quality)
    retail_worth = eq.net_worth(p, p.retail_exit, on_grid(axes, slice_, equity_path.retail_equity[point]), next_quality)
    shadow = p.shadow_exit * utility + (1 - p.shadow_exit) * at(ahead, SHADOW_WORTH, shock) / shadow_worth
    retail = probability * (
        p.retail_exit * utility + (1 - p.retail_exit) * at(ahead, RETAIL_WORTH, shock) / retail_worth
    )
    if p.constrained and k >= count + BELOW:  # retail banks have failed, and their owners no longer care
        retail = 0.0
    return Sums(
        s.plain_payoff + probability * payoff,
        s.utility + probability * utility,
        s.payoff + probability * utility * payoff,
        s.nominal + probability * at(ahead, NOMINAL_UTILITY, shock),
        s.pressure + probability * at(ahead, PRICE_PRESSURE, shock),
        s.shadow_value + probability * shadow * shadow_equity,
        s.retail + retail,
        s.retail_value + retail * retail_equity,
        s.retail_payoff + retail * payoff,
        s.retail_recovery + retail * recovery,
        s.first_forecast + probability * at(ahead, FORECAST, shock),
        s.second_forecast + probability * at(ahead, FORECAST + 1, shock),
    )


@kernel
def _integrate(
    p: Parameters,
    axes: Axes,
    table: Array,
    today: int,
    quality: float,
    books: Books,
    equity_path: EquityPath,
    rule: Rule,
) -> Sums:
    """Over the panic, whose first shock is the threshold (10), and then over all else. `quality` is Z′ at ε = 0."""
    sums, threshold = Sums(0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0), -np.inf
    probability, taken = p.sunspot_probability, (0.0, 0.0, 0.0)
    for branch in range(0 if books.shadow_share > 0 and probability > 0 else 1, 2):
        count = find_shocks(
            axes, table, today, equity_path, fill_equity_path(axes, books, branch == 0, equity_path), rule
        )
        share, whole = 1 - probability, (1 - taken[0], -taken[1], 1 - taken[2])
        if branch == 0:
            taken = probability * rule.tails[0, 0], probability * rule.tails[1, 0], probability * rule.tails[2, 0]
            threshold, share, whole = rule.shocks[0], probability, taken
        weigh(rule, count, threshold, taken, share, whole)
        for k in range(count + BEYOND):
            if rule.probabilities[k] > 1e-11:
                sums = _add_outcome(p, axes, books, quality, equity_path, count, rule, k, sums)
    return sums


@kernel
def _node_errors(
    p: Parameters, real: RealSide, banks: Banks, policy: Array, s: Sums, errors: Array, report: Array
) -> None:
    """Equations (11) to (16), ending in both sides of (15)."""
    scale, deposit_rate, share = p.discount / real.marginal_utility, policy[eq.DEPOSIT_RATE], policy[eq.SHADOW_SHARE]
    expected = Expectations(
        scale * s.utility, scale * s.payoff, scale * s.nominal, scale * s.pressure, scale * s.shadow_value,
        scale * s.retail_value, s.retail_payoff / s.retail, s.retail_recovery / s.retail,
    )  # fmt: skip
    errors[0], errors[1], errors[2], errors[3] = eq.market_residuals(p, real, policy, expected)
    margin, errors[4] = eq.retail_margins(p, banks, deposit_rate, expected)
    errors[5], errors[6], report[LEVERAGE] = expected.retail_value - policy[eq.FRANCHISE], share, 0.0
    if banks.shadow_net_worth > 0:
        assets = real.price * share
        errors[6] = (expected.shadow_value - eq.shadow_franchise(p, assets, banks.shadow_net_worth)) / assets
        report[LEVERAGE] = assets / banks.shadow_net_worth
    gain = MARGIN_WEIGHT * margin
    slack = eq.retail_slack(p, banks, expected) if p.constrained else gain
    errors[7], errors[8] = slack, gain

    report[TIGHTNESS], report[WHOLESALE_RATE] = gain - slack, banks.wholesale_rate
    report[AAA] = s.plain_payoff / banks.retail_price - deposit_rate
    report[BAA] = s.plain_payoff / real.price - deposit_rate
    report[LOSS], report[RETAIL_DISCOUNT] = 1 - expected.retail_recovery, scale * s.retail
    report[FORECASTS], report[FORECASTS + 1] = s.first_forecast, s.second_forecast
    borrowed = real.price * banks.books.shadow_share - banks.shadow_net_worth
    wider = banks.wholesale_rate - deposit_rate + 1e-8
    lends_more = eq.facility(p, real.price, wider, borrowed) > banks.facility + 1e-12
    households_pay = 1 - share - policy[eq.RETAIL_SHARE] > p.household_free_share
    report[REGIME] = households_pay + 2 * (banks.retail_price > real.price) + 4 * lends_more


@batch_kernel
def node_residuals(
    p: Parameters, axes: Axes, nodes: Array, table: Array, policies: Array, which: Indices
) -> tuple[Array, Array]:
    """The errors at the nodes `which`, each with its own row of `policies`, and what is reported."""
    errors, reported = np.empty((len(which), eq.POLICIES + 1)), np.empty((len(which), REPORTED))
    equity_path = empty_equity_path(axes)
    rule = empty_rule(len(equity_path.payoffs), axes.capital_nodes)
    sums = Sums(0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0)
    summed_for = -1, 0.0, Books(0.0, 0.0, 0.0, 0.0, 0.0)

    for i in range(len(which)):
        node, policy = nodes[which[i]], policies[i]
        real = eq.real_side(p, node[0], node[1], policy)
        banks = eq.balance_sheets(p, real, node[2], node[3], policy, node[4] > 0)
        carried = which[i], real.growth, banks.books
        if carried != summed_for:  # some of a Jacobian's columns leave next quarter as it was
            summed_for = carried
            fill_powers((node[0] + math.log(real.growth) - axes.capital_middle) / CAPITAL_SCALE, rule.powers)
            today = which[i] // (len(axes.slices) * axes.retail_nodes) % axes.quality_nodes
            quality = math.exp(eq.next_log_quality(p, node[1], 0.0))
            sums = _integrate(p, axes, table, today, quality, banks.books, equity_path, rule)
        _node_errors(p, real, banks, policy, sums, errors[i], reported[i])
    return errors, reported
