"""The prior of section 3.5: Sims and Zha's (1998) on each regime's coefficients, as dummy observations."""

import numpy as np
from scipy.special import log_ndtr, ndtr

from ...solvers.types import Array, Flags
from ..spec.settings import Settings
from ..spec.switching import Sample
from .problem import Parameters, Problem
from .sample import lagged

# A variance regime persists with probability Beta(VARIANCE_STAYS, 1), or for about a year.
VARIANCE_STAYS = 11
# Every γ has a standard deviation of one, since `pose` scales the drivers. Slopes are centred on zero, and intercepts
# on a 95% probability of staying.
INTERCEPT = 3.0


def dummy_observations(sample: Sample, settings: Settings) -> Array:
    """D, with a column for each entry of u. Each equation's b is N(0, (D'D)⁻¹), given its zeros."""
    lags, count = sample.initial.shape
    overall, mean = settings["prior_overall"], sample.initial.mean(axis=0)
    scale = np.array([_surprise(each, lags) for each in np.vstack([sample.initial, sample.values]).T])
    walks = np.array([not each.growth or settings["prior_growth"] == "walk" for each in sample.variables])

    def rows(on_lags: Array, on_constant: float, on_current: Array) -> Array:
        return np.column_stack([on_lags, np.full(len(on_lags), on_constant), on_current])

    decay = (1 + np.arange(lags) / 3) ** settings["prior_decay"]  # by the quarter, as usual for monthly data
    shrink = np.diag(np.outer(decay, scale).ravel() / (overall * settings["prior_lags"]))
    unit_roots = np.diag(settings["prior_unit_root"] * walks * mean)
    together = settings["prior_copersistence"] * mean[None]
    return np.vstack(
        [
            rows(np.zeros((count, count * lags)), 0, np.diag(scale / overall)),
            rows(np.zeros((1, count * lags)), 1 / (overall * settings["prior_constant"]), np.zeros((1, count))),
            rows(shrink, 0, shrink[:, :count] * walks),
            rows(np.tile(unit_roots, lags), 0, unit_roots),
            rows(np.tile(together, lags), settings["prior_copersistence"], together),
        ]
    )


def _surprise(series: Array, lags: int) -> float:
    """The standard deviation of an autoregression's residuals."""
    past, present = lagged(series[:, None], lags), series[lags:]
    return float((present - past @ np.linalg.lstsq(past, present)[0]).std())


class Prior:
    """A map from independent standard normal numbers to parameters that have the prior's distribution."""

    def __init__(self, problem: Problem, dummies: Array) -> None:
        self.precision = dummies.T @ dummies
        regimes, count, _ = problem.free.shape
        self._free: Flags = np.concatenate(
            [np.ones((regimes, count, len(problem.data) - count), bool), problem.free], 2
        )
        self._roots = np.zeros((*self._free.shape, len(problem.data)))
        for index in np.ndindex(regimes, count):
            kept = np.ix_(self._free[index], self._free[index])
            self._roots[index][kept] = np.linalg.inv(np.linalg.cholesky(self.precision[kept]))
        self._drivers = len(problem.drivers)
        self._ends = np.cumsum([self._free.sum(), count, 2, regimes * self._drivers])
        self.size = int(self._ends[-1])

    def parameters(self, normals: Array) -> Parameters:
        """From (draws, size)."""
        for_rows, for_shares, for_switch, for_logits = np.split(normals, self._ends[:-1], axis=1)
        spread = np.zeros((len(normals), *self._free.shape))
        spread[:, self._free] = for_rows
        rows = (spread.transpose(1, 2, 0, 3) @ self._roots).transpose(2, 0, 1, 3)
        logits = for_logits.reshape(len(normals), 2, self._drivers) + INTERCEPT * (np.arange(self._drivers) == 0)
        switch = -np.expm1(log_ndtr(for_switch) / VARIANCE_STAYS)
        return Parameters(*(np.ascontiguousarray(each) for each in (rows, ndtr(for_shares), switch, logits)))
