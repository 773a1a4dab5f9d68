"""Statistics of simulated paths, which have shape (quarters, independent chains)."""

from collections.abc import Callable, Iterable, Mapping

import numpy as np

from ...models.spec.view_options import Statistic
from ...solvers.estimation.classification import auroc, fit_logit
from ...solvers.types import Array

BAND = ((16, 84),)  # the percentiles that hold 68%
GROUPS = 10  # of chains, for the error of a statistic that one chain is too short to estimate
GROWTH_LAGS = 1, 5, 9, 13, 17  # five years of annual growth, after Schularick and Taylor (2012)


def estimate(statistic: Statistic, paths: Mapping[str, Array], resting: float) -> tuple[float, float]:
    """The statistic and its Monte Carlo standard error, which is NaN where there is none."""
    values, moment = paths[statistic.variable], statistic.moment
    if moment == "resting":
        value, error = resting, np.nan
    elif moment == "mean" and statistic.weight:
        value, error = _mean_and_error(_weighted_means(values, paths[statistic.weight]))
    elif moment == "mean":
        value, error = _mean_and_error(values.mean(axis=0))
    elif moment in ("sd", "log_sd", "relative_sd"):
        values = np.log(values) if moment == "log_sd" else values / values.mean() if moment == "relative_sd" else values
        variance, error = _mean_and_error(((values - values.mean()) ** 2).mean(axis=0))
        value, error = np.sqrt(variance), error / (2 * np.sqrt(variance))
    elif moment == "cyclicality":
        value, error = _by_groups(_correlation, values, paths["output"])
    elif moment == "autocorrelation":
        value, error = _by_groups(_correlation, values[1:], values[:-1])
    elif not paths["crisis"].any():
        value, error = np.nan, np.nan
    elif moment == "crisis_max":
        value, error = values[paths["crisis"] > 0].max(), np.nan
    elif moment == "crisis_mean":
        value, error = _mean_and_error(_weighted_means(values, paths["crisis"]))
    elif moment in ("crisis_rise", "crisis_relative_rise"):  # of the mean in crises over the mean of all quarters
        usual = values.mean(axis=0)
        rises = _weighted_means(values, paths["crisis"]) - usual
        value, error = _mean_and_error(rises if moment == "crisis_rise" else _ratios(rises, usual))
    else:
        value, error = _predictive_power(values, paths["crisis"])
    return statistic.scale * value, statistic.scale * error


def standard_error(independent: Array) -> float:
    return float(independent.std(ddof=1) / np.sqrt(len(independent)))


def _mean_and_error(independent: Array) -> tuple[float, float]:
    return float(independent.mean()), standard_error(independent)


def _ratios(above: Array, below: Array) -> Array:
    """By chain, numbers whose mean is the ratio of the two means, and whose spread gives its error to first order."""
    ratio = above.sum() / below.sum()
    return ratio + (above - ratio * below) / below.mean()


def _weighted_means(values: Array, weights: Array) -> Array:
    return _ratios((values * weights).sum(axis=0), weights.sum(axis=0))


def _correlation(first: Array, second: Array) -> float:
    first, second = (first - first.mean()).ravel(), (second - second.mean()).ravel()  # half of np.corrcoef's copies
    return first @ second / np.sqrt((first @ first) * (second @ second))


def _by_groups(function: Callable[[Array, Array], float], first: Array, second: Array) -> tuple[float, float]:
    groups = np.array([function(first[:, group::GROUPS], second[:, group::GROUPS]) for group in range(GROUPS)])
    return function(first, second), _mean_and_error(groups)[1]


def _predictive_power(levels: Array, crises: Array) -> tuple[float, float]:
    """The in-sample AUROC of a logit of crises on lagged annual growth."""
    growth, reach = np.log(levels[4:] / levels[:-4]), GROWTH_LAGS[-1]
    lagged = [growth[reach - lag : -lag] for lag in GROWTH_LAGS]
    outcomes = crises[4 + reach :] > 0
    # Keeping every crisis and a tenth of the other quarters changes only the constant, which ranks nothing.
    used = outcomes | (np.arange(len(outcomes))[:, None] % 10 == 0)
    slopes = fit_logit(np.column_stack([each[used] for each in lagged]), outcomes[used])[1:]
    scores = sum((slope * each for slope, each in zip(slopes, lagged, strict=True)), np.zeros(outcomes.shape))
    return _by_groups(lambda score, outcome: auroc(score, outcome > 0), scores, outcomes.astype(float))


def bands(name: str, values: Array, pairs: Iterable[tuple[int, int]], centre: str = "") -> dict[str, Array]:
    """Columns for the median (named `name + centre`) and the percentiles, across the last axis of `values`."""
    levels = {centre: 50} | {f"_p{level:02}": level for pair in pairs for level in pair}
    # One sort serves every level, and leaves what is missing at the end.
    ordered = np.sort(np.column_stack([values, np.full(len(values), np.nan)]), axis=-1)
    last, each = np.maximum((~np.isnan(ordered)).sum(axis=-1) - 1, 0), np.arange(len(values))
    columns = {}
    for suffix, level in levels.items():
        place = level / 100 * last
        below, above = ordered[each, np.floor(place).astype(int)], ordered[each, np.ceil(place).astype(int)]
        columns[name + suffix] = below + place % 1 * (above - below)
    return columns
