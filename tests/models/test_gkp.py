"""Gertler, Kiyotaki and Prestipino's model: closed forms, identities, independent methods, then the paper."""

import math

import numpy as np
import pytest
from scipy.optimize import brentq, root
from support import solved

from runrisk._errors import NoSolution
from runrisk.analysis.simulation.paths import long_run, simulate_given
from runrisk.models.gkp import GKP
from runrisk.models.gkp import variables as v
from runrisk.models.gkp.economy import solve
from runrisk.models.gkp.equations import real_side
from runrisk.models.gkp.frictionless import frictionless
from runrisk.models.gkp.grid import Resolution
from runrisk.models.gkp.parameters import parameters
from runrisk.models.gkp.steady_state import frictionless_steady_state, steady_state
from runrisk.models.spec.economy import FORCED, FRAGILE, SAFE
from runrisk.solvers.types import quiet

P = parameters(GKP.defaults)


def simulate(economy, quarters, sunspots=True):
    return np.concatenate([block.states for block in long_run(GKP, economy, quarters, 0, quiet, sunspots=sunspots)])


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
    return [brentq(lambda size: path(economy, [size] * 3)[-1, v.DISTANCE] - 1, -1.6, 0) - 1e-6] * 3


# Closed forms.


def test_steady_state_satisfies_the_equations():
    steady = steady_state(P)
    real = real_side(P, math.log(steady.capital), 0.0, 0.0, math.log(steady.consumption), 0.0)
    assert (real.next_capital, real.output, real.payoff) == pytest.approx(
        (steady.capital, steady.output, steady.payoff)
    )
    assert real.marginal_cost == pytest.approx(10 / 11)
    margin, leverage = steady.payoff - steady.debt, steady.share / steady.net_worth
    assert steady.net_worth == pytest.approx(P.bank_survival * steady.share * margin + P.startup_funds)
    weight = P.discount * (1 - P.bank_survival + P.bank_survival * P.divertible_share * leverage)
    assert weight * margin == pytest.approx(P.divertible_share)
    assert P.government / steady.output == pytest.approx(0.2, abs=0.005)
    assert P.household_cost == pytest.approx(0.065 * real.marginal_utility, rel=1e-3)


def test_ranges_and_defaults_lie_on_their_sliders():
    for setting in GKP.settings:
        for value in setting.low, setting.default, setting.high:
            assert value / setting.step == pytest.approx(round(value / setting.step), abs=1e-9), setting.name
    assert {each.name for each in GKP.settings if each.provenance == "inferred"} == {"cost_response", "household_cost"}


# Identities.


def test_solves_repeat_exactly(economy):
    assert np.array_equal(solved.__wrapped__(GKP).risky_steady_state, economy.risky_steady_state)


def test_accounts_add_up(history):
    assert np.isfinite(history).all()
    before, now = history[:300].T, history[1:301].T
    spent = now[v.CONSUMPTION] + now[v.INVESTMENT] + P.government
    np.testing.assert_allclose(now[v.OUTPUT] * (1 - P.price_adjustment * (now[v.INFLATION] / 400) ** 2 / 2), spent)
    effective = now[v.QUALITY] * before[v.CAPITAL]
    np.testing.assert_allclose(now[v.OUTPUT], effective**P.capital_share * now[v.HOURS] ** (1 - P.capital_share))
    np.testing.assert_allclose(now[v.CREDIT], now[v.LEVERAGE] * now[v.NET_WORTH])

    # The fixed point uses an interpolated payoff, and the column one computed from interpolated prices.
    retained = P.bank_survival * before[v.BANK_SHARE] / 100 * (now[v.PAYOFF] - before[v.DEBT])
    gap = now[v.NET_WORTH] / before[v.CAPITAL] - (1 - now[v.CRISIS]) * (retained + P.startup_funds)
    assert np.abs(gap).mean() < 1e-3 * steady_state(P).net_worth


def test_zones_follow_the_two_ratios(economy):
    shocks = np.linspace(-7, 3, 1001)
    calm, panic = (hit(economy, economy.risky_steady_state, shocks, sunspot).T for sunspot in (False, True))
    zone = calm[v.ZONE]
    assert list(dict.fromkeys(zone)) == [FORCED, FRAGILE, SAFE]
    assert np.array_equal(calm[v.DISTANCE] < 1, zone != SAFE)
    assert np.array_equal(calm[v.SOLVENCY] < 1, zone == FORCED)
    assert (np.diff(calm[v.SOLVENCY]) > 0).all()
    assert np.array_equal(calm[v.CRISIS], zone == FORCED)
    assert np.array_equal(panic[v.RUN], zone == FRAGILE)
    assert np.array_equal(panic[v.CRISIS], panic[v.RUN] + panic[v.INSOLVENCY])
    assert np.array_equal(calm[:, zone != FRAGILE], panic[:, zone != FRAGILE])


def test_a_default_leaves_no_banks_and_then_only_entrants(economy):
    default, after = path(economy, [-3, -6], sunspot_in=0)
    assert default[v.RUN] == 1
    assert not default[[v.NET_WORTH, v.LEVERAGE, v.CREDIT, v.BANK_SHARE, v.DEBT, v.CONSTRAINT_BINDS]].any()
    assert economy.crisis_probability(default[None]) == 0
    assert after[v.ZONE] == SAFE
    assert after[v.NET_WORTH] == pytest.approx(P.startup_funds * default[v.CAPITAL])
    assert np.array_equal(economy.impose_run(economy.risky_steady_state[None], np.array([[-3.0]]))[0], default)


def test_the_constraint_binds_only_sometimes(history):
    banks = history[history[..., v.CRISIS] == 0]
    binds, slack = banks[:, v.CONSTRAINT_BINDS] == 1, banks[:, v.FRANCHISE] - P.divertible_share
    assert 0.5 < binds.mean() < 0.99
    assert np.abs(slack[binds]).mean() < 1e-3 < slack[~binds].mean()


# Independent methods.


def test_default_probabilities_match_a_count_over_shocks(economy, three_shocks):
    shocks = np.linspace(-7, 7, 14_001)
    masses = np.exp(-(shocks**2) / 2) / np.exp(-(shocks**2) / 2).sum()
    for state in path(economy, [*three_shocks, 0, 0], sunspot_in=2):
        panic = hit(economy, state, shocks, True)
        runs, insolvencies = P.sunspot_probability * masses @ panic[:, v.RUN], masses @ panic[:, v.INSOLVENCY]
        assert economy.run_probability(state[None])[0] == pytest.approx(runs, rel=0.01)
        assert economy.crisis_probability(state[None])[0] == pytest.approx(runs + insolvencies, rel=0.01)


def test_equations_hold_under_another_quadrature(economy, history):
    states = history[::500].reshape(-1, history.shape[-1])
    errors = economy.equation_errors(states)
    assert next(iter(errors)) == "capital"
    for name, error in errors.items():
        assert np.log10(np.abs(error[states[:, v.CRISIS] == 0])).mean() < -4, name
    assert np.abs(errors["capital"][states[:, v.CRISIS] == 1]).mean() < 1e-3


def test_a_finer_grid_agrees(economy):
    finer = solve(GKP.defaults, quiet, Resolution(capital_nodes=5, quality_nodes=4, net_worth_nodes=96))
    columns = [v.OUTPUT, v.INVESTMENT, v.LEVERAGE, v.BANK_SHARE]
    expected = path(GKP.economy(GKP.defaults, finer), [-1, -3, 0], sunspot_in=1)[:, columns]
    assert path(economy, [-1, -3, 0], sunspot_in=1)[:, columns] == pytest.approx(expected, rel=0.01)


def test_frictionless_economy_matches_a_perfect_foresight_path():
    quarters, steady = 120, frictionless_steady_state(P)
    quality = -P.quality_shock_sd * P.quality_persistence ** np.arange(quarters)

    def trace(unknowns):
        capital, rows = steady.capital, []
        for log_quality, policy in zip(quality, unknowns.reshape(-1, 3), strict=True):
            rows.append(real_side(P, math.log(capital), log_quality, *policy))
            capital = rows[-1].next_capital
        return type(rows[0])(*np.array(rows).T), 1 + unknowns[2::3]

    def errors(unknowns):
        real, inflation = trace(unknowns)

        def ahead(values):
            return np.append(values[1:], values[-1])

        discount = P.discount * ahead(real.marginal_utility) / real.marginal_utility
        rate = inflation**P.inflation_response * (1.1 * real.marginal_cost) ** P.cost_response / P.discount
        repricing = (inflation - 1) * inflation * real.output
        pressure = (11 * real.marginal_cost - 10) / P.price_adjustment * real.output
        capital = discount * ahead(real.payoff) - real.price
        return np.r_[
            capital, rate * discount / ahead(inflation) - 1, repricing - discount * ahead(repricing) - pressure
        ]

    found = root(errors, np.tile([0, math.log(steady.consumption), 0], quarters))
    assert found.success
    real, _ = trace(found.x)
    economy = frictionless(GKP.defaults)
    impact = economy.advance(economy.risky_steady_state[None], -np.ones((1, 1)), np.ones(1, dtype=bool))[0]
    # The global solution also prices risk, so the two cannot agree exactly.
    assert percent(economy, impact, v.OUTPUT) == pytest.approx(100 * (real.output[0] / steady.output - 1), rel=0.02)
    investment = 100 * (real.investment[0] / (P.depreciation * steady.capital) - 1)
    assert percent(economy, impact, v.INVESTMENT) == pytest.approx(investment, rel=0.02)
    assert list(np.flatnonzero(np.isnan(impact))) == sorted(v.OF_BANKS)
    assert (impact[v.ZONE], impact[v.CRISIS], economy.crisis_probability(impact[None])[0]) == (SAFE, 0, 0)
    assert all(abs(error[0]) < 1e-4 for error in economy.equation_errors(impact[None]).values())


# The paper. It gives its responses as round numbers, so they are held to a tenth of their size.


def test_a_run_after_three_shocks(economy, three_shocks):
    paper, run = {"run_investment": -35, "run_output": -7}, path(economy, three_shocks, sunspot_in=2)[-1]
    for name in "investment", "output":
        assert percent(economy, run, GKP.column[name]) == pytest.approx(paper[f"run_{name}"], rel=0.1)
    assert -1 < run[v.POLICY_RATE] < 0


def test_runs_come_about_four_times_a_century(history):
    assert 3.7 < 400 * history[..., v.RUN].mean() < 4.4
    assert history[..., v.OUTSIDE_GRID].mean() < 0.02


def test_table_2(economy):
    paper, calm = GKP.published_figures("moments", GKP.defaults), simulate(economy, 200_000, sunspots=False)
    for name in "output", "private_demand", "investment", "consumption", "hours":
        sd = 100 * np.log(calm[..., GKP.column[name]]).std()
        assert sd == pytest.approx(paper[f"no_sunspot_sd_log_{name}"], rel=0.05)


# The settings.


def test_fear_of_runs_lowers_leverage():
    leverage = [
        solved(GKP, sunspot_probability=chance).risky_steady_state[v.LEVERAGE] for chance in np.linspace(0, 1, 6)
    ]
    assert (np.diff(leverage) < 0).all()


def test_a_failed_solve_says_so():
    with pytest.raises(NoSolution, match="did not converge"):
        solved(GKP, household_cost=0.2, sunspot_probability=1)
