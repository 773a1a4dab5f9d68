"""The deterministic steady state, which centres the grid and starts the solve."""

from typing import NamedTuple

from scipy.optimize import brentq

from ..._errors import NoSolution
from .parameters import Parameters


class SteadyState(NamedTuple):
    payoff: float  # X, which is also the gross return on capital since Q = 1
    capital: float
    output: float
    consumption: float
    share: float = 0.0
    net_worth: float = 0.0  # per unit of capital
    debt: float = 0.0


def steady_state(p: Parameters) -> SteadyState:
    """With the incentive constraint binding."""
    rate, survival = 1 / p.discount, p.bank_survival

    def with_banks(spread: float) -> SteadyState:
        real = _given_payoff(p, rate + spread)
        share = (
            1 - p.household_free_share - p.discount * spread / (p.household_cost * real.consumption**p.risk_aversion)
        )
        net_worth = (survival * spread * share + p.startup_funds) / (1 - survival * rate)
        return real._replace(share=share, net_worth=net_worth)

    def incentive_gap(spread: float) -> float:
        """Equation (12) at ψ = θℓ, multiplied out so that it stays finite as the share goes to zero."""
        state = with_banks(spread)
        franchise = p.divertible_share * state.share
        weight = (1 - survival) * state.net_worth + survival * franchise
        return weight * (p.discount * spread * state.share + state.net_worth) - franchise * state.net_worth

    try:
        no_banks = brentq(lambda spread: with_banks(spread).share, 0, 0.2)
        spread = brentq(incentive_gap, 0, no_banks, xtol=1e-14)
    except ValueError:
        raise NoSolution("The model has no steady state with constrained banks at these settings.") from None
    state = with_banks(spread)
    return state._replace(debt=rate * (1 - state.net_worth / state.share))


def frictionless_steady_state(p: Parameters) -> SteadyState:
    return _given_payoff(p, 1 / p.discount)


def _given_payoff(p: Parameters, payoff: float) -> SteadyState:
    alpha, delta = p.capital_share, p.depreciation
    marginal_cost = (p.substitution - 1) / p.substitution
    capital_per_output = alpha * marginal_cost / (payoff - 1 + delta)
    hours_per_output = capital_per_output ** (-alpha / (1 - alpha))
    uninvested = 1 - delta * capital_per_output

    def labour_gap(output: float) -> float:
        consumption = output * uninvested - p.government
        wage_bill = consumption**p.risk_aversion * (hours_per_output * output) ** (1 + p.inverse_frisch)
        return wage_bill - (1 - alpha) * marginal_cost * output

    output = brentq(labour_gap, p.government / uninvested, 10, xtol=1e-14)
    return SteadyState(payoff, capital_per_output * output, output, output * uninvested - p.government)
