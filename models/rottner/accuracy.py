"""Errors in (9) to (14) at any state, sharing neither code nor approximations with the solver's expectations.

Next quarter comes from the simulation step itself, with its exact run indicator. The thresholds are found by
bisection on that indicator, and each zone between them gets its own Gauss-Legendre rule.
"""

from collections.abc import Callable, Iterator

import numpy as np
from scipy.special import ndtr

from ...solvers.kernels import Array, Flags
from ...solvers.quadrature import gauss_hermite, gauss_legendre_normal
from ..interface import FORCED, FRAGILE
from . import variables as v
from .parameters import Parameters

Advance = Callable[[Array, Array, Flags], Array]
REACH = 6.0  # standard deviations of the TFP innovation


def _outcomes(p: Parameters, advance: Advance, states: Array) -> Iterator[tuple[Array, Array]]:
    """Probabilities (states, outcomes) and next states (states, outcomes, variables), one zone at a time."""
    volatility_shocks, chances = gauss_hermite(5)

    def after(tfp_shocks: Array, sunspot: bool) -> Array:
        shocks = np.stack(np.broadcast_arrays(volatility_shocks[:, None], tfp_shocks), axis=-1).reshape(-1, 2)
        parents = np.repeat(states, len(shocks) // len(states), axis=0)
        return advance(parents, shocks, np.full(len(shocks), sunspot)).reshape(len(states), -1, states.shape[1])

    bottom = np.full((len(states), len(chances)), -REACH)

    def threshold(zone: int) -> Array:
        low, high = bottom, -bottom
        for _ in range(20):
            middle = (low + high) / 2
            inside = after(middle[..., None], False)[..., v.ZONE] >= zone
            low, high = np.where(inside, middle, low), np.where(inside, high, middle)
        return high

    forced, fragile = threshold(FORCED), threshold(FRAGILE)
    for low, high, points, sunspot, chance in (
        (bottom, forced, 8, True, 1.0),
        (forced, fragile, 12, True, p.sunspot_probability),
        (forced, fragile, 12, False, 1 - p.sunspot_probability),
        (fragile, -bottom, 24, False, 1.0),
    ):
        tfp_shocks, masses = gauss_legendre_normal(low, high, points)
        yield (chance * chances[:, None] * masses).reshape(len(states), -1), after(tfp_shocks, sunspot)


def equation_errors(p: Parameters, advance: Advance, states: Array) -> dict[str, Array]:
    weights, outcomes = zip(*_outcomes(p, advance, states), strict=True)
    chance = np.concatenate(weights, axis=1)
    now, ahead = states.T[:, :, None], np.concatenate(outcomes, axis=1).transpose(2, 0, 1)

    def expected(values: Array) -> Array:
        return (chance * values).sum(axis=1, keepdims=True) / chance.sum(axis=1, keepdims=True)

    run, price, debt, payoff = ahead[v.CRISIS], now[v.PRICE], now[v.DEBT], ahead[v.PAYOFF]
    inflation, next_inflation = 1 + now[v.INFLATION] / 400, 1 + ahead[v.INFLATION] / 400
    discount = p.discount * now[v.CONSUMPTION] / ahead[v.CONSUMPTION]
    bankers = (1 - run) * discount * (p.bank_survival * np.exp(ahead[v.LOG_BANK_VALUE]) + 1 - p.bank_survival)
    steady_cost = (p.substitution - 1) / p.substitution
    rate = inflation**p.inflation_response * (now[v.MARGINAL_COST] / steady_cost) ** p.cost_response / p.discount
    deposit_rate = debt / (price * (1 - 1 / now[v.LEVERAGE])) - p.tax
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
