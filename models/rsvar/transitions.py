"""Gibbs steps for the probabilities of changing regime, given a path of the regimes. They are not tempered."""

import math

import numpy as np

from ...solvers.runtime.kernels import batch_kernel, kernel
from ...solvers.types import Array, Indices
from .coefficients import METROPOLIS_STEPS
from .likelihood import odds_against
from .prior import INTERCEPT, VARIANCE_STAYS
from .problem import Parameters

_BLOCK = 16  # as many factors of exp(LARGEST_LOGIT) as a product can surely hold


def draw_transitions(draws: Parameters, paths: Indices, drivers: Array, random: np.random.Generator) -> None:
    """In place. The variances' probabilities have Beta posteriors, and each γ takes random-walk Metropolis steps."""
    months, exits = _count_moves(paths, 0)
    draws.switch[:] = random.beta(1 + exits, VARIANCE_STAYS + months - exits)

    # Steps are scaled by the information in a logit with a constant probability of leaving.
    size, (months, exits) = len(drivers), _count_moves(paths, 1)
    products = (drivers[:, None, :-1] * drivers[None, :, :-1]).reshape(size * size, -1).T
    in_second = (paths[:, :-1] >> 1).astype(float) @ products
    moments = np.stack([products.sum(axis=0) - in_second, in_second], axis=1).reshape(-1, 2, size, size)
    rate = ((exits + 0.5) / (months + 1))[..., None, None]
    roots = np.linalg.cholesky(np.eye(size) + rate * (1 - rate) * moments, upper=True)
    normals = random.standard_normal((*draws.logits.shape, METROPOLIS_STEPS))
    steps = 2.2 / np.sqrt(size) * np.linalg.solve(roots, normals)
    _walk(draws.logits, paths, drivers, steps, random.standard_exponential((len(paths), 2, METROPOLIS_STEPS)))


def _count_moves(paths: Indices, bit: int) -> tuple[Array, Array]:
    """For one chain, as (draws, regimes): the months with a successor, and how many of them ended a spell."""
    regimes = paths >> bit & 1
    second = regimes[:, :-1].sum(axis=1, dtype=np.int16)
    changes = (regimes[:, :-1] ^ regimes[:, 1:]).sum(axis=1, dtype=np.int16)
    up = (changes + regimes[:, -1] - regimes[:, 0]) // 2  # changes alternate
    return np.column_stack([paths.shape[1] - 1 - second, second]), np.column_stack([up, changes - up])


@batch_kernel
def _walk(logits: Array, paths: Indices, drivers: Array, steps: Array, thresholds: Array) -> None:
    size, months = drivers.shape
    signed, odds, tried = np.empty((size, months)), np.empty(months), np.empty(size)
    for draw in range(len(paths)):
        for regime in range(2):
            count = _gather(paths[draw], regime, drivers, signed)
            present, level = logits[draw, regime], -math.inf
            for attempt in range(-1, METROPOLIS_STEPS):  # the first only measures the density where γ stands
                for k in range(size):
                    tried[k] = present[k] + (steps[draw, regime, k, attempt] if attempt >= 0 else 0.0)
                density = _log_posterior(tried, signed, odds[:count])
                if density - level > -thresholds[draw, regime, attempt]:
                    level = density
                    for k in range(size):
                        present[k] = tried[k]


@kernel
def _gather(path: Indices, regime: int, drivers: Array, signed: Array) -> int:
    """The drivers in this regime's months, negated where it ended. The odds against are then those of what happened."""
    count = 0
    for t in range(len(path) - 1):
        if path[t] >> 1 == regime:
            sign = 1.0 if path[t + 1] >> 1 == regime else -1.0
            for k in range(len(drivers)):
                signed[k, count] = sign * drivers[k, t]
            count += 1
    return count


@kernel
def _log_posterior(logits: Array, signed: Array, odds: Array) -> float:
    odds_against(logits, signed, odds)
    total = 0.0
    for k in range(len(logits)):
        gap = logits[k] - (0.0 if k else INTERCEPT)
        total -= gap * gap / 2
    for start in range(0, len(odds), _BLOCK):
        product = 1.0
        for each in odds[start : start + _BLOCK]:
            product *= 1 + each
        total -= math.log(product)
    return total
