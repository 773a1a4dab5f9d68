"""Gertler, Kiyotaki and Prestipino's model: closed forms, identities, independent methods, then the paper."""

import math
from dataclasses import replace

import numpy as np
import pytest
from sampling import assert_close
from scipy.optimize import brentq, root
from support import solved

from runrisk._errors import NoSolution
from runrisk.analysis.simulation.paths import long_run, simulate_given
from runrisk.models.engine.steady_state import steady_state
from runrisk.models.gkp import GKP
from runrisk.models.gkp.model import frictionless
from runrisk.models.spec.economy import FORCED, FRAGILE, SAFE
from runrisk.models.spec.settings import Number
from runrisk.solvers.types import quiet

EQUATIONS, C = GKP.equations, GKP.column
P = EQUATIONS.at({})


def simulate(economy, quarters, sunspots=True, seed=0):
    return np.concatenate([block.states for block in long_run(GKP, economy, quarters, seed, quiet, sunspots=sunspots)])


def path(economy, shocks, sunspot_in=-1):
    sunspots = np.arange(len(shocks)) == sunspot_in
    return simulate_given(
        economy, economy.risky_steady_state[None], np.array(shocks, float)[:, None, None], sunspots[:, None]
    )[:, 0]


def hit(economy, state, shocks, sunspot):
    return economy.advance(np.tile(state, (len(shocks), 1)), shocks[:, None], np.full(len(shocks), sunspot))


def percent(economy, state, column):
    return 100 * (state[column] / economy.risky_steady_state[column] - 1)


@pytest.fixture(scope="module")
def economy():
    return solved(GKP)


@pytest.fixture(scope="module")
def history(economy):
    return simulate(economy, 500_000)


@pytest.fixture(scope="module")
def three_shocks(economy):
    """Equal shocks that end just inside the run region."""
    return [brentq(lambda size: path(economy, [size] * 3)[-1, C["distance"]] - 1, -1.6, 0) - 1e-6] * 3


# Closed forms.


def test_steady_state_satisfies_the_equations():
    x = steady_state(EQUATIONS, P).quarter
    assert (x.price, x.inflation, x.marginal_cost) == pytest.approx((1, 0, 10 / 11), abs=1e-8)
    margin, leverage = x.payoff - x.debt, x.share / x.net_worth
    assert x.debt == pytest.approx((1 - 1 / leverage) / P.discount)
    assert x.net_worth == pytest.approx(P.bank_survival * x.share * margin + P.startup_funds)
    weight = P.discount * (1 - P.bank_survival + P.bank_survival * P.divertible_share * leverage)
    assert weight * margin == pytest.approx(P.divertible_share)
    assert P.government / x.output == pytest.approx(0.2, abs=0.005)
    assert P.household_cost == pytest.approx(0.065 * x.marginal_utility, rel=1e-3)


def test_ranges_and_defaults_lie_on_their_sliders():
    sliders = [each for each in GKP.settings if isinstance(each, Number)]
    for setting in sliders:
        for value in setting.low, setting.default, setting.high:
            assert value / setting.step == pytest.approx(round(value / setting.step), abs=1e-9), setting.name
    assert {each.name for each in sliders if each.provenance == "inferred"} == {"cost_response", "household_cost"}


# Identities.


def test_solves_repeat_exactly(economy):
    assert np.array_equal(solved.__wrapped__(GKP).risky_steady_state, economy.risky_steady_state)


def test_accounts_add_up(history):
    assert np.isfinite(history).all()
    before, now = history[:300].T, history[1:301].T
    spent = now[C["consumption"]] + now[C["investment"]] + P.government
    np.testing.assert_allclose(
        now[C["output"]] * (1 - P.price_adjustment * (now[C["inflation"]] / 400) ** 2 / 2), spent
    )
    effective = now[C["capital_quality"]] * before[C["capital"]]
    produced = effective**P.capital_share * now[C["hours"]] ** (1 - P.capital_share)
    np.testing.assert_allclose(now[C["output"]], produced)
    np.testing.assert_allclose(now[C["credit"]], now[C["leverage"]] * now[C["net_worth"]])

    # The fixed point uses an interpolated payoff, and the column one computed from interpolated prices.
    retained = P.bank_survival * before[C["bank_share"]] / 100 * (now[C["payoff"]] - before[C["debt"]])
    gap = now[C["net_worth"]] / before[C["capital"]] - (1 - now[C["crisis"]]) * (retained + P.startup_funds)
    assert np.abs(gap).mean() < 1e-3 * steady_state(EQUATIONS, P).quarter.net_worth


def test_zones_follow_the_two_ratios(economy):
    shocks = np.linspace(-7, 3, 1001)
    calm, panic = (hit(economy, economy.risky_steady_state, shocks, sunspot).T for sunspot in (False, True))
    zone = calm[C["zone"]]
    assert list(dict.fromkeys(zone)) == [FORCED, FRAGILE, SAFE]
    assert np.array_equal(calm[C["distance"]] < 1, zone != SAFE)
    assert np.array_equal(calm[C["solvency"]] < 1, zone == FORCED)
    assert (np.diff(calm[C["solvency"]]) > 0).all()
    assert np.array_equal(calm[C["crisis"]], zone == FORCED)
    assert np.array_equal(panic[C["run"]], zone == FRAGILE)
    assert np.array_equal(panic[C["crisis"]], panic[C["run"]] + panic[C["insolvency"]])
    assert np.array_equal(calm[:, zone != FRAGILE], panic[:, zone != FRAGILE])


def test_a_default_leaves_no_banks_and_then_only_entrants(economy):
    default, after = path(economy, [-3, -6], sunspot_in=0)
    assert default[C["run"]] == 1
    of_banks = "net_worth", "leverage", "credit", "bank_share", "debt", "constraint_binds"
    assert not any(default[C[name]] for name in of_banks)
    assert economy.crisis_probability(default[None]) == 0
    assert after[C["zone"]] == SAFE
    assert after[C["net_worth"]] == pytest.approx(P.startup_funds * default[C["capital"]])
    assert np.array_equal(economy.impose_run(economy.risky_steady_state[None], np.array([[-3.0]]))[0], default)


def test_the_constraint_binds_only_sometimes(history):
    banks = history[history[..., C["crisis"]] == 0]
    binds, slack = banks[:, C["constraint_binds"]] == 1, banks[:, C["franchise_value"]] - P.divertible_share
    assert 0.5 < binds.mean() < 0.99
    assert np.abs(slack[binds]).mean() < 1e-3 < slack[~binds].mean()


# Independent methods.


def test_default_probabilities_match_a_count_over_shocks(economy, three_shocks):
    shocks = np.linspace(-7, 7, 14_001)
    masses = np.exp(-(shocks**2) / 2) / np.exp(-(shocks**2) / 2).sum()
    for state in path(economy, [*three_shocks, 0, 0], sunspot_in=2):
        panic = hit(economy, state, shocks, True)
        runs, insolvencies = P.sunspot_probability * masses @ panic[:, C["run"]], masses @ panic[:, C["insolvency"]]
        assert economy.run_probability(state[None])[0] == pytest.approx(runs, rel=0.01)
        assert economy.crisis_probability(state[None])[0] == pytest.approx(runs + insolvencies, rel=0.01)


def test_equations_hold_under_another_quadrature(economy, history):
    states = history[::500].reshape(-1, history.shape[-1])
    errors = economy.equation_errors(states)
    assert next(iter(errors)) == "capital"
    for name, error in errors.items():
        assert np.log10(np.abs(error[states[:, C["crisis"]] == 0])).mean() < -4, name
    assert np.abs(errors["capital"][states[:, C["crisis"]] == 1]).mean() < 1e-3


def test_a_finer_grid_agrees(economy):
    finer = replace(
        EQUATIONS,
        shocks=lambda p: {name: replace(each, nodes=4) for name, each in EQUATIONS.shocks(p).items()},
        states={name: replace(each, nodes=5) for name, each in EQUATIONS.states.items()},
        net_worth=replace(EQUATIONS.net_worth, nodes=96),
    )
    columns = [C["output"], C["investment"], C["leverage"], C["bank_share"]]
    expected = path(solved(replace(GKP, equations=finer)), [-1, -3, 0], sunspot_in=1)[:, columns]
    assert path(economy, [-1, -3, 0], sunspot_in=1)[:, columns] == pytest.approx(expected, rel=0.01)


def test_frictionless_economy_matches_a_perfect_foresight_path():
    quarters, steady = 120, steady_state(EQUATIONS, P.changed({"household_cost": 0}), banks=False).quarter
    quality = -P.quality_shock_sd * P.quality_persistence ** np.arange(quarters)

    def trace(unknowns):
        """The unknowns are each quarter's capital, price, consumption and inflation."""
        capital, price, consumption, inflation = unknowns.reshape(4, -1)
        with np.errstate(all="ignore"):
            x = EQUATIONS.quarter(P, [quality, capital, 0.0, consumption, inflation, 0.0, price, 0.0, 0.0], banks=0)
        return x, 1 + inflation

    def errors(unknowns):
        real, inflation = trace(unknowns)

        def ahead(values):
            return np.append(values[1:], values[-1])

        discount = P.discount * ahead(real.marginal_utility) / real.marginal_utility
        rate = inflation**P.inflation_response * (1.1 * real.marginal_cost) ** P.cost_response / P.discount
        repricing = (inflation - 1) * inflation * real.output
        pressure = (11 * real.marginal_cost - 10) / P.price_adjustment * real.output
        capital = discount * ahead(real.payoff) - real.price
        motion = np.append(steady.log_capital, real.next_log_capital[:-1]) - real.log_capital
        return np.r_[
            motion, capital, rate * discount / ahead(inflation) - 1, repricing - discount * ahead(repricing) - pressure
        ]

    found = root(errors, np.repeat([steady.log_capital, 0, math.log(steady.consumption), 0], quarters))
    assert found.success
    real, _ = trace(found.x)
    economy = frictionless(GKP.defaults, solved(GKP))
    impact = economy.advance(economy.risky_steady_state[None], -np.ones((1, 1)), np.ones(1, dtype=bool))[0]
    # The global solution also prices risk, so the two cannot agree exactly.
    assert percent(economy, impact, C["output"]) == pytest.approx(100 * (real.output[0] / steady.output - 1), rel=0.02)
    investment = 100 * (real.investment[0] / (P.depreciation * steady.next_capital) - 1)
    assert percent(economy, impact, C["investment"]) == pytest.approx(investment, rel=0.02)
    assert np.isnan(impact[[C["leverage"], C["credit"], C["distance"]]]).all() and np.isfinite(impact[C["spread"]])
    assert (impact[C["zone"]], impact[C["crisis"]], economy.crisis_probability(impact[None])[0]) == (SAFE, 0, 0)
    errors = economy.equation_errors(impact[None])
    assert all(abs(errors[name][0]) < 1e-4 for name in ("capital", "bond", "phillips"))


# The paper. It gives its responses as round numbers, so they are held to a tenth of their size.


def test_a_run_after_three_shocks(economy, three_shocks):
    paper, run = {"run_investment": -35, "run_output": -7}, path(economy, three_shocks, sunspot_in=2)[-1]
    for name in "investment", "output":
        assert percent(economy, run, GKP.column[name]) == pytest.approx(paper[f"run_{name}"], rel=0.1)
    assert -1 < run[C["policy_rate"]] < 0


@pytest.mark.monte_carlo
def test_runs_come_as_often_as_with_the_hand_written_solver_that_came_before(economy, seed):
    """Its figure is the mean over 20 seeds. The paper's target is four a century."""
    history = simulate(economy, 500_000, seed=seed)
    assert_close(400 * history[..., C["run"]].mean(), 4.003, sd=0.076)
    assert history[..., C["outside_grid"]].mean() < 0.02


@pytest.mark.monte_carlo
def test_table_2(economy, seed):
    paper, calm = GKP.published_figures("moments", GKP.defaults), simulate(economy, 200_000, False, seed)
    for name in "output", "private_demand", "investment", "consumption", "hours":
        sd = 100 * np.log(calm[..., GKP.column[name]]).std()
        assert_close(sd / paper[f"no_sunspot_sd_log_{name}"], 1, sd=0.012, bias=0.03)


# The settings.


def test_fear_of_runs_lowers_leverage():
    leverage = [
        solved(GKP, sunspot_probability=each).risky_steady_state[C["leverage"]] for each in np.linspace(0, 1, 6)
    ]
    assert (np.diff(leverage) < 0).all()


def test_a_failed_solve_says_so():
    with pytest.raises(NoSolution, match="did not converge"):
        solved(GKP, household_cost=0.2, sunspot_probability=1)
