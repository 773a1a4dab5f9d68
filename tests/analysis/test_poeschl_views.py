"""Poeschl's model as the views show it."""

import numpy as np
import pytest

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


def test_panics_are_as_frequent_and_as_deep_as_in_the_paper():
    summary = long_run()
    assert 4 < summary["crisis_rate"] < 5
    assert (summary["panic_investment"], summary["panic_retail_net_worth"]) == pytest.approx((-30, -67), abs=2)
    assert summary["no_sunspot_crisis_rate"] == 0 < summary["no_sunspot_insolvency_rate"]


def test_panics_are_rarer_with_the_facility_and_without_the_retail_constraint():
    unconstrained = long_run(**NO_CONSTRAINT)
    assert unconstrained["crisis_rate"] < long_run(**FACILITY)["crisis_rate"] < long_run()["crisis_rate"]
    assert (unconstrained["mean_retail_leverage"], unconstrained["constrained"]) == pytest.approx((1, 0))


def test_the_benchmark_is_the_model_without_the_constraint_which_responds_less():
    on, off = (run("poeschl", "irf", **changes) for changes in ({}, NO_CONSTRAINT))
    table = on.tables["responses"]
    for name in "output", "ted_spread", "run_probability":
        assert table[f"{name}_benchmark"].equals(off.tables["responses"][f"{name}_no_run"])
    impact = table.iloc[0]
    assert impact["investment_run"] < impact["investment_no_run"] < 1.2 * impact["investment_benchmark"] < 0
    assert "The same shock with no retail constraint" in titles(on) - titles(off)
    assert "Central bank lending" in titles(run("poeschl", "irf", **FACILITY)) - titles(on)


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
    matched = before["date"] <= "2008Q4"
    assert np.allclose(before["investment"][matched], before["investment_observed"][matched], atol=0.01)
    assert after["shock"].equals(before["shock"])
    assert before["facility_run"].max() == 0 < after["facility_run"].max()
    assert actual.summary["run_investment"] < replayed.summary["run_investment"] < -25
    with pytest.raises(BadInput, match="one of matched, threshold"):
        run("poeschl", "history", final_shock="paper")
