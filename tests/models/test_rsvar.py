"""The regime-switching VAR's likelihood, prior, samplers and identification, on invented data."""

import sys
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from sampling import assert_close
from scipy import stats
from scipy.special import expit, softmax
from support import ROOT

from runrisk.analysis import BadInput
from runrisk.models.rsvar import RSVAR
from runrisk.models.rsvar.estimate import Schedule, by_gibbs, by_striations
from runrisk.models.rsvar.likelihood import Filter, log_likelihood
from runrisk.models.rsvar.parameters import VARIABLES, ZEROS
from runrisk.models.rsvar.posterior import Labelled
from runrisk.models.rsvar.prior import Prior, dummy_observations
from runrisk.models.rsvar.problem import Parameters, pose
from runrisk.models.spec.dates import Month
from runrisk.models.spec.switching import CONSTRAINT, NORMAL, UNIDENTIFIED, Sample, Variable
from runrisk.solvers.estimation.striated import Design
from runrisk.solvers.filtering.weights import log_mean

sys.path.append(str(ROOT / "benchmarks"))
import switching

LOOSE = {**RSVAR.defaults, "prior_overall": 1, "prior_lags": 0.5, "prior_unit_root": 0, "prior_copersistence": 0}


def silent(done):
    pass


def sample_of(values, lags=1, window=slice(2, 3)):
    names = {2: ("output", "conditions"), 3: ("output", "leverage", "conditions")}[values.shape[1]]
    return Sample(
        variables=tuple(Variable(name, name, "", "", growth=name == "output") for name in names),
        dates=[str(month) for month in range(len(values) - lags)],
        initial=values[:lags],
        values=values[lags:],
        drivers=("conditions",),
        window=window,
    )


def posed(sample, settings):
    problem = pose(sample, settings)
    return problem, Prior(problem, dummy_observations(sample, settings))


def noise(months, count, seed=0):
    return np.random.default_rng(seed).standard_normal((months, count))


def prior_draws(prior, count, seed=1):
    return prior.parameters(noise(count, prior.size, seed))


def simulate(months, seed):
    """Two variables, and the regimes that made them. Tight conditions prolong a regime in which they hurt output."""
    random, values, states = np.random.default_rng(seed), np.zeros((months + 1, 2)), np.zeros((months, 2), dtype=int)
    on_lags = np.array([[[0.6, -0.8], [0, 0.8]], [[-0.2, 0], [0, 0.5]]])
    impacts = np.array([[[0.5, -1.5], [0, 1]], [[1, 0.2], [0, 0.25]]])
    regime, volatile = NORMAL, 0
    for t in range(months):
        regime ^= random.random() > expit(3.5 if regime == NORMAL else 2.5 + 0.5 * values[t, 1])
        volatile ^= random.random() < (0.2 if volatile else 0.03)
        values[t + 1] = on_lags[regime] @ values[t] + impacts[regime] @ (random.normal(0, 1 + 2 * volatile, 2))
        states[t] = regime, volatile
    return values, states, impacts


def crisis(states):
    """The half year with the most constrained months."""
    first = int(np.convolve(states[:, 0] == CONSTRAINT, np.ones(6), "valid").argmax())
    return slice(first, first + 6)


def test_likelihood_filter_and_smoother_equal_statsmodels_on_one_variable():
    problem, draws, theirs, parameters = switching.one_variable()
    regimes = Filter(problem, 1)
    ours, fitted = regimes.run(draws, 1.0)[0, 0], theirs.smooth(parameters, cov_type="none")
    filtered, smoothed = regimes.probabilities()
    assert ours == pytest.approx(fitted.llf, rel=1e-12)
    assert filtered[0] == pytest.approx(fitted.filtered_marginal_probabilities, abs=1e-11)
    assert smoothed[0] == pytest.approx(fitted.smoothed_marginal_probabilities, abs=1e-11)


@pytest.mark.parametrize("temperature", [0.3, 1])
def test_the_likelihood_is_that_of_the_reduced_form(temperature):
    values = noise(14, 3)
    sample = sample_of(values, lags=2)
    problem, prior = posed(sample, LOOSE)
    draws = prior_draws(prior, 3)
    scores = stats.zscore(sample.values[:, 2])
    for found, rows, shares, switch, logits in zip(log_likelihood(problem, draws, temperature), *draws, strict=True):
        probabilities, inverses = np.full(4, 0.25), np.linalg.inv(rows[..., -3:])
        for t in range(12):
            means = -inverses @ rows[..., :-3] @ np.concatenate([values[t + 1], values[t], [1]])
            probabilities *= [
                stats.multivariate_normal.pdf(values[t + 2], means[c], inverses[c] / weights @ inverses[c].T)
                ** temperature
                for c in range(2)
                for weights in (shares, 1 - shares)
            ]
            (a, b), (c, d) = expit(logits @ [1, scores[t]]), 1 - switch
            probabilities = probabilities @ np.kron([[a, 1 - a], [1 - b, b]], [[c, 1 - c], [1 - d, d]])
        assert found == pytest.approx(np.log(probabilities.sum()), rel=1e-9)


@pytest.mark.monte_carlo
def test_the_prior_has_the_stated_moments(seed):
    values = 5 + noise(200, 2).cumsum(axis=0) * [1, 4]
    sample, settings = sample_of(values, lags=2), {**RSVAR.defaults, "prior_unit_root": 0, "prior_copersistence": 0}
    draws = prior_draws(posed(sample, settings)[1], 40_000, seed + 1)
    on_lags, constant, current = np.split(draws.rows[:, 1, 0], [4, 5], axis=1)
    fits = [np.linalg.lstsq(np.column_stack([y[1:-1], y[:-2], np.ones(198)]), y[2:])[1][0] for y in values.T]
    scale = np.sqrt(np.array(fits) / 198)
    of_sd = 1 / np.sqrt(2 * 40_000)  # the relative error of a normal sample's standard deviation
    assert_close(current.std(axis=0) * scale / 0.57, 1, sd=of_sd)
    assert_close(constant.std() / 0.057, 1, sd=of_sd)
    on_lags[:, 1] += current[:, 1]  # the level is centred on a random walk, and growth on white noise
    assert_close(on_lags.std(axis=0) * np.append(scale, scale * 4 / 3) / (0.57 * 0.13), 1, sd=of_sd)
    assert stats.kstest(1 - draws.switch[:, 0], stats.beta(11, 1).cdf).pvalue > 1e-5
    assert stats.kstest(draws.shares[:, 1], "uniform").pvalue > 1e-5
    assert_close(draws.logits.mean(axis=0), [[3, 0], [3, 0]], sd=1 / np.sqrt(40_000))

    # Heavy dummy observations make the level's lags sum to one, and the initial values a risky steady state.
    heavy = {**settings, "prior_unit_root": 1e3, "prior_copersistence": 1e3}
    rows, mean = prior_draws(posed(sample, heavy)[1], 100).rows, values[:2].mean(axis=0)
    assert np.abs(rows[..., [1, 3, 6]].sum(axis=-1)).max() < 0.01
    assert np.abs(rows @ np.concatenate([mean, mean, [1], mean])).max() < 0.01


def symmetric_moments(draws):
    """Functions of the parameters that no sign, order of equations or order of variance regimes changes."""
    squares, shares = (draws.rows**2).sum(axis=2), draws.shares - 0.5
    return np.column_stack(
        [
            squares.reshape(len(squares), -1),
            np.log(np.abs(np.linalg.det(draws.rows[..., -shares.shape[1] :]))),
            (draws.rows[..., 0] * draws.rows[..., -1]).sum(axis=2),
            (draws.rows[..., -2] * draws.rows[..., -1] * shares[:, None] ** 2).sum(axis=2),
            (shares**2).sum(axis=1),
            shares.prod(axis=1),
            draws.switch.sum(axis=1),
            draws.logits.reshape(len(squares), -1),
        ]
    )


@pytest.mark.monte_carlo
@pytest.mark.parametrize("zeros", [{}, {"zeros_constraint": "output: conditions"}], ids=["free", "zeros differ"])
def test_gibbs_moves_reach_the_posterior_that_importance_sampling_gives(zeros, seed):
    values = noise(7, 2) * np.array([1, 1, 3, 3, 0.5, 0.5, 0.5])[:, None]
    problem, prior = posed(sample_of(values), {**LOOSE, **zeros})
    candidates = prior_draws(prior, 200_000, seed + 1)
    logs, moments = log_likelihood(problem, candidates), symmetric_moments(candidates)
    weights = softmax(logs)
    exact = weights @ moments

    draws, evidence = by_gibbs(problem, prior, Schedule(2000, 8, 3, 4), np.random.default_rng([seed, 1]), silent)
    error = np.sqrt(weights**2 @ (moments - exact) ** 2 + weights @ (moments - exact) ** 2 / 2000)
    assert_close((symmetric_moments(draws).mean(axis=0) - exact) / error, 0, sd=1.1 if zeros else 0.9)
    assert_close(evidence, log_mean(logs), sd=0.07 if zeros else 0.03)
    assert (draws.rows[:, CONSTRAINT, 0, -1] == 0).all() == bool(zeros)
    assert (draws.rows[:, NORMAL, 0, -1] != 0).all()


def test_ruling_out_one_month_names_a_regime_without_changing_the_evidence():
    problem, prior = posed(sample_of(noise(9, 2)), LOOSE)
    draws = prior_draws(prior, 50)
    mirrored = draws._replace(rows=draws.rows[:, ::-1].copy(), logits=draws.logits[:, ::-1].copy())
    named = [log_likelihood(problem._replace(ruled_out=np.array([[NORMAL, 3]])), each) for each in (draws, mirrored)]
    assert np.logaddexp(*named) - np.log(2) == pytest.approx(log_likelihood(problem, draws))


@pytest.mark.monte_carlo
def test_the_two_samplers_agree_on_a_small_model(seed):
    """Sixteen months keep the posterior wide enough for random-walk steps to cross it, so both samplers are precise."""
    values, states, _ = simulate(30, seed=0)
    sample, random = sample_of(values[14:], window=crisis(states[14:])), np.random.default_rng(seed)
    problem, prior = posed(sample, LOOSE)
    runs = (
        by_gibbs(problem, prior, Schedule(1000, 20, 3, 2), random, silent),
        by_striations(problem, prior, Design(stages=10, chains=500, kept=8, thinning=8), random, silent),
    )
    ours, papers = (Labelled(sample, LOOSE, draws._asdict()) for draws, _ in runs)
    assert_close(runs[0][1], runs[1][1], sd=0.1)
    assert_close(ours.log_likelihood.mean(), papers.log_likelihood.mean(), sd=0.1, bias=0.1)
    assert_close(ours.smoothed.mean(axis=0), papers.smoothed.mean(axis=0), sd=0.02)


@pytest.mark.monte_carlo
@pytest.mark.parametrize("economy", range(2))
def test_regimes_and_impacts_are_recovered_from_simulated_data(economy, seed):
    """The data are fixed, and only the sampler's seed varies. It moves the first two figures by 0.001."""
    values, states, impacts = simulate(400, economy)
    constrained = states[:, 0] == CONSTRAINT
    sample = sample_of(values, window=crisis(states))
    draws, _ = by_gibbs(*posed(sample, LOOSE), Schedule(32, 120, 10, 2), np.random.default_rng(seed), silent)
    posterior = Labelled(sample, LOOSE, draws._asdict())
    assert ((posterior.smoothed.mean(axis=0) > 0.5) == constrained).mean() > 0.97
    assert np.corrcoef(posterior.volatile.mean(axis=0), states[:, 1])[0, 1] > 0.8
    on_impact = posterior.responses(posterior.financial_shock("signs"), CONSTRAINT, CONSTRAINT, 0)[:, 0]
    assert_close(np.median(on_impact, axis=0), impacts[CONSTRAINT, :, 1], sd=0.026, bias=0.25)  # of 400 months


def built(impacts, shocks, settings=LOOSE):
    """A posterior of one draw, with data that it makes from these shocks in a regime that it never leaves."""
    on_lags = np.hstack([[[0.5, 0, -0.3], [0.1, 0.4, 0.2], [0, 0.1, 0.6]], 0.1 * np.eye(3)])
    values = np.zeros((len(shocks) + 2, 3))
    for t, shock in enumerate(shocks):
        values[t + 2] = on_lags @ np.append(values[t + 1], values[t]) + impacts @ shock
    rows = np.linalg.solve(impacts, np.column_stack([-on_lags, np.zeros(3), np.eye(3)])) / 0.9
    other = np.column_stack([np.zeros((3, 6)), np.full(3, 100), np.eye(3)])  # fits no month, and is listed first
    draw = np.stack([other, rows]), np.full(3, 0.81), np.array([1e-12, 0.999]), np.array([[0.0, 0], [3, 1]])
    arrays = Parameters(*(each[None] for each in draw))._asdict()
    return Labelled(sample_of(values, 2, slice(4, 8)), settings, arrays), values[2:]


IMPACTS = np.array([[1.0, 2, 0.5], [0.3, -1, 0.4], [0.2, -0.5, -1]])  # only the second, reversed, has the signs


def test_signs_pick_the_one_shock_that_fits_and_responses_follow_the_var():
    shocks = noise(20, 3)
    posterior, values = built(IMPACTS, shocks)
    assert posterior.smoothed == pytest.approx(1)
    assert posterior.staying(CONSTRAINT, values)[0] == pytest.approx(expit(3 + stats.zscore(values[:, 2])))
    assert posterior.financial_shock("signs").tolist() == [1]
    shocks[5, 1] -= 1
    departure = built(IMPACTS, shocks)[1] - values
    assert posterior.responses(np.array([1]), CONSTRAINT, CONSTRAINT, 14)[0] == pytest.approx(departure[5:])


def test_book_leverage_may_move_either_way():
    falling = IMPACTS * np.array([[1], [-1], [1]])
    found = [built(falling, noise(20, 3), {**LOOSE, "leverage_series": each})[0] for each in ("market", "book")]
    assert [each.financial_shock("signs")[0] for each in found] == [2, UNIDENTIFIED]  # for book leverage, two fit


def test_the_narrative_settles_what_signs_cannot():
    twins = np.array([[1.0, 2, -0.5], [0.3, -1, 0.4], [0.2, -0.5, 1]])
    for culprit, size, expected in (1, -3, 1), (2, 6, 2), (0, -4, UNIDENTIFIED):
        shocks = 0.1 * noise(20, 3)
        shocks[4:8, culprit] += size
        posterior = built(twins, shocks)[0]
        assert posterior.financial_shock("signs").tolist() == [UNIDENTIFIED]
        assert posterior.financial_shock("narrative").tolist() == [expected]


@pytest.mark.parametrize("shock", [None, np.array([1])], ids=["all shocks", "one shock"])
def test_a_counterfactual_is_the_var_with_the_least_change_in_shocks(shock):
    shocks = 0.3 * noise(20, 3)
    posterior, values = built(IMPACTS, shocks)
    path = posterior.frozen("leverage", slice(6, 16), shock, np.random.default_rng(0))[0]
    for t in range(7, 16):
        gap = values[6, 1] - built(IMPACTS, shocks)[1][t, 1]
        shocks[t] += np.linalg.pinv(IMPACTS[1:2] * (1 if shock is None else np.array([0, 1, 0])))[:, 0] * gap
    assert path == pytest.approx(built(IMPACTS, shocks)[1][6:16])
    assert path[:, 1] == pytest.approx(values[6, 1])


def test_only_what_the_posterior_depends_on_is_in_its_key():
    sample = sample_of(noise(30, 3))
    key = RSVAR.inputs(sample, LOOSE)
    assert key == RSVAR.inputs(replace(sample, window=slice(9, 12)), {**LOOSE, "identification": "narrative"})
    changes = {"prior_decay": 2}, {"zeros_normal": "recursive"}, {"sampler": "dsmh"}, {"effort": "quick"}
    two_lags = sample_of(noise(30, 3), lags=2)
    assert all(RSVAR.inputs(two_lags, LOOSE) != RSVAR.inputs(two_lags, {**LOOSE, **each}) for each in changes)
    assert key not in [RSVAR.inputs(each, LOOSE) for each in (replace(sample, drivers=()), sample_of(noise(30, 3, 1)))]


@given(st.sets(st.permutations(VARIABLES).map(lambda names: tuple(names[:2])), min_size=1), st.sampled_from(";\t"))
def test_zeros_have_one_spelling(pairs, ending):
    setting = ZEROS[0]
    text = setting.parse(" ; ".join(f"{row.upper()} :{name}" for row, name in sorted(pairs)) + ending)
    assert setting.pairs(text) == pairs
    assert setting.parse(text) == text


@pytest.mark.parametrize(
    "text", ["output", "output:", "output: output", "gdp: rate", "rate: gdp", "none; output: rate"]
)
def test_bad_zeros_are_told_the_syntax(text):
    with pytest.raises(BadInput, match=r"zeros_constraint .* such as 'output: inflation"):
        ZEROS[0].parse(text)


def test_months_have_one_spelling():
    month = Month(name="first", label="First", help="")
    assert {month.parse(text) for text in ("2008-09", " 2008-9", "2008m9", "2008:M09", "2008/09")} == {"2008-09"}
    for text in "2008-13", "2008-00", "2008Q3", "2008", "0000-01", "":
        with pytest.raises(BadInput, match="a month such as"):
            month.parse(text)
