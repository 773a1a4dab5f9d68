"""Integrals over a standard normal shock, whole or zone by zone."""

import math

import numpy as np

from .kernels import Array, kernel
from .lanes import where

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


def _mills_polynomial(degree: int) -> tuple[float, ...]:
    """Φ(−z) / φ(z) for z up to FAR, in falling powers of t = 4 / (4 + z). It is exact at z = 0."""
    low = 4 / (4 + FAR)
    t = low + (1 - low) * (1 + np.cos(np.linspace(0, np.pi, degree + 1))) / 2
    ratios = [math.sqrt(math.pi / 2) * math.erfc(z / math.sqrt(2)) * math.exp(z * z / 2) for z in 4 / t - 4]
    return tuple(np.linalg.solve(np.vander(t), ratios).tolist())


_MILLS = _mills_polynomial(10)


@kernel
def quick_tail_moments(z: float) -> tuple[float, float, float]:
    """`tail_moments` to within 1e-9, by arithmetic alone, so that a loop over thresholds vectorises."""
    z = min(max(z, -FAR), FAR)
    x = -z * z / 512
    density = 1 + x * (1 + x * (1 / 2 + x * (1 / 6 + x * (1 / 24 + x * (1 / 120)))))
    for _ in range(8):  # exp(x) to the power 256
        density *= density
    density /= math.sqrt(2 * math.pi)
    t, ratio = 4 / (4 + abs(z)), 0.0
    for power in range(len(_MILLS)):
        ratio = ratio * t + _MILLS[power]
    mass = density * ratio if z < 0 else 1 - density * ratio
    return mass, -density, mass - z * density


@kernel
def zone(low: tuple[float, float, float], high: tuple[float, float, float]) -> tuple[float, float, float]:
    """Mass, mean and standard deviation of ε between two thresholds, given their `tail_moments`.

    Half the mass at the mean ± one standard deviation integrates any quadratic over the zone exactly.
    """
    mass = high[0] - low[0]
    mean = (high[1] - low[1]) / mass
    sd = math.sqrt(max((high[2] - low[2]) / mass - mean * mean, 0.0))
    empty = mass < 1e-12  # the mean is then rounding error over rounding error
    return where(empty, 0.0, mass), where(empty, 0.0, mean), where(empty, 0.0, sd)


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
