"""Rottner's model: closed forms, identities, a finer grid, then the figures it should give."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from sampling import assert_close
from scipy import integrate, stats
from scipy.optimize import brentq
from support import solved, visited

from runrisk.analysis import NoSolution, run
from runrisk.models.engine.steady_state import steady_state
from runrisk.models.rottner import ROTTNER, equations
from runrisk.models.spec.economy import FORCED, FRAGILE, SAFE
from runrisk.solvers.types import quiet

EQUATIONS = ROTTNER.equations
P = EQUATIONS.at({})


@given(st.floats(0.8, 1.1), st.floats(0.03, 0.12))
def test_the_put_is_the_expected_shortfall_of_the_bad_security(threshold, volatility):
    returns = stats.lognorm(volatility, scale=np.exp(-(P.bad_security_loss + volatility**2) / 2))
    shortfall, _ = integrate.fixed_quad(lambda x: (threshold - x) * returns.pdf(x), 0.3, threshold, n=200)
    expected = returns.cdf(threshold), shortfall
    assert equations.bad_security(P, threshold, volatility) == pytest.approx(expected, abs=1e-9)


@pytest.mark.parametrize("tax", [0, 1])
def test_the_steady_state_has_its_closed_forms(tax):
    p = EQUATIONS.at({"leverage_tax": tax})
    x, loss = steady_state(EQUATIONS, p).quarter, 1 - np.exp(-p.bad_security_loss / 2)
    threshold = brentq(lambda omega: equations.bad_security(p, omega, p.volatility_mean)[1] - loss, 0.1, 1.5)
    assert (x.price, x.inflation, x.marginal_cost) == pytest.approx((1, 0, 0.9), abs=1e-8)
    assert x.payoff == pytest.approx(p.capital_share * 0.9 * x.output / x.capital + 1 - p.depreciation)
    assert x.leverage == pytest.approx(1 / (1 - threshold * x.payoff / (1 / p.discount + tax / 400)))
    assert x.output == pytest.approx(1) if tax == 0 else x.output < 0.99


def test_with_little_risk_the_risky_steady_state_is_the_deterministic_one():
    changes = {"volatility_shock_sd": 1e-4, "tfp_shock_sd": 0.001, "leverage_tax": 1, "sunspot_probability": 0}
    economy, steady = solved(ROTTNER, **changes), steady_state(EQUATIONS, EQUATIONS.at(changes)).quarter
    risky = economy.named(economy.risky_steady_state)
    for name in "output", "capital", "leverage":
        assert getattr(risky, name) == pytest.approx(getattr(steady, name), rel=2e-3)
    assert risky.bank_share == pytest.approx(100 * steady.bank_share, rel=1e-2)


def test_accounting_identities_hold_along_a_simulation():
    economy = solved(ROTTNER, leverage_tax=0.25)
    states, random = visited(ROTTNER, economy), np.random.default_rng(3)
    after = economy.advance(states, random.standard_normal((len(states), 2)), np.ones(len(states), dtype=bool))
    before, now = economy.named(states), economy.named(after)
    spent = now.consumption + now.investment + P.government
    np.testing.assert_allclose(now.output * (1 - P.price_adjustment * (now.inflation / 400) ** 2 / 2), spent)
    np.testing.assert_allclose(now.capital_price * now.credit, now.leverage * now.net_worth)

    ran, net_worth = now.crisis == 1, now.net_worth / before.capital
    earned = P.bank_survival * before.bank_share / 100 * (now.payoff - before.debt)
    assert ran.sum() > 100
    assert net_worth[ran] == pytest.approx(equations.entry_net_worth(P))
    # The fixed point uses the interpolated payoff, which differs slightly from the one that the policies imply.
    assert np.percentile(np.abs(net_worth - earned - equations.entry_net_worth(P))[~ran], 99) < 1e-4
    assert now.distance[ran] == pytest.approx((now.payoff / before.debt)[ran], abs=2e-3)


def test_worse_tfp_moves_from_safe_through_fragile_to_forced():
    economy, sizes = solved(ROTTNER), np.linspace(0, -30, 61)
    start, shocks = np.tile(economy.risky_steady_state, (61, 1)), np.column_stack([0 * sizes, sizes])
    zones = economy.named(economy.advance(start, shocks, np.zeros(61, dtype=bool))).zone
    assert list(dict.fromkeys(zones)) == [SAFE, FRAGILE, FORCED]
    assert (np.diff(zones) >= 0).all()


def test_the_multiplier_is_the_value_of_leverage_over_its_cost_in_incentives():
    """With no run in sight it has a closed form: (λ − Ω) / (Ω F), where F is the bad security's default rate."""
    economy = solved(ROTTNER, volatility_shock_sd=1e-4, tfp_shock_sd=0.001, leverage_tax=1, sunspot_probability=0)
    x = economy.named(economy.risky_steady_state)
    value, (default, _) = np.exp(x.log_bank_value), equations.bad_security(P, x.debt / x.payoff, x.volatility)
    weight = P.bank_survival * value + 1 - P.bank_survival
    # λ − Ω is a twentieth of λ, so an error of 0.1% in λ between the nodes becomes 2%.
    assert x.multiplier == pytest.approx((value - weight) / (weight * default), rel=0.03)


def test_the_capital_euler_error_is_small_and_shrinks_on_a_finer_grid():
    def shocks(p):
        return EQUATIONS.shocks(p) | {"volatility": replace(EQUATIONS.shocks(p)["volatility"], nodes=13)}

    fine = replace(EQUATIONS, shocks=shocks, net_worth=replace(EQUATIONS.net_worth, nodes=22))
    economies = solved(ROTTNER), solved(replace(ROTTNER, equations=fine))
    standard, finer = (
        np.log10(np.abs(each.equation_errors(visited(ROTTNER, each)[::41])["capital"])).mean() for each in economies
    )
    assert standard < -3.8
    assert finer < standard - 0.2
    leverage = [each.named(each.risky_steady_state).leverage for each in economies]
    assert leverage[0] == pytest.approx(leverage[1], abs=0.02)


@pytest.mark.parametrize("tax", [0, 0.5, 1])
@pytest.mark.parametrize("sunspot", [0, 0.005, 0.05, 0.5, 1])
def test_it_converges_over_both_sliders(tax, sunspot):
    solution = ROTTNER.solve({**ROTTNER.defaults, "leverage_tax": tax, "sunspot_probability": sunspot}, quiet)
    assert solution.diagnostics["residual"] < 1e-6


def test_a_solve_that_fails_says_which_equation_where_and_how_far_off():
    where = r"at volatility [\d.]+, tfp [\d.]+, capital [\d.]+, net_worth [\d.]+"
    with pytest.raises(NoSolution, match=rf"did not converge.* `\w+` \(equations.py, line \d+\) was off by .* {where}"):
        ROTTNER.solve({**ROTTNER.defaults, "tfp_shock_sd": 1e-6}, quiet)


@pytest.mark.monte_carlo
def test_long_run_figures_agree_with_the_hand_written_solver_that_came_before(seed):
    """Its figures are means over 20 seeds."""
    untaxed, taxed = (run("rottner", "moments", leverage_tax=tax, seed=seed).summary for tax in (0, 0.25))
    found = [untaxed["crisis_rate"], untaxed["bank_share"], untaxed["mean_leverage"], taxed["crisis_rate"]]
    assert_close(found, [2.626, 32.49, 14.932, 1.824], sd=[0.035, 0.08, 0.014, 0.025])
    assert taxed["mean_output"] < untaxed["mean_output"] < untaxed["no_sunspot_mean_output"]
    assert untaxed["no_sunspot_crisis_rate"] == 0
    assert_close(untaxed["negative_multiplier"], 0.26, sd=0.02)
    assert untaxed["outside_grid"] < 0.5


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
