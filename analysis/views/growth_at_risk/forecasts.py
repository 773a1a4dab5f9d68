"""Quantiles of future growth and the skew-t through them, with hindsight and in real time, and how they scored."""

import hashlib
from typing import NamedTuple

import numpy as np

from ....cache.store import Arrays
from ....models.spec.model import EmpiricalModel
from ....solvers.estimation import quantile_regression, skew_t
from ....solvers.estimation.skew_t import SkewT
from ....solvers.types import Array, Flags
from ...context import Context

LEVELS = np.array([0.05, 0.25, 0.5, 0.75, 0.95])
MATCHED = LEVELS != 0.5  # by the skew-t
ESTIMATES = {"full_sample": "Full sample", "real_time": "Real time"}
POOR_FIT = 0.1  # points of growth, between a skew-t's quantile and the regression's
ON_THE_LINE = 1e-7  # a regression passes through some of its outcomes, and rounding must not put them to one side


class Forecasts(NamedTuple):
    """By origin, with NaN where there is none."""

    coefficients: Array  # (origins, LEVELS, constant and regressors)
    quantiles: Array  # (origins, LEVELS), sorted
    crossed: Flags  # before they were sorted
    shapes: Array  # (origins, the skew-t's four parameters)
    miss: Array  # the skew-t's largest

    @property
    def made(self) -> Flags:
        return np.isfinite(self.quantiles[:, 0])

    @property
    def poor_fit(self) -> Flags:
        return self.miss > POOR_FIT

    def distribution(self, origins: int | slice = slice(None)) -> SkewT:
        return SkewT(*self.shapes[origins].T)


def _forecast(coefficients: Array, regressors: Array) -> Arrays:
    fitted = quantile_regression.predict(coefficients, regressors)
    quantiles = np.sort(fitted, axis=1)
    distribution, miss = skew_t.fit(quantiles[:, MATCHED], LEVELS[MATCHED])
    crossed = np.diff(fitted, axis=1).min(axis=1) < -ON_THE_LINE
    return Forecasts(coefficients, quantiles, crossed, np.column_stack(distribution), miss)._asdict()


def estimate(context: Context[EmpiricalModel], regressors: Array, outcomes: Array) -> dict[str, Forecasts]:
    """For each of ESTIMATES. They are stored under the numbers that they are fitted to, whatever those are called."""
    horizon, least = context.settings["horizon"], context.settings["first_window"]
    numbers = hashlib.sha256(np.column_stack([regressors, outcomes]).tobytes()).hexdigest(), regressors.shape

    def full_sample() -> Arrays:
        rows = np.isfinite(regressors).all(axis=1) & np.isfinite(outcomes)
        coefficients = quantile_regression.fit(regressors[rows], outcomes[rows], LEVELS)
        return _forecast(np.tile(coefficients, (len(outcomes), 1, 1)), regressors)

    def real_time() -> Arrays:
        coefficients = quantile_regression.fit_expanding(
            regressors, outcomes, LEVELS, delay=horizon, least=least, progress=context.progress
        )
        return _forecast(coefficients, regressors)

    return {
        "full_sample": Forecasts(**context.cached("quantiles", numbers, full_sample)),
        "real_time": Forecasts(**context.cached("real-time quantiles", (numbers, horizon, least), real_time)),
    }


class Score(NamedTuple):
    forecasts: int
    pinball_q05: float
    pinball_mean: float
    below_q05: float
    inside_90: float
    inside_50: float


def score(forecasts: Forecasts, outcomes: Array, origins: Flags) -> Score:
    """Mean losses, and percent shares of outcomes. One that lies on a quantile counts as inside it."""
    if not origins.any():
        return Score(0, *np.full(5, np.nan))
    quantiles, outcomes = forecasts.quantiles[origins], outcomes[origins]
    loss = quantile_regression.pinball_loss(outcomes, quantiles, LEVELS).mean(axis=0)
    errors = outcomes[:, None] - quantiles
    below, above = (100 * (side * errors > ON_THE_LINE).mean(axis=0) for side in (-1, 1))
    return Score(len(outcomes), loss[0], loss.mean(), below[0], 100 - below[0] - above[-1], 100 - below[1] - above[-2])
