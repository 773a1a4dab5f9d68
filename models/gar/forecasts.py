"""Quantiles of future growth and the skew-t through them, with hindsight and in real time."""

import numpy as np

from ...solvers.estimation import quantile_regression, skew_t
from ...solvers.types import Array, Progress
from ..spec.quantiles import LEVELS, ON_THE_LINE, Forecasts

MATCHED = LEVELS != 0.5  # by the skew-t


def _forecast(coefficients: Array, regressors: Array) -> Forecasts:
    fitted = quantile_regression.predict(coefficients, regressors)
    quantiles = np.sort(fitted, axis=1)
    distribution, miss = skew_t.fit(quantiles[:, MATCHED], LEVELS[MATCHED])
    crossed = np.diff(fitted, axis=1).min(axis=1) < -ON_THE_LINE
    return Forecasts(coefficients, quantiles, crossed, np.column_stack(distribution), miss)


def full_sample(regressors: Array, outcomes: Array) -> Forecasts:
    rows = np.isfinite(regressors).all(axis=1) & np.isfinite(outcomes)
    coefficients = quantile_regression.fit(regressors[rows], outcomes[rows], LEVELS)
    return _forecast(np.tile(coefficients, (len(outcomes), 1, 1)), regressors)


def real_time(regressors: Array, outcomes: Array, horizon: int, first_window: int, progress: Progress) -> Forecasts:
    """Each origin's regression has only the outcomes that had ended by then."""
    coefficients = quantile_regression.fit_expanding(
        regressors, outcomes, LEVELS, delay=horizon, least=first_window, progress=progress
    )
    return _forecast(coefficients, regressors)
