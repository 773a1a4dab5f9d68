"""Paul's model as the views show it."""

import dataclasses
import re

import numpy as np
import pandas as pd
import pytest

from runrisk.analysis import BadInput, catalogue, run
from runrisk.models.paul import PAUL


def test_moving_mu_or_kappa_does_not_solve_again(home, monkeypatch):
    solves = []
    counting = dataclasses.replace(PAUL, solve=lambda *arguments: solves.append(1) or PAUL.solve(*arguments))
    monkeypatch.setitem(catalogue.MODELS, "paul", counting)
    thresholds = {
        run("paul", "irf", **moved).summary["threshold_shock"] for moved in ({}, {"mu": 0.15}, {"kappa": 0.52})
    }
    assert (len(solves), len(thresholds)) == (1, 2)


def test_long_run_figures():
    summary = run("paul", "moments").summary
    assert 2.1 < summary["crisis_rate"] < 2.8
    assert 0.8 < summary["credit_auroc"] < 0.86
    assert abs(summary["leverage_cyclicality"] - 0.07) < 0.05
    assert summary["euler_error"] < -6
    assert summary["collapses"] == 0


def test_a_spiral_is_counted_and_its_averages_are_never_shown():
    fallen, asked = (run("paul", "moments", mu=0.1, quarters=100_000, simulation=kind) for kind in ("long", "short"))
    assert f"liquidation {fallen.summary['collapses']} times" in fallen.warnings[0]
    assert fallen.summary["collapses"] > 5
    assert "understate" in fallen.warnings[0]
    assert fallen.tables["moments"].equals(asked.tables["moments"])
    assert fallen.meta["simulation"] == {"chains": 100, "quarters": 100_000, "short_run": 1000}


def test_short_runs_that_collapse_too_are_left_out():
    result = run("paul", "moments", mu=0.1, kappa=0.5, debt_premium=0.0048, quarters=100_000)
    lost = int(re.search(r"The (\d+) that collapsed even so", result.warnings[0])[1])
    assert result.meta["simulation"]["chains"] == 100 - lost


def test_footnote_13_is_checked():
    [warning] = run("paul", "moments", mu=0.25, quarters=100_000).warnings
    affected, crises = map(int, re.search(r"In (\d+) of (\d+) crises banks would gain", warning).groups())
    assert 0.3 < affected / crises < 0.7


def test_a_technology_shock_lowers_leverage_and_then_raises_it():
    result = run("paul", "irf", starting_state="rest", shock_size=1)
    leverage = result.tables["responses"]["leverage_no_run"]
    assert leverage[0] < 0 < leverage[20]
    assert result.summary["threshold_shock"] == pytest.approx(-11.3, abs=0.05)


def test_a_bust_after_the_boom_crosses_the_threshold():
    responses = run("paul", "irf").tables["responses"]
    assert responses.loc[0, "liquidated_run"] > 0
    assert (responses["liquidated_run"] >= 0).all()  # no crisis of the reference path is subtracted
    assert responses.loc[0, "output_run"] < responses.loc[0, "output_benchmark"] < 0


def test_crises_follow_booms_and_are_deeper_than_other_recessions():
    result = run("paul", "events")
    window = result.tables["window"].set_index("quarter")
    assert (window.index[0], window.index[-1]) == (-30, 20)
    assert window.loc[-10, "output_p33"] > window.loc[-10, "output_recession"]
    assert (window["liquidated_p66"].drop(0) == 0).all()
    assert result.summary["financial_recession"] < result.summary["average_recession"] < 0


def test_loans_are_liquidated_exactly_where_leverage_exceeds_kappa():
    table = run("paul", "regions").tables["map"]
    assert ((table["liquidated"] > 0) == (table["distance"] < 1)).all()
    assert (table["liquidated"] > 0).any()


def test_measured_tfp_gives_its_own_innovations(real_data):
    result = run("paul", "history", data=real_data / "downloads")
    table = result.tables["history"].set_index("date")
    growth = pd.read_csv(real_data / "us_quarterly.csv", index_col="quarter")["dtfp"]["1980Q1":"2016Q4"]
    level = np.append(0, growth.cumsum() / 400)
    gap = level - np.polyval(np.polyfit(np.arange(149), level, 1), np.arange(149))
    assert table["shock"].to_numpy() == pytest.approx((gap[1:] - 0.93 * gap[:-1]) / 0.0068, abs=1e-3)
    assert "2008Q1" <= result.meta["dates"]["peak_run_probability"] <= "2009Q4"
    assert result.meta["paper"]["peak_run_probability"] == 25


def test_without_tfp_the_shocks_reproduce_gdp_and_are_labelled(home):
    result = run("paul", "history")
    table = result.tables["history"]
    assert table["output"].to_numpy() == pytest.approx(table["output_observed"].to_numpy(), abs=1e-4)
    assert "inferred from GDP" in result.warnings[0]
    assert (result.meta["missing_data"], result.meta["paper"]) == (["dtfp"], {})


def test_the_pandemic_gets_no_shock(home):
    table = run("paul", "history", sample_start="2010Q1", sample_end="2023Q4").tables["history"].set_index("date")
    assert table.index[table["shock"] == 0].tolist() == ["2020Q1", "2020Q2", "2020Q3"]


def test_a_gap_in_tfp_is_named(tmp_path):
    rows = [
        f"{quarter},{'' if str(quarter) == '1990Q2' else np.sin(n)}"
        for n, quarter in enumerate(pd.period_range("1979Q1", "2017Q1", freq="Q"))
    ]
    (tmp_path / "tfp.csv").write_text("\n".join(["date,dtfp", *rows]))
    with pytest.raises(BadInput, match=r"tfp\.csv has no value of dtfp for 1990Q2"):
        run("paul", "history", data=tmp_path)
