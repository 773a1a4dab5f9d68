"""Errors in (8) to (14) at any state, sharing neither code nor approximations with the solver's expectations.

Next quarter comes from the simulation step itself, with its exact default indicator. The thresholds are found by
bisection on its zone, and each zone gets its own Gauss-Legendre rule.
"""

from collections.abc import Callable, Iterator

import numpy as np

from ...solvers.kernels import Array, Flags
from ...solvers.quadrature import gauss_legendre_normal
from ..interface import FORCED, FRAGILE
from . import variables as v
from .parameters import Parameters

Advance = Callable[[Array, Array, Flags], Array]
REACH = 6.0  # standard deviations of the innovation


def _outcomes(p: Parameters, advance: Advance, states: Array) -> Iterator[tuple[Array, Array]]:
    """Probabilities (states, outcomes) and next states (states, outcomes, variables), one zone at a time."""

    def after(shocks: Array, sunspot: bool) -> Array:
        parents = np.repeat(states, shocks.shape[1], axis=0)
        return advance(parents, shocks.reshape(-1, 1), np.full(shocks.size, sunspot)).reshape(*shocks.shape, -1)

    bottom = np.full(len(states), -REACH)

    def threshold(zone: int) -> Array:
        low, high = bottom, -bottom
        for _ in range(24):
            middle = (low + high) / 2
            inside = after(middle[:, None], False)[:, 0, v.ZONE] >= zone
            low, high = np.where(inside, middle, low), np.where(inside, high, middle)
        return high

    insolvent, fragile = threshold(FORCED), threshold(FRAGILE)
    for low, high, points, sunspot, chance in (
        (bottom, insolvent, 16, True, 1.0),
        (insolvent, fragile, 24, True, p.sunspot_probability),
        (insolvent, fragile, 48, False, 1 - p.sunspot_probability),
        (fragile, -bottom, 64, False, 1.0),
    ):
        shocks, masses = gauss_legendre_normal(low, high, points)
        yield chance * masses, after(shocks, sunspot)


def equation_errors(p: Parameters, advance: Advance, states: Array) -> dict[str, Array]:
    """The banks' three equations do not apply where there are no banks, and their errors are zero there."""
    weights, outcomes = zip(*_outcomes(p, advance, states), strict=True)
    chance = np.concatenate(weights, axis=1)
    now, ahead = states.T[:, :, None], np.concatenate(outcomes, axis=1).transpose(2, 0, 1)

    def expected(values: Array) -> Array:
        return (chance * values).sum(axis=1, keepdims=True) / chance.sum(axis=1, keepdims=True)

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
