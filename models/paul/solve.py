"""The global solution without crises: linearise, then fit polynomials over the states that the economy visits."""

from functools import partial

import numpy as np

from ..._errors import NoSolution
from ...solvers.equilibrium.linearisation import linearise
from ...solvers.equilibrium.projection import Fit, Projection, gauss_newton, root_mean_square
from ...solvers.types import Progress
from ..engine.solving import ADVICE, NOT_CONVERGED, STAGE
from .expectations import NODES, WEIGHTS, period
from .grid import Grid, Resolution, build_grid, coordinates
from .parameters import Parameters
from .steady_state import steady_state

POOR_FIT = 1e-4  # least squares can also settle on a poor fit


def solve_policies(p: Parameters, resolution: Resolution, progress: Progress) -> tuple[Grid, Fit]:
    system, steady = partial(period, p), steady_state(p)
    centre = np.array(coordinates(steady.state))
    linear = linearise(system, centre, np.array(steady.choices))
    if linear is None:
        raise NoSolution(f"The model has no single stable steady state at these settings. {ADVICE}")

    impact = p.tfp_shock_sd * np.eye(len(centre))[0]
    grid = build_grid(centre, linear.transition, impact, resolution)
    problem = Projection(system, grid.basis, grid.nodes(), np.outer(NODES, impact), WEIGHTS)
    guess = np.zeros((len(steady.choices), len(grid.basis.factors)))
    guess[:, : 1 + len(centre)] = np.column_stack([steady.choices, linear.policy @ grid.scale])
    with np.errstate(all="ignore"):  # a diverging step is reported below
        fit = gauss_newton(problem, guess, lambda step: progress(STAGE, 1 - 0.5 ** (step - 1)))
    if not (fit.converged and root_mean_square(fit.residuals) < POOR_FIT):
        raise NoSolution(NOT_CONVERGED)
    return grid, fit
