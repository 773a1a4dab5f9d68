"""The equilibrium conditions, numbered as in `explanation.md`. A prime there is `next_` here.

Balance sheets are per unit of the capital that they finance, S′. So is the equity that they turn into next quarter.
The solver gives these functions floats and the step gives them lanes, so they choose with `where`.
"""

import math
from typing import NamedTuple

from ...solvers.approximation.quadrature import normal_cdf
from ...solvers.runtime.kernels import kernel
from ...solvers.simd.lanes import where
from ...solvers.types import Array
from .parameters import Parameters

# The eight policies, as solved for. Default risk depends on shadow banks' debt almost alone, so DEBT stands in for the
# wholesale rate, except in a panic, when there is no debt and it is the rate itself. FRANCHISE is ΩᴿNᴿ/S′, which stays
# smooth while Ωᴿ explodes.
LOG_CONSUMPTION, INFLATION, FRANCHISE, LOG_PRICE, DEPOSIT_RATE, DEBT, SHADOW_SHARE, RETAIL_SHARE = range(8)
POLICIES = 8

# With no slope below both free shares, nothing would say how households and retail banks divide their capital.
FEE_LEAK = 0.02


class RealSide(NamedTuple):
    price: float  # Q
    consumption: float  # C
    marginal_utility: float  # λ
    investment: float  # I
    growth: float  # S′/S
    output: float  # Y
    log_hours: float  # log L
    marginal_cost: float  # MC
    quality: float  # Z
    payoff: float  # X


class Books(NamedTuple):
    """All that next quarter's equity depends on, apart from the payoff."""

    shadow_share: float  # aS
    debt: float  # d: the payoff at which shadow banks can just repay
    retail_share: float  # aR
    wholesale_due: float  # Rᴮb
    deposits_due: float  # RᴰD


class Banks(NamedTuple):
    shadow_net_worth: float
    retail_net_worth: float
    retail_price: float  # Q + fᴿ
    wholesale_rate: float  # Rᴮ
    facility: float  # M
    retail_assets: float  # as the constraint weighs them
    books: Books


class Expectations(NamedTuple):
    discount: float  # E[Λ]
    payoff: float  # E[Λ X′]
    bond: float  # E[Λ / π′]
    prices: float  # E[Λ (π′ − 1) π′ Y′]
    shadow_value: float  # E[Ω̃ˢ eˢ′]
    retail_value: float  # E[Ω̃ᴿ eᴿ′]
    retail_payoff: float  # E[Ω̃ᴿ X′] / E[Ω̃ᴿ]
    retail_recovery: float  # E[Ω̃ᴿ min(x′, 1)] / E[Ω̃ᴿ]


@kernel
def next_log_quality(p: Parameters, log_quality: float, shock: float) -> float:
    """Equation (1)."""
    return p.quality_persistence * log_quality + p.quality_shock_sd * (shock - p.quality_shock_sd)


@kernel
def real_side(p: Parameters, log_capital: float, log_quality: float, policy: Array) -> RealSide:
    """Equations (2) to (4). Inflation is net: π − 1."""
    alpha, theta, log_effective = p.capital_share, p.price_elasticity, log_capital + log_quality
    price, consumption = math.exp(policy[LOG_PRICE]), math.exp(policy[LOG_CONSUMPTION])
    quality, effective = math.exp(log_quality), math.exp(log_effective)
    marginal_utility = math.exp(-p.risk_aversion * policy[LOG_CONSUMPTION])

    rate = p.depreciation * math.exp(policy[LOG_PRICE] / theta)
    growth = quality * (1 + (rate / price - p.depreciation) / (1 - theta))

    output = (consumption + rate * effective + p.government) / (1 - p.price_adjustment * policy[INFLATION] ** 2 / 2)
    log_hours = (math.log(output) - alpha * log_effective) / (1 - alpha)
    wage_bill = p.labour_weight * math.exp((1 + p.inverse_frisch) * log_hours) / marginal_utility
    payoff = quality * (alpha / (1 - alpha) * wage_bill / effective + (1 - p.depreciation) * price)
    cost = wage_bill / ((1 - alpha) * output)
    return RealSide(
        price, consumption, marginal_utility, rate * effective, growth, output, log_hours, cost, quality, payoff
    )


@kernel
def fee(cost: float, excess_share: float, marginal_utility: float) -> float:
    """Equation (5)."""
    return cost * max(excess_share, FEE_LEAK * excess_share) / marginal_utility


@kernel
def net_worth(p: Parameters, exit_rate: float, equity: float, quality: float) -> float:
    """Equation (9), per unit of last quarter's capital."""
    return (1 - exit_rate) * equity + p.startup_funds * quality


@kernel
def facility(p: Parameters, price: float, spread: float, borrowed: float) -> float:
    """Equation (17). `spread` is Rᴮ − Rᴰ, and nothing is `borrowed` in a panic."""
    offered = p.liquidity_facility * max(400 * spread - p.facility_trigger, 0.0)
    in_the_market = min(price * min(offered, p.facility_limit), p.facility_market_limit * borrowed)
    lent: float = where(borrowed > 0, in_the_market, price * min(offered, p.facility_panic_limit))
    return lent


@kernel
def balance_sheets(
    p: Parameters, real: RealSide, shadow_equity: float, retail_equity: float, policy: Array, panic: bool
) -> Banks:
    """Equations (6) and (7), given what each sector's incumbents are worth at the start of the quarter."""
    shadow_share, retail_share = where(panic, 0.0, policy[SHADOW_SHARE]), policy[RETAIL_SHARE]
    shadow = where(panic, 0.0, net_worth(p, p.shadow_exit, shadow_equity, real.quality) / real.growth)
    borrowed, debt = real.price * shadow_share - shadow, where(panic, 0.0, policy[DEBT])
    rate = where(panic, policy[DEBT], debt * shadow_share / borrowed)

    public = facility(p, real.price, rate - policy[DEPOSIT_RATE], borrowed)
    retail_price = real.price + fee(p.retail_cost, retail_share - p.retail_free_share, real.marginal_utility)
    loans, lent = retail_price * retail_share, borrowed - public
    if not p.constrained:  # households put up whatever equity is needed, so the books leave nothing to remember
        none = 0.0 * retail_share
        books = Books(shadow_share, debt, none, none, none)
        return Banks(shadow, loans + lent, retail_price, rate, public, loans + lent, books)
    retail = net_worth(p, p.retail_exit, retail_equity, real.quality) / real.growth
    books = Books(shadow_share, debt, retail_share, rate * lent, policy[DEPOSIT_RATE] * (loans + lent - retail))
    return Banks(shadow, retail, retail_price, rate, public, loans + p.wholesale_weight * lent, books)


@kernel
def next_equity(books: Books, payoff: float) -> tuple[float, float, float]:
    """Equation (8): the share of wholesale debt that is repaid, and shadow and retail banks' equity."""
    recovery = where(payoff < books.debt, payoff / books.debt, 1.0)
    retail = books.retail_share * payoff + recovery * books.wholesale_due - books.deposits_due
    return recovery, books.shadow_share * max(payoff - books.debt, 0.0), max(retail, 0.0)


@kernel
def panic_probability(p: Parameters, threshold: float) -> float:
    """Equation (10), given the innovation at which X* = d."""
    return p.sunspot_probability * normal_cdf(threshold)


@kernel
def policy_rate(p: Parameters, inflation: float, marginal_cost: float) -> float:
    """The Taylor rule of (12), gross."""
    markup_gap = math.log(marginal_cost * p.substitution / (p.substitution - 1))
    return math.exp(p.inflation_response * math.log(1 + inflation) + p.cost_response * markup_gap) / p.discount


@kernel
def market_residuals(
    p: Parameters, real: RealSide, policy: Array, expected: Expectations
) -> tuple[float, float, float, float]:
    """Equations (11) to (13): capital, deposits, bonds and prices."""
    inflation, held = policy[INFLATION], 1 - policy[SHADOW_SHARE] - policy[RETAIL_SHARE]
    outlay = real.price + fee(p.household_cost, held - p.household_free_share, real.marginal_utility)
    cost_gap = real.marginal_cost - (p.substitution - 1) / p.substitution
    return (
        expected.payoff / outlay - 1,
        policy[DEPOSIT_RATE] * expected.discount - 1,
        policy_rate(p, inflation, real.marginal_cost) * expected.bond - 1,
        p.substitution / p.price_adjustment * cost_gap + expected.prices / real.output - inflation * (1 + inflation),
    )


@kernel
def shadow_franchise(p: Parameters, assets: float, shadow_net_worth: float) -> float:
    """ΩˢNˢ, by the constraint (14), which always binds."""
    return p.divertible_share * (assets - (1 - p.wholesale_divertible) * (assets - shadow_net_worth))


@kernel
def retail_slack(p: Parameters, banks: Banks, expected: Expectations) -> float:
    """The first term of (15)."""
    return expected.retail_value - p.divertible_share * banks.retail_assets


@kernel
def retail_margins(p: Parameters, banks: Banks, deposit_rate: float, expected: Expectations) -> tuple[float, float]:
    """m / E[Ω̃ᴿ], which is what another loan to firms is worth, and the error in (16)."""
    margin = expected.retail_payoff / banks.retail_price - deposit_rate
    return margin, expected.retail_recovery * banks.wholesale_rate - deposit_rate - p.wholesale_weight * margin
