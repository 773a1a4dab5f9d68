"""The papers' smaller models and regressions: closed forms, independent methods, then the papers' numbers."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st
from sampling import assert_close
from scipy import integrate, optimize, stats
from scipy.special import expit
from support import solved, visited

from runrisk.analysis import BadInput, NoSolution, run
from runrisk.analysis.catalogue import MODELS
from runrisk.components.figures import draw
from runrisk.components.figures.parts.comparison import Comparison
from runrisk.models.gkp import GKP
from runrisk.models.gkp.optimum import TOLERANCE, bank_values, beaten
from runrisk.models.paul import PAUL, anticipated
from runrisk.models.paul.exercises import without_loans
from runrisk.models.paul.exercises.leverage import book_value
from runrisk.models.paul.parameters import parameters
from runrisk.models.poeschl.exercises import deposit_insurance
from runrisk.solvers.approximation.truncated import TruncatedQuadrature
from runrisk.solvers.estimation.regression import logit
from runrisk.solvers.types import quiet

P = parameters(PAUL.defaults)


def exercise(model, name, **settings):
    return run(model, "replication", exercise=name, **settings)


# Poeschl's two periods


def test_deposit_insurance_equals_its_closed_forms():
    found = exercise("poeschl", "deposit_insurance", bad_share=1 / 6, diverted_share=4 / 15).summary
    exact = {"monitored_leverage": 15, "insured_leverage": 10, "signal_threshold": 5, "levy": 1 / 3}
    assert found == pytest.approx(exact | {"net_threshold": 5 / 6, "run_price": 7 / 9}, rel=1e-8)


@given(st.builds(deposit_insurance.Market, *(st.floats(each.low, each.high) for each in deposit_insurance.SETTINGS)))
def test_leverage_is_the_most_at_which_a_good_borrower_would_not_divert(market):
    _, bad, diverted, good, *_ = market
    assume(np.isfinite(market.insured_leverage))

    def gain_from_honesty(assets, insured):
        lost_to_one_bad = (assets - 1) - (1 - diverted) * assets
        return good * assets - (assets - 1) - insured * bad / (1 - bad) * lost_to_one_bad - diverted * assets

    for insured, leverage in enumerate((market.monitored_leverage, market.insured_leverage)):
        assert optimize.brentq(gain_from_honesty, 1, 1000, (insured,)) == pytest.approx(leverage)


def test_the_better_scheme_changes_where_the_resources_cross():
    dear, cheap = (exercise("poeschl", "deposit_insurance", signal_cost=cost) for cost in (4.6, 4.5))
    assert dear.meta["finding"].startswith("Insurance") and cheap.meta["finding"].startswith("Monitoring")
    table = dear.tables["resources"]
    assert ((table["insured"] > table["monitored"]) == (table["x"] > dear.summary["signal_threshold"])).all()
    hopeless = exercise("poeschl", "deposit_insurance", bad_share=0.3)
    assert "loses money" in hopeless.meta["finding"] and np.isnan(hopeless.summary["insured_leverage"])


def test_poeschls_data_columns_come_from_public_series(real_data):
    found = exercise("poeschl", "data", data=real_data / "downloads", quarters=100_000).summary
    printed = {"sd_ted_spread": 0.403, "sd_aaa_spread": 0.459, "panic_ted_spread": 1.842, "persistence_output": 0.973}
    assert {name: found[name] for name in printed} == pytest.approx(printed, abs=0.002)


# Paul's models without loans


@pytest.mark.parametrize("fixed", [True, False])
def test_without_loans_the_steady_state_solves_the_equations(fixed):
    p = P._replace(debt_premium=0.0006)
    state, choices = without_loans.steady_state(p, fixed)
    period = without_loans.quarter(p, fixed, state[None], choices[None])[0]
    assert period.next_states[0] == pytest.approx(state)
    assert period.weights * period.payoffs == pytest.approx(1)


def test_banks_as_patient_as_households_never_borrow():
    """With log utility the two then share output in fixed parts, and capital is worth αβ/(1 − β) of it."""
    found = without_loans.solve(P._replace(debt_premium=0.0005, bank_discount=0.99), fixed=True).responses
    assert found["leverage"] == pytest.approx(0, abs=1e-6)
    assert found["output"] == pytest.approx(0.68 * 0.93 ** np.arange(41), rel=1e-5)
    assert found["capital_price"] == pytest.approx(0.3 * 99 * found["output"], rel=1e-4)


def test_leverage_is_countercyclical_only_while_capital_is_fixed():
    found = exercise("paul", "without_loans").summary
    assert (found["cyclicality_i"], found["cyclicality_ii"]) == pytest.approx((-0.5, 0.03), abs=0.04)


# Anticipated crises


@given(st.floats(-4, 4), st.lists(st.floats(-1, 1), min_size=5, max_size=5))
def test_truncated_weights_integrate_a_quartic_exactly(threshold, coefficients):
    rule, quartic = TruncatedQuadrature(5), np.polynomial.Polynomial(coefficients)
    exact = integrate.quad(lambda shock: quartic(shock) * stats.norm.pdf(shock), -12, threshold)[0]
    assert rule.weights_below(np.array([threshold]))[0] @ quartic(rule.nodes) == pytest.approx(exact, abs=1e-7)
    falling = (threshold / 2 - rule.nodes) * (1 + 0.02 * rule.nodes)
    assert rule.root(falling[None])[0] == pytest.approx(threshold / 2, abs=1e-9)


@pytest.fixture(scope="module")
def anticipating():
    return anticipated.solve(P, anticipated.CrisisRule(0.05, 0.51, printed=True), quiet)


def test_with_anticipation_the_equations_hold_by_brute_force_only_if_crises_are_counted(anticipating):
    economy, shocks = anticipating, np.linspace(-6, 6, 401)
    states = anticipated.simulate(economy, 40, np.random.default_rng(1)).states
    states = states[np.abs(economy.shocks_past(states) + 1) < 1]  # calm, with a crisis within reach
    today = economy.quarters(states, economy.terms(states) @ economy.coefficients.T, False)
    ahead = (today.next_states[:, None] + np.outer(P.tfp_shock_sd * shocks, np.eye(5)[0])).reshape(-1, 5)

    def errors(crisis):
        payoffs = economy.quarters(ahead, economy.terms(ahead) @ economy.coefficients.T, crisis).payoffs
        expected = np.average(payoffs.reshape(len(states), -1, 3), axis=1, weights=stats.norm.pdf(shocks))
        return np.abs(today.weights * expected - 1).mean()

    assert errors(economy.shocks_past(ahead) > 0) < 1e-4 < errors(False)


@pytest.mark.monte_carlo
def test_anticipated_crises_come_four_to_five_times_a_century_and_never_twice_running(anticipating, seed):
    """The states that the solve refits on differ by processor too, which the spreads allow for."""
    paths, lost, *_ = anticipated.simulate(anticipating, 1000, np.random.default_rng(seed), ["crisis"])
    assert_close(400 * paths["crisis"].mean(), 4.2, sd=0.22)
    assert_close(lost, 0.07, sd=0.011)
    assert not (paths["crisis"][1:] * paths["crisis"][:-1]).any()


# Regressions


def test_book_values_follow_their_recursion():
    purchases = np.random.default_rng(0).random((30, 2))
    values = book_value(purchases, 0.9)
    assert values[1:] == pytest.approx(purchases[1:] + 0.9 * values[:-1])
    assert values[0] == pytest.approx(10 * purchases[0])


@pytest.mark.monte_carlo
def test_a_logit_on_a_share_of_the_calm_rows_recovers_the_constant_too(seed):
    random = np.random.default_rng(seed)
    regressor = random.standard_normal(200_000)
    events = random.random(200_000) < expit(-5 + regressor)
    fit, probabilities = logit(events, regressor, np.arange(200_000) // 1000, every=10)
    assert_close(fit.coefficients, [-5, 1], sd=0.03)
    assert_close(probabilities.mean() / events.mean(), 1, sd=0.005)


@pytest.mark.monte_carlo
def test_credit_booms_deepen_crises_as_in_table_5(seed):
    found = exercise("paul", "regressions", seed=seed).summary
    assert_close([found["slope_4"], found["slope_20"]], [-1.7, -5.7], sd=[0.15, 0.25], bias=[0.05, 0.15])
    assert_close([found["auroc_loans"], found["auroc_book"]], [0.835, 0.71], sd=0.005)
    assert max(found[f"spread_{name}"] for name in ("depth", "in_crises", "otherwise")) < 0


def test_regressions_need_crises():
    with pytest.raises(NoSolution, match="too few for the regressions"):
        exercise("paul", "regressions", quarters=1000)


def test_macrohistory_gives_the_papers_crises(real_data):
    result = exercise("paul", "macrohistory", data=real_data / "research" / "JSTdatasetR2.xlsx", quarters=100_000)
    found = [result.summary[name] for name in ("crises", "crisis_rate", "postwar_crisis_rate")]
    assert found == pytest.approx([90, 4.01, 2.14], abs=0.005)
    assert result.tables["crises"].set_index("row").loc["USA", "years"] == "1873, 1893, 1907, 1929, 1984, 2007"


def test_a_panel_with_too_few_crises_is_refused(tmp_path):
    panel = pd.DataFrame({"year": range(1950, 2000), "iso": "AAA", "crisisJST": 0, "tloans": 5, "cpi": 2, "rgdppc": 9})
    panel.to_csv(tmp_path / "panel.csv", index=False)
    with pytest.raises(BadInput, match="fewer than 20 crises"):
        exercise("paul", "macrohistory", data=tmp_path, quarters=100_000)


# Gertler, Kiyotaki and Prestipino's section 6.5


def test_the_banks_optimum_needs_survivors_of_a_default_to_pay_out():
    economy = solved(GKP)
    states = visited(GKP, economy)[::40]
    states = states[economy.named(states).crisis == 0]
    values, own = bank_values(economy, states), economy.named(states)
    for found, solution in (values.paying_out, own.franchise_value), (values.owed, own.debt / own.capital_price):
        assert np.percentile(np.abs(found[:, -1] / (solution * own.leverage) - 1), 95) < TOLERANCE
    assert beaten(values.paying_out) < 1 and beaten(values.reopening) > 80


# All of them


@pytest.mark.parametrize(
    ("model", "name"),
    [(model.name, each.name) for model in MODELS.values() for each in model.paper.exercises if each.series],
)
def test_an_exercise_that_lacks_its_data_draws_what_it_can(model, name):
    result = exercise(model, name, **({} if model == "rsvar" else {"quarters": 100_000}))
    drawing = draw(Comparison(MODELS[model], result))
    assert drawing.finding and all(section.panels for section in drawing.sections)
