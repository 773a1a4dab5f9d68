"""The policy instruments: their rules, their accuracy, and their effects beside a separate solver's."""

import numpy as np
import pytest
from sampling import assert_close
from support import solved, visited

from runrisk import NoSolution
from runrisk.analysis.simulation.paths import long_run
from runrisk.models.gkp import GKP
from runrisk.models.rottner import ROTTNER
from runrisk.solvers.types import quiet

both = pytest.mark.parametrize("model", [ROTTNER, GKP], ids=lambda model: model.name)
RELEASED = {
    ROTTNER: {"capital_requirement": 7, "requirement_release": 0.75},
    GKP: {"capital_requirement": 12.5, "requirement_release": 1},
}
# Runs a century by a solver that shares no code with ours, in one simulation as long as ours; and the spread of ours.
SEPARATE = [
    (ROTTNER, {"capital_requirement": 7}, 0.86, 0.022),
    (ROTTNER, RELEASED[ROTTNER], 0.12, 0.012),
    (ROTTNER, {"asset_purchases": 0.25}, 1.30, 0.027),
    (ROTTNER, {"lender_of_last_resort": 0.9}, 1.88, 0.03),
    (ROTTNER, {"leaning": 0.3}, 1.19, 0.027),
    (ROTTNER, {"leaning": 0.3, "leaning_side": "cutting"}, 1.37, 0.027),
    (ROTTNER, {"rate_floor": 0}, 2.84, 0.035),
    (GKP, {"capital_requirement": 3}, 8.95, 0.11),
    (GKP, RELEASED[GKP], 2.23, 0.055),
    (GKP, {"asset_purchases": 0.25}, 1.56, 0.045),
    (GKP, {"rate_floor": 0}, 4.32, 0.08),
]
each_case = pytest.mark.parametrize(
    ("model", "changes", "rate", "sd"), SEPARATE, ids=[f"{case[0].name}-{'-'.join(case[1])}" for case in SEPARATE]
)


def sample(model, **changes):
    economy = solved(model, **changes)
    return economy, economy.named(visited(model, economy))


@pytest.mark.monte_carlo
@each_case
def test_runs_are_as_frequent_as_with_a_separate_solver(model, changes, rate, sd, seed):
    blocks = long_run(model, solved(model, **changes), 500_000, seed, quiet)
    found = 400 * sum(each.states[..., model.column[model.crises.counted]].sum() for each in blocks) / 500_000
    assert_close(found, rate, sd=sd, bias=2.5 * sd)  # the other figure has a Monte Carlo error too


@each_case
def test_the_equations_hold_under_each_instrument(model, changes, rate, sd):
    economy = solved(model, **changes)
    errors = economy.equation_errors(visited(model, economy)[::67])
    for name in "capital", "bond", "phillips", "deposits":
        assert np.log10(np.abs(errors[name][errors[name] != 0])).mean() < -3.7, name


@both
def test_an_instrument_that_is_off_changes_nothing(model):
    idle = {"requirement_release": 1, "unconventional_policy": 0}
    assert np.array_equal(solved(model, **idle).risky_steady_state, solved(model).risky_steady_state)
    _, x = sample(model)
    assert not (x.requirement_binds.any() or x.central_bank_share.any() or x.floor_binds.any())


@both
def test_a_released_requirement_follows_its_rule_and_is_met(model):
    economy, (level, release) = solved(model, **RELEASED[model]), RELEASED[model].values()
    normal = solved(model).named(solved(model).risky_steady_state)
    before, random = visited(model, economy), np.random.default_rng(0)
    shocks = random.standard_normal((len(before), len(model.shocks)))
    x = economy.named(economy.advance(before, shocks, np.zeros(len(before), dtype=bool)))
    banks, of_normal = x.leverage > 0, x.net_worth / economy.named(before).capital / (normal.net_worth / normal.capital)
    np.testing.assert_allclose(x.required_equity, level * np.minimum(of_normal / release, 1), rtol=1e-6)
    assert 0.3 < x.requirement_binds.mean() < 0.9
    # It is imposed at the nodes, and between them equity can fall a little short.
    assert np.percentile(x.required_equity[banks] - 100 / x.leverage[banks], 99) < 0.3


@both
def test_the_central_bank_buys_its_share_of_the_shortfall(model):
    economy, x = sample(model, asset_purchases=0.25)
    shortfall = 100 * economy.p.purchases_below - x.bank_share
    assert x.central_bank_share[shortfall > 5] == pytest.approx(0.25 * shortfall[shortfall > 5])
    assert (shortfall > 5).any() and not x.central_bank_share[shortfall < -5].any()


@both
def test_a_foreseen_lender_of_last_resort_is_a_rarer_sunspot(model):
    rarer = solved(model, sunspot_probability=model.defaults["sunspot_probability"] / 2)
    lender = solved(model, lender_of_last_resort=0.5)
    assert lender.sunspot_probability == rarer.sunspot_probability
    assert lender.risky_steady_state == pytest.approx(rarer.risky_steady_state, rel=1e-4, abs=1e-6)


@pytest.mark.parametrize(("side", "low", "high"), [("both", -1, 1), ("raising", 0, 1), ("cutting", -1, 0)])
def test_leaning_adds_points_a_year_for_each_ten_of_banks_share(side, low, high):
    _, x = sample(ROTTNER, leaning=0.3, leaning_side=side)
    taylor = 1.5 * np.log1p(x.inflation / 400) + 0.125 * np.log(x.marginal_cost / 0.9) - np.log(0.995)
    added, gap = 400 * (np.log1p(x.policy_rate / 400) - taylor), x.bank_share - 35
    clear = np.abs(gap) > 5  # of the rounded corner
    assert added[clear] == pytest.approx(0.3 * gap[clear].clip(100 * low, 100 * high) / 10, abs=1e-9)


@both
def test_a_hard_floor_holds_and_one_at_zero_is_refused_with_what_to_use(model):
    _, x = sample(model, rate_floor=-1.25, unconventional_policy=0)
    assert x.floor_binds.any() and x.policy_rate.min() >= -1.25
    with pytest.raises(NoSolution, match=r"cannot be solved.*unconventional policy.*−2 is the zero bound"):
        solved(model, rate_floor=0, unconventional_policy=0)


@both
def test_instruments_combine(model):
    together = RELEASED[model] | {"asset_purchases": 0.25, "lender_of_last_resort": 0.5, "rate_floor": 0}
    economy, x = sample(model, **together)
    alone = solved(model, **RELEASED[model])
    assert x.requirement_binds.any() and x.central_bank_share.any()
    combined, single = (each.crisis_probability(visited(model, each)).mean() for each in (economy, alone))
    assert combined < single
