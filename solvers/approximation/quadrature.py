"""Integrals over a standard normal shock, whole or zone by zone."""

import math

import numpy as np

from ..runtime.kernels import kernel
from ..simd.elementary import exponential, scaled_erfc
from ..simd.lanes import where
from ..types import Array, Triple

# Beyond this many standard deviations a zone has no mass worth counting.
FAR = 8.0
NOTHING = 0.0, 0.0, 0.0  # `tail_moments` at −∞


@kernel
def normal_cdf(z: float) -> float:
    return 0.5 * math.erfc(-z / math.sqrt(2.0))


@kernel
def tail_moments(z: float) -> Triple:
    """E[1; ε < z], E[ε; ε < z] and E[ε²; ε < z]. A zone's moments are the difference between its ends."""
    z = min(max(z, -FAR), FAR)
    bell = exponential(-z * z / 2)  # arithmetic alone, so that a loop over thresholds vectorises
    tail, density = scaled_erfc(abs(z) / math.sqrt(2.0)) * bell / 2, bell / math.sqrt(2 * math.pi)
    mass = where(z < 0, tail, 1 - tail)
    return mass, -density, mass - z * density


@kernel
def zone(low: Triple, high: Triple) -> Triple:
    """Mass, mean and standard deviation of ε between two thresholds, given their `tail_moments`.

    Half the mass at the mean ± one standard deviation integrates any quadratic over the zone exactly.
    """
    mass = high[0] - low[0]
    mean = (high[1] - low[1]) / mass
    sd = math.sqrt(max((high[2] - low[2]) / mass - mean * mean, 0.0))
    empty = mass < 1e-12  # the mean is then rounding error over rounding error
    return where(empty, 0.0, mass), where(empty, 0.0, mean), where(empty, 0.0, sd)


@kernel
def place_pair(shocks: Array, probabilities: Array, first: int, low: Triple, high: Triple) -> None:
    """Fill in the two nodes, from `first`, that integrate a `zone`."""
    mass, mean, sd = zone(low, high)
    shocks[first], shocks[first + 1] = mean - sd, mean + sd
    probabilities[first] = probabilities[first + 1] = mass / 2


@kernel
def upper_weight(mass: float, moment: float, low: float, width: float) -> float:
    """The part of an interval's mass that its upper end must get, for a straight line to be integrated exactly."""
    return min(max((moment - low * mass) / width, 0.0), mass)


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
