"""Statistics of simulated paths, which have shape (quarters, independent chains)."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from ...models.spec.view_options import Statistic
from ...solvers.estimation.classification import auroc, fit_logit
from ...solvers.types import Array, Flags
from .paths import Growing

BAND = ((16, 84),)  # the percentiles that hold 68%
GROUPS = [np.s_[..., first::10] for first in range(10)]  # of chains, where one is too short to estimate a statistic
GROWTH_LAGS = 1, 5, 9, 13, 17  # five years of annual growth, after Schularick and Taylor (2012)


class Tally:
    """Keeps, for each chain, the sums from which some statistics follow, so that their paths need not be kept."""

    def __init__(self, statistics: Iterable[Statistic]) -> None:
        self._statistics = [each for each in dict.fromkeys(statistics) if each.moment != "resting"]
        self._sums: dict[Statistic, Array] = {}
        self._origins: dict[str, float] = {}  # deviations are taken from the first value, so that squares keep digits
        self._last: Mapping[str, Array] = {}
        self._whole = defaultdict[Statistic, tuple[Growing, Growing]](lambda: (Growing(), Growing()))

    def add(self, paths: Mapping[str, Array]) -> None:
        """The quarters that follow those added so far."""
        for each in self._statistics:
            sums, earlier = self._sums_of(each, paths), self._sums.get(each)
            combine = np.maximum if each.moment == "crisis_max" else np.add
            self._sums[each] = sums if earlier is None else combine(earlier, sums)
        self._last = {each.variable: paths[each.variable][-1:].copy() for each in self._statistics}

    def _sums_of(self, statistic: Statistic, paths: Mapping[str, Array]) -> Array:
        name, moment, values = statistic.variable, statistic.moment, paths[statistic.variable]

        def deviations(of: str, values: Array) -> Array:
            return values - self._origins.setdefault(of, values[0, 0])

        if moment == "mean" and not statistic.weight:
            return np.array([np.full(values.shape[1], len(values)), values.sum(axis=0)])
        if moment == "mean":
            return _products(values, paths[statistic.weight])
        if moment in ("sd", "relative_sd", "log_sd"):
            own = deviations(f"log {name}", np.log(values)) if moment == "log_sd" else deviations(name, values)
            return _products(own, own)
        if moment == "cyclicality":
            return _products(deviations(name, values), deviations("output", paths["output"]))
        if moment == "autocorrelation":
            own = deviations(name, np.concatenate([self._last.get(name, values[:0]), values]))
            return _products(own[1:], own[:-1])
        crises = paths["crisis"] > 0
        if moment == "crisis_max":
            return np.asarray(values.max(axis=0, where=crises, initial=-np.inf))
        if moment == "auroc":  # a ranking is no sum
            for whole, part in zip(self._whole[statistic], (values, crises), strict=True):
                whole.extend(part)
        return _products(values, crises.astype(float))

    def estimate(self, statistic: Statistic, resting: float = np.nan) -> tuple[float, float]:
        """The statistic and its Monte Carlo standard error, which is NaN where there is none."""
        value, error = (resting, np.nan) if statistic.moment == "resting" else self._estimate(statistic)
        return statistic.scale * value, statistic.scale * error

    def _estimate(self, statistic: Statistic) -> tuple[float, float]:
        moment, sums = statistic.moment, self._sums[statistic]
        if moment == "crisis_max":
            return sums.max() if np.isfinite(sums).any() else np.nan, np.nan
        if moment in ("cyclicality", "autocorrelation"):
            return _correlation(sums), standard_error(np.array([_correlation(sums[group]) for group in GROUPS]))
        means = sums[1] / sums[0]
        if moment == "mean" and not statistic.weight:
            return _mean_and_error(means)
        count, _, weights, squares, _, weighted = sums
        if moment in ("sd", "relative_sd", "log_sd"):
            variance, error = _mean_and_error(squares / count - 2 * means.mean() * means + means.mean() ** 2)
            unit = abs(self._origins[statistic.variable] + means.mean()) if moment == "relative_sd" else 1
            return np.sqrt(variance) / unit, error / (2 * np.sqrt(variance) * unit)
        if not weights.any():
            return np.nan, np.nan
        if moment in ("mean", "crisis_mean"):
            return _mean_and_error(_ratios(weighted, weights))
        if moment in ("crisis_rise", "crisis_relative_rise"):  # of the mean in crises over the mean of all quarters
            rises = _ratios(weighted, weights) - means
            return _mean_and_error(rises if moment == "crisis_rise" else _ratios(rises, means))
        levels, crises = self._whole[statistic]
        return _predictive_power(levels.values, crises.values)


def _products(x: Array, y: Array) -> Array:
    """By chain: the number of quarters, and the sums of x, y, x², y² and xy."""
    products = (np.einsum("qc,qc->c", *pair) for pair in ((x, x), (y, y), (x, y)))
    return np.array([np.full(x.shape[1], len(x)), x.sum(axis=0), y.sum(axis=0), *products])


def standard_error(independent: Array) -> float:
    return float(independent.std(ddof=1) / np.sqrt(len(independent)))


def _mean_and_error(independent: Array) -> tuple[float, float]:
    return float(independent.mean()), standard_error(independent)


def _ratios(above: Array, below: Array) -> Array:
    """By chain, numbers whose mean is the ratio of the two means, and whose spread gives its error to first order."""
    ratio = above.sum() / below.sum()
    return ratio + (above - ratio * below) / below.mean()


def _correlation(products: Array) -> float:
    _, x, y, xx, yy, xy = products.sum(axis=1) / products[0].sum()
    return float((xy - x * y) / np.sqrt((xx - x**2) * (yy - y**2)))


def _predictive_power(levels: Array, crises: Flags) -> tuple[float, float]:
    """The in-sample AUROC of a logit of crises on lagged annual growth."""
    reach = 4 + GROWTH_LAGS[-1]
    outcomes, scores = crises[reach:], np.empty(crises[reach:].shape)

    def growth(lag: int, where: Any) -> Array:
        return np.log(levels[reach - lag : -lag][where] / levels[reach - lag - 4 : -lag - 4][where])

    # Keeping every crisis and some 50,000 other quarters changes only the constant, which ranks nothing.
    used = outcomes | (np.arange(len(outcomes))[:, None] % max(round(outcomes.size / 50_000), 10) == 0)
    slopes = fit_logit(np.column_stack([growth(lag, used) for lag in GROWTH_LAGS]), outcomes[used])[1:]
    for group in GROUPS:
        scores[group] = sum(slope * growth(lag, group) for slope, lag in zip(slopes, GROWTH_LAGS, strict=True))
    return auroc(scores, outcomes), standard_error(np.array([auroc(scores[each], outcomes[each]) for each in GROUPS]))


def bands(name: str, values: Array, pairs: Iterable[tuple[int, int]], centre: str = "") -> dict[str, Array]:
    """Columns for the median (named `name + centre`) and the percentiles, across the last axis of `values`."""
    levels = {centre: 50} | {f"_p{level:02}": level for pair in pairs for level in pair}
    # One sort serves every level, and leaves what is missing at the end.
    ordered = np.full((len(values), values.shape[1] + 1), np.nan)
    ordered[:, :-1] = values
    ordered.sort()
    last, each = np.maximum((~np.isnan(ordered)).sum(axis=-1) - 1, 0), np.arange(len(values))
    columns = {}
    for suffix, level in levels.items():
        place = level / 100 * last
        below, above = ordered[each, np.floor(place).astype(int)], ordered[each, np.ceil(place).astype(int)]
        columns[name + suffix] = below + place % 1 * (above - below)
    return columns
