"""Least squares, the logit and the Hodrick-Prescott filter, from statsmodels, which is imported only when needed."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ..types import Array, Indices


class Regression(NamedTuple):
    coefficients: Array  # the constant first
    errors: Array
    r_squared: float  # Efron's, for a logit


def _design(regressors: ArrayLike) -> Array:
    values = np.asarray(regressors, dtype=float)
    return np.column_stack([np.ones(len(values)), values])


def least_squares(outcomes: ArrayLike, regressors: ArrayLike, *, clusters: Any = None, lags: int = 0) -> Regression:
    """Standard errors are clustered if `clusters` labels the rows, and otherwise Newey and West's."""
    from statsmodels.regression.linear_model import OLS

    kind, options = ("HAC", {"maxlags": lags}) if clusters is None else ("cluster", {"groups": _numbered(clusters)})
    fit = OLS(np.asarray(outcomes, dtype=float), _design(regressors)).fit(cov_type=kind, cov_kwds=options)
    return Regression(fit.params, fit.bse, fit.rsquared)


def logit(outcomes: ArrayLike, regressors: ArrayLike, clusters: ArrayLike, every: int = 1) -> tuple[Regression, Array]:
    """The fit, with clustered errors, and each row's probability.

    It uses all events and one in `every` of the other rows, which shifts only the constant, by a known amount.
    """
    from statsmodels.discrete.discrete_model import Logit

    events, design = np.asarray(outcomes, dtype=float), _design(regressors)
    used = (events > 0) | (np.arange(len(events)) % every == 0)
    model = Logit(events[used], design[used])
    fit = model.fit(disp=False, cov_type="cluster", cov_kwds={"groups": _numbered(clusters)[used]})
    coefficients = fit.params - np.log(every) * (np.arange(design.shape[1]) == 0)
    probabilities = model.cdf(design @ coefficients)
    return Regression(coefficients, fit.bse, 1 - np.mean((events - probabilities) ** 2) / events.var()), probabilities


def _numbered(labels: ArrayLike) -> Indices:
    return np.unique(np.asarray(labels), return_inverse=True)[1]


def cycle(values: ArrayLike, smoothing: float) -> Array:
    """What is left of a series after its Hodrick-Prescott trend."""
    from statsmodels.tsa.filters.hp_filter import hpfilter

    return np.asarray(hpfilter(np.asarray(values, dtype=float), smoothing)[0])
