"""Errors in (9) to (11) at any state, from the reported columns and a finer quadrature than the solver's."""

from collections.abc import Callable

import numpy as np

from ...solvers.approximation.quadrature import gauss_hermite
from ...solvers.types import Array
from . import variables as v
from .parameters import Parameters

NODES, WEIGHTS = gauss_hermite(8)


def equation_errors(p: Parameters, calm_advance: Callable[[Array, Array], Array], states: Array) -> dict[str, Array]:
    """`calm_advance` gives next quarter as people expect it, without a crisis."""
    outcomes = calm_advance(np.repeat(states, len(NODES), axis=0), np.tile(NODES, len(states))[:, None])
    now, ahead = states.T[:, :, None], outcomes.T.reshape(states.shape[1], len(states), len(NODES))

    def surplus(rows: Array) -> Array:
        return rows[v.CONSUMPTION] - p.labour_weight * rows[v.HOURS] ** (1 + p.inverse_frisch) / (1 + p.inverse_frisch)

    rate, bankers = 1 + now[v.INTEREST_RATE] / 400, p.bank_discount * now[v.DIVIDENDS] / ahead[v.DIVIDENDS]
    returns = {
        "lending": bankers * ahead[v.LOAN_PAYOFF] / now[v.LOAN_PRICE],
        "borrowing": bankers * (rate + p.debt_premium * now[v.DEBT]),
        "saving": p.household_discount * surplus(now) / surplus(ahead) * rate,
    }
    return {name: (values - 1) @ WEIGHTS for name, values in returns.items()}
