"""A particle filter for a model with normal innovations and a rare event.

Each period has two branches, with and without the event. The event is integrated out, and each branch draws its
innovations from a normal fitted to a pilot sample, so that the filter still has particles when a rare event occurs.

The population is cut into groups, each with its own random numbers and its own pilot. They run on separate threads and
meet once a period, to be resampled together.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..runtime.kernels import batch_kernel
from ..runtime.parallel import in_parallel
from ..types import Array, Flags, Indices
from .weights import effective_size, normalise

# Given parents, innovations and events: the children, and the log of (the branch's chance × the data's density).
Propose = Callable[[Array, Array, Flags], tuple[Array, Array]]

CALM, RARE = 0, 1
PILOT_SIZE = 1000  # in each group, over both branches
PILOT_SPREAD = 2.5
THIN_PILOT = 20  # effective draws
LEAST_SHARE = 0.1  # of the particles, for either branch
GROUP = 5000  # particles, at most


class Degenerate(ArithmeticError):
    """No particle can explain the observation."""


@dataclass(frozen=True)
class Generation:
    """Weighted children of an equally weighted population, one for each member and in the same order."""

    states: Array
    innovations: Array
    event: Flags
    weights: Array  # sum to one
    log_likelihood: float

    @property
    def effective_size(self) -> float:
        return effective_size(self.weights)


class _Proposals(NamedTuple):
    """A normal for each branch."""

    means: Array
    roots: Array  # lower Cholesky factors of the covariances


class _Children(NamedTuple):
    states: Array
    innovations: Array
    event: Flags
    log_weights: Array  # the weights' sum estimates the period's likelihood


def streams_for(size: int, random: np.random.Generator) -> list[np.random.Generator]:
    """One for each group. Their number depends on the size alone, so the results do not depend on the threads."""
    return random.spawn(-(-size // GROUP))


@batch_kernel
def _innovate(
    means: Array, roots: Array, standard: Array, count: int, rare: int, offset: float
) -> tuple[Array, Flags, Array]:
    """Innovations, events, and the log of each one's standard normal density over its density in the sample.

    The `rare` events are evenly spaced from a random `offset`. Neighbours, which often share a parent, take one row of
    `standard` with opposite signs.
    """
    dimension = means.shape[1]
    drawn, event, log_ratio = np.empty((count, dimension)), np.empty(count, np.bool_), np.empty(count)
    constants = np.array([-math.log(max(count - rare, 1)), -math.log(max(rare, 1))])
    for j in range(dimension):
        constants[CALM] += math.log(roots[CALM, j, j])
        constants[RARE] += math.log(roots[RARE, j, j])
    due = int(offset * count)
    for i in range(count):
        branch = int(due + rare >= count)
        due += rare - branch * count
        sign, total = 1.0 - 2 * (i & 1), constants[branch]
        for j in range(dimension):
            value = means[branch, j]
            for k in range(j + 1):
                value += sign * roots[branch, j, k] * standard[i >> 1, k]
            drawn[i, j] = value
            total += (standard[i >> 1, j] ** 2 - value**2) / 2
        event[i], log_ratio[i] = branch == RARE, total
    return drawn, event, log_ratio


@batch_kernel
def _refit(innovations: Array, event: Flags, log_weights: Array, branch: int, mean: Array, root: Array) -> Array:
    """Fit `mean` and `root` to a branch of a pilot, if it has any weight. Gives its log total and effective size."""
    dimension, largest = len(mean), -np.inf
    for i in range(len(event)):
        if event[i] == branch:
            largest = max(largest, log_weights[i])
    if largest == -np.inf:
        return np.array([-np.inf, 0.0])
    total, squares, first, second = 0.0, 0.0, np.zeros(dimension), np.zeros((dimension, dimension))
    for i in range(len(event)):
        if event[i] == branch and log_weights[i] > largest - 30:
            weight = math.exp(log_weights[i] - largest)
            total, squares = total + weight, squares + weight**2
            for j in range(dimension):
                first[j] += weight * innovations[i, j]
                for k in range(j + 1):
                    second[j, k] += weight * innovations[i, j] * innovations[i, k]
    for j in range(dimension):
        mean[j] = first[j] / total
        for k in range(j + 1):
            # Wider than the pilot suggests, the more so the fewer of its draws carried the weight.
            rest = 1.2 * (second[j, k] / total - mean[j] * mean[k]) + (j == k) * (0.1 + squares / total**2)
            for m in range(k):  # Cholesky's recursion
                rest -= root[j, m] * root[k, m]
            root[j, k] = math.sqrt(rest) if j == k else rest / root[k, k]
    return np.array([largest + math.log(total), total**2 / squares])


def _children(
    parents: Array, proposals: _Proposals, share: float, propose: Propose, random: np.random.Generator
) -> _Children:
    """`share` of them take the rare branch."""
    count = len(parents)
    standard = random.standard_normal(((count + 1) // 2, proposals.means.shape[1]))
    innovations, event, log_weights = _innovate(*proposals, standard, count, round(share * count), random.random())
    states, log_fit = propose(parents, innovations, event)
    log_weights += log_fit
    return _Children(states, innovations, event, log_weights)


def _adapt(parents: Array, dimension: int, propose: Propose, random: np.random.Generator) -> tuple[_Proposals, float]:
    """Each branch's proposal, and the rare one's share of the weight."""
    proposals = _Proposals(np.zeros((2, dimension)), PILOT_SPREAD * np.array([np.eye(dimension)] * 2))

    def look(rows: Array, branches: Sequence[int]) -> list[Array]:
        pilot = _children(rows, proposals, branches.count(RARE) / len(branches), propose, random)
        draws = pilot.innovations, pilot.event, pilot.log_weights
        return [_refit(*draws, branch, proposals.means[branch], proposals.roots[branch]) for branch in branches]

    evenly = np.arange(PILOT_SIZE) * len(parents) // PILOT_SIZE
    (calm_total, calm_size), (rare_total, rare_size) = look(parents.take(evenly, axis=0), (CALM, RARE))
    share = 0.5 if calm_total == rare_total else math.exp(rare_total - np.logaddexp(calm_total, rare_total))
    # In a surprising period a handful of pilot draws place the proposal badly, so look again from there.
    branches = (CALM, 1 - share, calm_size), (RARE, share, rare_size)
    if thin := [branch for branch, weight, size in branches if weight > LEAST_SHARE and size < THIN_PILOT]:
        look(parents, thin)
    return proposals, share


def next_generation(
    population: Array, members: Indices, dimension: int, propose: Propose, streams: Sequence[np.random.Generator]
) -> Generation:
    """One child for each of `members`, which are rows of `population`, weighted by this period's data."""
    size = len(members)
    joined = _Children(
        np.empty((size, population.shape[1])), np.empty((size, dimension)), np.empty(size, bool), np.empty(size)
    )

    def propagate(group: int) -> None:
        own = slice(group * size // len(streams), (group + 1) * size // len(streams))
        parents = population.take(members[own], axis=0)
        proposals, share = _adapt(parents, dimension, propose, streams[group])
        children = _children(parents, proposals, min(max(share, LEAST_SHARE), 1 - LEAST_SHARE), propose, streams[group])
        np.add(children.log_weights, math.log(len(parents) / size), out=children.log_weights)
        for whole, part in zip(joined, children, strict=True):
            whole[own] = part

    in_parallel(propagate, range(len(streams)))
    if not np.isfinite(joined.log_weights.max()):
        raise Degenerate
    return Generation(joined.states, joined.innovations, joined.event, *normalise(joined.log_weights))
