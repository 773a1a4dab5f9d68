"""Poeschl's model as the views show it."""

import numpy as np
import pandas as pd
import pytest
from sampling import assert_close

from runrisk.analysis import BadInput, run
from runrisk.components.figures import DRAWINGS
from runrisk.components.figures.parts.comparison import Comparison
from runrisk.models.poeschl import POESCHL
from runrisk.models.poeschl.parameters import FACILITY, NO_CONSTRAINT


def long_run(**changes):
    return run("poeschl", "moments", quarters=100_000, **changes).summary


def titles(result):
    drawing = DRAWINGS[result.meta["view"]](Comparison(POESCHL, result))
    return {each.title for section in drawing.sections for each in (section, *section.panels)}


@pytest.mark.monte_carlo
def test_panics_are_as_frequent_and_as_deep_as_in_the_paper(seed):
    summary = long_run(seed=seed)
    assert_close(summary["crisis_rate"], 4.53, sd=0.15)
    assert_close(
        [summary["panic_investment"], summary["panic_retail_net_worth"]], [-30, -68], sd=[0.13, 0.55], bias=0.2
    )
    assert summary["no_sunspot_crisis_rate"] == 0 < summary["no_sunspot_insolvency_rate"]


@pytest.mark.monte_carlo
@pytest.mark.parametrize(("calibration", "averted", "sd"), [("panics", 6.2, 0.5), ("spreads", 12.2, 1)])
def test_the_share_of_panics_that_the_facility_averts(calibration, averted, sd, seed):
    """Both economies have the same draws, which makes the difference precise."""
    without, facility = (long_run(calibration=calibration, seed=seed, **each) for each in ({}, FACILITY))
    assert_close(100 * (1 - facility["crisis_rate"] / without["crisis_rate"]), averted, sd=sd)


@pytest.mark.monte_carlo
@pytest.mark.parametrize("calibration", ["panics", "spreads"])
def test_panics_are_rarer_without_the_retail_constraint(calibration, seed):
    unconstrained = long_run(calibration=calibration, seed=seed, **NO_CONSTRAINT)
    assert_close(unconstrained["crisis_rate"], 2.8, sd=0.12, bias=0.05)
    assert (unconstrained["mean_retail_leverage"], unconstrained["constrained"]) == pytest.approx((1, 0))


def test_the_benchmark_is_the_model_without_the_constraint_which_responds_less():
    on, off = (run("poeschl", "irf", **changes) for changes in ({}, NO_CONSTRAINT))
    table = on.tables["responses"]
    for name in "output", "ted_spread", "run_probability":
        assert table[f"{name}_benchmark"].equals(off.tables["responses"][f"{name}_no_run"])
    impact = table.iloc[0]
    assert impact["investment_run"] < impact["investment_no_run"] < 1.2 * impact["investment_benchmark"] < 0
    assert "The same shock with no retail constraint" in titles(on) - titles(off)
    assert run("poeschl", "irf", **FACILITY).tables["responses"]["facility_run"][0] > 0 == impact["facility_run"]


def test_the_map_is_fragile_where_banks_are_poor_and_constrained_where_retail_banks_are():
    result = run("poeschl", "regions")
    table = result.tables["map"].dropna()
    fragile, binds = table["distance"] < 1, table["constraint_binds"] > 0
    assert table["shadow_net_worth"][fragile].mean() < 100 < table["shadow_net_worth"][~fragile].mean()
    assert binds.any() and table["retail_net_worth"][binds].max() < 70
    # With no shock the ratio is at its median, so the frontier is where half of all sunspots would succeed.
    half, clear = 50 * POESCHL.defaults["sunspot_probability"], (table["distance"] - 1).abs() > 1e-5
    assert ((table["run_probability"] > half) == fragile)[clear].all()
    assert result.meta["notes"] == []


def test_without_the_constraint_the_map_says_that_retail_net_worth_does_not_matter():
    result = run("poeschl", "regions", **NO_CONSTRAINT)
    assert (result.tables["map"].groupby("shadow_net_worth")["distance"].std().dropna() < 1e-9).all()
    assert "Retail banks' net worth is not a state" in result.meta["notes"][0]


def test_history_is_matched_without_the_facility_and_replayed_under_it():
    actual, replayed = (run("poeschl", "history", **changes) for changes in ({}, FACILITY))
    before, after = actual.tables["history"], replayed.tables["history"]
    matched = before["date"] < "2008Q4"
    assert np.allclose(before["investment"][matched], before["investment_observed"][matched], atol=0.01)
    assert after["shock"].equals(before["shock"])
    assert before["facility_run"].max() == 0 < after["facility_run"].max()
    assert actual.summary["run_investment"] < replayed.summary["run_investment"] < -20
    with pytest.raises(BadInput, match="one of matched, threshold"):
        run("poeschl", "history", final_shock="paper")


@pytest.mark.parametrize("final_shock", ["matched", "threshold", "none"])
def test_the_panic_alone_gives_2008_and_no_good_news_lets_the_facility_avert_it(final_shock):
    actual, replayed = (run("poeschl", "history", final_shock=final_shock, **each) for each in ({}, FACILITY))
    panic = actual.tables["history"].set_index("date").loc["2008Q4"]
    assert actual.summary["final_shock"] == 0 < actual.summary["threshold_shock"]
    assert (panic["investment_run"], panic["retail_net_worth_run"]) == pytest.approx((-32, -72), abs=1)
    assert replayed.tables["history"]["crisis_run"].sum() == 1


def test_where_the_panic_is_not_enough_the_shock_makes_up_the_rest(tmp_path):
    quarters = pd.period_range("2000Q1", "2012Q4", freq="Q")
    investment = 100 * np.exp(0.005 * np.arange(52)) * np.where(quarters >= "2008Q4", 0.6, 1)
    pd.DataFrame({"date": quarters, "investment": investment}).to_csv(tmp_path / "own.csv", index=False)
    assert run("poeschl", "history", data=tmp_path).summary["run_investment"] == pytest.approx(-40, abs=0.05)


def test_gkps_five_printed_shocks_bring_a_run_only_under_the_refit():
    default, refit = (run("gkp", "history", final_shock="printed", calibration=each) for each in ("table", "refit"))
    assert (0.75 * refit.tables["history"]["shock"][:7]).tolist() == pytest.approx([0, -0.4, -0.7, -0.6, -1, -0.5, 0])
    assert default.summary["threshold_shock"] < -0.5 < refit.summary["threshold_shock"]
    assert "run_output" in refit.summary.keys() - default.summary.keys()
