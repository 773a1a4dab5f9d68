"""Where the policies are solved: a cloud of the states that the economy visits."""

import math
from dataclasses import dataclass

import numpy as np
import scipy

from ...solvers.approximation.polynomials import Basis, complete_basis
from ...solvers.equilibrium.projection import normal_cloud
from ...solvers.runtime.kernels import kernel
from ...solvers.types import Array
from .equations import State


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


@dataclass(frozen=True, kw_only=True)
class Resolution:
    degree: int
    points: int
    spread: float = 1.5  # of the points, as a multiple of the economy's own


STANDARD = Resolution(degree=3, points=256)

# Liquidations push the coordinates where TFP alone never takes them; these standard deviations make room.
CRISIS_SPREAD = np.array([0, 0.02, 0.0003, 0.0003, 0.008])


@dataclass(frozen=True)
class Grid:
    basis: Basis
    scale: Array  # turns the cloud into deviations of the coordinates
    cloud: Array  # (points, coordinates), standard normal

    @property
    def reach(self) -> float:
        return float((self.cloud**2).sum(axis=1).max())

    def nodes(self) -> Array:
        return self.basis.centre + self.cloud @ self.scale.T


def build_grid(centre: Array, transition: Array, impact: Array, resolution: Resolution) -> Grid:
    """From the linear model: its steady state, its law of motion, and what one innovation adds."""
    covariance = scipy.linalg.solve_discrete_lyapunov(transition, np.outer(impact, impact)) + np.diag(CRISIS_SPREAD**2)
    scale = resolution.spread * scipy.linalg.cholesky(covariance, lower=True)
    basis = complete_basis(centre, scipy.linalg.inv(scale), resolution.degree)
    return Grid(basis, scale, normal_cloud(resolution.points, len(centre)))
