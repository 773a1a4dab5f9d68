"""Errors in the conditions at any state, sharing neither code nor approximations with the solver.

Kinks that the solver rounds off are sharp here, so the rounding counts as error.
"""

import numpy as np
from scipy.special import ndtr

from ...solvers.types import Array
from ..engine.economy import SolvedModel
from ..spec.instruments import NO_FLOOR


def equation_errors(economy: SolvedModel, states: Array) -> dict[str, Array]:
    outcomes, p = economy.outcomes(states, points=(8, 12, 12, 24)), economy.p
    now, ahead = economy.named(states[:, None]), economy.named(np.moveaxis(outcomes.ahead, 0, -1))
    expected, run, price, debt, payoff = outcomes.expected, ahead.crisis, now.capital_price, now.debt, ahead.payoff
    inflation, next_inflation = 1 + now.inflation / 400, 1 + ahead.inflation / 400
    discount = p.discount * now.consumption / ahead.consumption
    bankers = (1 - run) * discount * (p.bank_survival * np.exp(ahead.log_bank_value) + 1 - p.bank_survival)
    deposit_rate = debt / (price * (1 - 1 / now.leverage)) - now.tax_rate / 400
    households = 1 - (now.bank_share + now.central_bank_share) / 100
    holding_cost = p.household_cost * (households - p.household_free_share) * now.consumption

    steady_cost, gap = (p.substitution - 1) / p.substitution, now.bank_share / 100 - p.normal_share
    gap = gap.clip(0 if p.leaning_side == "raising" else None, 0 if p.leaning_side == "cutting" else np.inf)
    rate = inflation**p.inflation_response * (now.marginal_cost / steady_cost) ** p.cost_response / p.discount
    rate *= np.exp(p.leaning * gap / 40)
    if p.rate_floor > NO_FLOOR:
        rate *= np.maximum(np.exp(p.rate_floor / 400) / rate, 1) ** (1 - p.unconventional_policy)

    omega, sigma, bad_mean = debt / payoff, ahead.volatility, np.exp(-p.bad_security_loss / 2)
    a = (np.log(omega) + (p.bad_security_loss + sigma**2) / 2) / sigma
    put = omega * ndtr(a) - bad_mean * ndtr(a - sigma)
    incentive = bankers * (1 - bad_mean - put) - run * discount * (bad_mean - omega + put)
    incentive = expected(payoff * incentive) / expected(payoff * (bankers + run * discount))

    errors = {
        "capital": expected(discount * payoff) / (price + holding_cost) - 1,
        "bond": rate * expected(discount / next_inflation) - 1,
        "phillips": p.substitution / p.price_adjustment * (now.marginal_cost - steady_cost)
        + expected(discount * (next_inflation - 1) * next_inflation * ahead.output) / now.output
        - (inflation - 1) * inflation,
        "deposits": deposit_rate * expected(discount * (1 - run + run / omega)) - 1,
        "incentive": np.minimum(incentive, 1 / now.leverage - now.required_equity / 100),
        "bank_value": now.leverage / price * expected(bankers * (payoff - debt)) / np.exp(now.log_bank_value) - 1,
    }
    return {name: error[:, 0] for name, error in errors.items()}
