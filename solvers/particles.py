"""A particle filter for a model with normal innovations and a rare event.

Each period has two branches, with and without the event. The event is integrated out, and each branch draws its
innovations from a normal fitted to a pilot sample, so that the filter still has particles when a rare event occurs.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from .kernels import Array, Flags, Indices

# Given parents, innovations and a branch: the children, and the log of (the branch's chance × the data's density).
Propose = Callable[[Array, Array, bool], tuple[Array, Array]]

PILOT_SIZE = 1000
PILOT_SPREAD = 2.5
THIN_PILOT = 20  # effective draws
LEAST_SHARE = 0.1  # of the particles, for either branch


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
        return float(1 / (self.weights @ self.weights))


@dataclass(frozen=True)
class _Normal:
    mean: Array
    root: Array  # lower Cholesky factor of the covariance

    def draw(self, count: int, random: np.random.Generator) -> tuple[Array, Array]:
        """Innovations, and the log of their standard normal density over their density here."""
        standard = random.standard_normal((count, len(self.mean)))
        drawn = self.mean + standard @ self.root.T
        return drawn, np.einsum("ij,ij->i", standard - drawn, standard + drawn) / 2 + np.log(self.root.diagonal()).sum()


class _Pilot(NamedTuple):
    proposal: _Normal
    log_total: float  # of its weights
    effective_size: float


def _adapt(
    population: Array, start: _Normal, size: int, propose: Propose, event: bool, random: np.random.Generator
) -> _Pilot:
    """Fit the branch's proposal to a weighted sample from `start`."""
    innovations, log_ratio = start.draw(size, random)
    _, log_fit = propose(population[random.integers(len(population), size=size)], innovations, event)
    if not np.isfinite(log_fit).any():
        return _Pilot(start, -np.inf, 0)
    weights, log_total = _normalise(log_fit + log_ratio)
    mean = weights @ innovations
    covariance = (innovations - mean).T @ (weights[:, None] * (innovations - mean))
    # Wider than the pilot suggests, the more so the fewer of its draws carried the weight.
    covariance = 1.2 * covariance + (0.1 + weights @ weights) * np.eye(len(mean))
    return _Pilot(_Normal(mean, np.linalg.cholesky(covariance)), log_total, float(1 / (weights @ weights)))


def _normalise(log_weights: Array) -> tuple[Array, float]:
    """Weights that sum to one, and the log of their sum before."""
    largest = log_weights.max()
    weights = np.exp(log_weights - largest)
    return weights / weights.sum(), float(largest + np.log(weights.sum()))


def next_generation(population: Array, dimension: int, propose: Propose, random: np.random.Generator) -> Generation:
    """One child for each member of `population`, weighted by this period's data."""
    size = len(population)
    wide = _Normal(np.zeros(dimension), PILOT_SPREAD * np.eye(dimension))
    pilots = [_adapt(population, wide, PILOT_SIZE, propose, event, random) for event in (False, True)]
    calm_total, rare_total = (pilot.log_total for pilot in pilots)
    share = 0.5 if calm_total == rare_total else np.exp(rare_total - np.logaddexp(calm_total, rare_total))
    # In a surprising period a handful of pilot draws place the proposal badly, so look again from there.
    for event, branch_share in (False, 1 - share), (True, share):
        if branch_share > LEAST_SHARE and pilots[event].effective_size < THIN_PILOT:
            pilots[event] = _adapt(population, pilots[event].proposal, size, propose, event, random)
    calm, rare = (pilot.proposal for pilot in pilots)
    rare_count = round(size * float(np.clip(share, LEAST_SHARE, 1 - LEAST_SHARE)))

    parents = random.permutation(size)
    branches = []
    for event, proposal, members in (True, rare, parents[:rare_count]), (False, calm, parents[rare_count:]):
        innovations, log_ratio = proposal.draw(len(members), random)
        children, log_fit = propose(population[members], innovations, event)
        branches.append((children, innovations, log_fit + log_ratio - np.log(len(members))))
    states, innovations, log_weights = (np.concatenate(parts) for parts in zip(*branches, strict=True))

    if not np.isfinite(log_weights).any():
        raise Degenerate
    weights, log_likelihood = _normalise(log_weights)
    return Generation(states, parents, innovations, np.arange(size) < rare_count, weights, log_likelihood)


def resample(weights: Array, count: int, draw: float) -> Indices:
    """Systematic resampling from one uniform `draw` in [0, 1). A particle with no weight is never chosen."""
    totals = np.cumsum(weights)
    chosen = np.searchsorted(totals, (np.arange(count) + draw) / count * totals[-1], side="right")
    return np.minimum(chosen, np.flatnonzero(weights)[-1])
