"""Lanes against NumPy and SciPy, and work on several threads against work on one."""

import math
import threading

import numba
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.special import erfc
from support import solved

from runrisk.analysis.catalogue import STRUCTURAL
from runrisk.analysis.simulation.paths import BLOCK, draw, long_run
from runrisk.analysis.simulation.statistics import bands
from runrisk.analysis.views.history import observations
from runrisk.analysis.views.history.filtering import run_filter
from runrisk.models.rottner import ROTTNER
from runrisk.solvers.runtime.parallel import BackgroundMap, in_parallel, limit_threads
from runrisk.solvers.simd.elementary import exponential
from runrisk.solvers.simd.instructions import LANES
from runrisk.solvers.simd.lane_memory import rows, workspace
from runrisk.solvers.simd.lanes import where
from runrisk.solvers.simd.weighted_sums import aligned_rows, weigh_lanes
from runrisk.solvers.types import quiet

seeds = st.integers(0, 2**32 - 1)


@numba.njit(fastmath={"contract", "reassoc", "nsz", "arcp"})
def functions(x, out):
    for i in range(0, len(x), LANES):
        value, row = rows(x, i, len(x))[0], rows(out, i, len(x))
        row[0], row[1], row[2] = math.exp(value), math.log(value), math.erfc(value)
        row[3], row[4] = value**2, where((value > 1) & ~(value >= 3) | (value < -5), int(value), abs(value) ** 1.5)


def check_functions(x):
    out = np.full((len(x) + 1, 5), 7.0)
    functions(x, out)
    with np.errstate(all="ignore"):
        mixed = np.where((x > 1) & (x < 3) | (x < -5), np.trunc(x), np.abs(x) ** 1.5)
        expected = np.exp(x), np.log(x), erfc(x), x**2, mixed
    for ours, theirs, tolerance in zip(out[:-1].T, expected, (1e-15, 1e-15, 1e-12, 0, 1e-14), strict=True):
        np.testing.assert_allclose(ours, theirs, rtol=tolerance, atol=1e-300)
    assert (out[-1] == 7).all()


@given(seeds, st.integers(1, 300), st.sampled_from([1e-6, 1, 10, 700]))
def test_functions_of_lanes_are_as_accurate_as_the_librarys(seed, count, reach):
    check_functions(np.random.default_rng(seed).uniform(-reach, reach, count))


def test_functions_of_lanes_keep_the_meaning_of_nan_and_infinity():
    check_functions(np.array([0.0, 1.0, -1.0, np.nan, np.inf, -np.inf, 800.0, -800.0, 1 + 1e-12]))


@numba.njit(fastmath={"contract", "reassoc", "nsz", "arcp"})
def exponentials(x):
    return np.array([exponential(each) for each in x])


@given(seeds, st.sampled_from([1e-6, 1, 700]))
def test_the_same_exponential_serves_one_number(seed, reach):
    x = np.append(np.random.default_rng(seed).uniform(-reach, reach, 50), [0, -np.inf, np.inf, np.nan])
    np.testing.assert_allclose(exponentials(x), np.exp(x), rtol=1e-15)


@numba.njit
def weighed(table, firsts, given, column, out):
    weights, sums, first = workspace(given.shape[1]), workspace(table.shape[1]), rows(firsts, 0, LANES)[0]
    for k in range(len(weights)):
        weights[k] = rows(given, 0, LANES)[k]
    weigh_lanes(table, first, weights, sums, 16)
    for k in range(len(sums)):
        rows(out, 0, LANES)[k] = sums[k]
    rows(out, 0, LANES)[len(sums)] = sums[first] + column[first]


@given(seeds, st.integers(1, 50), st.integers(1, 9))
def test_each_lane_reads_its_own_rows_and_never_leaves_the_table(seed, width, terms):
    random = np.random.default_rng(seed)
    table, weights = aligned_rows(random.standard_normal((12, width)), 16), random.standard_normal((LANES, terms))
    firsts, column = np.append(random.integers(-2, 20, LANES - 2), [np.nan, np.inf]), random.random(5)
    out = np.empty((LANES, table.shape[1] + 1))
    weighed(table, firsts, weights, column, out)
    for found, first, own in zip(out, np.clip(np.nan_to_num(firsts), 0, 99).astype(int), weights, strict=True):
        sums = own @ table[min(first, 12 - terms) :][:terms]
        assert found == pytest.approx([*sums, sums[min(first, len(sums) - 1)] + column[min(first, 4)]])


def on_threads(count, job):
    with limit_threads(lambda: count):
        return job()


@pytest.mark.parametrize("model", STRUCTURAL.values(), ids=STRUCTURAL)
def test_a_long_run_is_the_same_quarter_by_quarter_on_any_threads_and_at_any_length(model):
    economy = solved(model)

    def simulate(extra=0):
        return np.concatenate([block.states for block in long_run(model, economy, 50_000, 3, quiet, extra=extra)])

    path = on_threads(1, simulate)
    assert np.array_equal(on_threads(3, lambda: simulate(70))[:-70], path)

    random, burn_in = np.random.default_rng(3), BLOCK * math.ceil(model.burn_in / BLOCK)
    states = [np.tile(economy.risky_steady_state, (path.shape[1], 1))]
    while len(states) <= burn_in + 100:
        for shocks, sunspots in zip(*draw(model, economy, (BLOCK, path.shape[1]), random), strict=True):
            states.append(economy.advance(states[-1], shocks, sunspots))
    assert np.array_equal(states[-100:], path[:100])


def test_the_filter_is_the_same_on_any_threads():
    growth_and_leverage = np.array([[0.3, 15], [0.5, 16], [np.nan, 17], [0.1, 17.5], [-2.6, 19], [2.5, 12], [0, 13]])
    seen = observations.Observations(
        observables=ROTTNER.measurement.observables,
        dates=list("abcdefg"),
        values=growth_and_leverage,
        ignored=np.zeros((7, 2), dtype=bool),
        trend=np.zeros(2),
        error_sd=np.array([0.3, 1.0]),
    )
    economy = solved(ROTTNER)
    one, three = (on_threads(count, lambda: run_filter(ROTTNER, economy, seen, 6000, 0, quiet)) for count in (1, 3))
    assert one.log_likelihood == three.log_likelihood
    np.testing.assert_equal(one.genealogy.to_arrays(), three.genealogy.to_arrays())


def test_begun_work_runs_while_its_caller_does_something_else():
    started = threading.Event()
    with limit_threads(lambda: 2), BackgroundMap(lambda piece: (started.set(), piece)[1], ["a"]) as begun:
        assert started.wait(30)
        assert begun.results() == ["a"]


@pytest.mark.parametrize("threads", [1, 3])
def test_nested_work_keeps_its_order_and_the_earliest_failure_is_raised(threads):
    def refuse(piece):
        if piece >= 5:
            raise ValueError(piece)

    with limit_threads(lambda: threads):
        products = in_parallel(lambda a: in_parallel(lambda b: a * b, range(4)), range(20))
        assert products == np.outer(range(20), range(4)).tolist()
        with pytest.raises(ValueError, match=r"^5$"):
            in_parallel(refuse, range(40))


@given(seeds, st.integers(0, 30))
def test_bands_are_percentiles_of_what_is_not_missing(seed, count):
    random = np.random.default_rng(seed)
    values = np.where(random.random((4, count)) < [[0], [0.3], [0.9], [1]], np.nan, random.random((4, count)))
    expected = [np.nanpercentile(row, [50, 5, 84]) if np.isfinite(row).any() else [np.nan] * 3 for row in values]
    np.testing.assert_allclose(np.transpose(list(bands("x", values, [(5, 84)]).values())), expected)
