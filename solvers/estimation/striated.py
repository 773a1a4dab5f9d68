"""Dynamic striated Metropolis-Hastings (Waggoner, Wu and Zha 2016), for any prior and likelihood.

Stage i targets prior × likelihood^λᵢ. Its chains take random-walk steps, and now and then jump to a draw of the stage
before that has a like density, which lets them cross between modes.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..filtering.weights import log_mean, normalise, resample
from ..types import Array, Flags, Indices

# The log prior and the log likelihood of a batch of points. Either may be −∞.
Densities = Callable[[Array], tuple[Array, Array]]

ACCEPTANCE = 0.2, 0.3
TUNING_STEPS, TUNING_ROUNDS = 5, 12


class Design(NamedTuple):
    stages: int
    chains: int
    kept: int  # draws from each chain at each stage
    thinning: int  # steps for each draw kept
    striations: int = 20


class Sampled(NamedTuple):
    points: Array
    log_evidence: float


@dataclass
class _Points:
    at: Array
    log_prior: Array
    log_likelihood: Array

    def log_density(self, temperature: float) -> Array:
        return self.log_prior + temperature * self.log_likelihood if temperature else self.log_prior

    def take(self, chosen: Indices | Flags) -> "_Points":
        return _Points(self.at[chosen], self.log_prior[chosen], self.log_likelihood[chosen])

    def put(self, where: Indices | Flags, new: "_Points") -> None:
        self.at[where], self.log_prior[where], self.log_likelihood[where] = new.at, new.log_prior, new.log_likelihood


class _Stage:
    def __init__(
        self, densities: Densities, draws: _Points, last: float, now: float, design: Design, random: np.random.Generator
    ) -> None:
        self.densities, self.draws, self.design, self.random = densities, draws, design, random
        self.last, self.now = last, now
        self.log_weights = (now - last) * draws.log_likelihood
        self.weights = normalise(self.log_weights)[0]

        centred = draws.at - self.weights @ draws.at
        variances, axes = np.linalg.eigh((centred.T * self.weights) @ centred)
        self.root = (axes * np.sqrt(np.maximum(variances, 1e-10 * variances[-1]))).T

        levels = draws.log_density(last)
        self.order = np.argsort(levels, kind="stable")
        ranked = levels[self.order]
        self.floors = ranked[np.arange(1, design.striations) * len(ranked) // design.striations]
        self.bounds = np.concatenate([[0], np.searchsorted(ranked, self.floors), [len(ranked)]])

    def starts(self) -> _Points:
        return self.draws.take(resample(self.weights, self.design.chains, self.random.random()))

    def walk(self, chains: _Points, which: Indices, scale: float) -> float:
        """One random-walk step for some of the chains. Returns how many moved."""
        current = chains.take(which)
        at = current.at + np.sqrt(scale) * self.random.standard_normal(current.at.shape) @ self.root
        proposed = _Points(at, *self.densities(at))
        gain = proposed.log_density(self.now) - current.log_density(self.now)
        accepted = gain > -self.random.standard_exponential(len(which))
        chains.put(which[accepted], proposed.take(accepted))
        return float(accepted.sum())

    def jump(self, chains: _Points, which: Indices) -> None:
        """Propose a draw of the last stage from the chain's own striation. No likelihood is evaluated."""
        striation = np.searchsorted(self.floors, chains.log_density(self.last)[which], side="right")
        low, high = self.bounds[striation], self.bounds[striation + 1]
        which, low, high = which[high > low], low[high > low], high[high > low]  # ties can leave a striation empty
        proposed = self.draws.take(self.order[self.random.integers(low, high)])
        gain = (self.now - self.last) * (proposed.log_likelihood - chains.log_likelihood[which])
        accepted = gain > -self.random.standard_exponential(len(which))
        chains.put(which[accepted], proposed.take(accepted))

    def tune(self, scale: float) -> float:
        every, aim = np.arange(self.design.chains), sum(ACCEPTANCE) / 2
        for _ in range(TUNING_ROUNDS):
            chains = self.starts()
            rate = sum(self.walk(chains, every, scale) for _ in range(TUNING_STEPS)) / (TUNING_STEPS * len(every))
            if ACCEPTANCE[0] <= rate <= ACCEPTANCE[1]:
                break
            scale *= np.log(aim) / np.log(np.clip(rate, aim**5, aim**0.2))
        return scale

    def move(self, scale: float, report: Callable[[float], None]) -> _Points:
        design, chains = self.design, self.starts()
        kept = self.draws.take(np.zeros(design.kept * design.chains, dtype=int))
        for index, rows in enumerate(np.arange(len(kept.at)).reshape(design.kept, -1)):
            report(index / design.kept)
            for _ in range(design.thinning):
                jumping = self.random.random(design.chains) < 1 / (10 * design.thinning)
                if jumping.any():
                    self.jump(chains, np.flatnonzero(jumping))
                self.walk(chains, np.flatnonzero(~jumping), scale)
            kept.put(rows, chains)
        return kept


def sample(
    densities: Densities,
    prior_draws: Array,
    first_temperature: float,
    design: Design,
    random: np.random.Generator,
    report: Callable[[float], None] = lambda done: None,
) -> Sampled:
    """Equally weighted posterior draws and the log marginal likelihood. `report` is told the share that is done."""
    draws = _Points(prior_draws, *densities(prior_draws))
    temperatures = np.append(0, np.geomspace(first_temperature, 1, design.stages))
    scale, log_evidence = 2.38**2 / prior_draws.shape[1], 0.0
    for index in range(design.stages):
        if not np.isfinite(draws.log_likelihood.max()):
            raise FloatingPointError("The draws' likelihoods are not finite.")

        def within(done: float, index: int = index) -> None:
            report((index + done) / design.stages)

        stage = _Stage(densities, draws, temperatures[index], temperatures[index + 1], design, random)
        log_evidence += log_mean(stage.log_weights)
        scale = stage.tune(scale)
        draws = stage.move(scale, within)
    return Sampled(draws.at, log_evidence)
