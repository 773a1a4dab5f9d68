"""Sequential Monte Carlo from a prior to a posterior, and the check that separate runs agree."""

from collections.abc import Callable, Sequence

import numpy as np

from ..filtering.weights import effective_size, log_mean, normalise, resample
from ..types import Array

# Given the last temperature and the next: returns the log ratio of each particle's likelihoods at the two, and then
# moves the particles in place, in a way that preserves the distribution at the next.
Step = Callable[[float, float], Array]


def temper(
    particles: Sequence[Array], log_weights: Array, step: Step, temperatures: Array, random: np.random.Generator
) -> float:
    """Carry weighted draws at temperature `temperatures[0]` to equally weighted ones at `temperatures[-1]`, in place.

    Each array of `particles` has one particle to a row. Returns the log of the last distribution's normalising
    constant, of which the exponential is unbiased.
    """
    count, log_evidence = len(log_weights), 0.0
    for stage in range(1, len(temperatures)):
        log_weights = log_weights + step(temperatures[stage - 1], temperatures[stage])
        weights = normalise(log_weights)[0]
        if effective_size(weights) < count / 2 or stage == len(temperatures) - 1:
            log_evidence += log_mean(log_weights)
            chosen, log_weights = resample(weights, count, random.random()), np.zeros(count)
            for array in particles:
                array[:] = array[chosen]
    return log_evidence


def r_hat(runs: Array) -> float:
    """Gelman and Rubin's (1992) ratio for one quantity, from (runs, draws). It is near one if the runs agree."""
    within, between = runs.var(axis=1, ddof=1).mean(), runs.mean(axis=1).var(ddof=1)
    if within == 0:
        return 1.0 if between == 0 else np.inf
    return float(np.sqrt(1 - 1 / runs.shape[1] + between / within))
