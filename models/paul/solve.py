"""The global solution without crises: linearise, then fit polynomials over the states that the economy visits."""

from functools import partial
from typing import NamedTuple

import numpy as np
from scipy.linalg import cholesky, inv, solve_discrete_lyapunov
from scipy.optimize import root

from ..._errors import NoSolution
from ...solvers.kernels import Array, Progress, as_batch, lean_kernel
from ...solvers.lane_memory import rows
from ...solvers.lanes import spread
from ...solvers.linearisation import Period, linearise
from ...solvers.polynomials import complete_basis, design_matrix
from ...solvers.projection import Fit, Projection, gauss_newton, normal_cloud
from ...solvers.quadrature import gauss_hermite
from ...solvers.vector import LANES
from .equations import euler_payoffs, euler_weights, next_state, quarter
from .parameters import Parameters
from .policies import Policies, coordinates, state_at
from .steady_state import steady_state


class Resolution(NamedTuple):
    degree: int = 3
    points: int = 256
    spread: float = 1.5  # of the points, as a multiple of the economy's own


STANDARD = Resolution()
NODES, CHANCES = gauss_hermite(3)

# Liquidations push the coordinates where TFP alone never takes them; these standard deviations make room.
CRISIS_SPREAD = np.array([0, 0.02, 0.0003, 0.0003, 0.008])
LARGEST_RESIDUAL = 1e-4  # least squares can also settle on a poor fit
ADVICE = "Move the parameters nearer their defaults, or change fewer of them at once."


@lean_kernel
def _periods(p: Parameters, points: Array, choices: Array, found: Array) -> None:
    none = spread(0.0)
    for i in range(0, len(points), LANES):
        point, chosen, row = rows(points, i, len(points)), rows(choices, i, len(points)), rows(found, i, len(points))
        state = state_at(point[0], point[1], point[2], point[3], point[4])
        now = quarter(p, state, (chosen[0], chosen[1], chosen[2]), none, none)
        values = coordinates(next_state(p, state, now, 0.0)) + euler_weights(p, now) + euler_payoffs(now)
        for j in range(len(values)):
            row[j] = values[j]


def period(p: Parameters, points: Array, choices: Array) -> Period:
    """The model as a `System`, in the polynomials' coordinates."""
    found = np.empty((len(points), 11))
    _periods(p, as_batch(points), as_batch(choices), found)
    return Period(found[:, :5], found[:, 5:8], found[:, 8:])


def solve_policies(p: Parameters, resolution: Resolution, progress: Progress) -> tuple[Policies, Fit]:
    system, steady = partial(period, p), steady_state(p)
    centre = np.array(coordinates(steady.state))
    linear = linearise(system, centre, np.array(steady.choices))
    if linear is None:
        raise NoSolution(f"The model has no single stable steady state at these settings. {ADVICE}")

    impact = p.tfp_shock_sd * np.eye(len(centre))[0]
    covariance = solve_discrete_lyapunov(linear.transition, np.outer(impact, impact)) + np.diag(CRISIS_SPREAD**2)
    scale = resolution.spread * cholesky(covariance, lower=True)
    basis = complete_basis(centre, inv(scale), resolution.degree)
    cloud = normal_cloud(resolution.points, len(centre))
    problem = Projection(system, basis, centre + cloud @ scale.T, np.outer(NODES, impact), CHANCES)

    guess = np.zeros((len(steady.choices), len(basis.factors)))
    guess[:, : 1 + len(centre)] = np.column_stack([steady.choices, linear.policy @ scale])
    with np.errstate(all="ignore"):  # a diverging step is reported below
        fit = gauss_newton(problem, guess, lambda step: progress("Solving the model", 1 - 0.5 ** (step - 1)))
    if not (fit.converged and fit.residual < LARGEST_RESIDUAL):
        raise NoSolution(f"The solve did not converge at these settings. {ADVICE}")
    return Policies(basis, fit.coefficients, float((cloud**2).sum(axis=1).max())), fit


def resting_state(p: Parameters, policies: Policies) -> Array:
    """The `State` that repeats itself when no shock arrives. Capital settles too slowly to find it by simulating."""

    def drift(point: Array) -> Array:
        choices = design_matrix(policies.basis, point[None]) @ policies.coefficients.T
        return period(p, point[None], choices).next_states[0] - point

    found = root(drift, policies.basis.centre, tol=1e-13)
    if not np.abs(found.fun).max() < 1e-11:
        raise NoSolution(f"The solved economy does not come to rest without shocks. {ADVICE}")
    return np.array(state_at(0.0, *found.x[1:]))
