"""The choices (Qᴷ, log D, R) outside a crisis, as polynomials in the state."""

import math
from typing import NamedTuple

from ...solvers.cramer import Triple
from ...solvers.kernels import Array, kernel
from ...solvers.polynomials import Basis, fill_terms, three_values
from .equations import State


class Policies(NamedTuple):
    basis: Basis
    coefficients: Array  # (choices, terms)
    reach: float  # the largest squared whitened distance among the states that were fitted


@kernel
def coordinates(state: State) -> tuple[float, float, float, float, float]:
    """Ratios, because the stocks move almost in step and their levels would be nearly collinear."""
    loans = state.loans
    return (
        state.log_tfp,
        math.log(state.capital),
        loans / state.capital,
        state.loan_risk / loans,
        state.debt_due / loans,
    )


@kernel
def state_at(log_tfp: float, log_capital: float, loan_ratio: float, risk_ratio: float, debt_ratio: float) -> State:
    """The inverse of `coordinates`."""
    capital = math.exp(log_capital)
    loans = loan_ratio * capital
    return State(log_tfp, capital, loans, risk_ratio * loans, debt_ratio * loans)


@kernel
def choose(policies: Policies, state: State, terms: Array) -> tuple[Triple, bool]:
    """The choices, and whether they are extrapolated. `terms` is workspace."""
    distance = fill_terms(policies.basis, coordinates(state), terms)
    return three_values(policies.coefficients, terms), distance > policies.reach
