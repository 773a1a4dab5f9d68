"""Errors in the conditions at any state, sharing neither code nor approximations with the solver."""

import numpy as np

from ...solvers.types import Array
from ..engine.economy import SolvedModel


def equation_errors(economy: SolvedModel, states: Array) -> dict[str, Array]:
    """The banks' three equations do not apply where there are no banks, and their errors are zero there."""
    outcomes, p = economy.outcomes(states, points=(16, 24, 48, 64)), economy.p
    now, ahead = economy.named(states[:, None]), economy.named(np.moveaxis(outcomes.ahead, 0, -1))
    expected = outcomes.expected

    default, price, debt, payoff = ahead.crisis, now.capital_price, now.debt, ahead.payoff
    inflation, next_inflation = 1 + now.inflation / 400, 1 + ahead.inflation / 400
    discount = p.discount * (now.consumption / ahead.consumption) ** p.risk_aversion
    costly_share = np.maximum(1 - (now.bank_share + now.central_bank_share) / 100 - p.household_free_share, 0)
    holding_cost = p.household_cost * costly_share * now.consumption**p.risk_aversion
    next_repricing = expected(discount * (next_inflation - 1) * next_inflation * ahead.output) / now.output
    repricing = p.price_adjustment * ((inflation - 1) * inflation - next_repricing)
    cost_pressure = p.substitution * now.marginal_cost - (p.substitution - 1)

    banks = now.net_worth > 0
    next_value = ahead.franchise_value * ahead.leverage
    bankers = (1 - default) * discount * (1 - p.bank_survival + p.bank_survival * next_value)
    repaid, recovered = expected((1 - default) * discount), expected(default * discount * payoff) / price
    franchise = expected(bankers * (payoff - debt)) / price
    gain = expected(bankers * payoff) / price - (1 - recovered) * expected(bankers) / repaid
    deposits = 1 - now.net_worth / np.where(banks, now.credit, 1)
    spare_equity = 1 - deposits - now.required_equity / 100

    errors = {
        "capital": expected(discount * payoff) / (price + holding_cost) - 1,
        "bond": (1 + now.policy_rate / 400) * expected(discount / next_inflation) - 1,
        "phillips": (cost_pressure - repricing) / (p.price_adjustment + p.substitution),
        "deposits": np.where(banks, (debt / price * repaid + recovered) / deposits - 1, 0),
        "bank_value": np.where(banks, franchise - now.franchise_value, 0),
        "incentive": np.where(banks, np.minimum(np.minimum(franchise - p.divertible_share, gain), spare_equity), 0),
    }
    return {name: error[:, 0] for name, error in errors.items()}
