"""The deterministic steady state, which centres the grid and starts the solve. Only the flat tax applies in it."""

import math
from functools import cache
from typing import NamedTuple

from scipy.optimize import brentq

from ..._errors import NoSolution
from ..spec.settings import Settings
from .equations import limited_liability, next_net_worth
from .parameters import SETTINGS, Parameters


class SteadyState(NamedTuple):
    payoff: float  # P, which is also the gross return on capital since Q = 1
    capital: float
    output: float
    consumption: float
    leverage: float
    share: float
    net_worth: float
    debt: float
    value: float


def parameters(settings: Settings) -> Parameters:
    """The weight on labour stays at its default whatever is moved, so that output is comparable across settings."""
    return _translate(settings)._replace(labour_weight=_default_labour_weight())


def _translate(settings: Settings) -> Parameters:
    values = {setting.name: float(settings[setting.name]) for setting in SETTINGS}
    return Parameters(tax=values.pop("leverage_tax") / 400, tax_slope=values.pop("tax_slope") / 400, **values)


@cache
def _default_labour_weight() -> float:
    p = _translate({setting.name: setting.default for setting in SETTINGS})
    return brentq(lambda weight: steady_state(p._replace(labour_weight=weight)).output - 1, 0.5, 2, xtol=1e-13)


def steady_state(p: Parameters) -> SteadyState:
    loss = 1 - math.exp(-p.bad_security_loss / 2)
    threshold = brentq(lambda omega: limited_liability(p, omega, p.volatility_mean) - loss, 0.1, 1.5, xtol=1e-14)

    def net_worth_gap(payoff: float) -> float:
        state = _given_payoff(p, payoff, threshold)
        return next_net_worth(p, payoff, state.share, state.debt) - state.net_worth

    # Above this return, net worth would grow for ever even with no new bankers.
    funding = 1 / p.discount + p.tax
    highest = 1 / (p.bank_survival * (1 - threshold) + threshold / funding)
    lowest = 1 - p.depreciation / 2
    try:
        return _given_payoff(p, brentq(net_worth_gap, lowest, highest, xtol=1e-14), threshold)
    except ValueError:
        raise NoSolution("The model has no steady state with banks at these settings.") from None


def _given_payoff(p: Parameters, payoff: float, threshold: float) -> SteadyState:
    alpha, delta = p.capital_share, p.depreciation
    marginal_cost = (p.substitution - 1) / p.substitution
    capital_per_output = alpha * marginal_cost / (payoff - 1 + delta)
    hours_per_output = (p.tfp_mean * capital_per_output**alpha) ** (-1 / (1 - alpha))

    def consumption_at(output: float) -> float:
        return output * (1 - delta * capital_per_output) - p.government

    def labour_gap(output: float) -> float:
        wage_bill = p.labour_weight * consumption_at(output) * (hours_per_output * output) ** (1 + p.inverse_frisch)
        return wage_bill - (1 - alpha) * marginal_cost * output

    output = brentq(labour_gap, p.government, 10, xtol=1e-14)
    consumption = consumption_at(output)
    debt = threshold * payoff
    leverage = 1 / (1 - debt / (1 / p.discount + p.tax))
    share = 1 - p.household_free_share - (p.discount * payoff - 1) / (p.household_cost * consumption)
    discounted_return = p.discount * leverage * (payoff - debt)
    value = (1 - p.bank_survival) * discounted_return / (1 - p.bank_survival * discounted_return)
    return SteadyState(
        payoff, capital_per_output * output, output, consumption, leverage, share, share / leverage, debt, value
    )
