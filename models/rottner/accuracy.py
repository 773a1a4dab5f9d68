"""Errors in (9) to (14) at any state, sharing neither code nor approximations with the solver's expectations."""

import numpy as np
from scipy.special import ndtr

from ...solvers.approximation.quadrature import gauss_hermite
from ...solvers.types import Array
from ..engine.euler_quadrature import next_outcomes
from ..spec.economy import Advance
from . import variables as v
from .parameters import Parameters


def equation_errors(p: Parameters, advance: Advance, states: Array) -> dict[str, Array]:
    outcomes = next_outcomes(
        advance,
        states,
        zone_column=v.ZONE,
        sunspot_probability=p.sunspot_probability,
        points=(8, 12, 12, 24),
        first_shock=gauss_hermite(5),
    )
    now, ahead, expected = states.T[:, :, None], outcomes.ahead, outcomes.expected

    run, price, debt, payoff = ahead[v.CRISIS], now[v.PRICE], now[v.DEBT], ahead[v.PAYOFF]
    inflation, next_inflation = 1 + now[v.INFLATION] / 400, 1 + ahead[v.INFLATION] / 400
    discount = p.discount * now[v.CONSUMPTION] / ahead[v.CONSUMPTION]
    bankers = (1 - run) * discount * (p.bank_survival * np.exp(ahead[v.LOG_BANK_VALUE]) + 1 - p.bank_survival)
    steady_cost = (p.substitution - 1) / p.substitution
    rate = inflation**p.inflation_response * (now[v.MARGINAL_COST] / steady_cost) ** p.cost_response / p.discount
    deposit_rate = debt / (price * (1 - 1 / now[v.LEVERAGE])) - now[v.TAX_RATE] / 400
    holding_cost = p.household_cost * (1 - now[v.BANK_SHARE] / 100 - p.household_free_share) * now[v.CONSUMPTION]

    omega, sigma, bad_mean = debt / payoff, ahead[v.VOLATILITY], np.exp(-p.bad_security_loss / 2)
    a = (np.log(omega) + (p.bad_security_loss + sigma**2) / 2) / sigma
    put = omega * ndtr(a) - bad_mean * ndtr(a - sigma)
    incentive = bankers * (1 - bad_mean - put) - run * discount * (bad_mean - omega + put)

    errors = {
        "capital": expected(discount * payoff) / (price + holding_cost) - 1,
        "bond": rate * expected(discount / next_inflation) - 1,
        "phillips": p.substitution / p.price_adjustment * (now[v.MARGINAL_COST] - steady_cost)
        + expected(discount * (next_inflation - 1) * next_inflation * ahead[v.OUTPUT]) / now[v.OUTPUT]
        - (inflation - 1) * inflation,
        "deposits": deposit_rate * expected(discount * (1 - run + run / omega)) - 1,
        "incentive": expected(payoff * incentive) / expected(payoff * (bankers + run * discount)),
        "bank_value": now[v.LEVERAGE] / price * expected(bankers * (payoff - debt)) / np.exp(now[v.LOG_BANK_VALUE]) - 1,
    }
    return {name: error[:, 0] for name, error in errors.items()}
