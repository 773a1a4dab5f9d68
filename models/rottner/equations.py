"""The equilibrium conditions, numbered as in `explanation.md`. A prime there is `next_` here."""

import math
from typing import NamedTuple

from ...solvers.approximation.quadrature import normal_cdf
from ...solvers.runtime.kernels import kernel
from .parameters import Parameters

# The six policies, as stored. Run risk depends on debt almost alone, so it stands in for the deposit rate.
LOG_PRICE, LOG_CONSUMPTION, INFLATION, EQUITY_RATIO, LOG_DEBT, LOG_VALUE = range(6)
POLICIES = 6


class RealSide(NamedTuple):
    price: float  # Q
    consumption: float  # C
    investment: float  # I
    next_capital: float  # S′
    output: float  # Y
    marginal_cost: float  # MC
    payoff: float  # P


class Expectations(NamedTuple):
    """Probability-weighted sums over next quarter. M is the households' discount factor."""

    payoff: float  # E[M P′]
    bond: float  # E[M / Π′]
    prices: float  # E[M (Π′ − 1) Π′ Y′]
    deposit: float  # Eᴺ[M] + Eᴿ[M x′]
    incentive: float  # left side of (13) less its right side
    incentive_scale: float  # Eᴺ[M Ω′ P′] + Eᴿ[M P′]
    bank_profit: float  # Eᴺ[M Ω′ (P′ − d)]
    run_probability: float


@kernel
def entry_net_worth(p: Parameters) -> float:
    """n₀: new bankers' equity per unit of capital, which is all that banks have after a run."""
    return (1 - p.bank_survival) * p.startup_funds


@kernel
def next_volatility(p: Parameters, volatility: float, shock: float) -> float:
    """Equation (1)."""
    expected = p.volatility_mean + p.volatility_persistence * (volatility - p.volatility_mean)
    return expected + p.volatility_shock_sd * shock


@kernel
def next_tfp(p: Parameters, tfp: float, shock: float) -> float:
    """Equation (1)."""
    return p.tfp_mean + p.tfp_persistence * (tfp - p.tfp_mean) + p.tfp_shock_sd * shock


@kernel
def real_side(
    p: Parameters, capital: float, tfp: float, log_price: float, log_consumption: float, inflation: float
) -> RealSide:
    """Equations (2) to (4). `inflation` is net: Π − 1."""
    alpha, delta, eta = p.capital_share, p.depreciation, p.price_elasticity
    price, consumption = math.exp(log_price), math.exp(log_consumption)

    investment = delta * math.exp(log_price / eta) * capital
    next_capital = (1 - delta) * capital + (investment / price - eta * delta * capital) / (1 - eta)

    output = (consumption + investment + p.government) / (1 - p.price_adjustment * inflation**2 / 2)
    log_hours = (math.log(output / tfp) - alpha * math.log(capital)) / (1 - alpha)
    wage_bill = p.labour_weight * consumption * math.exp((1 + p.inverse_frisch) * log_hours)
    marginal_cost = wage_bill / ((1 - alpha) * output)

    payoff = alpha * marginal_cost * output / capital + (1 - delta) * price
    return RealSide(price, consumption, investment, next_capital, output, marginal_cost, payoff)


@kernel
def bank_share(real: RealSide, capital: float, net_worth: float, leverage: float) -> float:
    """Equation (5)."""
    return leverage * net_worth * capital / (real.price * real.next_capital)


@kernel
def next_net_worth(p: Parameters, next_payoff: float, share: float, debt: float) -> float:
    """Equation (6)."""
    return p.bank_survival * share * (next_payoff - debt) + entry_net_worth(p)


@kernel
def required_payoff(p: Parameters, next_net_worth: float, share: float, debt: float) -> float:
    """Equation (6), inverted: the payoff that leaves banks with this net worth."""
    return debt + (next_net_worth - entry_net_worth(p)) * (1 / (p.bank_survival * share))


@kernel
def recovery_ratio(fire_sale_payoff: float, debt: float) -> float:
    """Equation (7). The payoff is the one at n₀."""
    return fire_sale_payoff / debt


@kernel
def run_probability(p: Parameters, forced: float, fragile: float) -> float:
    """Equation (8), from the chances that (6) has no solution, and that it has one but x′ < 1."""
    return forced + p.sunspot_probability * fragile


@kernel
def tax_rate(p: Parameters, leverage: float) -> float:
    """Equation (15). This is aggregate leverage, so no bank's own conditions allow for its effect on the rate."""
    return p.tax + p.tax_slope * max(leverage - p.tax_pivot, 0.0)


@kernel
def holding_cost(p: Parameters, share: float, consumption: float) -> float:
    """What one more unit of capital costs a household beyond its price, in (9)."""
    return p.household_cost * (1 - share - p.household_free_share) * consumption


@kernel
def policy_rate(p: Parameters, inflation: float, marginal_cost: float) -> float:
    """The Taylor rule of (10), gross."""
    cost_gap = marginal_cost * p.substitution / (p.substitution - 1)
    return math.exp(p.inflation_response * math.log(1 + inflation) + p.cost_response * math.log(cost_gap)) / p.discount


@kernel
def limited_liability(p: Parameters, threshold: float, volatility: float) -> float:
    """π: the put that a bank gains by holding the bad security, which defaults below the return `threshold`."""
    a = (math.log(threshold) + (p.bad_security_loss + volatility**2) / 2) / volatility
    return threshold * normal_cdf(a) - math.exp(-p.bad_security_loss / 2) * normal_cdf(a - volatility)


@kernel
def residuals(
    p: Parameters,
    real: RealSide,
    inflation: float,
    leverage: float,
    share: float,
    debt: float,
    log_value: float,
    expected: Expectations,
) -> tuple[float, float, float, float, float, float]:
    """Equations (9) to (14), each zero in equilibrium."""
    deposit_rate = debt / (real.price * (1 - 1 / leverage)) - tax_rate(p, leverage)
    cost_pressure = (p.substitution * real.marginal_cost - (p.substitution - 1)) / p.price_adjustment

    capital = expected.payoff / (real.price + holding_cost(p, share, real.consumption)) - 1
    bond = policy_rate(p, inflation, real.marginal_cost) * expected.bond - 1
    phillips = cost_pressure + expected.prices / real.output - inflation * (1 + inflation)
    participation = deposit_rate * expected.deposit - 1
    incentive = expected.incentive / expected.incentive_scale
    value = math.log(max(leverage / real.price * expected.bank_profit, 1e-3)) - log_value  # floored if a run is certain
    return capital, bond, phillips, participation, incentive, value
