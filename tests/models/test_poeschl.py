"""Poeschl's model: closed forms, identities and independent methods."""

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from sampling import assert_close
from support import solved, visited

from runrisk.analysis.simulation.paths import draw, simulate_given
from runrisk.models.poeschl import POESCHL, grid
from runrisk.models.poeschl import equations as eq
from runrisk.models.poeschl import variables as v
from runrisk.models.poeschl.equity_path import empty_equity_path, fill_equity_path
from runrisk.models.poeschl.parameters import FACILITY, NO_CONSTRAINT, SPREADS, parameters
from runrisk.models.poeschl.steady_state import steady_state

P = parameters(POESCHL.defaults)
UNCONSTRAINED = parameters({**POESCHL.defaults, **NO_CONSTRAINT})
AXES = grid.build_axes(P, steady_state(P), grid.STANDARD)
every_variant = pytest.mark.parametrize(
    "changes", [{}, FACILITY, NO_CONSTRAINT, SPREADS | FACILITY], ids=["baseline", "facility", "off", "spreads"]
)


def hit(economy, shocks, sunspot=False):
    starts = np.tile(economy.risky_steady_state, (len(shocks), 1))
    return economy.advance(starts, np.array(shocks, float)[:, None], np.full(len(shocks), sunspot))


# Closed forms.


@pytest.mark.parametrize("p", [P, UNCONSTRAINED], ids=["on", "off"])
def test_the_steady_state_satisfies_the_dynamic_equations(p):
    s, rate, policy = steady_state(p), 1 / p.discount, np.zeros(eq.POLICIES)
    debt = s.wholesale_rate * (1 - s.shadow_net_worth / s.shadow_share)
    policy[[eq.LOG_CONSUMPTION, eq.DEPOSIT_RATE, eq.DEBT]] = math.log(s.consumption), rate, debt
    policy[[eq.SHADOW_SHARE, eq.RETAIL_SHARE]] = s.shadow_share, s.retail_share
    real = eq.real_side(p, math.log(s.capital), 0.0, policy)
    assert (real.growth, real.output, real.payoff) == pytest.approx((1, s.output, s.payoff))
    assert real.marginal_cost == pytest.approx(10 / 11)

    banks = eq.balance_sheets(p, real, s.shadow_equity, s.retail_equity, policy, False)
    assert eq.next_equity(banks.books, s.payoff) == pytest.approx((1, s.shadow_equity, s.retail_equity * p.constrained))
    expected = eq.Expectations(p.discount, p.discount * s.payoff, p.discount, 0.0, 0.0, 0.0, s.payoff, 1.0)
    assert eq.market_residuals(p, real, policy, expected) == pytest.approx(np.zeros(4), abs=1e-12)
    margin, error = eq.retail_margins(p, banks, rate, expected)
    assert error == pytest.approx(0, abs=1e-12)
    assert (margin > 1e-9) == p.constrained


@pytest.mark.parametrize("constraint", ["on", "off"])
def test_without_risk_the_solution_rests_at_the_steady_state(constraint):
    """The solver integrates over the shock, which therefore keeps 4% of its variance."""
    economy = solved(POESCHL, retail_constraint=constraint, sunspot_probability=0.0, quality_shock_sd=0.001)
    p, rest, s = economy.p, economy.risky_steady_state, steady_state(economy.p)
    assert rest[[v.OUTPUT, v.CONSUMPTION, v.CAPITAL, v.SHADOW_SHARE, v.RETAIL_SHARE]] == pytest.approx(
        [s.output, s.consumption, s.capital, 100 * s.shadow_share, 100 * s.retail_share], rel=2e-3
    )
    assert rest[v.LEVERAGE] == pytest.approx(s.shadow_share / s.shadow_net_worth, rel=0.01)
    assert rest[v.BAA] == pytest.approx(400 * (s.payoff - 1 / p.discount), abs=0.03)


# Identities.


@given(st.floats(0.1, 0.5), st.floats(0.8, 1.1), st.floats(0.2, 0.6), st.floats(0.001, 0.09), st.booleans())
def test_an_equity_path_descends_through_the_equities_that_its_payoffs_imply(share, debt, retail_share, cushion, panic):
    owed = (share + retail_share) * debt - cushion
    books, equity_path = eq.Books(share, debt, retail_share, share * debt, owed), empty_equity_path(AXES)
    slices, payoffs, retail = (each[: fill_equity_path(AXES, books, panic, equity_path)] for each in equity_path)
    implied = np.array([eq.next_equity(books, payoff)[1:] for payoff in payoffs])
    assert implied == pytest.approx(np.column_stack([AXES.slices[slices], retail]), abs=1e-12)
    assert (np.diff(payoffs) < 1e-12).all()
    assert retail[-1] == 0
    assert (slices == len(AXES.slices) - 1).all() == panic


@every_variant
def test_the_books_add_up_along_a_simulation(changes):
    economy = solved(POESCHL, **changes)
    p, starts = economy.p, np.tile(economy.risky_steady_state, (100, 1))
    path = simulate_given(economy, starts, *draw(POESCHL, economy, (200, 100), np.random.default_rng(0))).transpose(
        2, 0, 1
    )
    before, now = path[:, :-1], path[:, 1:]
    panic, reborn = now[v.CRISIS] > 0, before[v.CRISIS] > 0
    assert panic.sum() > 50 and not (panic & reborn).any()
    assert not now[[v.SHADOW_NET_WORTH, v.SHADOW_SHARE, v.DEBT]][:, panic].any()

    spent = now[v.CONSUMPTION] + now[v.INVESTMENT] + p.government
    assert spent == pytest.approx(now[v.OUTPUT] * (1 - p.price_adjustment / 2 * (now[v.INFLATION] / 400) ** 2))
    # The payoff that settles the books is interpolated, and the one reported is computed, so they differ a little.
    entrants = p.startup_funds * now[v.QUALITY]
    equity = np.where(reborn, p.startup_funds, before[v.SHADOW_SHARE] / 100 * (now[v.PAYOFF] - before[v.DEBT]).clip(0))
    gap = now[v.SHADOW_NET_WORTH] / before[v.CAPITAL] - ~panic * ((1 - p.shadow_exit) * equity + entrants)
    assert np.abs(gap).mean() < 2e-5

    borrowed = (now[v.LEVERAGE] - 1) * now[v.SHADOW_NET_WORTH] / now[v.CAPITAL]
    rate, public = 1 + (now[v.DEPOSIT_RATE] + now[v.TED]) / 400, now[v.FACILITY] / 100 * now[v.PRICE]
    assert now[v.DEBT] * now[v.SHADOW_SHARE] / 100 == pytest.approx(rate * borrowed)
    assert now[v.WHOLESALE_DUE] == pytest.approx(rate * (borrowed - public) * p.constrained)
    assert (public > 0).any() == ("liquidity_facility" in changes)
    assert not public[now[v.TED] < p.facility_trigger].any()
    assert now[v.FACILITY][panic].max() <= 100 * p.facility_panic_limit + 1e-9


def test_placing_the_economy_at_its_resting_net_worths_gives_the_resting_point():
    economy = solved(POESCHL)
    rest, factors = economy.risky_steady_state, np.array([1, 0.3, 1.4])
    placed = economy.with_net_worth(rest[v.SHADOW_NET_WORTH] * factors, rest[v.RETAIL_NET_WORTH] * factors**0.5)
    assert placed[:, v.SHADOW_NET_WORTH] == pytest.approx(rest[v.SHADOW_NET_WORTH] * factors, rel=1e-5)
    assert placed[:, v.RETAIL_NET_WORTH] == pytest.approx(rest[v.RETAIL_NET_WORTH] * factors**0.5, rel=1e-5)
    prices = [v.OUTPUT, v.PRICE, v.DEBT, v.DEPOSITS_DUE]
    assert placed[0, prices] == pytest.approx(rest[prices], rel=1e-3)


def test_a_bad_enough_shock_fails_shadow_banks_without_a_panic():
    calm, panic = (hit(solved(POESCHL), [-1, -5], sunspot) for sunspot in (False, True))
    assert calm[:, v.INSOLVENCY].tolist() == [0, 1] and not calm[:, v.CRISIS].any()
    assert panic[:, v.CRISIS].all() and not panic[:, v.INSOLVENCY].any()
    assert (panic[:, v.RECOVERY] < calm[:, v.RECOVERY]).all()
    assert panic[:, v.CONSTRAINT_BINDS].all()


# Independent methods.


@every_variant
def test_the_equations_hold_by_a_separate_integration(changes):
    economy = solved(POESCHL, **changes)
    states = visited(POESCHL, economy)
    allowed = 0.5 * ("calibration" in changes)  # two kinks, the constraint's and the facility's, are then often near
    assert states[:, v.OUTSIDE_GRID].mean() < 0.01
    for equation, errors in economy.equation_errors(states[::41]).items():
        assert np.nanmean(np.log10(np.abs(errors))) < (-3.8 if equation == "retail_lending" else -4) + allowed, equation


@pytest.mark.monte_carlo
def test_the_ten_year_spread_is_the_mean_of_simulated_quarterly_ones(seed):
    economy, futures = solved(POESCHL), 4000
    start = hit(economy, [-1], sunspot=True)
    shocks, sunspots = draw(POESCHL, economy, (40, futures // 2), np.random.default_rng(seed))
    starts = np.repeat(start, futures, axis=0)
    ahead = simulate_given(economy, starts, np.concatenate([shocks, -shocks], axis=1), np.tile(sunspots, 2))
    bought = np.concatenate([starts[None], ahead[:-1]])
    returns = 400 * (ahead[..., v.PAYOFF] / bought[..., v.PRICE] - 1) - bought[..., v.DEPOSIT_RATE]
    assert_close(returns.mean(), start[0, v.BAA], sd=0.004, bias=0.01)
    assert start[0, v.BAA] > economy.risky_steady_state[v.BAA] + 1
