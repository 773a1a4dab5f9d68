"""Rottner's equations, numbered as in the model's explanation. `x` is a quarter, and `p` the parameters."""

from numpy import exp, log, maximum, where
from scipy.special import ndtr

from ..engine.declarations import (
    AR1,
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
        "volatility": AR1(
            p.volatility_mean, p.volatility_persistence, p.volatility_shock_sd, nodes=9, reach=3.2, adverse=1
        ),
        "tfp": AR1(p.tfp_mean, p.tfp_persistence, p.tfp_shock_sd),
    }


def period(p: Parameters, x: Quarter) -> None:
    alpha, delta, eta = p.capital_share, p.depreciation, p.price_elasticity
    x.price, x.consumption, x.debt = exp(x.log_price), exp(x.log_consumption), exp(x.log_debt)

    # Production.
    x.investment = delta * x.price ** (1 / eta) * x.capital  # (2)
    x.next_capital = (1 - delta) * x.capital + (x.investment / x.price - eta * delta * x.capital) / (1 - eta)
    x.output = (x.consumption + x.investment + p.government) / (1 - p.price_adjustment * x.inflation**2 / 2)  # (3)
    hours = (x.output / (x.tfp * x.capital**alpha)) ** (1 / (1 - alpha))
    x.marginal_cost = p.labour_weight * x.consumption * hours ** (1 + p.inverse_frisch) / ((1 - alpha) * x.output)
    x.payoff = alpha * x.marginal_cost * x.output / x.capital + (1 - delta) * x.price  # (4)

    # Banks.
    x.leverage = 1 / x.equity_ratio
    x.bank_share = x.leverage * x.net_worth * x.capital / (x.price * x.next_capital)  # (5)
    x.tax_rate = (p.leverage_tax + p.tax_slope * maximum(x.leverage - p.tax_pivot, 0)) / 400  # (15)
    x.deposit_rate = x.debt / (x.price * (1 - x.equity_ratio)) - x.tax_rate
    x.bankers_weight = p.bank_survival * exp(x.log_value) + 1 - p.bank_survival
    released_below = p.requirement_release * p.normal_net_worth
    x.required_equity = p.capital_requirement / 100 * x.net_worth / maximum(x.net_worth, released_below)  # (16)

    # The central bank, and households' cost of holding what neither it nor banks do.
    x.central_bank_share = p.asset_purchases * smooth_max(p.purchases_below - x.bank_share, 0.05)  # (17)
    excess_share = 1 - x.bank_share - x.central_bank_share - p.household_free_share
    x.holding_cost = p.household_cost * excess_share * x.consumption
    cost_gap = x.marginal_cost * p.substitution / (p.substitution - 1)
    rule = p.inflation_response * log(1 + x.inflation) + p.cost_response * log(cost_gap) - log(p.discount)  # (10)
    rule = rule + p.leaning / 40 * leaned_against(p, x.bank_share - p.normal_share)  # (19)
    x.below_floor = where(p.rate_floor > NO_FLOOR, p.rate_floor / 400 - rule, -1)
    x.policy_rate = exp(rule + (1 - p.unconventional_policy) * smooth_max(x.below_floor, 0.00125))  # (20)


def leaned_against(p: Parameters, gap: Value) -> Value:
    side = where(p.leaning_side == "raising", 1, -1)
    return where(p.leaning_side == "both", gap, side * smooth_max(side * gap, 0.05))


def entry_net_worth(p: Parameters) -> Value:
    return (1 - p.bank_survival) * p.startup_funds


def next_net_worth(p: Parameters, now: Quarter, ahead: Quarter) -> Value:  # (6)
    return p.bank_survival * now.bank_share * (ahead.payoff - now.debt) + entry_net_worth(p)


def recovery_ratio(p: Parameters, now: Quarter, ahead: Quarter) -> Value:  # (7)
    return ahead.payoff / now.debt


def panic_probability(p: Parameters) -> float:  # in (8) and (18)
    return p.sunspot_probability * (1 - p.lender_of_last_resort)


def bad_security(p: Parameters, omega: Value, sigma: Value) -> tuple[Value, Value]:
    """How likely it is to return less than `omega` times the good one, and the put that limited liability gives."""
    a = (log(omega) + (p.bad_security_loss + sigma**2) / 2) / sigma
    return ndtr(a), omega * ndtr(a) - exp(-p.bad_security_loss / 2) * ndtr(a - sigma)


def conditions(p: Parameters, now: Quarter, ahead: Quarter, E: Expectation) -> dict[str, Value]:
    M, run = p.discount * now.consumption / ahead.consumption, ahead.crisis
    cost_pressure = (p.substitution * now.marginal_cost - p.substitution + 1) / p.price_adjustment
    repricing = E(M * ahead.inflation * (1 + ahead.inflation) * ahead.output) / now.output

    bankers, omega = (1 - run) * M * ahead.bankers_weight, now.debt / ahead.payoff
    (default, put), bad_mean = bad_security(p, omega, ahead.volatility), exp(-p.bad_security_loss / 2)
    good_less_bad = bankers * (1 - bad_mean - put) - run * M * (bad_mean - omega + put)
    incentive = E(ahead.payoff * good_less_bad) / E(ahead.payoff * (bankers + run * M))
    value = now.leverage / now.price * E(bankers * (ahead.payoff - now.debt))
    # Only reported. Banks want all the leverage that (13) allows as long as it is positive.
    temptation = E(bankers * default - run * M * (1 - default))
    now.multiplier = (exp(now.log_value) * E((1 - run) * M) - E(bankers)) / temptation

    # The lesser of two slacks, in (16). The 0.16 is about the first one's slope in the equity ratio.
    spare_equity = where(p.capital_requirement > 0, 0.16 * (now.equity_ratio - now.required_equity), 1)
    return {
        "capital": E(M * ahead.payoff) / (now.price + now.holding_cost) - 1,  # (9)
        "bond": now.policy_rate * E(M / (1 + ahead.inflation)) - 1,  # (10)
        "phillips": cost_pressure + repricing - now.inflation * (1 + now.inflation),  # (11)
        "deposits": now.deposit_rate * E(M * where(run, 1 / omega, 1)) - 1,  # (12)
        "incentive": incentive - smooth_max(incentive - spare_equity, 0.00064),  # (13)
        "bank_value": log(maximum(value, 1e-3)) - now.log_value,  # (14)
    }


def report(p: Parameters, before: Quarter, x: Quarter) -> dict[str, Value]:
    equity = x.net_worth * x.capital
    return {
        "output": x.output,
        "output_growth": 100 * log(x.output / before.output),
        "leverage": x.leverage,
        "credit": x.bank_share * x.next_capital,
        "spread": 400 * x.holding_cost / x.price,
        "investment": x.investment,
        "consumption": x.consumption,
        "capital_price": x.price,
        "inflation": 400 * x.inflation,
        "policy_rate": 400 * (x.policy_rate - 1),
        "marginal_cost": x.marginal_cost,
        "payoff": x.payoff,
        "net_worth": equity,
        "log_bank_value": x.log_value,
        "multiplier": x.multiplier,
        "multiplier_negative": x.multiplier < 0,
        "bank_share": 100 * x.bank_share,
        "debt": x.debt,
        "capital": x.next_capital,
        "tax_rate": 400 * x.tax_rate,
        "tax_revenue": 100 * x.tax_rate * (x.leverage - 1) * equity / x.output,
        "required_equity": 100 * x.required_equity,
        "requirement_binds": x.equity_ratio < x.required_equity + 0.001,
        "central_bank_share": 100 * x.central_bank_share,
        "floor_binds": x.below_floor > 0,
    }


EQUATIONS = Equations(
    parameters=FIXED,
    shocks=shocks,
    states={
        # Runs destroy more capital than booms build.
        "capital": State(guess=9, nodes=3, span=lambda p, steady: (0.88 * steady, 1.04 * steady)),
    },
    net_worth=NetWorth(guess=0.03, nodes=12, reach=1.7, crowding=0.4, smooth=True),
    policies={
        "log_price": Policy(guess=0, step=0.01),
        "log_consumption": Policy(guess=-0.5, step=0.02),
        "inflation": Policy(guess=0, step=0.01),
        "equity_ratio": Policy(guess=0.07, step=0.012),
        "log_debt": Policy(guess=-0.07, step=0.01),  # the risk of a run depends on it almost alone
        "log_value": Policy(guess=1, step=0.5),
    },
    period=period,
    entry_net_worth=entry_net_worth,
    next_net_worth=next_net_worth,
    recovery_ratio=recovery_ratio,
    panic_probability=panic_probability,
    conditions=conditions,
    report=report,
    steady_values={
        "tax_pivot": SteadyValue("leverage", without=("tax_slope",), needed_by=("tax_slope",)),
        "normal_net_worth": SteadyValue("net_worth", POLICY, needed_by=("capital_requirement", "requirement_release")),
    },
    steady_without=tuple(name for name in POLICY if name != "leverage_tax"),  # they put kinks near the steady state
    refusal=lambda p: too_hard_a_floor(p.rate_floor, p.unconventional_policy, least=0.35),
)
