"""Integrals over a standard normal shock, whole or zone by zone."""

import math

import numpy as np

from .kernels import Array, kernel

# Beyond this many standard deviations a zone has no mass worth counting.
FAR = 8.0


@kernel
def normal_cdf(z: float) -> float:
    return 0.5 * math.erfc(-z / math.sqrt(2.0))


@kernel
def tail_moments(z: float) -> tuple[float, float, float]:
    """E[1; ε < z], E[ε; ε < z] and E[ε²; ε < z]. A zone's moments are the difference between its ends."""
    z = min(max(z, -FAR), FAR)
    mass = normal_cdf(z)
    density = math.exp(-z * z / 2) / math.sqrt(2 * math.pi)
    return mass, -density, mass - z * density


_PER_UNIT = 64
_ANCHORS = np.arange(-FAR * _PER_UNIT, FAR * _PER_UNIT + 1) / _PER_UNIT
_MASSES = np.array([0.5 * math.erfc(-z / math.sqrt(2.0)) for z in _ANCHORS])
_DENSITIES = np.exp(-(_ANCHORS**2) / 2) / math.sqrt(2 * math.pi)


@kernel
def quick_tail_moments(z: float) -> tuple[float, float, float]:
    """`tail_moments` to within 1e-9, by a Taylor series from the nearest tabulated point, for inner loops."""
    z = min(z, FAR) if z > -FAR else -FAR  # NaN goes low, so that it never becomes an index
    nearest = int((z + FAR) * _PER_UNIT + 0.5)
    a = nearest / _PER_UNIT - FAR
    h, second, third = z - a, (a * a - 1) / 2, a * (3 - a * a) / 6
    density = _DENSITIES[nearest] * (1 + h * (h * (second + h * third) - a))
    mass = _MASSES[nearest] + _DENSITIES[nearest] * h * (1 + h * (h * (second / 3 + h * third / 4) - a / 2))
    return mass, -density, mass - z * density


@kernel
def zone(low: tuple[float, float, float], high: tuple[float, float, float]) -> tuple[float, float, float]:
    """Mass, mean and standard deviation of ε between two thresholds, given their `tail_moments`.

    Half the mass at the mean ± one standard deviation integrates any quadratic over the zone exactly.
    """
    mass = high[0] - low[0]
    if mass < 1e-12:  # the mean would be rounding error over rounding error
        return 0.0, 0.0, 0.0
    mean = (high[1] - low[1]) / mass
    return mass, mean, math.sqrt(max((high[2] - low[2]) / mass - mean * mean, 0.0))


def gauss_hermite(count: int) -> tuple[Array, Array]:
    """Nodes and probabilities for a standard normal."""
    nodes, weights = np.polynomial.hermite_e.hermegauss(count)
    return nodes, weights / weights.sum()


def gauss_legendre_normal(low: Array, high: Array, count: int) -> tuple[Array, Array]:
    """Nodes and probabilities for a standard normal between `low` and `high`, on a new last axis."""
    nodes, weights = np.polynomial.legendre.leggauss(count)
    half = (high - low)[..., None] / 2
    points = low[..., None] + half * (nodes + 1)
    return points, half * weights * np.exp(-(points**2) / 2) / math.sqrt(2 * math.pi)
