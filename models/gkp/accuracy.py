"""Errors in (8) to (14) at any state, sharing neither code nor approximations with the solver's expectations."""

import numpy as np

from ...solvers.types import Array
from ..engine.euler_quadrature import next_outcomes
from ..spec.economy import Advance
from . import variables as v
from .parameters import Parameters


def equation_errors(p: Parameters, advance: Advance, states: Array) -> dict[str, Array]:
    """The banks' three equations do not apply where there are no banks, and their errors are zero there."""
    outcomes = next_outcomes(
        advance, states, zone_column=v.ZONE, sunspot_probability=p.sunspot_probability, points=(16, 24, 48, 64)
    )
    now, ahead, expected = states.T[:, :, None], outcomes.ahead, outcomes.expected

    default, price, debt, payoff = ahead[v.CRISIS], now[v.PRICE], now[v.DEBT], ahead[v.PAYOFF]
    inflation, next_inflation = 1 + now[v.INFLATION] / 400, 1 + ahead[v.INFLATION] / 400
    discount = p.discount * (now[v.CONSUMPTION] / ahead[v.CONSUMPTION]) ** p.risk_aversion
    costly_share = np.maximum(1 - now[v.BANK_SHARE] / 100 - p.household_free_share, 0)
    holding_cost = p.household_cost * costly_share * now[v.CONSUMPTION] ** p.risk_aversion
    next_repricing = expected(discount * (next_inflation - 1) * next_inflation * ahead[v.OUTPUT]) / now[v.OUTPUT]
    repricing = p.price_adjustment * ((inflation - 1) * inflation - next_repricing)
    cost_pressure = p.substitution * now[v.MARGINAL_COST] - (p.substitution - 1)

    banks = now[v.NET_WORTH] > 0
    next_value = ahead[v.FRANCHISE] * ahead[v.LEVERAGE]
    bankers = (1 - default) * discount * (1 - p.bank_survival + p.bank_survival * next_value)
    repaid, recovered = expected((1 - default) * discount), expected(default * discount * payoff) / price
    franchise = expected(bankers * (payoff - debt)) / price
    gain = expected(bankers * payoff) / price - (1 - recovered) * expected(bankers) / repaid
    deposits = 1 - now[v.NET_WORTH] / np.where(banks, now[v.CREDIT], 1)

    errors = {
        "capital": expected(discount * payoff) / (price + holding_cost) - 1,
        "bond": (1 + now[v.POLICY_RATE] / 400) * expected(discount / next_inflation) - 1,
        "phillips": (cost_pressure - repricing) / (p.price_adjustment + p.substitution),
        "deposits": np.where(banks, (debt / price * repaid + recovered) / deposits - 1, 0),
        "bank_value": np.where(banks, franchise - now[v.FRANCHISE], 0),
        "incentive": np.where(banks, np.minimum(franchise - p.divertible_share, gain), 0),
    }
    return {name: error[:, 0] for name, error in errors.items()}
