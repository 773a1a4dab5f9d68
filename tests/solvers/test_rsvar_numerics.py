"""The general numerics behind the regime-switching VAR, against closed forms and brute force."""

import itertools
import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from sampling import assert_close
from scipy import stats
from scipy.special import logsumexp

from runrisk.solvers.estimation import elimination, striated
from runrisk.solvers.estimation.tempering import r_hat, temper
from runrisk.solvers.estimation.von_mises import draw_angle
from runrisk.solvers.filtering import hamilton
from runrisk.solvers.simd.weighted_sums import aligned_rows

seeds = st.integers(0, 2**32)


@given(seeds, st.integers(1, 30), st.data())
def test_elimination_agrees_with_lapack(seed, size, data):
    random, rows = np.random.default_rng(seed), data.draw(st.integers(0, size))
    general, target = random.standard_normal((size, size)), random.standard_normal(size)
    matrix = general @ general.T + np.eye(size)
    upper = np.linalg.cholesky(matrix, upper=True)

    factor = aligned_rows(matrix)
    elimination.cholesky(factor, size, rows, aligned_rows(matrix[[0, 0]]))
    assert np.triu(factor[:rows, :size]) == pytest.approx(upper[:rows])
    assert factor[rows:, rows:size] == pytest.approx(upper[rows:, rows:].T @ upper[rows:, rows:])

    solved = target.copy()
    elimination.solve_upper(factor, solved, rows)
    assert np.append(upper[:rows] @ solved, solved[rows:]) == pytest.approx(target)
    solved = target.copy()
    elimination.solve_transposed(np.ascontiguousarray(upper), solved)
    assert upper.T @ solved == pytest.approx(target)
    solved = target.copy()
    assert elimination.solve(general.copy(), solved) == pytest.approx(abs(np.linalg.det(general)))
    assert general @ solved == pytest.approx(target)


def every_path(densities, leave, switch):
    """All paths of the states, and the log of each one's joint density with the data."""
    periods = densities.shape[1]
    paths = np.array(list(itertools.product(range(4), repeat=periods)))
    logs = np.log(densities[paths, np.arange(periods)]).sum(axis=1) - math.log(4)
    for t in range(periods - 1):
        (c, v), (next_c, next_v) = np.divmod(paths[:, t], 2), np.divmod(paths[:, t + 1], 2)
        logs += np.log(np.where(c == next_c, 1 - leave[c, t], leave[c, t]))
        logs += np.log(np.where(v == next_v, 1 - switch[v], switch[v]))
    return paths, logs


def marginals(paths, logs):
    weights = np.exp(logs - logsumexp(logs))
    return np.array([np.bincount(states, weights, 4) for states in paths.T])


@given(seeds, st.integers(1, 6), st.sampled_from([1, 10, 60]))
def test_filter_and_smoother_equal_enumeration(seed, periods, spread):
    random = np.random.default_rng(seed)
    densities = np.exp(-spread * random.random((4, periods)) - spread)  # small enough to need rescaling
    leave, switch = random.random((2, periods)), random.random(2)
    filtered, smoothed = np.empty((2, periods, 4))
    value = hamilton.forward(densities, leave, switch, filtered)
    hamilton.smooth(filtered, leave, switch, smoothed)

    paths, logs = every_path(densities, leave, switch)
    assert value == pytest.approx(logsumexp(logs), rel=1e-12)
    assert smoothed == pytest.approx(marginals(paths, logs), abs=1e-12)
    for t in range(periods):
        so_far = marginals(*every_path(densities[:, : t + 1], leave, switch))
        assert filtered[t] == pytest.approx(so_far[-1], abs=1e-12)


def test_impossible_data_have_no_likelihood():
    assert hamilton.forward(np.zeros((4, 2)), np.full((2, 2), 0.1), np.full(2, 0.1), np.empty((2, 4))) == -math.inf


@pytest.mark.monte_carlo
def test_drawn_paths_have_their_exact_probabilities(seed):
    random, draws = np.random.default_rng(seed), 30_000
    densities, leave, switch = (random.uniform(0.2, 0.7, shape) for shape in ((4, 3), (2, 3), 2))
    filtered, paths = np.empty((3, 4)), np.empty((draws, 3), dtype=np.int8)
    hamilton.forward(densities, leave, switch, filtered)
    for path, uniforms in zip(paths, random.random(paths.shape), strict=True):
        hamilton.draw_path(filtered, leave, switch, uniforms, path)
    logs = every_path(densities, leave, switch)[1]
    counts = np.bincount(paths @ [16, 4, 1], minlength=64)
    assert stats.chisquare(counts, draws * np.exp(logs - logsumexp(logs))).pvalue > 1e-5


@pytest.mark.monte_carlo
@pytest.mark.parametrize("concentration", [1e-12, 0.09, 0.11, 3, 5e4, 1e10])
def test_angles_are_von_mises(concentration, seed):
    random, mode = np.random.default_rng(seed), 2.0
    angles = [draw_angle(concentration * math.cos(mode), concentration * math.sin(mode), random) for _ in range(5000)]
    assert stats.kstest(np.array(angles) - mode, stats.vonmises(concentration).cdf).pvalue > 1e-5


def test_an_angle_without_a_density_does_not_hang():
    assert math.isnan(draw_angle(math.nan, 1.0, np.random.default_rng(0)))


def test_r_hat_sees_runs_that_differ():
    runs = stats.zscore(np.random.default_rng(0).standard_normal((2, 200)), axis=1, ddof=1)
    assert r_hat(runs) == pytest.approx(math.sqrt(0.995))
    assert r_hat(runs + np.array([[0], [1]])) == pytest.approx(math.sqrt(1.495))
    assert (r_hat(np.ones((2, 5))), r_hat(np.array([[1.0, 1], [2, 2]]))) == (1, math.inf)


@pytest.mark.monte_carlo
def test_tempering_finds_a_normal_posterior_and_its_evidence(seed):
    random, observed, noise = np.random.default_rng(seed), 3.0, 0.2
    particles = random.standard_normal(4000)

    def step(last, temperature):
        gain = (temperature - last) * stats.norm.logpdf(observed, particles, noise)
        precision = 1 + temperature / noise**2
        centre = temperature * observed / noise**2 / precision
        # A slow move, so that the answer depends on the weights and the resampling.
        particles[:] = centre + 0.95 * (particles - centre) + random.normal(0, math.sqrt(0.0975 / precision), 4000)
        return gain

    evidence = temper([particles], np.zeros(4000), step, np.linspace(0, 1, 80) ** 3, random)
    assert_close(evidence, stats.norm.logpdf(observed, 0, math.hypot(1, noise)), sd=0.08)
    assert_close(particles.mean(), observed / (1 + noise**2), sd=0.004)


@pytest.mark.monte_carlo
def test_striations_weigh_two_distant_modes_and_respect_a_bound(seed):
    centres, shares, width = np.array([[-3.0] * 3, [3.0] * 3]), np.array([0.25, 0.75]), 0.2

    def densities(points):
        squares = ((points[:, None] - centres) ** 2).sum(axis=2) / width**2
        likelihood = np.logaddexp(*(np.log(shares) - squares / 2).T) - 3 * math.log(width * math.sqrt(2 * math.pi))
        return -(points**2).sum(axis=1) / 18, np.where(points[:, 0] > points[:, 1], likelihood, -np.inf)

    random, design, reports = np.random.default_rng(seed), striated.Design(15, 2000, 10, 5), []
    sampled = striated.sample(densities, random.normal(0, 3, (20_000, 3)), 1e-3, design, random, reports.append)
    exact = stats.norm.logpdf(centres[0], 0, math.hypot(3, width)).sum() - math.log(2)
    assert_close(sampled.log_evidence, exact, sd=0.04)
    assert_close((sampled.points[:, 0] > 0).mean(), 0.75, sd=0.027)
    assert_close(sampled.points[sampled.points[:, 0] > 0, 2].std() / width, 1, sd=0.02)
    assert (sampled.points[:, 0] > sampled.points[:, 1]).all()
    assert reports == sorted(reports) and reports[-1] > 0.99
