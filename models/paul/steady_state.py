"""The deterministic steady state, which centres the polynomials and starts the solve."""

import math
from typing import NamedTuple

import scipy

from ...solvers.types import Triple
from .equations import State
from .parameters import Parameters


class SteadyState(NamedTuple):
    state: State
    choices: Triple


def steady_state(p: Parameters) -> SteadyState:
    alpha, delta, gamma, theta = p.capital_share, p.depreciation, p.loan_survival, p.loan_to_value

    def loan_terms(rent: float) -> tuple[float, float]:
        """What a maturing loan repays, and the price at which loans earn banks' rate of time preference."""
        repaid = 1 - theta / (4 * (1 - delta + rent))
        return repaid, (1 - gamma) * repaid / (1 / p.bank_discount - gamma)

    def funding_gap(rent: float) -> float:
        """Entrepreneurs' net worth and loans, less the cost of the capital they buy, per unit of it."""
        repaid, price = loan_terms(rent)
        return rent - delta - theta * (repaid - price)

    rent = scipy.optimize.brentq(funding_gap, delta, delta + theta, xtol=1e-15)
    repaid, price = loan_terms(rent)
    output_per_hour = (alpha / rent) ** (alpha / (1 - alpha))
    hours = ((1 - alpha) * output_per_hour / p.labour_weight) ** (1 / p.inverse_frisch)
    capital = alpha * output_per_hour * hours / rent
    loans, rate = theta * capital, 1 / p.household_discount
    debt = (1 / p.bank_discount - rate) / p.debt_premium
    dividends = (1 - gamma) * (repaid - price) * loans - (rate - 1) * debt
    # Banks so indebted that interest takes all their income have no steady state; the solve reports the NaN.
    log_dividends = math.log(dividends) if dividends > 0 else math.nan
    return SteadyState(State(0.0, capital, loans, theta * loans, rate * debt), (1.0, log_dividends, rate))
