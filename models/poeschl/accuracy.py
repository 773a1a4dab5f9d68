"""Errors in (11) to (16) at any state, sharing neither code nor approximations with the solver's expectations."""

import numpy as np

from ...solvers.types import Array
from ..engine.euler_quadrature import next_outcomes
from ..spec.economy import Advance
from . import variables as v
from .parameters import Parameters


def _fee(p: Parameters, state: Array, cost: float, excess_share: Array) -> Array:
    return cost * np.maximum(excess_share, 0) * state[v.CONSUMPTION] ** p.risk_aversion


def _shadow_value(p: Parameters, state: Array) -> Array:
    return p.divertible_share * state[v.SHADOW_NET_WORTH] * (1 + p.wholesale_divertible * (state[v.LEVERAGE] - 1))


def equation_errors(p: Parameters, advance: Advance, states: Array) -> dict[str, Array]:
    """Banks' values are per unit of assets. In a panic shadow banks have none, and its error is NaN."""
    outcomes = next_outcomes(
        advance, states, zone_column=v.ZONE, sunspot_probability=p.sunspot_probability, points=(1, 48, 96, 48)
    )
    now, ahead, expected = states.T[:, :, None], outcomes.ahead, outcomes.expected
    price, capital, payoff = now[v.PRICE], now[v.CAPITAL], ahead[v.PAYOFF]
    shadow_share, retail_share = now[v.SHADOW_SHARE] / 100, now[v.RETAIL_SHARE] / 100
    deposit_rate, wholesale_rate = 1 + now[v.DEPOSIT_RATE] / 400, 1 + (now[v.DEPOSIT_RATE] + now[v.TED]) / 400
    discount = p.discount * (ahead[v.CONSUMPTION] / now[v.CONSUMPTION]) ** -p.risk_aversion

    household_fee = _fee(p, now, p.household_cost, 1 - shadow_share - retail_share - p.household_free_share)
    inflation, later = now[v.INFLATION] / 400, ahead[v.INFLATION] / 400
    repricing = inflation * (1 + inflation) - expected(discount * later * (1 + later) * ahead[v.OUTPUT]) / now[v.OUTPUT]

    def bankers(exit_rate: float, value: Array, net_worth: Array) -> Array:
        return discount * (exit_rate + (1 - exit_rate) * value / np.maximum(net_worth, 1e-300))

    shadow = bankers(p.shadow_exit, _shadow_value(p, ahead), ahead[v.SHADOW_NET_WORTH])
    shadow_gap = expected(shadow * np.maximum(payoff - now[v.DEBT], 0)) * shadow_share * capital - _shadow_value(p, now)

    retail = bankers(p.retail_exit, ahead[v.RETAIL_VALUE], ahead[v.RETAIL_NET_WORTH]) * (1 - ahead[v.RETAIL_FAILURE])
    repaid = ahead[v.RECOVERY] / 100
    retail_price = price + _fee(p, now, p.retail_cost, retail_share - p.retail_free_share)
    margin = expected(retail * payoff) / expected(retail) / retail_price - deposit_rate
    wholesale_margin = expected(retail * repaid) / expected(retail) * wholesale_rate - deposit_rate
    equity = np.maximum(retail_share * payoff + repaid * now[v.WHOLESALE_DUE] - now[v.DEPOSITS_DUE], 0) * capital
    retail_assets = now[v.RETAIL_LEVERAGE] * now[v.RETAIL_NET_WORTH]
    value = expected(retail * equity) / retail_assets

    errors = {
        "capital": expected(discount * payoff) / (price + household_fee) - 1,
        "deposits": deposit_rate * expected(discount) - 1,
        "bond": (1 + now[v.POLICY_RATE] / 400) * expected(discount / (1 + later)) - 1,
        "phillips": (p.substitution * (now[v.MARGINAL_COST] - 1) + 1) / p.price_adjustment - repricing,
        "wholesale": wholesale_margin - p.wholesale_weight * margin,
        "retail_lending": np.minimum(margin, value - p.divertible_share) if p.constrained else margin,
        "retail_value": value - now[v.RETAIL_VALUE] / retail_assets,
        "shadow_value": shadow_gap / np.where(shadow_share > 0, price * shadow_share * capital, np.nan),
    }
    return {name: error[:, 0] for name, error in errors.items() if p.constrained or name != "retail_value"}
