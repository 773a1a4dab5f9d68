"""Quantile regression and the skew-t, against enumeration, closed forms and other libraries."""

import itertools

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import integrate, stats
from statsmodels.regression.quantile_regression import QuantReg

from runrisk.solvers.estimation import skew_t
from runrisk.solvers.estimation.quantile_regression import fit, fit_expanding, identified, pinball_loss
from runrisk.solvers.estimation.skew_t import SkewT

LEVELS = np.array([0.05, 0.25, 0.5, 0.75, 0.95])
FOUR = LEVELS[[0, 1, 3, 4]]
seeds = st.integers(0, 2**32 - 1)


def draw(seed, rows):
    random = np.random.default_rng(seed)
    regressors = random.normal(size=(rows, 2))
    return regressors, regressors @ [0.5, -1] + random.standard_t(3, rows)


def with_constant(regressors):
    return np.column_stack([np.ones(len(regressors)), regressors])


def test_the_pinball_loss_weighs_a_shortfall_by_one_less_the_level():
    losses = pinball_loss(np.array([-1.0, 3.0]), np.ones((2, 1)), np.array([0.05]))
    assert losses.ravel() == pytest.approx([1.9, 0.1])


@settings(max_examples=20)
@given(seeds, st.booleans())
def test_no_plane_through_three_observations_does_better(seed, tied):
    regressors, outcomes = draw(seed, 11)
    outcomes, design = outcomes.round() if tied else outcomes, with_constant(regressors)
    triples = np.array(list(itertools.combinations(range(11), 3)))
    planes = np.linalg.solve(design[triples], outcomes[triples][..., None])
    best = np.min([pinball_loss(outcomes, design @ plane, LEVELS).sum(axis=0) for plane in planes], axis=0)
    ours = pinball_loss(outcomes, design @ fit(regressors, outcomes, LEVELS).T, LEVELS).sum(axis=0)
    assert ours == pytest.approx(best, abs=1e-7)


@settings(max_examples=20)
@given(seeds, st.sampled_from([0, 0.03, 0.1, 0.3, 10]))
def test_a_guess_good_or_bad_does_not_change_the_answer(seed, error):
    regressors, outcomes = draw(seed, 80)
    cold = fit(regressors, outcomes, LEVELS)
    guess = cold + error * np.random.default_rng(seed).standard_normal(cold.shape)
    assert fit(regressors, outcomes, LEVELS, guess) == pytest.approx(cold, abs=1e-8)


def test_coefficients_agree_with_statsmodels():
    regressors, outcomes = draw(0, 116)
    theirs = [QuantReg(outcomes, with_constant(regressors)).fit(level, p_tol=1e-9).params for level in LEVELS]
    assert fit(regressors, outcomes, LEVELS) == pytest.approx(np.array(theirs), abs=1e-4)


@pytest.mark.monte_carlo
def test_a_regressor_that_widens_the_distribution_tilts_only_its_outer_quantiles(seed):
    # Each value of the regressor meets evenly spaced quantiles of the noise, which leaves little to chance.
    risk = np.repeat(np.random.default_rng(seed).uniform(0, 1, 10), 201)
    noise = np.tile(stats.norm.ppf((np.arange(201) + 0.5) / 201), 10)
    found = fit(risk[:, None], 2 + (1 + 2 * risk) * noise, LEVELS)
    normal = stats.norm.ppf(LEVELS)
    assert found == pytest.approx(np.column_stack([2 + normal, 2 * normal]), abs=0.05)


@pytest.mark.parametrize("unit", [1e-9, 1e12])
def test_a_regressors_units_do_not_matter(unit):
    regressors, outcomes = draw(1, 60)
    scaled = fit(regressors * [1, unit], outcomes, LEVELS) * [1, 1, unit]
    assert scaled == pytest.approx(fit(regressors, outcomes, LEVELS), abs=1e-8)


def test_constant_and_collinear_regressors_are_not_identified():
    x, y = draw(2, 30)[0].T
    assert identified(np.column_stack([x, 1e12 * y]))
    for other in np.zeros(30), 0.1 + 1e-15 * y, 3 - 2 * x:
        assert not identified(np.column_stack([x, other]))


def test_the_expanding_window_holds_just_the_outcomes_that_have_ended():
    regressors, outcomes = draw(3, 30)
    regressors[5, 1] = np.nan
    coefficients = fit_expanding(regressors, outcomes, LEVELS, delay=4, least=20)
    assert np.isnan(coefficients[:24]).all()
    for period in 24, 29:
        rows = np.delete(np.arange(period - 3), 5)
        assert coefficients[period] == pytest.approx(fit(regressors[rows], outcomes[rows], LEVELS))


def test_the_expanding_window_waits_for_a_regressor_to_move():
    regressors, outcomes = draw(4, 30)
    regressors[:25, 1] = 0
    coefficients = fit_expanding(regressors, outcomes, LEVELS, delay=1, least=20)
    assert np.flatnonzero(np.isfinite(coefficients).all(axis=(1, 2))).tolist() == [26, 27, 28, 29]


@pytest.mark.parametrize(
    ("ours", "theirs"), [(SkewT(1, 2, 0, 3), stats.t(3, 1, 2)), (SkewT(1, 2, -4, 1e8), stats.skewnorm(-4, 1, 2))]
)
def test_the_skew_t_nests_students_t_and_the_skew_normal(ours, theirs):
    x = np.linspace(-8, 8, 33)
    assert ours.density(x) == pytest.approx(theirs.pdf(x), abs=1e-6)
    assert ours.below(x) == pytest.approx(theirs.cdf(x), abs=1e-6)
    assert ours.quantile(LEVELS) == pytest.approx(theirs.ppf(LEVELS), abs=1e-5)


@settings(max_examples=30)
@given(st.floats(-30, 30), st.integers(1, 30), st.floats(-20, 20))
def test_the_distribution_function_is_the_integral_of_the_density(slant, degrees, x):
    distribution = SkewT(0.0, 1.0, slant, degrees)
    below_zero = 0.5 - np.arctan(slant) / np.pi
    area, _ = integrate.quad(distribution.density, 0, x, points=[x / 100, x / 10])
    assert distribution.below(x) == pytest.approx(below_zero + area, abs=1e-7)


@settings(max_examples=20)
@given(st.sampled_from(skew_t.SLANTS[25:56].tolist()), st.integers(1, 30))
def test_a_fit_recovers_the_distribution_behind_its_quantiles(slant, degrees):
    truth = SkewT(2.0, 1.5, slant, degrees)
    found, miss = skew_t.fit(truth.quantile(FOUR)[None], FOUR)
    assert np.ravel(found) == pytest.approx(truth, abs=1e-6)
    assert miss < 1e-7


def test_a_fit_reports_its_miss_and_passes_over_gaps():
    quantiles = np.array([[-1.1, -1, 1, 1.1], [np.nan] * 4, [2, 2, 2, 2]])  # the first has thinner tails than any t
    found, miss = skew_t.fit(quantiles, FOUR)
    first = SkewT(*(each[0] for each in found))
    assert miss[0] == pytest.approx(np.abs(first.quantile(FOUR) - quantiles[0]).max())
    assert miss[0] > 0.3
    assert np.isnan([each[1] for each in found]).all()
    assert found.below(2.1)[2] - found.below(1.9)[2] == pytest.approx(1)
