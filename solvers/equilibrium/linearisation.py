"""The stable first-order solution of a system of expectational equations, by Klein's (2000) QZ method."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
import scipy

from ..types import Array


class Period(NamedTuple):
    """What states x and choices u imply, a row for each. The equations are weight(x, u) · E[payoff(x′, u′)] = 1."""

    next_states: Array  # before the next shock is added
    weights: Array
    payoffs: Array


System = Callable[[Array, Array], Period]


class Linear(NamedTuple):
    """In deviations from the steady state, u = policy · x and x′ = transition · x."""

    policy: Array
    transition: Array


def linearise(system: System, state: Array, choices: Array, step: float = 1e-6) -> Linear | None:
    """The solution around a steady state, or None unless there is exactly one that is stable."""
    count, point = len(state), np.concatenate([state, choices])
    nudges = step * np.eye(len(point))
    above, below = (system(*np.hsplit(point + sign * nudges, [count])) for sign in (1, -1))
    motion = (above.next_states - below.next_states).T / (2 * step)
    weights = np.log(above.weights / below.weights).T / (2 * step)
    payoffs = np.log(above.payoffs / below.payoffs).T / (2 * step)

    now, ahead = np.vstack([motion, -weights]), np.vstack([np.eye(count, len(point)), payoffs])
    if not (np.isfinite(now).all() and np.isfinite(ahead).all()):
        return None
    *_, numerators, denominators, _, vectors = scipy.linalg.ordqz(now, ahead, sort="iuc")
    stable = np.count_nonzero(np.abs(numerators) < np.abs(denominators))
    if stable != count or np.linalg.matrix_rank(vectors[:count, :count]) < count:
        return None
    policy = np.linalg.solve(vectors[:count, :count].T, vectors[count:, :count].T).T
    return Linear(policy, motion[:, :count] + motion[:, count:] @ policy)
