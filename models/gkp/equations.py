"""Gertler, Kiyotaki and Prestipino's equations, numbered as in the model's explanation.

`x` is a quarter, and `p` the parameters. A default leaves one quarter in which x.banks is 0.
"""

from numpy import clip, exp, log, maximum, minimum, where

from ..engine.declarations import (
    AR1,
    Complementary,
    Equations,
    Expectation,
    NetWorth,
    Parameters,
    Policy,
    Quarter,
    State,
    SteadyValue,
    Value,
    smooth_max,
)
from ..spec.instruments import NO_FLOOR, too_hard_a_floor
from .parameters import FIXED, POLICY


def shocks(p: Parameters) -> dict[str, AR1]:  # (1)
    return {
        "log_quality": AR1(
            0, p.quality_persistence, p.quality_shock_sd, nodes=3, reach=2, trusted=1.5, reported_as="capital_quality"
        ),
    }


def period(p: Parameters, x: Quarter) -> None:
    alpha, delta, eta = p.capital_share, p.depreciation, p.price_elasticity
    x.price, x.consumption, x.capital_quality = exp(x.log_price), exp(x.log_consumption), exp(x.log_quality)
    x.marginal_utility = x.consumption**-p.risk_aversion

    # Production.
    effective = exp(x.log_quality + x.log_capital)
    x.investment = delta * x.price ** (1 / eta) * effective  # (2)
    x.next_capital = (1 - delta) * effective + (x.investment / x.price - eta * delta * effective) / (1 - eta)
    x.next_log_capital = log(x.next_capital)
    x.output = (x.consumption + x.investment + p.government) / (1 - p.price_adjustment * x.inflation**2 / 2)  # (3)
    x.hours = (x.output / effective**alpha) ** (1 / (1 - alpha))
    x.marginal_cost = x.hours ** (1 + p.inverse_frisch) / ((1 - alpha) * x.output * x.marginal_utility)  # (4)
    x.payoff = x.capital_quality * (alpha * x.marginal_cost * x.output / effective + (1 - delta) * x.price)

    # Banks.
    x.bank_share, x.debt = where(x.banks, x.share, 0), where(x.banks, x.owed, 0)
    x.assets, x.equity = x.price * x.bank_share * x.next_capital, x.net_worth * exp(x.log_capital)
    x.leverage = where(x.banks, x.assets / x.equity, 0)  # (5)
    x.bankers_weight = 1 - p.bank_survival + p.bank_survival * x.franchise * x.leverage
    unreleased = x.net_worth / maximum(x.net_worth, p.requirement_release * p.normal_net_worth)
    x.required_equity = where(x.banks, p.capital_requirement / 100 * unreleased, 0)  # (15)

    # The central bank.
    x.central_bank_share = p.asset_purchases * smooth_max(p.purchases_below - x.bank_share, 0.05)  # (16)
    cost_gap = x.marginal_cost * p.substitution / (p.substitution - 1)
    rule = p.inflation_response * log(1 + x.inflation) + p.cost_response * log(cost_gap) - log(p.discount)  # (9)
    x.below_floor = where(p.rate_floor > NO_FLOOR, p.rate_floor / 400 - rule, -1)
    x.policy_rate = exp(rule + (1 - p.unconventional_policy) * smooth_max(x.below_floor, 0.00125))  # (18)


def next_net_worth(p: Parameters, now: Quarter, ahead: Quarter) -> Value:  # (6)
    return p.bank_survival * now.bank_share * (ahead.payoff - now.debt) + p.startup_funds


def recovery_ratio(p: Parameters, now: Quarter, ahead: Quarter) -> Value:  # (7)
    return ahead.payoff / now.debt


def panic_probability(p: Parameters) -> float:  # (17)
    return p.sunspot_probability * (1 - p.lender_of_last_resort)


def conditions(p: Parameters, now: Quarter, ahead: Quarter, E: Expectation) -> dict[str, Value]:
    M, default = p.discount / now.marginal_utility * ahead.marginal_utility, ahead.crisis
    excess_share = 1 - now.bank_share - now.central_bank_share - p.household_free_share
    holding_cost = p.household_cost * excess_share / now.marginal_utility
    next_repricing = E(M * ahead.inflation * (1 + ahead.inflation) * ahead.output) / now.output
    repricing = p.price_adjustment * (now.inflation * (1 + now.inflation) - next_repricing)
    cost_pressure = p.substitution * now.marginal_cost - (p.substitution - 1)

    bankers = (1 - default) * M * ahead.bankers_weight
    repaid, recovered = E((1 - default) * M), E(default * M * ahead.payoff) / now.price
    deposits = now.debt / now.price * repaid + recovered - (1 - 1 / now.leverage)
    franchise = (E(bankers * ahead.payoff) - now.debt * E(bankers)) / now.price  # ψ / ℓ
    gain = E(bankers * ahead.payoff) / now.price - (1 - recovered) * E(bankers) / repaid  # (13)

    # What may stop banks from growing. The 4 and the 10 put the three on one scale.
    slack, wish = franchise - p.divertible_share, 4 * gain
    spare_equity = now.equity / (now.price * now.next_capital) - now.required_equity * now.share
    allowed = where(p.capital_requirement > 0, 10 * spare_equity, 1)

    now.tightness = where(now.banks, minimum(wish, allowed) - slack, 0)
    now.safe_rate = 1 / E(M)
    now.excess_return = E(ahead.payoff) / now.price - now.safe_rate
    now.deposit_rate = where(now.banks, now.debt / (now.price * (1 - 1 / now.leverage)), 0)

    # Without banks, the last three hold the banks' policies at zero.
    return {
        "capital": E(M * ahead.payoff) / (now.price + holding_cost) - 1,  # (8)
        "bond": now.policy_rate * E(M / (1 + ahead.inflation)) - 1,  # (9)
        "phillips": (cost_pressure - repricing) / (p.price_adjustment + p.substitution),  # (10)
        "deposits": where(now.banks, deposits, now.owed),  # (11)
        "bank_value": where(now.banks, franchise, 0) - now.franchise,  # (12)
        "incentive": Complementary(*(where(now.banks, each, -now.share) for each in (slack, wish, allowed))),  # (14)
    }


def restate(p: Parameters, x: Quarter) -> None:
    """Debt is the better unknown to solve for, and the deposit rate the better one to interpolate."""
    x.debt = where(x.banks, x.deposit_rate * x.price * (1 - 1 / x.leverage), 0)  # (5)


def report(p: Parameters, before: Quarter, x: Quarter) -> dict[str, Value]:
    return {
        "output": x.output,
        "output_growth": 100 * log(x.output / before.output),
        "investment": x.investment,
        "consumption": x.consumption,
        "private_demand": x.consumption + x.investment,
        "hours": x.hours,
        "credit": x.assets,
        "leverage": x.leverage,
        "net_worth": x.equity,
        "bank_share": 100 * x.bank_share,
        "franchise_value": where(x.banks, x.franchise, 0),
        "debt": x.debt,
        "spread": 400 * x.excess_return,
        "capital_price": x.price,
        "payoff": x.payoff,
        "policy_rate": 400 * (x.policy_rate - 1),
        "real_rate": 400 * (x.safe_rate - 1),
        "inflation": 400 * x.inflation,
        "marginal_cost": x.marginal_cost,
        "capital": x.next_capital,
        "constraint_binds": x.tightness > 0,
        "solvency": x.solvency,
        "run": x.crisis * (1 - x.insolvent),
        "insolvency": x.insolvent,
        "required_equity": 100 * x.required_equity,
        "requirement_binds": x.equity < (x.required_equity + 0.001 * (p.capital_requirement > 0)) * x.assets,
        "central_bank_share": 100 * x.central_bank_share,
        "floor_binds": x.below_floor > 0,
    }


def capital_span(p: Parameters, steady: float) -> tuple[float, float]:
    """Defaults keep capital below its steady state, and so does a capital requirement, unless it is released."""
    reach = clip(13 * p.quality_shock_sd / (1 - p.quality_persistence), 0.2, 0.45)
    middle = steady - 0.05 - 1.25 * max(p.capital_requirement / 100 - 0.12 * p.requirement_release, 0)
    return middle - reach, middle + reach + (0.225 if p.grid == "wide" else 0)


def first_guess(p: Parameters, steady: Quarter, x: Quarter) -> None:
    """Small banks are too far from the steady state for a first-order guess."""
    x.share = minimum(steady.share * (x.net_worth / steady.net_worth) ** 0.25, 1 - p.household_free_share)
    x.franchise = p.divertible_share * x.banks
    x.owed = where(x.banks, (exp(x.log_price) - x.net_worth / x.share) / p.discount, 0)


EQUATIONS = Equations(
    parameters=FIXED,
    shocks=shocks,
    states={
        "log_capital": State(guess=2.8, nodes=4, span=capital_span),
    },
    net_worth=NetWorth(guess=0.05, nodes=48, reach=2.5, crowding=0.35, smooth=False, coarse_nodes=16),
    policies={
        "log_consumption": Policy(guess=0.3, step=0.02),
        "inflation": Policy(guess=0, step=0.01),
        "franchise": Policy(guess=0.23, step=0.1),
        "log_price": Policy(guess=0, step=0.01),
        "owed": Policy(guess=0.9, step=0.01),
        "share": Policy(guess=0.5, step=0.03),
    },
    period=period,
    entry_net_worth=lambda p: p.startup_funds,
    next_net_worth=next_net_worth,
    recovery_ratio=recovery_ratio,
    panic_probability=panic_probability,
    conditions=conditions,
    report=report,
    pause_after_run=True,
    restate=restate,
    steady_values={
        "normal_net_worth": SteadyValue("net_worth", POLICY, needed_by=("capital_requirement", "requirement_release")),
    },
    steady_without=POLICY,  # they put kinks near the steady state
    first_guess=first_guess,
    phased_in={"sunspot_probability": 0.3, "capital_requirement": 3},
    refusal=lambda p: too_hard_a_floor(p.rate_floor, p.unconventional_policy, least=0.25),
)
