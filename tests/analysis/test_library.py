"""What a program or a notebook gets: results that show and save themselves, and solved models."""

import numpy as np
import openpyxl
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support import invented_country, text_file

import runrisk
from runrisk.analysis.catalogue import STRUCTURAL


@pytest.fixture(scope="module")
def taxed():
    return runrisk.run("rottner", "events", leverage_tax=0.25, quarters=50_000)


def test_a_result_shows_its_finding_and_gives_the_pages_charts(taxed):
    untaxed = runrisk.run("rottner", "events", quarters=50_000)
    rates = (f"{each.summary['crisis_rate']:.1f}" for each in (untaxed, taxed))
    assert "from {} to {} a century".format(*rates) in taxed.finding
    assert taxed.finding in taxed._repr_html_() and len(repr(taxed)) < 250
    figures = taxed.figures()
    assert len(figures) == 6
    lines = {trace.name: list(trace.y) for trace in figures["Leverage"].data}
    assert lines["Leverage tax 0.25%"] == taxed.tables["window"]["leverage"].tolist()
    assert lines["Baseline (0%)"] == untaxed.tables["window"]["leverage"].tolist()


def test_a_result_read_from_json_still_draws(taxed):
    assert runrisk.Result.from_json(taxed.to_json()).figures().keys() == taxed.figures().keys()


def test_a_result_saves_as_each_kind_of_file_and_refuses_others(taxed, tmp_path):
    for kind in "csv", "xlsx", "html", "json":
        taxed.save(tmp_path / f"saved.{kind}")
    pd.testing.assert_frame_equal(pd.read_csv(tmp_path / "saved.csv"), taxed.tables["window"], check_dtype=False)
    assert {"window", "baseline window"} <= set(openpyxl.load_workbook(tmp_path / "saved.xlsx").sheetnames)
    assert taxed.finding in (tmp_path / "saved.html").read_text(encoding="utf-8")
    assert runrisk.Result.from_json((tmp_path / "saved.json").read_bytes()).summary == taxed.summary
    for target, words in ("saved.pdf", "must end in"), ("nowhere/saved.csv", "no folder"):
        with pytest.raises(runrisk.BadInput, match=words):
            taxed.save(tmp_path / target)


@pytest.mark.parametrize(
    "dated",
    [
        lambda quarters: quarters,
        lambda quarters: quarters.to_timestamp(),
        lambda quarters: quarters.to_timestamp(how="end").normalize().tz_localize("Europe/Berlin"),
        lambda quarters: quarters.astype(str),
    ],
    ids=["periods", "first days", "last days in a time zone", "text"],
)
def test_frames_and_series_give_what_the_same_file_gives(dated, tmp_path):
    rows = invented_country(80)
    (tmp_path / "mine.csv").write_bytes(text_file("date,gdp", [row[:2] for row in rows]))
    gdp = pd.Series([float(row[1]) for row in rows], dated(pd.PeriodIndex([row[0] for row in rows], freq="Q")))
    expected = runrisk.run("paul", "history", data=tmp_path / "mine.csv", country="other").tables["history"]
    for data in gdp.to_frame("gdp"), {"gdp": gdp}, gdp.rename("gdp"):
        pd.testing.assert_frame_equal(
            runrisk.run("paul", "history", data=data, country="other").tables["history"], expected
        )


@pytest.mark.parametrize("name", STRUCTURAL)
def test_the_state_variables_are_all_that_the_policy_functions_need(name):
    economy = runrisk.solve(name)
    steady, states = economy.risky_steady_state, economy.simulate(2000, seed=3).iloc[::10]
    shocks = {economy.shocks[0]: np.linspace(-2, 2, len(states))}
    whole, short = (
        economy.policy(each, shocks).drop(columns="output_growth") for each in (states, states[economy.state_variables])
    )
    pd.testing.assert_frame_equal(whole, short, rtol=1e-9)
    assert len(economy.state_variables) < len(steady) / 2
    assert economy.run_probability(states[economy.state_variables]).tolist() == pytest.approx(
        states["run_probability"].tolist()
    )
    assert economy.policy().iloc[0].tolist() == pytest.approx(steady.tolist(), rel=1e-6, abs=1e-6, nan_ok=True)
    assert np.log10(economy.euler_errors(states.iloc[:40]).iloc[:, 0].abs()).mean() < -3.5


@settings(max_examples=10)
@given(st.lists(st.floats(-1.5, 1.5), min_size=1, max_size=6))
def test_a_simulation_of_given_shocks_is_the_policy_function_again_and_again(sizes):
    economy = runrisk.solve("rottner")
    state, path = None, economy.simulate(shocks={"tfp": sizes})
    for size in sizes:
        state = economy.policy(state, {"tfp": size})
    assert path.iloc[-1].tolist() == pytest.approx(state.iloc[0].tolist(), rel=1e-9, abs=1e-9)


def test_given_shocks_and_a_sunspot_give_the_impulse_response():
    economy, response = runrisk.solve("rottner"), runrisk.run("rottner", "irf").tables["responses"]
    boom = [-0.5] * 20
    run, calm = (
        economy.simulate(41, shocks={"volatility": [*boom, 3]}, sunspots=[20]),
        economy.simulate(41, shocks={"volatility": boom}),
    )
    assert (100 * (run["output"] / calm["output"] - 1))[20:].tolist() == pytest.approx(response["output_run"].tolist())


def test_the_view_of_the_policy_functions_agrees_with_the_solved_model():
    rows = runrisk.run("gkp", "functions").tables["functions"].query("state == 'debt'").dropna(subset="leverage_no_run")
    assert len(rows) > 20
    assert runrisk.solve("gkp").policy({"debt": rows["value"]})["leverage"].tolist() == pytest.approx(
        rows["leverage_no_run"].tolist()
    )


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda economy: economy.policy({"leverage": 20}), "'leverage' is no state variable"),
        (lambda economy: economy.policy({"debt": [0.9, 0.91]}, {"tfp": [1, 2, 3]}), "2 states and 3 shocks"),
        (lambda economy: economy.policy({"debt": np.nan}), "missing"),
        (lambda economy: economy.simulate(shocks={"oil": [1]}), "'oil' is no shock"),
        (lambda economy: economy.simulate(shocks=[1, 2]), "by name"),
        (lambda economy: economy.simulate(shocks={"tfp": [1, 2]}, sunspots=[2]), "from 0 to 1"),
        (lambda economy: economy.simulate(), "quarters"),
        (lambda economy: economy.euler_errors({"debt": 0.9}), "whole rows"),
    ],
)
def test_a_solved_model_says_what_is_wrong_with_a_call(call, words):
    with pytest.raises(runrisk.BadInput, match=words):
        call(runrisk.solve("rottner"))
