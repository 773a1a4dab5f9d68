"""The views' own arithmetic, and what they share through the cache."""

import dataclasses

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import make_home, solved
from threadpoolctl import threadpool_limits

from runrisk.analysis import NoSolution, catalogue, run
from runrisk.analysis.simulation.event_windows import Windows
from runrisk.analysis.simulation.paths import Block, after_sequence
from runrisk.analysis.simulation.thresholds import first_crossing
from runrisk.analysis.views.regions.ergodic_set import ergodic_set
from runrisk.models.rottner import ROTTNER


@pytest.fixture
def solves(home, monkeypatch):
    """The tax in each solve from here on."""
    taxes = []

    def solve(settings, progress):
        taxes.append(settings["leverage_tax"])
        if settings["leverage_tax"] == 0.77:
            raise NoSolution("The solve did not converge.")
        return ROTTNER.solve(settings, progress)

    monkeypatch.setitem(catalogue.MODELS, "rottner", dataclasses.replace(ROTTNER, solve=solve))
    return taxes


def test_views_share_one_solve(solves):
    run("rottner", "irf")
    run("rottner", "irf", shock="tfp")
    run("rottner", "moments", quarters=2000, seed=4)
    run("rottner", "irf", leverage_tax="0.10")
    run("rottner", "events", leverage_tax=0.3 - 0.2, quarters=2000)
    assert solves == [0, 0.1]


def test_a_failed_solve_is_not_cached(solves):
    for _ in range(2):
        with pytest.raises(NoSolution):
            run("rottner", "irf", leverage_tax=0.77)
    assert solves == [0.77, 0.77]


def test_the_numbers_depend_on_neither_the_cache_nor_the_threads(tmp_path, monkeypatch):
    answers = []
    for threads, earlier in (1, None), (2, 0.9):
        monkeypatch.setenv("RUNRISK_HOME", str(make_home(tmp_path / str(threads))))
        with threadpool_limits(threads):
            if earlier:
                run("rottner", "irf", leverage_tax=earlier)
                run("rottner", "irf", leverage_tax=0.4)
            answers.append(run("rottner", "events", leverage_tax=0.4, quarters=20_000).to_json())
    assert answers[0] == answers[1]


@given(st.integers(0, 2**32 - 1), st.integers(1, 25))
def test_event_windows_do_not_depend_on_the_block_size(seed, block):
    crises = np.random.default_rng(seed).random((60, 3)) < 0.1
    states = np.stack([crises, np.arange(180).reshape(60, 3)], axis=-1)
    windows = Windows(0, 4, 2, lambda found: {"place": found[..., 1]})
    for start in range(0, 60, block):
        windows.add(Block(states[start : start + block], None))
    expected = [
        states[t - 4 : t + 3, chain, 1].tolist() for t in range(4, 58) for chain in range(3) if crises[t, chain]
    ]
    assert windows.measured["place"].T.tolist() == expected


def test_events_count_the_same_runs_as_moments():
    events, moments = (run("rottner", view).summary for view in ("events", "moments"))
    assert events["crises"] / 500_000 * 400 == pytest.approx(moments["crisis_rate"], abs=0.02)


def test_events_say_so_when_there_is_no_run():
    result = run("rottner", "events", sunspot_probability=0, leverage_tax=1, quarters=5000)
    assert result.summary["crises"] == 0
    assert "No run happened" in result.warnings[0]
    assert result.tables["window"]["output"].isna().all()


def test_no_shock_means_no_response():
    responses = run("rottner", "irf", shock_size=0).tables["responses"]
    assert responses[["output_no_run", "output_mean", "credit_p05", "leverage_p95"]].abs().max().max() < 1e-9


def test_the_shock_decays_at_its_persistence():
    responses = run("rottner", "irf", shock="tfp", shock_size=-2, starting_state="rest").tables["responses"]
    assert responses["tfp_no_run"].to_numpy() == pytest.approx(-2 * 100 * 0.002 / 0.49 * 0.95 ** np.arange(21))
    assert (responses["output_no_run"] < 0).all()


def test_a_run_is_shown_just_beyond_the_threshold_and_ruled_out_just_short_of_it():
    threshold = run("rottner", "irf").summary["threshold_shock"]
    short, beyond = (run("rottner", "irf", shock_size=threshold + step) for step in (-0.01, 0.01))
    assert short.tables["responses"]["output_run"].isna().all()
    assert "No run is possible" in short.warnings[0]
    impact = beyond.tables["responses"].iloc[0]
    assert not beyond.warnings
    assert impact["output_run"] < impact["output_no_run"] - 2
    assert impact["run_so_far"] == pytest.approx(50, abs=4)
    share = impact["run_so_far"] / 100
    assert impact["output_mean"] == pytest.approx(share * impact["output_run"] + (1 - share) * impact["output_no_run"])


def test_the_maps_frontier_is_the_impulse_responses_threshold():
    frontier, response = run("rottner", "regions").tables["frontier"].dropna(), run("rottner", "irf").summary
    on_map = np.interp(response["starting_leverage"], frontier["leverage"], frontier["shock"])
    assert on_map == pytest.approx(response["threshold_shock"], abs=0.02)
    assert (frontier["shock_if_worse"] < frontier["shock"]).all()


def test_a_tax_shrinks_the_fragile_region():
    untaxed, taxed = (run("rottner", "regions", leverage_tax=tax).summary for tax in (0, 0.5))
    assert taxed["fragile_share"] < untaxed["fragile_share"]
    assert taxed["resting_distance"] > untaxed["resting_distance"] > 1


def test_time_spent_has_a_normals_contours():
    draws, axis = np.random.default_rng(0).standard_normal((2, 400_000)), np.linspace(-4, 4, 71)
    radius = np.hypot(*np.meshgrid(axis, axis, indexing="ij")).ravel()
    assert ergodic_set(*draws, axis, axis) == pytest.approx(100 * (1 - np.exp(-(radius**2) / 2)), abs=3)


def test_first_crossing_interpolates():
    assert first_crossing(np.array([0.0, -1, -2]), np.array([1.3, 1.1, 0.7])) == pytest.approx(-1.25)
    assert np.isnan(first_crossing(np.array([0.0, 1]), np.array([1.3, 1.1])))


def test_a_spell_of_no_shocks_stays_at_rest():
    economy = solved(ROTTNER)
    assert after_sequence(ROTTNER, economy, ROTTNER.responses.boom, np.zeros(1))[-1, 0] == pytest.approx(
        economy.risky_steady_state, abs=1e-6
    )
