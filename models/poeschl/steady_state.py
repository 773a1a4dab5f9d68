"""The deterministic steady state, which centres the grid and starts the solve. The facility is shut there."""

from typing import NamedTuple

import numpy as np
import scipy

from ..._errors import NoSolution
from ...solvers.types import Array
from .parameters import Parameters


class SteadyState(NamedTuple):
    """Balance sheets are per unit of capital, whose price is one. All-equity retail banks' are not given."""

    payoff: float  # X
    capital: float
    output: float
    consumption: float
    retail_fee: float
    wholesale_rate: float
    shadow_share: float
    retail_share: float
    shadow_equity: float
    retail_equity: float
    shadow_net_worth: float
    retail_net_worth: float
    retail_assets: float  # as the constraint weighs them


def _production(p: Parameters, payoff: float) -> tuple[float, float, float]:
    """Capital, output and consumption."""
    alpha, cost = p.capital_share, 1 - 1 / p.substitution
    intensity = alpha * cost / (payoff - 1 + p.depreciation)  # K/Y
    kept = 1 - p.depreciation * intensity

    def excess_wage(consumption: float) -> float:
        output = (consumption + p.government) / kept
        hours = output / intensity ** (alpha / (1 - alpha))
        asked = p.labour_weight * hours**p.inverse_frisch * consumption**p.risk_aversion
        return asked - (1 - alpha) * cost * output / hours

    consumption = scipy.optimize.brentq(excess_wage, 0, 10, xtol=1e-14)
    output = (consumption + p.government) / kept
    return intensity * output, output, consumption


def _candidate(p: Parameters, spread: float, margin: float) -> SteadyState:
    """Everything, given the returns over deposits to capital and, after their fee, to retail banks."""
    rate = 1 / p.discount
    payoff, wholesale_rate = rate + spread, rate + p.wholesale_weight * margin
    capital, output, consumption = _production(p, payoff)
    marginal_utility, retail_fee = consumption**-p.risk_aversion, payoff / (rate + margin) - 1
    retail_share = p.retail_free_share + retail_fee * marginal_utility / p.retail_cost
    household_share = p.household_free_share + p.discount * spread * marginal_utility / p.household_cost
    shadow_share = 1 - retail_share - household_share

    def accumulate(exit_rate: float, earnings: float, funding_rate: float) -> tuple[float, float]:
        net_worth = ((1 - exit_rate) * earnings + p.startup_funds) / (1 - (1 - exit_rate) * funding_rate)
        return earnings + funding_rate * net_worth, net_worth

    shadow_equity, shadow = accumulate(p.shadow_exit, (payoff - wholesale_rate) * shadow_share, wholesale_rate)
    assets = (1 + retail_fee) * retail_share + p.wholesale_weight * (shadow_share - shadow)
    retail_equity, retail = accumulate(p.retail_exit, margin * assets, rate)
    return SteadyState(
        payoff, capital, output, consumption, retail_fee, wholesale_rate, shadow_share, retail_share,
        shadow_equity, retail_equity, shadow, retail, assets,
    )  # fmt: skip


def steady_state(p: Parameters) -> SteadyState:
    """With both fees positive, and every constraint that exists binding."""

    def incentive_gap(exit_rate: float, equity: float, net_worth: float, divertible: float) -> float:
        worth = p.divertible_share * divertible / net_worth  # Ω
        return p.discount * (exit_rate + (1 - exit_rate) * worth) * equity / net_worth - worth

    def gaps(returns: Array) -> list[float]:
        s = _candidate(p, *returns)
        divertible = s.shadow_share - (1 - p.wholesale_divertible) * (s.shadow_share - s.shadow_net_worth)
        retail = incentive_gap(p.retail_exit, s.retail_equity, s.retail_net_worth, s.retail_assets)
        shadow = incentive_gap(p.shadow_exit, s.shadow_equity, s.shadow_net_worth, divertible)
        return [shadow, retail if p.constrained else returns[1]]

    returns = scipy.optimize.root(gaps, [0.005, 0.003 * p.constrained], tol=1e-13).x
    state = _candidate(p, *returns)
    if not (np.abs(gaps(returns)).max() < 1e-10 and min(state) > 0):
        raise NoSolution("The model has no steady state with constrained banks at these settings.")
    return state
