"""A particle filter for a model with normal innovations and a rare event.

Each period has two branches, with and without the event. The event is integrated out, and each branch draws its
innovations from a normal fitted to a pilot sample, so that the filter still has particles when a rare event occurs.
"""

import itertools
import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from ..runtime.kernels import lean_kernel
from ..runtime.parallel import in_parallel
from ..simd.instructions import LANES
from ..simd.lane_memory import rows
from ..simd.lanes import broadcast
from ..types import Array, Flags, Indices
from .weights import effective_size, normalise

# Given parents, innovations and a branch: the children, and the log of (the branch's chance × the data's density).
Propose = Callable[[Array, Array, bool], tuple[Array, Array]]

PILOT_SIZE = 1000
PILOT_SPREAD = 2.5
THIN_PILOT = 20  # effective draws
LEAST_SHARE = 0.1  # of the particles, for either branch
PIECE = 2500  # children in one thread's turn


class Degenerate(ArithmeticError):
    """No particle can explain the observation."""


@dataclass(frozen=True)
class Generation:
    """Weighted children of an equally weighted population."""

    states: Array
    parents: Indices
    innovations: Array
    event: Flags
    weights: Array  # sum to one
    log_likelihood: float

    @property
    def effective_size(self) -> float:
        return effective_size(self.weights)


class _Sample(NamedTuple):
    standard: Array  # normal draws
    parents: Indices


class Draws(NamedTuple):
    """A period's random numbers, which another thread can draw while the period before is being finished."""

    pilots: list[_Sample]
    after_pilots: Mapping[str, Any]  # the generator's state, from which a pilot that needs a second look draws it
    children: _Sample


def _pilot_sample(count: int, size: int, dimension: int, random: np.random.Generator) -> _Sample:
    return _Sample(random.standard_normal((count, dimension)), random.integers(size, size=count))


def _children_sample(size: int, dimension: int, random: np.random.Generator) -> _Sample:
    parents = random.permutation(size)
    return _Sample(random.standard_normal((size, dimension)), parents)


def draw_period(size: int, dimension: int, random: np.random.Generator) -> Draws:
    pilots = [_pilot_sample(PILOT_SIZE, size, dimension, random) for _ in range(2)]
    return Draws(pilots, random.bit_generator.state, _children_sample(size, dimension, random))


class _Normal(NamedTuple):
    mean: Array
    root: Array  # lower Cholesky factor of the covariance


@lean_kernel
def _innovate(mean: Array, root: Array, standard: Array, drawn: Array, log_ratio: Array) -> None:
    """Fill in innovations from this normal, and the log of their standard normal density over their density in it."""
    log_determinant = 0.0
    for j in range(len(mean)):
        log_determinant += math.log(root[j, j])
    for i in range(0, len(standard), LANES):
        given, total = rows(standard, i, len(standard)), broadcast(log_determinant)
        for j in range(len(mean)):
            value = broadcast(mean[j])
            for k in range(j + 1):
                value += root[j, k] * given[k]
            total += (given[j] - value) * (given[j] + value) / 2
            rows(drawn, i, len(standard))[j] = value
        rows(log_ratio, i, len(standard))[0] = total


class _Pilot(NamedTuple):
    proposal: _Normal
    log_total: float  # of its weights
    effective_size: float


def _adapt(
    population: Array, members: Indices, start: _Normal, sample: _Sample, propose: Propose, event: bool
) -> _Pilot:
    """Fit the branch's proposal to a weighted sample from `start`."""
    innovations, log_ratio = np.empty_like(sample.standard), np.empty(len(sample.parents))
    _innovate(*start, sample.standard, innovations, log_ratio)
    _, log_fit = propose(population.take(members[sample.parents], axis=0), innovations, event)
    if not np.isfinite(log_fit.max()):
        return _Pilot(start, -np.inf, 0)
    weights, log_total = normalise(log_fit + log_ratio)
    mean = weights @ innovations
    covariance = (innovations - mean).T @ (weights[:, None] * (innovations - mean))
    # Wider than the pilot suggests, the more so the fewer of its draws carried the weight.
    covariance = 1.2 * covariance + (0.1 + weights @ weights) * np.eye(len(mean))
    return _Pilot(_Normal(mean, np.linalg.cholesky(covariance)), log_total, effective_size(weights))


def next_generation(
    population: Array,
    dimension: int,
    propose: Propose,
    random: np.random.Generator,
    members: Indices | None = None,
    draws: Draws | None = None,
) -> Generation:
    """One child for each member of `population`, weighted by this period's data.

    `members`, if given, are the rows that make up the population, which saves copying them after resampling.
    `draws`, if given, are the last thing that was drawn from `random`.
    """
    living = np.arange(len(population)) if members is None else members
    size = len(living)
    first_looks, after_pilots, sample = draws or draw_period(size, dimension, random)
    wide = _Normal(np.zeros(dimension), PILOT_SPREAD * np.eye(dimension))
    pilots = in_parallel(
        lambda event: _adapt(population, living, wide, first_looks[event], propose, event), (False, True)
    )
    calm_total, rare_total = (pilot.log_total for pilot in pilots)
    share = 0.5 if calm_total == rare_total else np.exp(rare_total - np.logaddexp(calm_total, rare_total))
    # In a surprising period a handful of pilot draws place the proposal badly, so look again from there.
    shares = {False: 1 - share, True: share}
    if thin := [event for event in shares if shares[event] > LEAST_SHARE and pilots[event].effective_size < THIN_PILOT]:
        random.bit_generator.state = after_pilots
        for event in thin:
            again = _pilot_sample(size, size, dimension, random)
            pilots[event] = _adapt(population, living, pilots[event].proposal, again, propose, event)
        sample = _children_sample(size, dimension, random)
    rare_count = round(size * float(np.clip(share, LEAST_SHARE, 1 - LEAST_SHARE)))

    states, parent_rows = np.empty((size, population.shape[1])), living.take(sample.parents)
    innovations, log_weights = np.empty((size, dimension)), np.empty(size)

    def propagate(own: slice) -> None:
        event = own.start < rare_count
        mean, root = pilots[event].proposal
        _innovate(mean, root, sample.standard[own], innovations[own], log_weights[own])
        states[own], log_fit = propose(population.take(parent_rows[own], axis=0), innovations[own], event)
        log_weights[own] += log_fit - math.log(rare_count if event else size - rare_count)

    cuts = sorted({*range(0, size, PIECE), rare_count, size})
    pieces = [slice(*pair) for pair in itertools.pairwise(cuts)]
    in_parallel(
        propagate, sorted(pieces, key=lambda own: own.start - own.stop)
    )  # longest first, so threads end together
    if not np.isfinite(log_weights.max()):
        raise Degenerate
    weights, log_likelihood = normalise(log_weights)
    return Generation(states, sample.parents, innovations, np.arange(size) < rare_count, weights, log_likelihood)
