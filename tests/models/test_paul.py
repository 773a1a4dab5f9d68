"""Paul's model: closed forms, identities, independent methods, then the paper's numbers."""

import numpy as np
import pytest
from sampling import assert_close
from scipy.integrate import quad
from scipy.optimize import brentq
from scipy.special import ndtr
from support import solved

from runrisk._errors import NoSolution
from runrisk.analysis.simulation.paths import after_sequence, simulate_given
from runrisk.models.paul import PAUL, economy
from runrisk.models.paul import variables as v
from runrisk.models.paul.equations import repayment
from runrisk.models.paul.expectations import period
from runrisk.models.paul.grid import STANDARD, Resolution, coordinates
from runrisk.models.paul.paper import STOCHASTIC_STEADY_STATE
from runrisk.models.paul.parameters import parameters
from runrisk.models.paul.solve import solve_policies
from runrisk.models.paul.steady_state import steady_state
from runrisk.models.spec.economy import FORCED, SAFE
from runrisk.solvers.types import quiet

P = parameters(PAUL.defaults)


def hit(model, states, shocks):
    shocks = np.atleast_1d(shocks).astype(float)
    return model.advance(np.broadcast_to(states, (len(shocks), len(v.VARIABLES))), shocks[:, None], shocks > np.inf)


def walk(model, shocks):
    """From the steady state, with shocks (quarters, economies)."""
    start = np.tile(model.risky_steady_state, (shocks.shape[1], 1))
    return simulate_given(model, start, shocks[..., None], np.zeros(shocks.shape, dtype=bool))


def simulate(model, quarters, chains, seed=0):
    return walk(model, np.random.default_rng(seed).standard_normal((quarters, chains)))


@pytest.fixture(scope="module")
def baseline():
    return solved(PAUL)


@pytest.fixture(scope="module")
def boom(baseline):
    return after_sequence(PAUL, baseline, PAUL.responses.boom)[-1, 0]


@pytest.fixture(scope="module")
def long_run(baseline):
    """500,000 quarters. Crises wear capital down slowly, so their rate takes 2,500 quarters to settle."""
    return simulate(baseline, 5000, 200)[2500:]


# Closed forms


@pytest.mark.parametrize("threshold", [0.15, 1.0, 2.0, 3.5])
def test_repayment_is_the_mean_over_borrowers_luck(threshold):
    mean = quad(lambda luck: min(luck / threshold, 1) / 2, 0, 2, points=[min(threshold, 2)])[0]
    assert repayment(threshold) == pytest.approx(mean)


def test_steady_state_solves_the_equations():
    steady = steady_state(P)
    point = np.array([coordinates(steady.state)])
    now = period(P, point, np.array([steady.choices]))
    assert now.next_states == pytest.approx(point, abs=1e-12)
    assert now.weights * now.payoffs == pytest.approx(1, abs=1e-12)


def test_without_risk_the_economy_rests_at_the_steady_state():
    rest = solved(PAUL, tfp_shock_sd=1e-5).risky_steady_state
    assert rest[v.CAPITAL] == pytest.approx(steady_state(P).state.capital, rel=1e-4)
    assert rest[v.DEBT] == pytest.approx((1 / 0.985 - 1 / 0.99) / 0.0049, rel=1e-4)


# Identities


def test_solve_and_resting_point_ignore_the_crisis_rule(baseline):
    solution = PAUL.solve({name: value for name, value in PAUL.defaults.items() if name not in ("mu", "kappa")}, quiet)
    rest = PAUL.economy({**PAUL.defaults, "mu": 0.1, "kappa": 0.53}, solution).risky_steady_state
    assert np.flatnonzero(rest != baseline.risky_steady_state).tolist() == [v.DISTANCE]


def test_accounts_balance_in_calm_and_crisis(long_run):
    before, now = long_run[:300].T, long_run[1:301].T
    share, mu = now[v.LIQUIDATED] / 100, PAUL.defaults["mu"]
    assert share.any()
    capital, loans = (1 - share) * before[v.CAPITAL], (1 - share) * before[v.CREDIT]
    base = capital + mu * share * before[v.CAPITAL]
    adjustment = P.adjustment_cost / 2 * (now[v.INVESTMENT] / base - P.depreciation) ** 2 * base
    threshold = before[v.LOAN_RISK] / (now[v.PRICE] * mu * (1 - P.depreciation) * before[v.CREDIT])
    income = now[v.DEBT] + now[v.LOAN_PAYOFF] * loans + share * before[v.CREDIT] * (1 - threshold / 4)
    due = before[v.DEBT] * (1 + before[v.INTEREST_RATE] / 400)
    for left, right in (
        (now[v.OUTPUT], now[v.TFP] * capital**P.capital_share * now[v.HOURS] ** (1 - P.capital_share)),
        (now[v.OUTPUT], now[v.CONSUMPTION] + now[v.DIVIDENDS] + now[v.INVESTMENT] + adjustment),
        (now[v.CAPITAL], now[v.INVESTMENT] + (1 - P.depreciation) * base),
        (now[v.CREDIT], now[v.NEW_LENDING] / now[v.LOAN_PRICE] + P.loan_survival * loans),
        (now[v.PRICE] * (now[v.CAPITAL] - P.loan_survival * capital), now[v.NET_WORTH] + now[v.NEW_LENDING]),
        (income, now[v.DIVIDENDS] + now[v.LOAN_PRICE] * now[v.CREDIT] + due),
    ):
        np.testing.assert_allclose(left, right, rtol=1e-11)


def test_liquidation_just_covers_the_debt(baseline, boom):
    share, calm = (
        hit(baseline, boom, -4)[0, v.LIQUIDATED] / 100,
        baseline.calm_advance(boom[None], np.array([[-4.0]]))[0],
    )
    called_in = 1 - boom[v.LOAN_RISK] / (calm[v.PRICE] * 0.21 * 0.975 * boom[v.CREDIT]) / 4
    in_a_run = 0.1 * (1 - calm[v.DEFAULT_THRESHOLD] / 4) + 0.51 * 0.9 * calm[v.LOAN_PRICE]
    due = boom[v.DEBT] * (1 + boom[v.INTEREST_RATE] / 400)
    assert share > 0
    assert boom[v.CREDIT] * (share * called_in + (1 - share) * in_a_run) == pytest.approx(due, rel=1e-12)


def test_crisis_columns_agree(long_run):
    crisis = long_run[..., v.CRISIS] == 1
    assert np.array_equal(crisis, long_run[..., v.DISTANCE] < 1)
    assert np.array_equal(crisis, long_run[..., v.LIQUIDATED] > 0)
    assert np.array_equal(long_run[..., v.ZONE], np.where(crisis, FORCED, SAFE))


def test_a_row_does_not_depend_on_its_batch_or_the_sunspot(baseline, long_run):
    states, shocks = long_run[-1], np.linspace(-14, 2, 200)[:, None]
    together = baseline.advance(states, shocks, np.zeros(200, dtype=bool))
    apart = [baseline.advance(states[[i]], shocks[[i]], np.ones(1, dtype=bool))[0] for i in reversed(range(200))]
    assert 0 < together[:, v.CRISIS].mean() < 1
    assert np.array_equal(together, apart[::-1])


# Independent methods


def test_probability_is_the_mass_beyond_the_threshold(baseline, boom, long_run):
    for state in baseline.risky_steady_state, boom, long_run[long_run[..., v.CRISIS] == 1][0]:
        threshold = brentq(lambda shock, state=state: hit(baseline, state, shock)[0, v.DISTANCE] - 1, -14, 6)
        assert baseline.crisis_probability(state[None])[0] == pytest.approx(ndtr(threshold), rel=1e-6, abs=0)


def test_probabilities_add_up_to_the_crises_that_happen(baseline, long_run):
    probabilities = baseline.crisis_probability(long_run[:1000].reshape(-1, len(v.VARIABLES)))
    surprise = long_run[1:1001, :, v.CRISIS].sum() - probabilities.sum()
    assert_close(surprise, 0, sd=np.sqrt(probabilities @ (1 - probabilities)))


def test_euler_errors(baseline, long_run):
    for errors in baseline.equation_errors(long_run[::100].reshape(-1, len(v.VARIABLES))).values():
        assert np.log10(np.abs(errors) + 1e-16).mean() < -6
    for errors in baseline.equation_errors(long_run[long_run[..., v.CRISIS] == 1]).values():
        assert np.abs(errors).max() < 1e-8


def test_the_reported_residual_is_the_largest():
    _, fit = solve_policies(parameters(PAUL.defaults), STANDARD, quiet)
    assert PAUL.solve(PAUL.defaults, quiet).diagnostics["residual"] == np.abs(fit.residuals).max()


def test_a_higher_degree_gives_the_same_next_quarter(baseline, long_run):
    """From common states: along separate paths, each crisis would magnify the difference."""
    finer = PAUL.economy(PAUL.defaults, economy.solve(PAUL.defaults, quiet, Resolution(degree=4, points=512)))
    coarse, fine = (hit(model, long_run[-1], np.linspace(-3, 3, 200))[:, v.RUN_LEVERAGE] for model in (baseline, finer))
    assert np.abs(coarse - fine).max() < 1e-4  # a tenth of a step of kappa's slider


# The paper's numbers


def test_table_3(baseline):
    rest = dict(zip(PAUL.column, baseline.risky_steady_state, strict=True))
    rest["capital_return"] = rest["payoff"] / rest["capital_price"]
    rest["loan_return"] = rest["loan_payoff"] / rest["loan_price"]
    rest["assets_to_equity"] = 1 / (1 - rest["leverage"])
    for name, printed in STOCHASTIC_STEADY_STATE.items():
        # Two decimals say less than 2% about dividends and new lending, which must round to what is printed.
        assert rest[name] == pytest.approx(printed, rel=0.02, abs=0.005), name


def test_shock_needed_from_rest(baseline):
    assert baseline.threshold_shock(baseline.risky_steady_state[None])[0] == pytest.approx(-11.34, abs=0.05)


def test_liquidation_always_averts_the_run_at_the_defaults(long_run):
    assert long_run[..., v.CRISIS].any() and not long_run[..., v.GAP_NOT_CLOSED].any()


def test_an_ordinary_shock_ends_the_boom(baseline, boom):
    assert hit(baseline, boom, [-2, -3])[:, v.CRISIS].tolist() == [0, 1]


# The edges


def test_a_spiral_collapses_and_restarts_from_rest():
    model = solved(PAUL, mu=0.1, kappa=0.5)
    paths = simulate(model, 3000, 10)
    collapsed = paths[paths[..., v.COLLAPSED] == 1]
    assert np.isfinite(paths).all()
    assert len(collapsed) > 0
    assert np.array_equal(hit(model, collapsed[0], 1), hit(model, model.risky_steady_state, 1))
    assert model.crisis_probability(collapsed[:1]) == model.crisis_probability(model.risky_steady_state[None])


@pytest.mark.parametrize(
    ("mu", "flags"), [(0.05, [1, 1, 0]), (0.15, [0, 0, 0]), (0.5, [0, 0, 1])], ids=["too low", "sound", "too high"]
)
def test_footnote_13(boom, mu, flags):
    calm, crisis = hit(solved(PAUL, mu=mu), boom, [0, -4])
    columns = [v.COLLAPSED, v.GAP_NOT_CLOSED, v.VOLUNTARY_LIQUIDATION]
    assert not calm[columns].any()
    assert crisis[columns].tolist() == flags
    assert np.isfinite(crisis).all()


def test_absurd_shocks_leave_finite_rows(baseline):
    rows = hit(baseline, baseline.risky_steady_state, [-1e6, -300, 1e6, np.nan])
    assert np.isfinite(rows).all()
    assert rows[:, v.COLLAPSED].all()


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"debt_premium": 0.0035}, "even in the steady state"),
        ({"debt_premium": 0.001}, "steady state"),
        ({"tfp_shock_sd": 0.2}, "did not converge"),
    ],
)
def test_failures_are_explained(changes, message):
    with pytest.raises(NoSolution, match=message):
        solved(PAUL, **changes)
