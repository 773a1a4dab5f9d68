"""Polynomial policies that minimise a system's squared residuals over a cloud of states, by Gauss-Newton.

A residual depends on the coefficients only through today's choices and tomorrow's. Differencing in those few and
applying the chain rule gives the whole Jacobian for a handful of evaluations, however many terms there are.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import scipy
from scipy.special import ndtri

from ..approximation.polynomials import Basis, design_matrix
from ..types import Array
from .linearisation import System

NUDGE = 1e-7
HALVINGS = 8
PRIMES = 2, 3, 5, 7, 11, 13, 17, 19


class Fit(NamedTuple):
    coefficients: Array  # (choices, terms)
    converged: bool
    steps: int
    residuals: Array


def normal_cloud(count: int, dimensions: int) -> Array:
    """Evenly spread standard normal points in opposite pairs, in up to eight dimensions.

    They follow Halton's sequence, written out here because importing scipy's takes longer than many solves.
    """
    bases = np.array([PRIMES[axis] for axis in range(dimensions)], dtype=float)
    places = bases ** np.arange(count.bit_length())[:, None, None]
    digits = np.arange(1, count // 2 + 1)[:, None] // places % bases
    half = ndtri((digits / (bases * places)).sum(axis=0))
    return np.concatenate([half, -half])


@dataclass(frozen=True)
class Projection:
    system: System
    basis: Basis
    states: Array  # (points, states)
    shocks: Array  # (nodes, states): what each quadrature node adds to the next state
    probabilities: Array  # (nodes,)

    def residuals(self, coefficients: Array) -> Array:
        """By point and equation."""
        return self._outlook(coefficients, design_matrix(self.basis, self.states) @ coefficients.T)[0]

    def jacobian(self, coefficients: Array) -> Array:
        """Of the flattened residuals in the flattened coefficients."""
        terms = design_matrix(self.basis, self.states)
        choices = terms @ coefficients.T
        residuals, weights, next_states, next_terms = self._outlook(coefficients, choices)
        next_choices = next_terms @ coefficients.T
        payoffs = self._weighted_payoffs(next_states, next_choices)
        next_terms = next_terms.reshape(len(terms), len(self.probabilities), -1)

        jacobian = np.empty((*residuals.shape, *coefficients.shape))
        for choice, nudge in enumerate(NUDGE * np.eye(len(coefficients))):
            today = (self._outlook(coefficients, choices + nudge)[0] - residuals) / NUDGE
            tomorrow = weights[:, None] * (self._weighted_payoffs(next_states, next_choices + nudge) - payoffs) / NUDGE
            jacobian[:, :, choice] = today[:, :, None] * terms[:, None] + tomorrow.swapaxes(1, 2) @ next_terms
        return jacobian.reshape(residuals.size, coefficients.size)

    def _outlook(self, coefficients: Array, choices: Array) -> tuple[Array, Array, Array, Array]:
        """The residuals of making `choices` today, with the weights, next states and their terms behind them."""
        today = self.system(self.states, choices)
        next_states = (today.next_states[:, None] + self.shocks).reshape(-1, self.states.shape[1])
        next_terms = design_matrix(self.basis, next_states)
        expected = self._weighted_payoffs(next_states, next_terms @ coefficients.T).sum(axis=1)
        return today.weights * expected - 1, today.weights, next_states, next_terms

    def _weighted_payoffs(self, next_states: Array, next_choices: Array) -> Array:
        payoffs = self.system(next_states, next_choices).payoffs
        return self.probabilities[:, None] * payoffs.reshape(len(self.states), len(self.probabilities), -1)


def gauss_newton(
    problem: Projection, guess: Array, watch: Callable[[int], None], tolerance: float = 1e-7, steps: int = 25
) -> Fit:
    """Converged when a full step would move no coefficient by `tolerance`. The caller judges the residual."""
    coefficients, residuals = guess, problem.residuals(guess).ravel()
    for step in range(1, steps + 1):
        watch(step)
        jacobian, size = problem.jacobian(coefficients), root_mean_square(residuals)
        try:
            # Whitened terms keep the normal equations well conditioned, and the next step mends their rounding.
            factor = scipy.linalg.cho_factor(jacobian.T @ jacobian)
            move = scipy.linalg.cho_solve(factor, -jacobian.T @ residuals).reshape(guess.shape)
        except (scipy.linalg.LinAlgError, ValueError):  # singular, or not finite
            break
        if np.abs(move).max() < tolerance:
            return Fit(coefficients, True, step, residuals)
        for halving in range(HALVINGS):
            trial = coefficients + move / 2**halving
            errors = problem.residuals(trial).ravel()
            if root_mean_square(errors) < size:
                coefficients, residuals = trial, errors
                break
        else:
            break
    return Fit(coefficients, False, step, residuals)


def root_mean_square(residuals: Array) -> float:
    return float(np.sqrt(np.mean(residuals**2)))
