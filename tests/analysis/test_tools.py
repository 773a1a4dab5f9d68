"""Which tool, and moral hazard."""

import math

import numpy as np
import pytest
from sampling import assert_close
from support import solved

from runrisk.analysis import run
from runrisk.analysis.catalogue import STRUCTURAL, views_of
from runrisk.analysis.views.policy.moral_hazard import Surprised, taken_back
from runrisk.components.figures import draw
from runrisk.components.figures.parts.comparison import Comparison
from runrisk.models.gkp import GKP
from runrisk.models.rottner import ROTTNER

FEW = {"quarters": 50_000}


def test_every_instrument_is_a_tool_or_modifies_one():
    for model in ROTTNER, GKP:
        used = {name for each in model.tools for name in (each.setting, *each.beside)}
        assert set(model.policy) - used <= {"leaning_side", "unconventional_policy"}
        ours = set(model.policy) - {"leverage_tax"}
        assert all(each.provenance == "extension" for each in model.settings if each.name in ours)
    assert [name for name, model in STRUCTURAL.items() if "moral_hazard" in views_of(model)] == [
        "rottner",
        "gkp",
        "poeschl",
    ]


def test_every_frontier_starts_from_no_policy_and_the_cheapest_tool_has_a_cost():
    result = run("gkp", "tools", asset_purchases=0.25, **FEW)
    frontiers, reached = result.tables["frontiers"], result.tables["target"].set_index("tool")
    starts = frontiers.groupby("tool").first()
    assert (starts["crisis_rate"] == run("gkp", "moments", **FEW).summary["crisis_rate"]).all()
    assert not starts[["welfare", "output"]].to_numpy().any()
    point = frontiers.set_index(["tool", "value"]).loc["asset_purchases", 0.25]
    assert (
        result.tables["now"].loc[0, ["crisis_rate", "welfare"]].tolist() == point[["crisis_rate", "welfare"]].tolist()
    )

    assert result.meta["cheapest"] == "released_requirement"
    assert reached.loc["asset_purchases", "welfare"] > result.summary["cheapest_welfare"]
    assert reached.loc["flat_requirement", "status"] == "out of reach"
    at, before = (
        run(
            "gkp",
            "_headline",
            capital_requirement=result.summary["cheapest_setting"] - less,
            requirement_release=1,
            **FEW,
        )
        for less in (0, 0.25)
    )
    assert at.summary["crisis_rate"] <= 2 < before.summary["crisis_rate"]

    drawing = draw(Comparison(GKP, result))
    assert drawing.finding.endswith("is a released capital requirement")
    links = drawing.sections[0].panels[0].traces[1]["customdata"]
    assert (links[1]["requirement_release"], links[1]["asset_purchases"]) == ("1", "0")


def test_the_models_disagree_on_a_flat_requirement_and_say_what_that_rests_on():
    drawing = draw(Comparison(GKP, run("gkp", "tools", versus="models", **FEW)))
    assert drawing.finding == "A flat capital requirement raises runs in GKP, but cuts them in Rottner"
    assert len(drawing.sections[0].text) == 2 and all(
        "cannot raise equity" in each for each in drawing.sections[0].text
    )


@pytest.mark.parametrize(("sweep", "words"), [("sunspot_probability", "sensitivity"), ("asset_purchases", "no cost")])
def test_neither_a_sensitivity_nor_a_costless_instrument_has_a_best_point(sweep, words):
    result = run("gkp", "policy", sweep=sweep, points=3, **FEW)
    assert math.isnan(result.summary["best_setting"]) and not result.tables["frontier"]["as_good_as_best"].any()
    section = draw(Comparison(GKP, result)).sections[0]
    assert words in section.text[0]
    assert not any("Best" in key.name for chart in section.panels for key in chart.keys)


def test_a_surprise_changes_only_the_quarters_that_would_have_been_crises():
    unaware, aware, crisis = solved(GKP), solved(GKP, asset_purchases=0.25), GKP.column["crisis"]
    given = np.tile(unaware.risky_steady_state, (61, 1)), np.linspace(-5, 1, 61)[:, None], np.ones(61, dtype=bool)
    found, usual = Surprised(unaware, aware, True, crisis).advance(*given), unaware.advance(*given)
    ran = usual[:, crisis] == 1
    assert np.array_equal(found[~ran], usual[~ran]) and np.array_equal(found[ran], aware.advance(*given)[ran])
    assert 0 < found[:, crisis].sum() < ran.sum()


def test_the_share_taken_back_and_its_error_match_their_sampling_distribution():
    random = np.random.default_rng(0)
    none, surprise, foreseen = (mean + random.normal(0, 0.4, (2000, 200)) for mean in (3, 1, 2.5))
    shares, errors = np.transpose(list(map(taken_back, none, surprise, foreseen)))
    assert (shares.mean(), shares.std()) == pytest.approx((75, errors.mean()), rel=0.08)
    assert np.isnan(taken_back(none[0], none[0], foreseen[0])).all()


@pytest.mark.monte_carlo
def test_anticipation_takes_back_most_of_a_lenders_gain(seed):
    """The figures are a separate solver's, from 500,000 quarters."""
    result = run("rottner", "moral_hazard", lender_of_last_resort=0.9, quarters=200_000, seed=seed)
    none, surprise, foreseen, share = (
        result.summary[f"lender_of_last_resort_{each}"] for each in ("none", "surprise", "foreseen", "taken_back")
    )
    assert_close([surprise, foreseen], [0.46, 1.88], sd=[0.03, 0.05], bias=0.05)
    assert share == pytest.approx(100 * (foreseen - surprise) / (none - surprise))
    assert f"takes back {share:.0f}% of the gain from a lender" in draw(Comparison(ROTTNER, result)).finding
