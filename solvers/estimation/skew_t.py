"""The skew-t distribution of Azzalini and Capitanio (2003), and its least-squares fit to a few quantiles."""

from functools import cache
from typing import NamedTuple

import numpy as np
from scipy.special import poch, stdtr, stdtrit

from ..types import Array

# The shapes that a fit chooses among. Beyond these slants the distribution is all but a half t.
DEGREES = np.arange(1.0, 31)
SLANTS = np.sinh(np.linspace(-1, 1, 81) * np.arcsinh(30))

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(48)
_LEAST_SCALE = 1e-9  # for quantiles that coincide


class SkewT(NamedTuple):
    """One distribution or, with arrays, many."""

    location: Array
    scale: Array
    slant: Array
    degrees: Array

    def density(self, x: Array | float) -> Array:
        z, nu = (x - self.location) / self.scale, self.degrees
        student = poch(nu / 2, 0.5) / np.sqrt(np.pi * nu) * (1 + z**2 / nu) ** (-(nu + 1) / 2)
        return 2 / self.scale * student * stdtr(nu + 1, self.slant * z * np.sqrt((nu + 1) / (nu + z**2)))

    def below(self, x: Array | float) -> Array:
        """The distribution function."""
        return _below((x - self.location) / self.scale, self.slant, self.degrees)

    def quantile(self, level: Array | float) -> Array:
        return self.location + self.scale * _quantile(np.asarray(level), self.slant, self.degrees)


def _below(z: Array, slant: Array, degrees: Array) -> Array:
    """T(z) − (1/π) ∫ (1 + z² / (ν cos²θ))^(−ν/2) dθ, from 0 to arctan α.

    That is the skew-normal's formula in Owen's T function, averaged over the t's random variance. Unlike the density,
    this integrand is bounded and has no tails.
    """
    end = np.arctan(slant)
    squared, nu, last = (np.asarray(each)[..., None] for each in (z**2, degrees, end))
    integrand = (1 + squared / (nu * np.cos(last * (_NODES + 1) / 2) ** 2)) ** (-nu / 2)
    return np.clip(stdtr(degrees, z) - end / (2 * np.pi) * (integrand @ _WEIGHTS), 0, 1)


def _quantile(level: Array, slant: Array, degrees: Array) -> Array:
    from scipy.optimize.elementwise import find_root  # slow to import, and the server never needs it

    def excess(z: Array, level: Array, slant: Array, degrees: Array) -> Array:
        return _below(z, slant, degrees) - level

    # It lies between the quantiles of the two half t's. The margin allows for rounding.
    bracket = stdtrit(degrees, level / 2) - 0.01, stdtrit(degrees, (1 + level) / 2) + 0.01
    return find_root(excess, bracket, args=(level, slant, degrees), tolerances={"xatol": 1e-10}).x


@cache
def _shapes(levels: tuple[float, ...]) -> tuple[Array, Array, Array]:
    """Every slant and degrees of freedom, with its standard quantiles."""
    slants, degrees = (each.ravel() for each in np.meshgrid(SLANTS, DEGREES))
    return slants, degrees, _quantile(np.array(levels), slants[:, None], degrees[:, None])


def fit(quantiles: Array, levels: Array) -> tuple[SkewT, Array]:
    """The nearest distribution to each row of sorted quantiles, and its largest miss. A row with a NaN gives NaN.

    Given a shape, location and scale are a linear regression, so every shape is tried and no search can go astray.
    """
    slants, degrees, standard = _shapes(tuple(levels))
    centred = standard - standard.mean(axis=1, keepdims=True)
    lengths = np.linalg.norm(centred, axis=1)
    explained = np.einsum("rl,sl->rs", quantiles, centred / lengths[:, None])
    best = explained.argmax(axis=1)
    scale = np.maximum(explained.max(axis=1) / lengths[best], _LEAST_SCALE)
    residuals = quantiles - scale[:, None] * standard[best]
    location = residuals.mean(axis=1)
    slant, nu = (np.where(np.isnan(location), np.nan, each[best]) for each in (slants, degrees))
    return SkewT(location, scale, slant, nu), np.abs(residuals - location[:, None]).max(axis=1)
