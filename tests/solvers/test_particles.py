"""The particle filter against exact inference, and its family tree."""

import itertools

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from sampling import assert_close
from scipy.stats import multivariate_normal, norm

from runrisk.solvers.filtering.genealogy import Ancestry, Genealogy, prune
from runrisk.solvers.filtering.particles import Degenerate, next_generation, streams_for
from runrisk.solvers.filtering.weights import resample

PERSISTENCE, JUMP, CHANCE, NOISE = 0.8, -6.0, 0.02, 0.5


def exact(data):
    """Likelihood and last period's jump probability of x′ = ρx + ε + jump, y = x + noise, over all jump histories."""
    lags = np.subtract.outer(np.arange(len(data)), np.arange(len(data)))
    effect = np.where(lags >= 0, PERSISTENCE ** np.abs(lags), 0)
    covariance = effect @ effect.T + NOISE**2 * np.eye(len(data))
    histories = np.array(list(itertools.product([0, 1], repeat=len(data))))
    priors = np.where(histories, CHANCE, 1 - CHANCE).prod(axis=1)
    joint = priors * multivariate_normal(cov=covariance).pdf(data - JUMP * histories @ effect.T)
    return np.log(joint.sum()), joint @ histories[:, -1] / joint.sum()


@pytest.mark.monte_carlo
@pytest.mark.parametrize("last", [0.3, -3.2, -9.0])
def test_the_filter_agrees_with_enumeration(last, seed):
    data = np.array([0.5, -0.4, 1.2, -5.5, -3.9, -2.0, -0.5, last])
    random, population, total = np.random.default_rng(seed), np.zeros((60_000, 1)), 0
    members, streams = np.arange(len(population)), streams_for(len(population), random)
    for seen in data:

        def propose(parents, innovations, jump, seen=seen):
            children = PERSISTENCE * parents + innovations + JUMP * jump[:, None]
            return children, np.log(np.where(jump, CHANCE, 1 - CHANCE)) + norm.logpdf(seen, children[:, 0], NOISE)

        children = next_generation(population, members, 1, propose, streams)
        total += children.log_likelihood
        population, members = children.states, resample(children.weights, len(members), random.random())
    likelihood, jump = exact(data)
    assert_close(total, likelihood, sd=0.009)
    assert_close(children.weights[children.event].sum(), jump, sd=0.0001)


def test_an_impossible_observation_is_reported():
    with pytest.raises(Degenerate):
        next_generation(
            np.zeros((50, 1)),
            np.arange(50),
            1,
            lambda x, e, jump: (x, np.full(len(x), -np.inf)),
            [np.random.default_rng(0)],
        )


@given(
    st.lists(st.just(0.0) | st.floats(1e-6, 1), min_size=1, max_size=30).filter(any),
    st.integers(1, 200),
    st.floats(0, 1, exclude_max=True),
)
def test_resampling_gives_each_particle_its_share_to_within_one(weights, count, draw):
    weights = np.array(weights) / sum(weights)
    copies = np.bincount(resample(weights, count, draw), minlength=len(weights))
    assert np.abs(copies - count * weights).max() <= 1 + 1e-9
    assert not copies[weights == 0].any()


def sampled_totals(genealogy):
    totals, sampled = np.zeros(1), []
    for parents, draws, sample in genealogy.periods:
        totals = totals[parents] + draws[:, 0]
        sampled.append(totals[sample].tolist())
    return sampled


@given(st.integers(0, 2**32 - 1))
def test_pruning_and_storing_keep_every_sampled_history(seed):
    random = np.random.default_rng(seed)
    periods = [
        Ancestry(random.integers(30 if period else 1, size=30), random.random((30, 1)), random.integers(30, size=3))
        for period in range(8)
    ]
    whole = Genealogy(tuple(periods))
    pruned = Genealogy.from_arrays(whole.pruned().to_arrays())
    assert sampled_totals(pruned) == sampled_totals(whole)
    early = periods[:5]
    prune(early, growing=True)
    assert sampled_totals(Genealogy((*early, *periods[5:]))) == sampled_totals(whole)
    assert len(pruned.periods[-1].parents) <= 3
    assert sampled_totals(pruned.leading_to(4)) == [[]] * 4 + [sampled_totals(whole)[4]]
