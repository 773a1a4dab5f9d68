"""Names the regimes and the financial shock in each draw (section 4.2.3), and traces shocks through the VAR."""

from collections.abc import Mapping

import numpy as np
from scipy.special import expit

from ...solvers.runtime.kernels import as_batch
from ...solvers.types import Array, Flags, Indices
from ..spec.settings import Settings
from ..spec.switching import CONSTRAINT, UNIDENTIFIED, Arrays, Sample
from .likelihood import Filter
from .problem import Parameters, Problem, logit_scales, pose, standardised

HIGH_PROBABILITY = 0.7

# Of the impact of a shock that tightens financial conditions, in the constraint regime. Leverage's sign is
# argued from falling share prices, so it holds for market leverage alone.
SIGNS = {
    "signs": {"output": -1, "inflation": -1, "rate": -1, "leverage": 1, "conditions": 1},
    "narrative": {"output": -1, "leverage": 1, "conditions": 1},
}


def _labelled(problem: Problem, draws: Parameters, window: slice) -> Parameters:
    """With the constraint regime first, and the commoner variance regime. Neither changes the likelihood."""
    regimes = Filter(problem, len(draws.rows))
    regimes.run(draws, 1.0)
    smoothed = regimes.probabilities()[1].reshape(len(draws.rows), -1, 2, 2)
    in_window = smoothed[:, window].sum(axis=3)
    score = (in_window > HIGH_PROBABILITY).sum(axis=1) + in_window.mean(axis=1) / 2  # the mean only breaks ties
    swap_regimes = (score[:, 1] > score[:, 0]) & (len(problem.ruled_out) == 0)
    swap_variances = smoothed[..., 0].sum(axis=2).mean(axis=1) < 0.5

    def swapped(values: Array, where: Flags) -> Array:
        return as_batch(np.where(where.reshape(-1, *[1] * (values.ndim - 1)), values[:, ::-1], values))

    return Parameters(
        rows=swapped(draws.rows, swap_regimes),
        shares=np.where(swap_variances[:, None], 1 - draws.shares, draws.shares),
        switch=swapped(draws.switch, swap_variances),
        logits=swapped(draws.logits, swap_regimes),
    )


class Labelled:
    """A `switching.Posterior`."""

    def __init__(self, sample: Sample, settings: Settings, arrays: Arrays) -> None:
        self._sample, self._problem = sample, pose(sample, settings)
        raw = Parameters(*(as_batch(arrays[name]) for name in Parameters._fields))
        self._draws = draws = _labelled(self._problem, raw, sample.window)
        self._regimes = Filter(self._problem, len(draws.rows))
        self.log_likelihood = self._regimes.run(draws, 1.0)[0]
        self.logits: Array = draws.logits * logit_scales(sample, settings)
        self._unsigned = ["leverage"] if settings["leverage_series"] == "book" else []
        filtered, smoothed = self._regimes.probabilities()
        self.filtered, self.smoothed = filtered[..., :2].sum(axis=2), smoothed[..., :2].sum(axis=2)
        self.volatile = smoothed[..., 1::2].sum(axis=2)

        count = len(sample.variables)
        # A0⁻¹, as (draws, regimes, variables, shocks), with exact zeros where the restrictions imply them.
        self._inverse = np.linalg.inv(draws.rows[..., -count:]) * (
            np.linalg.matrix_power(self._problem.free, count) > 0
        )
        self._on_lags = -self._inverse @ draws.rows[..., : -count - 1]
        self._impacts = self._inverse * np.where(self._inverse[:, :, -1:] < 0, -1, 1)  # every shock tightens conditions
        self._scales = np.stack([draws.shares, 1 - draws.shares], axis=1) ** -0.5  # Ξ⁻¹, by variance regime

    def monitored(self) -> Mapping[str, Array]:
        return {
            "Log likelihood": self.log_likelihood,
            "Months in the constraint regime": self.smoothed.sum(axis=1),
            "Months in the rarer variance regime": self.volatile.sum(axis=1),
            "Smallest variance weight, w": self._draws.shares.min(axis=1),
            "Largest variance weight, w": self._draws.shares.max(axis=1),
            "Log odds of staying constrained": self.logits[:, CONSTRAINT, 0],
            **{
                f"Their slope on {name}": self.logits[:, CONSTRAINT, k]
                for k, name in enumerate(self._sample.drivers, 1)
            },
            "Output a year after a surprise in conditions, %": self._after_a_surprise(),
        }

    def _after_a_surprise(self) -> Array:
        """In the constraint regime. Unlike the response to the financial shock, every draw has one."""
        impacts = self._impacts[:, CONSTRAINT] * self._scales[:, 0, None]
        surprise = np.matvec(impacts, impacts[:, -1]) / np.linalg.norm(impacts[:, -1], axis=1)[:, None]
        level: Array = _propagated(surprise, self._on_lags[:, CONSTRAINT], 12)[..., 0].sum(axis=1) / 12
        return level

    def staying(self, regime: int, values: Array) -> Array:
        return expit(standardised(self._sample, values) @ self.logits[:, regime, :, None])[..., 0]

    def financial_shock(self, identification: str) -> Indices:
        if identification == "zeros":
            return np.full(len(self.logits), len(self._sample.variables) - 1)
        signs = np.array([SIGNS[identification].get(name, 0) for name in self._sample.names])
        signs[np.isin(self._sample.names, self._unsigned)] = 0
        fits = (self._impacts[:, CONSTRAINT] * signs[:, None] > 0)[:, signs != 0].all(axis=1)
        if identification == "narrative":
            fits &= np.arange(len(signs)) == self._contributions().argmin(axis=1)[:, None]
        return np.where(fits.sum(axis=1) == 1, fits.argmax(axis=1), UNIDENTIFIED)

    def _contributions(self) -> Array:
        """Each shock's expected impact on output growth, summed over the crisis window (section 3.3.3)."""
        window = self._sample.window
        residuals = self._draws.rows @ self._problem.data[:, window]
        weights = np.stack([self.smoothed[:, window], 1 - self.smoothed[:, window]], axis=1)
        return np.einsum("dct,dcj,dcjt->dj", weights, self._inverse[:, :, 0], residuals)

    def responses(self, shocks: Indices, impact: int, dynamics: int, horizon: int, larger: bool = False) -> Array:
        kept = np.flatnonzero(shocks != UNIDENTIFIED)
        scales = self._scales[kept, :, shocks[kept]]
        impacts = (
            self._impacts[kept, impact, :, shocks[kept]] * (scales.max(axis=1) if larger else scales[:, 0])[:, None]
        )
        return _propagated(impacts, self._on_lags[kept, dynamics], horizon)

    def frozen(self, variable: str, months: slice, shocks: Indices | None, random: np.random.Generator) -> Array:
        actual, held = self._sample.values[months], self._sample.names.index(variable)
        states, every = self._regimes.paths(random)[:, months], np.arange(len(self.logits))
        # The VAR is linear along a given path of regimes, so only departures from history need be followed.
        gaps = np.zeros((len(every), *actual.shape))
        recent: Array = np.zeros_like(self._on_lags[:, 0, 0])
        for t in range(1, len(actual)):
            regime, variance = np.divmod(states[:, t], 2)
            impacts = self._impacts[every, regime] * self._scales[every, variance, None]
            mix = impacts[:, held] if shocks is None else np.arange(actual.shape[1]) == shocks[:, None]
            push = np.matvec(impacts, mix)
            drift = np.matvec(self._on_lags[every, regime], recent)
            needed = actual[0, held] - actual[t, held] - drift[:, held]
            gaps[:, t] = drift + push * (needed / np.where(push[:, held] == 0, np.nan, push[:, held]))[:, None]
            recent = _shifted(recent, gaps[:, t])
        gaps[np.isnan(gaps).any(axis=(1, 2))] = np.nan
        return actual + gaps


def _propagated(impacts: Array, on_lags: Array, horizon: int) -> Array:
    recent, path = np.zeros_like(on_lags[:, 0]), [impacts]
    for _ in range(horizon):
        recent = _shifted(recent, path[-1])
        path.append(np.matvec(on_lags, recent))
    return np.stack(path, axis=1)


def _shifted(recent: Array, newest: Array) -> Array:
    """The lags a month later."""
    return np.hstack([newest, recent[:, : -newest.shape[1]]])
