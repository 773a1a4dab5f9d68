"""Rottner's model filtered on real, embedded and simulated data."""

import numpy as np
import pytest
from sampling import assert_close
from support import fred_file, solved

from runrisk.analysis import BadInput, run
from runrisk.analysis.service.request import validate
from runrisk.analysis.simulation.paths import after_sequence, draw, simulate_given
from runrisk.analysis.views.history import observations
from runrisk.analysis.views.history.filtering import replay, run_filter, year_ahead
from runrisk.models.rottner import ROTTNER
from runrisk.solvers.types import quiet

QUICK = {"particles": 2000}


def history(result):
    return result.tables["history"].set_index("date")


@pytest.mark.monte_carlo
def test_us_data_show_one_run_and_years_of_warning(real_data, seed):
    result = run("rottner", "history", data=real_data / "downloads", seed=seed)
    table = history(result)
    assert table.loc["2008Q4", "run_weight"] > 95
    assert table["run_weight"].drop("2008Q4").max() < 1
    assert table.loc[["2003Q4", "2004Q4", "2005Q4", "2006Q4", "2007Q4"], "run_probability"].is_monotonic_increasing
    assert_close(result.summary["peak_run_probability"], 8.43, sd=0.15)
    assert result.meta["paper"]["peak_run_probability"] == 5
    assert (
        table.loc["2008Q1", "run_probability_volatility_alone"] > 50 * table.loc["2008Q1", "run_probability_tfp_alone"]
    )
    assert table.index[table["growth_ignored"] == 1].tolist() == ["2020Q1", "2020Q2", "2020Q3"]
    assert "proxy" in result.meta["data"]["leverage"]

    forecast = result.tables["forecast"]
    areas = forecast[["density_no_run", "density_run"]].sum() * 0.05
    assert result.meta["dates"]["forecast"] == "2008Q3"
    assert areas.sum() == pytest.approx(1)
    assert_close(100 * areas["density_run"], table.loc["2008Q3", "run_probability_mean"], sd=0.08)
    assert (
        forecast["growth"][forecast["density_run"].idxmax()]
        < -2
        < 0
        < forecast["growth"][forecast["density_no_run"].idxmax()]
    )


@pytest.mark.monte_carlo
def test_a_tax_is_replayed_beside_an_unchanged_history(real_data, seed):
    untaxed, taxed = (
        history(run("rottner", "history", data=real_data / "downloads", leverage_tax=tax, seed=seed))
        for tax in (0, 0.25)
    )
    assert taxed[untaxed.columns].equals(untaxed)
    cut = (taxed["run_probability"] - taxed["policy_run_probability"])["2005Q1":"2008Q3"]
    assert_close(cut.mean(), 0.414, sd=0.012)


@pytest.mark.monte_carlo
def test_gdp_alone_dates_the_run_and_offers_no_headline_probability(home, seed):
    result = run("rottner", "history", seed=seed, **QUICK)
    assert history(result)["run_weight"].loc[lambda weight: weight > 50].index.tolist() == ["2008Q4"]
    assert "no early warning" in result.warnings[0]
    assert "peak_run_probability" not in result.summary
    assert result.meta["missing_data"] == ["leverage"]


def test_later_data_do_not_rewrite_earlier_quarters():
    short, long = (history(run("rottner", "history", sample_end=end, **QUICK)) for end in ("1995Q4", "auto"))
    assert short["run_probability"].tolist() == pytest.approx(long["run_probability"][:"1995Q4"].tolist())


def test_on_a_simulated_history_the_filter_finds_the_truth():
    result = run("rottner", "history", source="simulated", **QUICK)
    table = history(result)
    assert table["true_run"].sum() >= 1
    assert ((table["run_weight"] > 50) == table["true_run"]).all()
    assert result.summary["true_correlation"] > 0.6
    assert "simulated" in result.warnings[0]
    blind = run("rottner", "history", source="simulated", observe="gdp", **QUICK)
    assert blind.summary["true_correlation"] < result.summary["true_correlation"]


@pytest.mark.monte_carlo
def test_the_likelihood_and_the_replay_agree_with_a_plain_bootstrap_filter(seed):
    economy, random, size = solved(ROTTNER), np.random.default_rng(seed), 40_000
    seen = observations.Observations(
        observables=ROTTNER.measurement.observables,
        dates=list("abcdef"),
        values=np.array([[0.3, 15], [0.5, 16], [np.nan, 17], [0.2, np.nan], [0.1, 17.5], [-2.6, 19]]),
        ignored=np.zeros((6, 2), dtype=bool),
        trend=np.zeros(2),
        error_sd=np.array([0.3, 1.0]),
    )
    shocks, sunspots = draw(ROTTNER, economy, (25, size), random)
    states, total = (
        simulate_given(economy, np.tile(economy.risky_steady_state, (size, 1)), shocks, sunspots & False)[-1],
        0,
    )
    columns = [ROTTNER.column[name] for name in seen.variables]
    for values in seen.values:
        shocks, sunspots = draw(ROTTNER, economy, (1, size), random)
        states = economy.advance(states, shocks[0], sunspots[0])
        densities = (
            np.exp(-(((states[:, columns] - values) / seen.error_sd) ** 2) / 2) / seen.error_sd / np.sqrt(2 * np.pi)
        )
        weights = np.nanprod(densities, axis=1)
        total += np.log(weights.mean())
        states = states[random.choice(size, size, p=weights / weights.sum())]

    filtered = run_filter(ROTTNER, economy, seen, 10_000, seed, quiet)
    *_, last = replay(economy, filtered.genealogy)
    assert_close(filtered.log_likelihood, total, sd=0.055)
    assert_close(last.states[:, columns].mean(axis=0), states[:, columns].mean(axis=0), sd=[0.009, 0.03])
    in_a_run = last.states[:, ROTTNER.column["crisis"]].mean()
    assert in_a_run == pytest.approx(filtered.run_weight[-1], abs=0.003)  # three of the reported particles


@pytest.mark.monte_carlo
def test_the_year_ahead_probability_agrees_with_brute_force(seed):
    economy, random = solved(ROTTNER), np.random.default_rng(seed)
    states = np.repeat(after_sequence(ROTTNER, economy, ROTTNER.responses.boom)[-1], 50_000, axis=0)
    formula = year_ahead(ROTTNER, economy, states, economy.crisis_probability(states), random).mean()
    futures = simulate_given(economy, states, *draw(ROTTNER, economy, (4, len(states)), random))
    assert_close(formula, futures[..., ROTTNER.column["crisis"]].any(axis=0).mean(), sd=0.0021)


@pytest.mark.monte_carlo
def test_a_surprise_that_starves_the_filter_is_flagged(tmp_path, seed):
    growth = np.random.default_rng(0).normal(0.5, 0.5, 170)
    growth[150] = 9  # after the quarters on which the measurement error is set
    (tmp_path / "gdp.csv").write_bytes(fred_file("gdp", 100 * np.exp(growth.cumsum() / 100)))
    result = run("rottner", "history", data=tmp_path, seed=seed, **QUICK)
    assert history(result).loc["2017Q3", "unreliable"] == 1
    assert any("unreliable in 2017Q3" in warning for warning in result.warnings)
    assert result.meta["recessions"] == []


def test_editing_a_file_changes_the_request(tmp_path):
    keys = set()
    for last in 1.0, 2.0:
        (tmp_path / "gdp.csv").write_bytes(fred_file("gdp", [*range(1, 50), last]))
        keys.add(validate("rottner", "history", {}, [tmp_path]).key)
    assert len(keys) == 2


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"forecast_from": "1970Q1"}, "forecast_from must be a quarter from 1985Q1 to"),
        ({"sample_end": "2099Q1"}, "sample_end must be a quarter from 1947Q2 to"),
        ({"sample_start": "2005Q1", "sample_end": "2006Q1"}, "at least 20 quarters"),
    ],
)
def test_dates_outside_the_data_are_refused(settings, message):
    with pytest.raises(BadInput, match=message):
        run("rottner", "history", **settings)


@pytest.mark.parametrize(("values", "message"), [([100.0] * 60, "never varies"), ([100, 101, 103], "needs 20")])
def test_data_that_cannot_be_filtered_are_refused(tmp_path, values, message):
    (tmp_path / "mine.csv").write_bytes(fred_file("gdp", values))
    with pytest.raises(BadInput, match=f"mine.csv.*{message}"):
        run("rottner", "history", data=tmp_path)


def test_centuries_of_quarters_are_refused_at_once_unless_the_particles_are_few(tmp_path):
    growth = np.random.default_rng(0).normal(0.3, 0.6, 2400)
    (tmp_path / "gdp.csv").write_bytes(fred_file("gdp", 100 * np.exp(growth.cumsum() / 100), "1600Q1"))
    with pytest.raises(BadInput, match=r"2,399 quarters.*set particles to 1,390 or fewer"):
        run("rottner", "history", data=tmp_path, sample_start="1600Q2", particles=50_000)
