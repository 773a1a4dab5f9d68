"""Sweeps, welfare and the pinned baseline. The textbook model has closed forms for all of them."""

import json
import math
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from sampling import assert_close
from scipy.special import ndtr
from support import solved, visited

from runrisk.analysis import BadInput, Result, run
from runrisk.analysis.service import compute
from runrisk.analysis.service.request import validate
from runrisk.analysis.views.policy.welfare import LOG_SCALES, consumption_equivalent, lifetime_utility
from runrisk.components.figures.parts.comparison import Comparison
from runrisk.components.panes.body import body
from runrisk.models.gkp import GKP
from runrisk.models.paul import PAUL
from runrisk.models.rottner import ROTTNER
from runrisk.models.textbook import TEXTBOOK
from runrisk.models.textbook import parameters as book
from runrisk.solvers.runtime.parallel import limit_threads
from runrisk.solvers.types import quiet

pytestmark = pytest.mark.usefixtures("textbook")
FEW = {"quarters": 10_000, "points": 3}


def run_probability(debt_ratio, quarters=math.inf):
    """That many quarters after the steady state. TFP is normal, so the recovery ratio is log-normal."""
    tfp_variance = (1 - book.PERSISTENCE ** (2 * quarters)) / (1 - book.PERSISTENCE**2)
    return 0.5 * ndtr(math.log(debt_ratio / 0.85) / book.SHOCK_SD / np.sqrt(1 + book.CYCLICALITY**2 * tfp_variance))


def exact_welfare(debt_ratio, baseline=0.8):
    """A run takes ln(1 − ℓ) off log consumption, and a share α of that off each later quarter in turn."""
    quarters, beta = np.arange(2000), book.DISCOUNT
    extra_runs = (
        (1 - beta) * beta**quarters @ (run_probability(debt_ratio, quarters) - run_probability(baseline, quarters))
    )
    return 100 * math.expm1(extra_runs * math.log(0.85) / (1 - book.CAPITAL_SHARE * beta))


@pytest.mark.monte_carlo
def test_a_sweep_agrees_with_the_closed_forms(seed):
    result = run("textbook", "policy", points=6, seed=seed)
    frontier = result.tables["frontier"]
    assert list(frontier)[:4] == ["debt_ratio", "crisis_rate", "mean_output", "welfare"]
    for row in frontier.itertuples():
        exact = 400 * run_probability(row.debt_ratio)
        # Where runs are rare, their own count says little of the spread, which is at least Poisson's.
        sd = max(row.crisis_rate_error, math.sqrt(400 * max(exact, 1e-3) / 500_000))
        assert_close(row.crisis_rate, exact, sd=sd)
        assert_close(row.welfare, exact_welfare(row.debt_ratio), sd=row.welfare_error, bias=1e-9)
    assert frontier["welfare_error"].iloc[-1] < 0.01 * abs(frontier["welfare"].iloc[-1])

    exact = max(each for each in book.SETTINGS[0].positions if 400 * run_probability(each) <= 1)
    assert result.summary["target_setting"] == exact
    assert exact not in frontier["debt_ratio"].tolist()
    assert "largest" in result.meta["target"]


def test_welfare_counts_the_transition():
    """Saving more raises consumption in the long run, and yet is a loss, as the first saving rate is the optimum."""
    optimal, alpha, beta = solved(TEXTBOOK), book.CAPITAL_SHARE, book.DISCOUNT
    thrifty = replace(optimal, saving_rate=alpha)
    before, after = (
        lifetime_utility(TEXTBOOK, each, optimal.risky_steady_state, 1000, 0, LOG_SCALES, quiet)
        for each in (optimal, thrifty)
    )
    exact = math.log((1 - alpha) / (1 - alpha * beta)) - alpha * beta * math.log(beta) / (1 - alpha * beta)
    assert consumption_equivalent(after[0], before).percent == pytest.approx(100 * math.expm1(exact), rel=1e-6)
    consumption = TEXTBOOK.column["consumption"]
    assert exact < 0 < thrifty.risky_steady_state[consumption] - optimal.risky_steady_state[consumption]


@pytest.mark.parametrize("debt_ratio", [0.8, 0.825])
def test_welfare_is_zero_against_itself_and_follows_the_pin(debt_ratio):
    result = run("textbook", "policy", debt_ratio=debt_ratio, **FEW, **{"baseline.debt_ratio": debt_ratio})
    assert result.summary["welfare"] == 0
    assert result.meta["baseline"]["debt_ratio"] == debt_ratio
    assert (
        np.sign(result.tables["frontier"]["welfare"]) == np.sign(debt_ratio - result.tables["frontier"]["debt_ratio"])
    ).all()


@given(st.floats(-0.2, 0.2), st.floats(1.1, 5))
def test_scaling_consumption_is_worth_just_that(log_scale, aversion):
    consumption = np.linspace(0.5, 2, 30)

    def utility(log):
        return (np.exp(log) * consumption) ** (1 - aversion) / (1 - aversion) - 0.3

    gain = consumption_equivalent(utility(log_scale), np.array([utility(each) for each in LOG_SCALES]))
    assert gain.percent == pytest.approx(100 * math.expm1(log_scale), abs=1e-4)


@pytest.mark.parametrize("model", [ROTTNER, GKP], ids=lambda model: model.name)
def test_utility_is_the_one_behind_the_households_euler_equation(model):
    economy, column = solved(model), model.column
    state, step = economy.risky_steady_state, 1e-5

    def slope(name):
        moved = np.tile(state, (2, 1))
        moved[:, column[name]] += step, -step
        return np.subtract(*model.welfare.utility(economy, moved, 1.0)) / (2 * step)

    marginal = np.subtract(*(model.welfare.utility(economy, state, 1 + each) for each in (step, -step))) / (2 * step)
    marginal /= state[column["consumption"]]
    assert marginal == pytest.approx(state[column["consumption"]] ** -getattr(economy.p, "risk_aversion", 1))
    excess = 1 - state[column["bank_share"]] / 100 - economy.p.household_free_share
    assert 100 * slope("bank_share") / state[column["capital"]] == pytest.approx(economy.p.household_cost * excess)


def test_pauls_utility_has_the_marginal_utility_of_his_bond_equation():
    economy = solved(PAUL)
    state, p = economy.risky_steady_state, economy.p
    wages = (1 - p.capital_share) * state[PAUL.column["output"]]
    net = state[PAUL.column["consumption"]] - wages / (1 + p.inverse_frisch)
    assert PAUL.welfare.utility(economy, state, 1.0) == pytest.approx(math.log(net))


def test_ties_and_unreachable_targets_are_said():
    result = run("textbook", "policy", sunspot_probability=0, **FEW)
    assert "all the differences in welfare are within the noise" in result.meta["best"]
    result = run("textbook", "policy", sweep="run_loss", target=0, debt_ratio=0.84, **FEW)
    assert math.isnan(result.summary["target_setting"])
    assert result.meta["target"].startswith("No point")


def test_points_are_previewed_reused_and_the_same_on_any_threads(home, monkeypatch):
    previews, put = [], compute.store().put
    monkeypatch.setattr(compute.store(), "put", lambda key, value: previews.append((key, value)) or put(key, value))
    with limit_threads(lambda: 1):
        alone = run("textbook", "policy", **FEW)
    shown = [Result.from_json(value) for key, value in previews if key.endswith("preview")]
    assert [each.tables["frontier"]["crisis_rate"].count() for each in shown] == [1, 2, 3, 4]
    assert "Graph(" in repr(body(Comparison(compute.MODELS["textbook"], shown[0])))

    previews.clear()
    run("poeschl", "policy", **FEW)  # whose first point is the baseline, and so shows no change in what it reports
    first = next(Result.from_json(value) for key, value in previews if key.endswith("preview"))
    assert "% from baseline" in repr(body(Comparison(compute.MODELS["poeschl"], first)))

    previews.clear()
    run("textbook", "policy", debt_ratio=0.84, **FEW)  # as a click on that point asks
    assert not [key for key, _ in previews if key.startswith("utility")]

    monkeypatch.setenv("RUNRISK_HOME", str(home / "other"))
    with limit_threads(lambda: 3):
        assert run("textbook", "policy", **FEW).to_json() == alone.to_json()


def test_the_headline_is_the_same_from_any_simulation(home, monkeypatch):
    def headline():
        return json.loads(compute.answer(validate("textbook", "_headline", {"quarters": 10_001})))

    direct, moments = headline(), run("textbook", "moments", quarters=10_001)
    assert direct["summary"]["crisis_rate"] == moments.summary["crisis_rate"]
    for view in "events", "compare":
        monkeypatch.setenv("RUNRISK_HOME", str(home / view))
        run("textbook", view, quarters=10_001)
        assert headline() == direct


def test_a_heat_map_leaves_collapses_blank():
    result = run("paul", "policy", experiment="map", map_points=2, quarters=50_000)
    cells = result.tables["frontier"].set_index(["kappa", "mu"])
    assert cells.loc[(0.5, 0.1), "status"] == "collapses"
    assert math.isnan(cells.loc[(0.5, 0.1), "crisis_rate"])
    assert cells.loc[(0.5, 0.25), "crisis_rate"] > cells.loc[(0.53, 0.25), "crisis_rate"]
    assert "left blank" in result.warnings[0]
    assert "heatmap" in repr(body(Comparison(PAUL, result)))
    with pytest.raises(BadInput, match="two different settings"):
        run("paul", "policy", experiment="map", across="kappa")


@pytest.mark.monte_carlo
def test_the_tax_buys_safety_with_output(seed):
    frontier = run("rottner", "policy", points=3, seed=seed).tables["frontier"]
    assert frontier["leverage_tax"].tolist() == [0, 0.5, 1]
    assert_close(frontier["crisis_rate"].iloc[[0, -1]], [2.62, 0.29], sd=[0.035, 0.015], bias=0.01)
    assert_close(frontier["mean_output"].iloc[[0, -1]], [0.9855, 0.9648], sd=0.0002, bias=0.0001)


def test_the_countercyclical_tax_follows_its_rule_and_vanishes_with_its_slope():
    flat, column = solved(ROTTNER, leverage_tax=0.25), ROTTNER.column
    barely = solved(ROTTNER, leverage_tax=0.25, tax_slope=1e-7)
    assert barely.risky_steady_state == pytest.approx(flat.risky_steady_state, rel=1e-4, abs=1e-6)

    steep = solved(ROTTNER, leverage_tax=0.25, tax_slope=0.4)
    states = visited(ROTTNER, steep)
    excess = np.maximum(states[:, column["leverage"]] - flat.risky_steady_state[column["leverage"]], 0)
    assert states[:, column["tax_rate"]] == pytest.approx(0.25 + 0.4 * excess)
    deposits = states[:, column["credit"]] * states[:, column["capital_price"]] - states[:, column["net_worth"]]
    revenue = states[:, column["tax_rate"]] / 4 * deposits / states[:, column["output"]]
    assert states[:, column["tax_revenue"]] == pytest.approx(revenue)
    assert np.log10(np.abs(steep.equation_errors(states[-100:])["deposits"])).mean() < -4


def test_two_taxes_are_compared_at_equal_revenue():
    result = run("rottner", "policy", experiment="taxes", tax_slope=0.4, **FEW)
    moving, flat = result.tables["equal_revenue"].itertuples()
    assert (moving.tax_slope, moving.leverage_tax, flat.tax_slope) == (0.4, 0, 0)
    assert flat.mean_tax_revenue == pytest.approx(moving.mean_tax_revenue, rel=0.005)
    assert "our extension" in repr(body(Comparison(ROTTNER, result)))


def test_a_pinned_baseline_replaces_the_defaults():
    given = {"leverage_tax": 0.5, "baseline.leverage_tax": "0.25", "baseline.sunspot_probability": 0.5}
    request = validate("rottner", "irf", given)
    assert request.pinned == {"leverage_tax": 0.25}
    assert request.key == validate("rottner", "irf", {"leverage_tax": 0.5}).key
    assert request.baseline().key == validate("rottner", "irf", {"leverage_tax": 0.25}).key
    assert validate("rottner", "irf", given | {"leverage_tax": 0.25}).baseline() is None
    assert validate("rottner", "history", given).baseline().settings["leverage_tax"] == 0.25
    for name, value, message in (
        ("leverage_tax", 7, "In the baseline"),
        ("seed", 1, "shares seed"),
        ("x", 1, "no setting"),
    ):
        with pytest.raises(BadInput, match=message):
            validate("rottner", "irf", {f"baseline.{name}": value})


def test_models_side_by_side():
    result = run("textbook", "compare", quarters=50_000)
    models, window = result.tables["models"].set_index("model"), result.tables["window"].set_index("quarter")
    assert models.loc[["textbook", "gkp"], "follows"].tolist() == ["a boom", "a slump"]
    assert models.loc["textbook", "depth"] < -15
    assert window.loc[-1, "rottner_credit"] > 100 > window.loc[0, "rottner_credit"]
    assert window.loc[-1, "paul_leverage"] > 100
