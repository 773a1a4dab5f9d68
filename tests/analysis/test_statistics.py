"""Long-run statistics and recessions, on paths whose answers are known."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from sampling import assert_close
from scipy import special, stats

from runrisk.analysis.simulation import histograms
from runrisk.analysis.simulation.statistics import Tally
from runrisk.models.spec.view_options import Statistic
from runrisk.solvers.estimation.classification import auroc, fit_logit
from runrisk.solvers.estimation.recessions import deepest


def statistic(moment):
    return Statistic("x", "", "", "x", moment, 2)


def estimate(wanted, paths, resting=np.nan, stretch=10_000):
    tally = Tally([wanted])
    for start in range(0, len(paths["x"]), stretch):
        tally.add({name: values[start : start + stretch] for name, values in paths.items()})
    return tally.estimate(wanted, resting)


@given(st.integers(0, 2**32 - 1), st.integers(1, 70))
def test_sums_taken_in_stretches_give_the_statistics_of_the_whole_paths(seed, stretch):
    x, y, z = np.random.default_rng(seed).standard_normal((3, 60, 20)).cumsum(axis=1)
    x, crises = x + 1e6, z > 1  # a mean so large that plain sums of squares would lose the variance
    paths = {"x": x, "output": y, "crisis": crises * 1.0}
    whole = {
        "mean": x.mean(),
        "sd": x.std(),
        "log_sd": np.log(x).std(),
        "relative_sd": x.std() / x.mean(),
        "cyclicality": np.corrcoef(x.ravel(), y.ravel())[0, 1],
        "autocorrelation": np.corrcoef(x[1:].ravel(), x[:-1].ravel())[0, 1],
        "crisis_max": x[crises].max(),
        "crisis_mean": x[crises].mean(),
    }
    found = {moment: estimate(statistic(moment), paths, stretch=stretch)[0] for moment in whole}
    assert found == pytest.approx(whole, rel=1e-8)


def test_a_histogram_counts_the_values_that_come_after_its_bins_are_placed(monkeypatch):
    monkeypatch.setattr(histograms, "PLACING", 300)
    values, histogram = np.random.default_rng(0).standard_normal((10, 100)), histograms.Histogram(8, (5, 95))
    for part in values:
        histogram.add(part)
    counts, edges = np.histogram(values, 8, np.percentile(values[:3], (5, 95)))
    assert histogram.density()[1] == pytest.approx(counts / 1000 / np.diff(edges))


@pytest.mark.monte_carlo
@pytest.mark.parametrize(
    ("moment", "truth"),
    [
        ("mean", 0),
        ("sd", 1 / 0.6),
        ("cyclicality", np.sqrt(1 / 1.36)),
        ("autocorrelation", 0.8),
        ("crisis_mean", np.sqrt(2 / np.pi) / 0.6),
        ("crisis_rise", np.sqrt(2 / np.pi) / 0.6),
    ],
)
def test_estimates_centre_on_the_truth_and_their_errors_match_their_spread(moment, truth, seed):
    count = 1200
    x, noise = np.random.default_rng(seed).standard_normal((2, 130, count, 20))
    x[0] /= 0.6  # a draw from the stationary distribution
    for quarter in range(1, len(x)):
        x[quarter] += 0.8 * x[quarter - 1]
    repeats = [{"x": x[:, n], "output": x[:, n] + noise[:, n], "crisis": x[:, n] > 0} for n in range(count)]
    values, errors = np.array([estimate(statistic(moment), paths, np.nan) for paths in repeats]).T
    assert_close(values.mean(), truth, sd=values.std() / np.sqrt(count), bias=0.005)
    # A correlation's error comes from groups of two chains, which overstates it by up to 5% in so short a sample.
    overstated = 0.055 if moment in ("cyclicality", "autocorrelation") else 0.01
    assert_close(np.sqrt(np.mean(errors**2)) / values.std(), 1, sd=0.022, bias=overstated)


def test_figures_relative_to_a_mean_and_weighted_means():
    paths = {"x": np.tile([[1.0], [3.0]], (5, 20)), "crisis": np.tile([[1.0], [0.0]], (5, 20))}
    assert estimate(statistic("relative_sd"), paths, np.nan) == pytest.approx((0.5, 0))
    assert estimate(statistic("crisis_relative_rise"), paths, np.nan) == pytest.approx((-0.5, 0))
    assert estimate(Statistic("x", "", "", "x", "mean", 2, weight="x"), paths, np.nan) == pytest.approx((2.5, 0))


@pytest.mark.parametrize("moment", ["crisis_mean", "crisis_max", "crisis_rise", "auroc"])
def test_statistics_of_crises_are_missing_without_one(moment):
    assert np.isnan(estimate(statistic(moment), {"x": np.ones((50, 20)), "crisis": np.zeros((50, 20))}, 0)).all()


@given(st.lists(st.integers(0, 5), min_size=1, max_size=20), st.lists(st.integers(0, 5), min_size=1, max_size=20))
def test_auroc_is_mann_and_whitneys_statistic(events, others):
    outcomes = np.arange(len(events + others)) < len(events)
    expected = stats.mannwhitneyu(events, others, method="exact").statistic / len(events) / len(others)
    assert auroc(np.array(events + others, dtype=float), outcomes) == pytest.approx(expected)


def test_a_logit_on_one_indicator_gives_the_log_odds():
    group, outcomes = np.repeat([0.0, 1.0], 10), np.array([1] * 2 + [0] * 8 + [1] * 7 + [0] * 3, dtype=bool)
    assert fit_logit(group[:, None], outcomes) == pytest.approx(
        [special.logit(0.2), special.logit(0.7) - special.logit(0.2)]
    )


@pytest.mark.monte_carlo
@pytest.mark.parametrize("lag", [1, 17, -3])
def test_only_past_growth_counts_as_prediction(lag, seed):
    random = np.random.default_rng(seed)
    logs = 0.01 * random.standard_normal((3000, 20)).cumsum(axis=0)
    growth = logs - np.roll(logs, 4, axis=0)
    crises = np.roll(growth, lag, axis=0) + 0.005 * random.standard_normal(logs.shape) > 0.04
    # Growth three quarters ahead shares no quarter with any lag.
    value, _ = estimate(statistic("auroc"), {"x": np.exp(logs)[30:-30], "crisis": crises[30:-30]}, 0)
    if lag > 0:
        assert value > 0.99  # 0.995, with a spread over seeds of 0.0004
    else:  # a fit in sample finds a little in noise
        assert_close(value, 0.5, sd=0.0075, bias=0.02)


def test_recessions_by_hand():
    output = np.array([[100, 99, 98, 99, 98, 100, 95, 90, 85, 90, 89, 88]], dtype=float).T
    crises = np.zeros_like(output)
    crises[[3, 7]] = 1
    found = deepest(output, crises, 100)  # one falling quarter is too few, and the last fall has not ended
    assert (found.starts.tolist(), found.financial.tolist()) == ([6, 1], [True, False])
    assert found.depths == pytest.approx([-15, -2])
    assert deepest(output, crises, 30).starts.tolist() == [6]
