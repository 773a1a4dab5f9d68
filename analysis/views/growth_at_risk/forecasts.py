"""A model's forecasts of growth, cached, and how they scored."""

import hashlib
from typing import NamedTuple

import numpy as np

from ....cache.store import Arrays
from ....models.spec.quantiles import LEVELS, ON_THE_LINE, Forecasts, QuantileModel
from ....solvers.estimation import quantile_regression
from ....solvers.types import Array, Flags
from ...context import Context


def estimate(context: Context[QuantileModel], regressors: Array, outcomes: Array) -> dict[str, Forecasts]:
    """For each of ESTIMATES. They are stored under the numbers that they are fitted to, whatever those are called."""
    horizon, least = context.settings["horizon"], context.settings["first_window"]
    numbers = hashlib.sha256(np.column_stack([regressors, outcomes]).tobytes()).hexdigest(), regressors.shape

    def full_sample() -> Arrays:
        return context.model.full_sample(regressors, outcomes)._asdict()

    def real_time() -> Arrays:
        return context.model.real_time(regressors, outcomes, horizon, least, context.progress)._asdict()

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
