"""Gauss-Hermite quadrature over only the shocks below a threshold, with weights that are smooth in that threshold."""

import numpy as np
from numpy.polynomial.hermite_e import hermeder, hermevander
from scipy.special import factorial, ndtr

from ..types import Array
from .quadrature import gauss_hermite

FURTHEST = 9  # standard deviations


class TruncatedQuadrature:
    """It interpolates the integrand by Hermite polynomials, whose integrals up to any point have a closed form."""

    def __init__(self, count: int) -> None:
        self.nodes, self.weights = gauss_hermite(count)
        # From values at the nodes to the coefficients of the interpolant.
        self._fit = hermevander(self.nodes, count - 1) * self.weights[:, None] / factorial(np.arange(count))

    def root(self, values: Array) -> Array:
        """Where each row, a falling function's values at the nodes, crosses zero. Beyond the nodes it is a line."""
        coefficients = values @ self._fit
        slopes, mean_slope = hermeder(coefficients, axis=1), np.minimum(coefficients[:, 1], -1e-4)
        shocks: Array = -coefficients[:, 0] / mean_slope
        for _ in range(4):
            inside = np.clip(shocks, self.nodes[0], self.nodes[-1])
            terms = hermevander(inside, len(self.nodes) - 1)
            slope = np.minimum(np.vecdot(terms[:, :-1], slopes), 0.3 * mean_slope)
            shocks = inside - np.vecdot(terms, coefficients) / slope
        return np.clip(shocks, -FURTHEST, FURTHEST)

    def weights_below(self, thresholds: Array) -> Array:
        """(thresholds, nodes)."""
        density = np.exp(-(thresholds**2) / 2) / np.sqrt(2 * np.pi)
        higher = -density[:, None] * hermevander(thresholds, len(self.nodes) - 2)
        return np.column_stack([ndtr(thresholds), higher]) @ self._fit.T
