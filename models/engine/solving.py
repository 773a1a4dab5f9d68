"""What the structural models' solves share: their progress, their failures, and finding the risky steady state."""

import math
from collections.abc import Callable, Mapping

import numpy as np
import scipy

from ..._errors import NoSolution
from ...solvers.equilibrium.time_iteration import Outcome
from ...solvers.types import Array, Progress
from ..spec.economy import Advance, Solution

STAGE = "Solving the model"
ADVICE = "Move the parameters nearer their defaults, or change fewer of them at once."
NOT_CONVERGED = f"The solve did not converge at these settings. {ADVICE}"
NO_STEADY_STATE = f"The solved economy does not settle at a steady state without shocks. {ADVICE}"
FIRST_RESIDUAL = 0.01  # about what a first guess leaves
SETTLING = 200  # quarters


def watching(progress: Progress, tolerance: float) -> Callable[[float], None]:
    """Reports how far, in logs, the least residual so far has come towards `tolerance`."""
    least = FIRST_RESIDUAL

    def watch(residual: float) -> None:
        nonlocal least
        least = max(min(least, residual), tolerance)
        progress(STAGE, math.log(FIRST_RESIDUAL / least) / math.log(FIRST_RESIDUAL / tolerance))

    return watch


def solution(arrays: Mapping[str, Array], outcome: Outcome) -> Solution:
    return Solution(
        arrays, {"nodes": len(outcome.policies), "sweeps": outcome.iterations, "residual": outcome.residual}
    )


def settle(advance: Advance, start: Array, carried: list[int], shocks: int = 1, quarters: int = SETTLING) -> Array:
    """The risky steady state, from a state near it. `carried` are the endogenous states' columns.

    Some calm `quarters` bring the banks near it. Capital would take centuries more, so a root finder finishes.
    """
    calm, no_sunspot = np.zeros((1, shocks)), np.zeros(1, dtype=bool)

    def after(count: int, state: Array) -> Array:
        for _ in range(count):
            state = advance(state[None], calm, no_sunspot)[0]
        return state

    def drift(values: Array) -> Array:
        near[carried] = values
        return after(1, near)[carried] - values

    near = after(quarters, start)
    if not np.abs(drift(scipy.optimize.root(drift, near[carried], tol=1e-13).x)).max() < 1e-9:
        raise NoSolution(NO_STEADY_STATE)
    return after(2, near)  # twice, so that growth is zero
