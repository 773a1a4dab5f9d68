"""Weighted samples, as the particle filter and the samplers use them."""

import numpy as np

from ..runtime.kernels import batch_kernel
from ..types import Array, Indices


def normalise(log_weights: Array) -> tuple[Array, float]:
    """Weights that sum to one, and the log of their sum before. Much quicker than scipy's `logsumexp`."""
    largest = log_weights.max()
    weights = np.exp(log_weights - largest)
    total = weights.sum()
    return weights / total, float(largest + np.log(total))


def log_mean(logs: Array) -> float:
    """The log of the mean of numbers that are given in logs."""
    return normalise(logs)[1] - float(np.log(len(logs)))


def effective_size(weights: Array) -> float:
    """How many equally weighted draws would be as precise. The weights sum to one."""
    return float(1 / (weights @ weights))


def resample(weights: Array, count: int, draw: float) -> Indices:
    """Systematic resampling from one uniform `draw` in [0, 1). A particle with no weight is never chosen."""
    chosen = np.empty(count, dtype=np.intp)
    _choose(np.cumsum(weights), draw, chosen)
    return chosen


@batch_kernel
def _choose(totals: Array, draw: float, chosen: Indices) -> None:
    particle = 0
    for i in range(len(chosen)):
        point = (i + draw) / len(chosen) * totals[-1]
        while totals[particle] <= point and totals[particle] < totals[-1]:
            particle += 1
        chosen[i] = particle
