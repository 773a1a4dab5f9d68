"""Rottner's model: closed forms, identities, a finer grid, then the figures it should give."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import integrate, stats
from support import solved, visited

from runrisk.analysis import NoSolution, run
from runrisk.models.rottner import ROTTNER, economy, equations
from runrisk.models.rottner import variables as v
from runrisk.models.rottner.grid import Resolution
from runrisk.models.rottner.steady_state import parameters, steady_state
from runrisk.models.spec.economy import FORCED, FRAGILE, SAFE
from runrisk.solvers.types import quiet

P = parameters(ROTTNER.defaults)


@given(st.floats(0.8, 1.1), st.floats(0.03, 0.12))
def test_the_put_is_the_expected_shortfall_of_the_bad_security(threshold, volatility):
    returns = stats.lognorm(volatility, scale=np.exp(-(P.bad_security_loss + volatility**2) / 2))
    shortfall, _ = integrate.fixed_quad(lambda x: (threshold - x) * returns.pdf(x), 0.3, threshold, n=200)
    assert equations.limited_liability(P, threshold, volatility) == pytest.approx(shortfall, abs=1e-9)


@pytest.mark.parametrize("tax", [0, 1])
def test_the_steady_state_satisfies_the_dynamic_equations(tax):
    p = parameters({**ROTTNER.defaults, "leverage_tax": tax})
    steady = steady_state(p)
    real = equations.real_side(p, steady.capital, p.tfp_mean, 0.0, np.log(steady.consumption), 0.0)
    assert (real.next_capital, real.output, real.payoff) == pytest.approx(
        (steady.capital, steady.output, steady.payoff)
    )
    assert real.marginal_cost == pytest.approx(0.9)
    assert 1 + equations.holding_cost(p, steady.share, steady.consumption) == pytest.approx(p.discount * steady.payoff)
    assert steady.output == pytest.approx(1) if tax == 0 else steady.output < 0.99


def test_with_little_risk_the_economy_rests_at_the_steady_state():
    changes = {"volatility_shock_sd": 1e-4, "tfp_shock_sd": 0.001, "leverage_tax": 1, "sunspot_probability": 0}
    rest, steady = (
        solved(ROTTNER, **changes).risky_steady_state,
        steady_state(parameters({**ROTTNER.defaults, **changes})),
    )
    assert rest[[v.OUTPUT, v.CAPITAL, v.LEVERAGE]] == pytest.approx(
        [steady.output, steady.capital, steady.leverage], rel=2e-3
    )
    assert rest[v.BANK_SHARE] == pytest.approx(100 * steady.share, rel=1e-2)


def test_accounting_identities_hold_along_a_simulation():
    model = solved(ROTTNER, leverage_tax=0.25)
    before = visited(ROTTNER, model)
    random = np.random.default_rng(3)
    now = model.advance(before, random.standard_normal((len(before), 2)), np.ones(len(before), dtype=bool)).T
    spent = now[v.CONSUMPTION] + now[v.INVESTMENT] + P.government
    assert now[v.OUTPUT] * (1 - P.price_adjustment * (now[v.INFLATION] / 400) ** 2 / 2) == pytest.approx(spent)
    assert now[v.PRICE] * now[v.CREDIT] == pytest.approx(now[v.LEVERAGE] * now[v.NET_WORTH])

    ran, net_worth = now[v.CRISIS] == 1, now[v.NET_WORTH] / before[:, v.CAPITAL]
    earned = P.bank_survival * before[:, v.BANK_SHARE] / 100 * (now[v.PAYOFF] - before[:, v.DEBT])
    assert ran.sum() > 100
    assert net_worth[ran] == pytest.approx(equations.entry_net_worth(P))
    # The fixed point uses the interpolated payoff, which differs slightly from the one that the policies imply.
    assert np.percentile(np.abs(net_worth - earned - equations.entry_net_worth(P))[~ran], 99) < 1e-4
    assert now[v.DISTANCE][ran] == pytest.approx((now[v.PAYOFF] / before[:, v.DEBT])[ran], abs=2e-3)


def test_worse_tfp_moves_from_safe_through_fragile_to_forced():
    model, sizes = solved(ROTTNER), np.linspace(0, -30, 61)
    shocks = np.column_stack([0 * sizes, sizes])
    zones = model.advance(np.tile(model.risky_steady_state, (61, 1)), shocks, np.zeros(61, dtype=bool))[:, v.ZONE]
    assert list(dict.fromkeys(zones)) == [SAFE, FRAGILE, FORCED]
    assert (np.diff(zones) >= 0).all()


def test_the_capital_euler_error_is_small_and_shrinks_on_a_finer_grid():
    fine = Resolution(volatility_nodes=13, net_worth_nodes=22)
    economies = solved(ROTTNER), economy.economy(ROTTNER.defaults, economy.solve(ROTTNER.defaults, quiet, fine))
    standard, finer = (
        np.log10(np.abs(each.equation_errors(visited(ROTTNER, each)[::41])["capital"])).mean() for each in economies
    )
    assert standard < -3.8
    assert finer < standard - 0.3
    assert economies[0].risky_steady_state[v.LEVERAGE] == pytest.approx(
        economies[1].risky_steady_state[v.LEVERAGE], abs=0.02
    )


@pytest.mark.parametrize("tax", [0, 0.5, 1])
@pytest.mark.parametrize("sunspot", [0, 0.005, 0.05, 0.5, 1])
def test_it_converges_over_both_sliders(tax, sunspot):
    solution = ROTTNER.solve({**ROTTNER.defaults, "leverage_tax": tax, "sunspot_probability": sunspot}, quiet)
    assert solution.diagnostics["residual"] < 1e-6


def test_a_solve_that_fails_says_so():
    with pytest.raises(NoSolution, match="did not converge"):
        ROTTNER.solve({**ROTTNER.defaults, "tfp_shock_sd": 1e-6}, quiet)


def test_long_run_figures_without_and_with_the_papers_tax():
    untaxed, taxed = run("rottner", "moments").summary, run("rottner", "moments", leverage_tax=0.25).summary
    assert 2.3 < untaxed["crisis_rate"] < 2.8
    assert 32 < untaxed["bank_share"] < 33.5
    assert 14.7 < untaxed["mean_leverage"] < 15.1
    assert 1.6 < taxed["crisis_rate"] < 2.05
    assert taxed["mean_output"] < untaxed["mean_output"] < untaxed["no_sunspot_mean_output"]
    assert untaxed["no_sunspot_crisis_rate"] == 0


def test_a_sunspot_that_never_fires_is_not_one_that_nobody_fears():
    """Fear widens spreads, so banks that are never run on grow larger on them."""
    feared = run("rottner", "moments").summary["no_sunspot_bank_share"]
    assert run("rottner", "moments", sunspot_probability=0).summary["bank_share"] < feared - 1


def test_the_typical_run_follows_a_calm_boom_and_the_miss_is_shown():
    result = run("rottner", "events")
    window = result.tables["window"].set_index("quarter")
    assert window.loc[-1, "volatility_p84"] < 0 < window.loc[-1, "credit_p16"]
    assert window.loc[:-1, "leverage"].is_monotonic_increasing
    assert window.loc[0, "credit"] < -95
    assert result.summary["crisis_output_growth"] < -2.8
    assert result.meta["paper"]["crisis_output_growth"] == -2
