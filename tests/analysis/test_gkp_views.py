"""Gertler, Kiyotaki and Prestipino's model as the views show it."""

import pytest
from sampling import assert_close

from runrisk.analysis import run

THREE_SHOCKS = {"shock_quarters": 3, "sizing": "threshold"}


@pytest.mark.monte_carlo
def test_runs_and_insolvencies_are_counted_apart(seed):
    summary = run("gkp", "moments", seed=seed).summary
    assert_close(summary["crisis_rate"], 4.0, sd=0.076)
    assert summary["no_sunspot_crisis_rate"] == 0 < summary["no_sunspot_insolvency_rate"] < summary["insolvency_rate"]
    assert summary["euler_error"] < -4
    assert_close(run("gkp", "events", seed=seed).summary["crises"] / 1250, summary["crisis_rate"], sd=0.008)


def test_banks_amplify_one_shock():
    result = run("gkp", "irf")
    impact = result.tables["responses"].iloc[0]
    assert (result.summary["impact_net_worth"], result.summary["impact_investment"]) == pytest.approx(
        (-15, -5), abs=0.5
    )
    assert impact["investment_no_run"] < 1.5 * impact["investment_benchmark"] < 0


def test_three_shocks_just_reach_the_run_threshold():
    summary = run("gkp", "irf", **THREE_SHOCKS).summary
    assert 0.9999 < summary["impact_distance"] < 1
    assert summary["run_quarter"] == 2
    assert (summary["run_investment"], summary["run_output"]) == pytest.approx((-35, -7), rel=0.05)


def test_with_flexible_prices_the_same_shocks_allow_no_run_unless_it_is_imposed():
    sticky = run("gkp", "irf", **THREE_SHOCKS).summary
    free, imposed = (
        run("gkp", "irf", price_adjustment=10, run_path=how, **THREE_SHOCKS) for how in ("possible", "imposed")
    )
    assert free.summary["shock"] == sticky["shock"]
    assert "No run is possible" in free.warnings[0]
    assert "not an equilibrium" in imposed.warnings[0]
    assert sticky["run_investment"] < imposed.summary["run_investment"] < imposed.summary["impact_investment"]


def test_impact_against_size_has_a_cliff_at_the_threshold():
    result = run("gkp", "irf")
    impact = result.tables["impact"]
    edge = impact.dropna(subset="investment_run").iloc[-1]
    assert edge["size"] == pytest.approx(result.summary["threshold_shock"], abs=0.05)
    assert edge["investment_run"] < edge["investment_no_run"] - 20


def test_the_map_has_three_zones_in_order():
    result = run("gkp", "regions")
    table, frontier = result.tables["map"], result.tables["frontier"].dropna()
    assert set(table["zone"]) == {0, 1, 2}
    assert (frontier["shock_if_forced"] < frontier["shock"]).all()
    joined = table.merge(frontier, on="leverage", suffixes=("", "_frontier"))
    clear = (joined["shock"] - joined["shock_if_forced"]).abs() > 0.16
    assert ((joined["zone"] == 2) == (joined["shock"] < joined["shock_if_forced"]))[clear].all()


def test_history_matches_investment_and_adds_the_run(home):
    table = run("gkp", "history").tables["history"].set_index("date")
    assert table["investment"][:"2008Q4"].tolist() == pytest.approx(
        table["investment_observed"][:"2008Q4"].tolist(), abs=1e-4
    )
    assert table.index[table["crisis_run"] == 1].tolist() == ["2008Q4"]
    assert table["output_run"][:"2008Q3"].equals(table["output"][:"2008Q3"])
    assert not table["shock"]["2009Q1":].any()


def test_the_papers_last_shock_leaves_no_room_for_a_run(home):
    result = run("gkp", "history", final_shock="paper")
    assert result.summary["final_shock"] == pytest.approx(-0.5)
    assert "No run is possible in 2008Q4" in result.warnings[0]
    assert "output_run" not in result.tables["history"]
