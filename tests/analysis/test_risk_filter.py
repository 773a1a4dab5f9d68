"""The filter of every structural model, and the stress test that starts from it."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from sampling import assert_close
from scipy.special import ndtr
from support import solved, text_file

from runrisk._errors import BadInput
from runrisk.analysis import run
from runrisk.analysis.catalogue import STRUCTURAL
from runrisk.analysis.views.history.filtering import RUN_IN, replay, run_filter
from runrisk.analysis.views.history.observations import Observations
from runrisk.analysis.views.risk.stress import HORIZON, ShockPath, project
from runrisk.components.figures import draw
from runrisk.components.figures.parts.comparison import Comparison
from runrisk.models.spec.observables import OUTPUT_GROWTH
from runrisk.models.textbook import TEXTBOOK
from runrisk.models.textbook.parameters import CAPITAL_SHARE, CYCLICALITY, PERSISTENCE, SHOCK_SD
from runrisk.solvers.types import quiet

QUICK = {"particles": 1000, "sample_start": "2000Q1", "sample_end": "2012Q4"}
GROWTH, ERROR, LAG = np.array([1.0, 3.0, 2.5, 2.0, -4.0, -1.0, np.nan, 2.0, 0.5, -2.0]), 3.0, 3


def exactly(economy, quarter, known):
    """The chances of a run after and in `quarter`, given growth to `known`, and the log-likelihood of that growth.

    If runs cost nothing, log TFP and growth are linear in the innovations, so all is jointly normal.
    """
    count = RUN_IN + len(GROWTH)
    lags = np.subtract.outer(np.arange(count), np.arange(count))
    tfp = SHOCK_SD * np.tril(PERSISTENCE ** np.abs(lags))
    growth = 100 * np.diff(np.tril(CAPITAL_SHARE ** np.abs(lags)) @ tfp, axis=0)[RUN_IN - 1 :]
    used = np.flatnonzero(np.isfinite(GROWTH[: known + 1]))
    rows, values = growth[used], GROWTH[used]
    variance = rows @ rows.T + ERROR**2 * np.eye(len(used))
    gain = rows.T @ np.linalg.inv(variance)
    mean, covariance = gain @ values, np.eye(count) - gain @ rows

    def chance(loadings, more_variance):
        spread = np.sqrt(loadings @ covariance @ loadings + more_variance)
        return economy.sunspot_probability * ndtr((np.log(economy.debt_ratio) + loadings @ mean) / spread)

    now = RUN_IN + quarter
    density = -(np.linalg.slogdet(2 * np.pi * variance)[1] + values @ np.linalg.solve(variance, values)) / 2
    happened = chance(CYCLICALITY * tfp[now - 1] - SHOCK_SD * np.eye(count)[now], 0)
    return chance(CYCLICALITY * tfp[now], SHOCK_SD**2), happened, density


@pytest.mark.monte_carlo
def test_filtered_and_smoothed_probabilities_are_the_exact_ones_in_a_normal_case(seed):
    economy, count = replace(solved(TEXTBOOK), run_loss=0.0, debt_ratio=0.98), len(GROWTH)
    seen = Observations(
        observables=(OUTPUT_GROWTH,),
        dates=list(map(str, range(count))),
        values=GROWTH[:, None],
        ignored=np.zeros((count, 1), dtype=bool),
        trend=np.zeros(1),
        error_sd=np.array([ERROR]),
    )
    found = run_filter(TEXTBOOK, economy, seen, 20_000, seed, quiet)
    filtered, smoothed = (
        np.array([exactly(economy, quarter, min(quarter + lag, count - 1)) for quarter in range(count)])
        for lag in (0, LAG)
    )
    assert np.abs(filtered[:, 1] - smoothed[:, 1]).max() > 0.025  # later data do matter
    assert_close(found.log_likelihood, filtered[-1, 2], sd=0.02)
    assert_close(found.run_weight, filtered[:, 1], sd=0.004)
    for genealogy, exact in (found.genealogy, filtered), (found.genealogy.smoothed(LAG), smoothed):
        states = [quarter.states for quarter in replay(economy, genealogy)]
        assert_close([economy.crisis_probability(each).mean() for each in states], exact[:, 0], sd=0.004)
        runs = [each[:, TEXTBOOK.column["crisis"]].mean() for each in states]
        assert_close(runs, exact[:, 1], sd=np.sqrt(exact[:, 1] / 800) + 0.001)


@pytest.mark.parametrize(
    ("name", "peak", "sd"), [("gkp", 4.35, 0.06), ("poeschl", 2.2, 0.01), ("paul", 3.8, 0.45)], ids=str
)
def test_one_shock_models_peak_in_the_recession_and_stay_on_their_grids(name, peak, sd):
    """An independent filter with stratified shocks gave 4.5 (on a narrower grid), 2.2 and 3.7."""
    result = run(name, "filter")
    assert_close(result.summary["peak_run_probability"], peak, sd=sd)
    assert "2008Q3" <= result.meta["dates"]["peak_run_probability"] <= "2009Q4"
    assert result.summary["mean_outside_grid"] < 5
    assert result.warnings == result.meta["footnotes"]
    last = result.tables["history"].iloc[-1]
    assert last["run_probability_smoothed"] == pytest.approx(last["run_probability_mean"])


def test_the_filter_and_the_papers_history_are_one_filter():
    ours, papers = (run("rottner", view, **QUICK).tables["history"] for view in ("filter", "history"))
    for column in "run_probability", "run_probability_mean", "run_weight":
        assert ours[column].to_numpy() == pytest.approx(papers[column].to_numpy())


def test_a_model_that_declares_nothing_is_filtered_on_gdp(textbook):
    result = run("textbook", "filter", **QUICK)
    assert result.meta["observed"] == {"output_growth": "gdp"}
    assert "no early warning" in result.warnings[0]


@pytest.mark.parametrize("name", ["gkp", "poeschl"])
def test_a_loaded_spread_is_used_and_draws_the_models_towards_it(name, tmp_path):
    dates = [f"{year}Q{quarter}" for year in range(2000, 2013) for quarter in (1, 2, 3, 4)]
    spreads = 2 + 0.4 * np.sin(np.arange(len(dates)) / 3)
    (tmp_path / "spread.csv").write_bytes(text_file("date,BAA10YM", list(zip(dates, spreads, strict=True))))
    variable = STRUCTURAL[name].measurement.others[0].variable
    both, alone = (run(name, "filter", data=tmp_path, observe=each, **QUICK) for each in ("all", "gdp"))
    assert list(both.meta["observed"]) == ["output_growth", variable]
    fits = [np.corrcoef(each.tables["history"][variable], spreads)[0, 1] for each in (both, alone)]
    assert fits[0] > fits[1] + 0.2


def test_a_replay_shows_the_instruments_and_a_lender_stops_the_run():
    stopped = run("rottner", "filter", lender_of_last_resort=1, **QUICK).tables["history"]
    assert stopped["policy_run_probability_mean"].max() < 0.01 < stopped["run_probability_mean"].max()
    result = run("rottner", "filter", asset_purchases=0.25, **QUICK)
    assert result.tables["history"]["policy_central_bank_share"].max() > 0
    assert "policy_floor_binds" not in result.tables["history"]
    assert "policy-in-action" in [each.name for each in draw(Comparison(STRUCTURAL["rottner"], result)).sections]


@pytest.mark.monte_carlo
def test_the_cumulative_chance_has_its_closed_form_when_every_quarter_is_fragile(seed):
    economy, paths = replace(solved(TEXTBOOK), debt_ratio=0.9, sunspot_probability=0.1), 20_000
    start, draws = np.tile(economy.risky_steady_state, (paths, 1)), np.random.default_rng(seed).random((8, paths))
    found = project(TEXTBOOK, economy, start, np.zeros((8, paths, 1)), draws)
    assert_close(found["cumulative_probability"], 100 * (1 - 0.9 ** np.arange(9)), sd=0.2)
    assert found["output_p05"][1] == pytest.approx(-100 * economy.run_loss)
    assert found["output"][:5] == pytest.approx(0, abs=1e-9)


def test_calm_years_breed_risk_in_rottner_and_a_policy_meets_the_same_draws():
    calm = run("rottner", "stress", scenario="calm", particles=1000)
    taxed = run("rottner", "stress", scenario="calm", particles=1000, capital_requirement=7, requirement_release=0.75)
    chance = calm.tables["stress"]["cumulative_probability"]
    assert chance[HORIZON] - chance[12] > 1.3 * np.diff(
        calm.tables["stress"]["ordinary_cumulative_probability"][[12, 20]]
    )
    assert taxed.summary["stress_probability"] == calm.summary["stress_probability"]
    assert taxed.summary["policy_effect"] < -5


def test_worse_shocks_lower_output_and_raise_the_chance():
    mild, harsh = (run("gkp", "stress", scenario="own", stress_path=path).summary for path in ("-0.5", "-2,-2,-2"))
    assert harsh["output_trough"] < mild["output_trough"] - 2
    assert harsh["stress_probability"] > mild["stress_probability"] + 10


def test_the_crisis_cannot_come_again_from_data_that_miss_it():
    with pytest.raises(BadInput, match=r"2007Q4 to 2009Q2.*another scenario"):
        run("gkp", "stress", particles=500, sample_start="2012Q1")


PATH = ShockPath(name="path", label="Path", help="", default="0")


@given(st.lists(st.floats(-6, 6), min_size=1, max_size=HORIZON))
def test_a_path_of_shocks_has_one_spelling(sizes):
    text = PATH.parse(sizes)
    assert PATH.parse(text.replace(",", " , ")) == text
    assert [float(each) for each in text.split(",")] == pytest.approx(sizes, abs=1e-9)


@pytest.mark.parametrize("text", ["", "1,,2", "7", "nan", "one", ",".join(["1"] * 21)])
def test_a_bad_path_is_refused(text):
    with pytest.raises(BadInput, match="numbers from"):
        PATH.parse(text)
