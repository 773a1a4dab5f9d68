"""Our filter beside the bootstrap filter of `particles`, with the same transition, data and number of particles.

The measure is the variance of the log-likelihood over seeds, times CPU seconds. It is what a given precision costs.
"""

import sys
import time
from functools import partial
from typing import Any

import numpy as np
from timing import PEERS, Row, on_threads
from workloads import PARTICLES, economy, filter_history, history

from runrisk.analysis.views.history.filtering import RUN_IN
from runrisk.models.rottner import ROTTNER
from runrisk.solvers.types import Array

sys.path.append(str(PEERS / "particles"))
import particles

SEEDS = 40


class Bootstrap(particles.FeynmanKac):
    def __init__(self, seed: int) -> None:
        self.seen, self.random = history()[0], np.random.default_rng(seed)
        self.values = self.seen.for_filter
        super().__init__(T=len(self.values))

    def step(self, states: Array, sunspots: Any) -> Array:
        return economy().advance(states, self.random.standard_normal((len(states), 2)), sunspots)

    def M0(self, count: int) -> Array:
        states = np.tile(economy().risky_steady_state, (count, 1))
        for _ in range(RUN_IN):
            states = self.step(states, np.zeros(count, dtype=bool))
        return self.M(0, states)

    def M(self, quarter: int, states: Array) -> Array:
        return self.step(states, self.random.random(len(states)) < economy().sunspot_probability)

    def logG(self, quarter: int, parents: Array, states: Array) -> Array:
        log_density = np.zeros(len(states))
        for name, value, sd in zip(self.seen.variables, self.values[quarter], self.seen.error_sd, strict=True):
            if not np.isnan(value):
                log_density -= ((states[:, ROTTNER.column[name]] - value) / sd) ** 2 / 2 + np.log(
                    sd * np.sqrt(2 * np.pi)
                )
        return log_density


def theirs(seed: int) -> float:
    np.random.seed(seed)  # noqa: NPY002 (particles resamples from the global generator)
    smc = particles.SMC(fk=Bootstrap(seed), N=PARTICLES, collect="off")
    smc.run()
    return smc.logLt


def ours(seed: int) -> float:
    return filter_history(seed=seed)[0]


def measure() -> list[Row]:
    values, seconds = np.empty((2, SEEDS, 2))
    for seed in range(SEEDS):
        for side, job in enumerate((ours, theirs)):
            start = time.process_time()
            values[seed, side] = on_threads(1, partial(job, seed))
            seconds[seed, side] = time.process_time() - start
    means, sds, each = values.mean(axis=0), values.std(axis=0, ddof=1), np.median(seconds, axis=0)
    resampled = values[np.random.default_rng(0).integers(SEEDS, size=(2000, SEEDS))].var(axis=1) * each
    low, high = np.percentile(resampled[:, 1] / resampled[:, 0], [5, 95])
    return [
        Row(
            work="Filter `rottner` on 120 quarters",
            beside="The bootstrap filter of `particles`",
            ours=sds[0] ** 2 * each[0],
            theirs=sds[1] ** 2 * each[1],
            unit="variance × CPU s",
            faster=40,
            note=f"On {history()[1]}, over {SEEDS} seeds, the log-likelihood is {means[0]:.2f} (sd {sds[0]:.2f}) in "
            f"{each[0]:.2f} s, against {means[1]:.2f} (sd {sds[1]:.2f}) in {each[1]:.2f} s. Resampling the seeds "
            f"puts the ratio between {low:.0f} and {high:.0f} (90%).",
        )
    ]
