"""Paul's model as the views show it."""

import dataclasses
import re

import numpy as np
import pandas as pd
import pytest
from sampling import assert_close
from scipy import signal, stats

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


@pytest.mark.monte_carlo
def test_long_run_figures(seed):
    summary = run("paul", "moments", seed=seed).summary
    assert_close(summary["crisis_rate"], 2.47, sd=0.15)
    assert_close(summary["credit_auroc"], 0.825, sd=0.006)
    assert_close(summary["leverage_cyclicality"], 0.07, sd=0.013)
    assert summary["euler_error"] < -6


def test_a_spiral_is_counted_and_its_averages_are_never_shown():
    fallen, asked = (run("paul", "moments", mu=0.1, quarters=100_000, simulation=kind) for kind in ("long", "short"))
    assert f"liquidation {fallen.summary['collapses']} times" in fallen.warnings[0]
    assert fallen.summary["collapses"] > 5
    assert "understate" in fallen.warnings[0]
    assert fallen.tables["moments"].equals(asked.tables["moments"])
    assert fallen.meta["simulation"] == {"chains": 100, "quarters": 100_000, "short_run": 1000}


@pytest.mark.monte_carlo
def test_short_runs_that_collapse_too_are_left_out(seed):
    result = run("paul", "moments", mu=0.1, kappa=0.5, debt_premium=0.0048, quarters=100_000, seed=seed)
    lost = int(re.search(r"The (\d+) that collapsed even so", result.warnings[0])[1])
    assert result.meta["simulation"]["chains"] == 100 - lost
    assert_close(lost, 80, sd=4.3)


@pytest.mark.monte_carlo
def test_footnote_13_is_checked(seed):
    warning = run("paul", "moments", mu=0.25, seed=seed).warnings[-1]
    affected, crises = map(
        int, re.search(r"In (\d+) of (\d+) crises banks would gain", warning.replace(",", "")).groups()
    )
    assert_close(affected / crises, 0.493, sd=0.012)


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
    growth = pd.read_csv(real_data / "us_quarterly.csv", index_col="quarter")["dtfp"]["1980Q1":"2016Q4"]
    gap = signal.detrend(growth.cumsum() / 400)
    fit = stats.linregress(gap[:-1], gap[1:])
    innovations = gap[1:] - fit.intercept - fit.slope * gap[:-1]
    assert result.tables["history"]["shock"].tolist() == pytest.approx([0, *innovations / 0.0068], abs=1e-3)
    assert result.meta["paper"]["peak_run_probability"] == 25
    assert "That is our reading" in " ".join(result.meta["notes"])


def test_the_papers_vintage_of_tfp_gives_its_table_1_and_a_crisis_in_2009(real_data):
    result = run("paul", "history", data=real_data / "research" / "tfp_2017.xlsx")
    found = result.summary
    assert (round(found["tfp_persistence"], 2), round(found["tfp_shock_sd"], 2)) == (0.93, 0.68)
    assert (found["crises"], result.meta["dates"]["crises"]) == (1, "2009Q1")
    assert found["peak_leverage"] == pytest.approx(0.5104, abs=1e-4)


@pytest.mark.parametrize("shocks_from", ["tfp", "gdp"])
def test_2008_does_not_change_with_the_end_of_the_sample(shocks_from, real_data):
    shortest, *longer = (
        run("paul", "history", data=real_data / "downloads", shocks_from=shocks_from, sample_end=end).tables["history"]
        for end in ("2009Q4", "auto", "2025Q1")
    )
    for table in longer:
        pd.testing.assert_frame_equal(table[: len(shortest)], shortest, rtol=1e-6)


def test_data_that_lack_the_papers_years_are_fitted_on_their_own(tmp_path):
    quarters = pd.period_range("2010Q1", "2024Q4", freq="Q")
    pd.DataFrame({"date": quarters, "dtfp": np.sin(np.arange(60))}).to_csv(tmp_path / "tfp.csv", index=False)
    result = run("paul", "history", data=tmp_path, sample_end="2024Q4")
    assert "so the trend is fitted to 2010Q2–2024Q4" in " ".join(result.meta["notes"])
    assert result.tables["history"]["shock"].mean() == pytest.approx(0, abs=1e-9)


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
