"""Gibbs steps for the chances of changing regime, given a path of the regimes. They are not tempered."""

import math

import numpy as np

from ...solvers.elimination import cholesky, solve_transposed
from ...solvers.kernels import Array, Indices, batch_kernel, kernel
from .coefficients import METROPOLIS_STEPS
from .likelihood import chance_of_leaving
from .prior import INTERCEPT, VARIANCE_STAYS


@batch_kernel
def draw_switch(switch: Array, moves: Array, random: np.random.Generator) -> None:
    """From the Beta posterior. `moves[v]` counts the months in which variance regime v stayed, and left."""
    for variance in range(2):
        stays = random.standard_gamma(VARIANCE_STAYS + moves[variance, 0])
        exits = random.standard_gamma(1 + moves[variance, 1])
        switch[variance] = exits / (stays + exits)


@kernel
def _log_posteriors(logits: Array, leave: Array, path: Indices) -> tuple[float, float]:
    """Of each coefficient regime's γ, up to a constant."""
    first = second = 0.0
    for k in range(logits.shape[1]):
        centre = 0.0 if k else INTERCEPT
        first -= (logits[0, k] - centre) ** 2 / 2
        second -= (logits[1, k] - centre) ** 2 / 2
    product, last = 1.0, len(path) - 2
    for t in range(last + 1):  # a product over each spell saves nearly all the logarithms
        regime = path[t] >> 1
        leaves = path[t + 1] >> 1 != regime
        chance = leave[1, t] if regime else leave[0, t]
        product *= chance if leaves else 1 - chance
        if leaves or t == last or product < 1e-200:
            if regime:
                second += math.log(product)
            else:
                first += math.log(product)
            product = 1.0
    return first, second


@batch_kernel
def draw_logits(
    logits: Array, drivers: Array, leave: Array, path: Indices, moves: Array, moments: Array, random: np.random.Generator
) -> None:
    """Random-walk Metropolis steps, scaled by the information in a logit with a constant chance of leaving.

    `leave` comes in at the present `logits`, and is overwritten. `moments` sums the drivers' products by state.
    """
    size = logits.shape[1]
    roots, tried = np.empty((2, size, size)), np.empty((2, size))
    for regime in range(2):
        rate = (moves[regime, 1] + 0.5) / (moves[regime, 0] + moves[regime, 1] + 1)
        for i in range(size):
            for k in range(size):
                information = rate * (1 - rate) * (moments[2 * regime, i, k] + moments[2 * regime + 1, i, k])
                roots[regime, i, k] = (information + (1.0 if i == k else 0.0)) * size / 2.2**2
        cholesky(roots[regime], size)

    levels = np.empty(2)
    levels[0], levels[1] = _log_posteriors(logits, leave, path)
    for _ in range(METROPOLIS_STEPS):
        for regime in range(2):
            for k in range(size):
                tried[regime, k] = random.standard_normal()
            solve_transposed(roots[regime], tried[regime], size)
            for k in range(size):
                tried[regime, k] += logits[regime, k]
        chance_of_leaving(tried, drivers, leave)
        densities = _log_posteriors(tried, leave, path)
        for regime in range(2):
            if densities[regime] - levels[regime] > math.log(random.random()):
                levels[regime] = densities[regime]
                for k in range(size):
                    logits[regime, k] = tried[regime, k]
