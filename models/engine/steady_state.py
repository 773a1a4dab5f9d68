"""The deterministic steady state and the first-order solution, from the model's functions called with NumPy.

A *point* is a vector of the states and then the policies.
"""

from typing import NamedTuple

import numpy as np
import scipy

from ..._errors import NoSolution
from ...solvers.types import Array
from .declarations import Equations, Parameters, Quarter, residuals_of
from .mistakes import place

NUDGE, TOLERANCE = 1e-6, 1e-9
NEWTON_STEPS = 200


class SteadyState(NamedTuple):
    quarter: Quarter
    states: Array
    policies: Array
    slopes: Array  # of the policies in the states, to first order
    jacobian: Array  # of the conditions in this quarter's policies


class _PerfectForesight:
    """Laws of motion and then conditions, when no shock or crisis is expected."""

    def __init__(self, equations: Equations, p: Parameters, banks: bool) -> None:
        self.equations, self.p, self.banks = equations, p, float(banks)
        self.shocks = equations.shocks(p)
        self.states = len(self.shocks) + len(equations.states) + 1

    def quarter(self, point: Array) -> Quarter:
        x = self.equations.quarter(self.p, list(point), self.banks)
        x.crisis = 0.0
        return x

    def gaps(self, now: Quarter, ahead: Quarter) -> Array:
        """A `Complementary` gives a row for each bound."""
        equations, p = self.equations, self.p
        gaps = [getattr(ahead, name) - shock.next(getattr(now, name), 0) for name, shock in self.shocks.items()]
        gaps += [getattr(ahead, name) - getattr(now, f"next_{name}") for name in equations.states]
        gaps += [ahead.net_worth - equations.next_net_worth(p, now, ahead)]
        gaps += residuals_of(equations.conditions(p, now, ahead, lambda value: value))
        return np.array(np.broadcast_arrays(*gaps))

    def residuals(self, point: Array) -> Array:
        """Of staying at `point`. Only the first bound counts, so that it binds."""
        x = self.quarter(point)
        return self.gaps(x, x)[: len(point)]

    def jacobians(self, point: Array) -> list[Array]:
        """In this quarter's point and in next quarter's, from one call of the model."""
        nudges = NUDGE * np.eye(2 * len(point))
        both = np.tile(point, 2)[:, None] + np.hstack([nudges, -nudges])
        up, down = np.hsplit(self.gaps(*map(self.quarter, np.vsplit(both, 2))), 2)
        return np.hsplit((up - down) / (2 * NUDGE), 2)

    def jacobian(self, point: Array) -> Array:
        now, ahead = self.jacobians(point)
        return (now + ahead)[: len(point)]


def steady_state(equations: Equations, p: Parameters, banks: bool = True) -> SteadyState:
    model = _PerfectForesight(equations, p, banks)
    with np.errstate(all="ignore"):  # a trial point may lie where the equations are undefined
        point, count = _find(model), model.states
        now, ahead = model.jacobians(point)
        quarter = model.quarter(point)
        model.gaps(quarter, quarter)  # which sets its forecasts

    # Klein's (2000) method.
    *_, numerators, denominators, _, vectors = scipy.linalg.ordqz(-now[: len(point)], ahead[: len(point)], sort="iuc")
    stable = np.count_nonzero(np.abs(numerators) < np.abs(denominators))
    if stable != count or np.linalg.matrix_rank(vectors[:count, :count]) < count:
        kind = "many stable solutions" if stable > count else "no stable solution"
        raise NoSolution(
            f"Near its steady state the model has {kind}: {stable} stable roots for {count} states "
            f"({place(equations.conditions)})."
        )
    slopes = vectors[count:, :count] @ np.linalg.inv(vectors[:count, :count])
    return SteadyState(quarter, point[:count], point[count:], slopes, now[count:, count:])


def _find(model: _PerfectForesight) -> Array:
    """Levenberg-Marquardt and then capped Newton steps. Each fails at many settings, but seldom at the same ones."""
    equations, net_worth = model.equations, model.states - 1
    states = [*(each.mean for each in model.shocks.values()), *(each.guess for each in equations.states.values())]
    guess: Array = np.array([*states, equations.net_worth.guess, *(each.guess for each in equations.policies.values())])
    steps = [each.step for each in equations.policies.values()]

    point = scipy.optimize.root(model.residuals, guess, jac=model.jacobian, method="lm").x
    if not (np.abs(model.residuals(point)).max() < TOLERANCE and point[net_worth] > 0):
        point = guess.copy()
    nearest = model.residuals(point)
    for _ in range(NEWTON_STEPS):
        residuals = model.residuals(point)
        if not np.isfinite(residuals).all():
            break
        if np.abs(residuals).max() < TOLERANCE:
            return point
        nearest = min(nearest, residuals, key=lambda each: np.abs(each).max())
        step = np.linalg.lstsq(np.nan_to_num(model.jacobian(point), posinf=0, neginf=0), residuals)[0]
        point -= step / max(1, np.abs(step[net_worth:] / [0.3 * point[net_worth], *steps]).max())

    x = model.quarter(guess)
    names = [f"the law of motion of {name}" for name in equations.state_names(model.p)]
    names += [f"the condition `{name}`" for name in equations.conditions(model.p, x, x, lambda value: value)]
    worst = int(np.abs(nearest).argmax())  # the first NaN, if there is one
    how = f"is still off by {nearest[worst]:.2g}" if np.isfinite(nearest[worst]) else "cannot be computed"
    raise NoSolution(
        f"No steady state was found: {names[worst]} {how} ({place(equations.conditions)}). "
        "Move the parameters nearer their defaults or, after changing an equation, check it and the guesses."
    )
