"""The equilibrium conditions, numbered as in `explanation.md`. A prime there is `next_` here."""

import math
from typing import NamedTuple

from ...solvers.runtime.kernels import kernel
from .parameters import Parameters

# The six policies, as solved for. Default risk depends on debt almost alone, so it stands in for the deposit rate.
# FRANCHISE is ψ/ℓ, the bank's value per unit of assets, which stays near θ while ψ and ℓ explode after a default.
LOG_CONSUMPTION, INFLATION, FRANCHISE, LOG_PRICE, DEBT, SHARE = range(6)
POLICIES = 6


class RealSide(NamedTuple):
    price: float  # Q
    consumption: float  # C
    marginal_utility: float  # λ
    investment: float  # I
    next_capital: float  # S′
    output: float  # Y
    log_hours: float  # log L
    marginal_cost: float  # MC
    payoff: float  # X


class Expectations(NamedTuple):
    """Probability-weighted sums over next quarter. Eᴺ covers outcomes without a default and Eᴰ those with one."""

    discount: float  # E[Λ]
    plain_payoff: float  # E[X′]
    payoff: float  # E[Λ X′]
    bond: float  # E[Λ / π′]
    prices: float  # E[Λ (π′ − 1) π′ Y′]
    repaid: float  # Eᴺ[Λ]
    recovered: float  # Eᴰ[Λ X′]
    banker: float  # Eᴺ[Ω]
    banker_payoff: float  # Eᴺ[Ω X′]
    default_probability: float


@kernel
def next_log_quality(p: Parameters, log_quality: float, shock: float) -> float:
    """Equation (1)."""
    return p.quality_persistence * log_quality + p.quality_shock_sd * shock


@kernel
def real_side(
    p: Parameters, log_capital: float, log_quality: float, log_price: float, log_consumption: float, inflation: float
) -> RealSide:
    """Equations (2) to (4). `inflation` is net: π − 1."""
    alpha, delta, eta = p.capital_share, p.depreciation, p.price_elasticity
    price, consumption = math.exp(log_price), math.exp(log_consumption)
    marginal_utility = math.exp(-p.risk_aversion * log_consumption)
    quality, effective = math.exp(log_quality), math.exp(log_quality + log_capital)

    investment = delta * math.exp(log_price / eta) * effective
    next_capital = (1 - delta) * effective + (investment / price - eta * delta * effective) / (1 - eta)

    output = (consumption + investment + p.government) / (1 - p.price_adjustment * inflation * inflation / 2)
    log_hours = (math.log(output) - alpha * (log_quality + log_capital)) / (1 - alpha)
    marginal_cost = math.exp((1 + p.inverse_frisch) * log_hours) / ((1 - alpha) * output * marginal_utility)

    payoff = quality * (alpha * marginal_cost * output / effective + (1 - delta) * price)
    return RealSide(
        price, consumption, marginal_utility, investment, next_capital, output, log_hours, marginal_cost, payoff
    )


@kernel
def bank_assets(real: RealSide, share: float) -> float:
    """ℓN, by (5)."""
    return real.price * share * real.next_capital


@kernel
def debt_due(deposit_rate: float, price: float, leverage: float) -> float:
    """d, by (5)."""
    return deposit_rate * price * (1 - 1 / leverage)


@kernel
def next_net_worth(p: Parameters, next_payoff: float, share: float, debt: float) -> float:
    """Equation (6)."""
    return p.bank_survival * share * (next_payoff - debt) + p.startup_funds


@kernel
def required_payoff(p: Parameters, next_net_worth: float, share: float, debt: float) -> float:
    """Equation (6), inverted: the payoff that leaves banks with this net worth per unit of capital."""
    return debt + (next_net_worth - p.startup_funds) / (p.bank_survival * share)


@kernel
def run_probability(p: Parameters, insolvent: float, unrecovered: float) -> float:
    """The second term of (7), from the chances of the shocks below which banks are insolvent, and x′ < 1."""
    return p.sunspot_probability * max(unrecovered - insolvent, 0.0)


@kernel
def policy_rate(p: Parameters, inflation: float, marginal_cost: float) -> float:
    """The Taylor rule of (9), gross."""
    cost_gap = marginal_cost * p.substitution / (p.substitution - 1)
    return math.exp(p.inflation_response * math.log(1 + inflation) + p.cost_response * math.log(cost_gap)) / p.discount


@kernel
def market_residuals(
    p: Parameters, real: RealSide, inflation: float, share: float, expected: Expectations
) -> tuple[float, float, float]:
    """Equations (8) to (10), which hold with or without banks.

    The floor at zero on the holding cost is left out: it would leave Newton's method with no slope in the share,
    and banks stop short of it, because they dislike risk more than households do.
    """
    holding_cost = p.household_cost * (1 - share - p.household_free_share) / real.marginal_utility
    capital = expected.payoff / (real.price + holding_cost) - 1
    bond = policy_rate(p, inflation, real.marginal_cost) * expected.bond - 1

    cost_pressure = p.substitution * real.marginal_cost - (p.substitution - 1)
    repricing = p.price_adjustment * (inflation * (1 + inflation) - expected.prices / real.output)
    # In units of inflation when prices are sticky, and of marginal cost when they are flexible.
    return capital, bond, (cost_pressure - repricing) / (p.price_adjustment + p.substitution)


@kernel
def deposit_residual(price: float, leverage: float, debt: float, expected: Expectations) -> float:
    """Equation (11), per unit of assets."""
    return (debt * expected.repaid + expected.recovered) / price - (1 - 1 / leverage)


@kernel
def franchise_value(price: float, debt: float, expected: Expectations) -> float:
    """ψ/ℓ, by (12)."""
    return (expected.banker_payoff - debt * expected.banker) / price


@kernel
def leverage_gain(price: float, expected: Expectations) -> float:
    """μ, by (13): what more leverage is worth to a bank, once depositors have repriced its debt."""
    return expected.banker_payoff / price - (1 - expected.recovered / price) * expected.banker / expected.repaid


@kernel
def incentive_margins(p: Parameters, price: float, debt: float, expected: Expectations) -> tuple[float, float]:
    """The two terms of (14), of which the lesser is zero."""
    return franchise_value(price, debt, expected) - p.divertible_share, leverage_gain(price, expected)
