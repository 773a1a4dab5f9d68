"""A normal approximation to a posterior whose likelihood is dear and noisy, from a quadratic fitted to its log.

Coordinates are scaled so that the prior is standard normal.
"""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np
import scipy
from scipy.special import ndtri

from ..types import Array

ROUNDS, POINTS = 3, 40
WIDENING = 1.2  # of the current normal, when points are drawn from it
CLOSE = 4  # log points below the best, beyond which a point counts for less
LONGEST_MOVE = 2.5  # standard deviations of the normal that was drawn from


class Approximation(NamedTuple):
    mean: Array
    covariance: Array
    points: Array  # all so far that had a likelihood
    log_likelihoods: Array
    misfit: float  # the weighted standard deviation of the log-likelihood around the quadratic


class TooFewPoints(ArithmeticError):
    """Too few points had a likelihood for a quadratic to be fitted."""


def _quadratic(points: Array, values: Array) -> tuple[Array, Array, float]:
    """The slope at zero and the curvature (positive at a peak) of the weighted fit, and its misfit."""
    rows, columns = np.triu_indices(points.shape[1])
    design = np.column_stack([np.ones(len(points)), points, points[:, rows] * points[:, columns]])
    if len(points) < design.shape[1] + 5:
        raise TooFewPoints
    log_posterior = values - (points**2).sum(axis=1) / 2
    weights = (1 + np.maximum(log_posterior.max() - log_posterior - CLOSE, 0) / 2) ** -2.0
    found = np.linalg.lstsq(design * weights[:, None], values * weights)[0]
    upper = np.zeros((points.shape[1],) * 2)
    upper[rows, columns] = found[1 + points.shape[1] :]
    misfit = np.sqrt(np.average((values - design @ found) ** 2, weights=weights**2))
    return found[1 : 1 + points.shape[1]], -(upper + upper.T), float(misfit)


def approximations(log_likelihoods: Callable[[Array], Array], dimension: int, seed: int) -> Iterator[Approximation]:
    """One after each round. `log_likelihoods` takes a point to a row, and gives NaN where there is none."""
    halton = scipy.stats.qmc.Halton(dimension, rng=np.random.default_rng([seed, 6]))
    mean, covariance = np.zeros(dimension), np.eye(dimension) / 2
    points, values = np.empty((0, dimension)), np.empty(0)
    for _ in range(ROUNDS):
        root = np.linalg.cholesky(covariance)
        drawn = mean + WIDENING * ndtri(halton.random(POINTS)) @ root.T
        found = log_likelihoods(drawn)
        points, values = np.vstack([points, drawn[np.isfinite(found)]]), np.append(values, found[np.isfinite(found)])
        slope, curvature, misfit = _quadratic(points, values)
        gradient = slope - curvature @ mean - mean  # of the log posterior
        sizes, directions = np.linalg.eigh(curvature)
        covariance = directions / (np.maximum(sizes, 0) + 1) @ directions.T  # noise can bend the fit the wrong way
        move = covariance @ gradient
        mean = mean + move * min(1, LONGEST_MOVE / max(float(np.linalg.norm(np.linalg.solve(root, move))), 1e-12))
        yield Approximation(mean, covariance, points, values, misfit)
