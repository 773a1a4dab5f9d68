"""Fitting by simulated moments, and estimation by a quadratic in the particle likelihood."""

from urllib.parse import parse_qsl

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from sampling import assert_close

from runrisk._errors import BadInput
from runrisk.analysis import run
from runrisk.analysis.catalogue import STRUCTURAL
from runrisk.analysis.views.risk import estimate, targets
from runrisk.analysis.views.risk.calibrate import Scale
from runrisk.components.figures import draw
from runrisk.components.figures.parts.comparison import Comparison
from runrisk.data.dataset import load
from runrisk.models.spec.settings import Number
from runrisk.solvers.estimation import least_squares, surrogate

ROTTNER = STRUCTURAL["rottner"]
SLIDERS = [each for model in STRUCTURAL.values() for each in model.settings if isinstance(each, Number)]


def aiming(**figures):
    return {f"target.{name}": value for name, value in figures.items()}


@given(st.sampled_from(SLIDERS), st.floats(0, 1))
def test_a_place_along_a_slider_gives_an_allowed_value_there(setting, place):
    scale = Scale(setting)
    assert scale.place(scale.value(place)) == pytest.approx(place, abs=0.01)
    assert (scale.value(0), scale.value(1)) == (setting.low, setting.high)


@given(st.lists(st.floats(0.1, 0.9), min_size=3, max_size=3))
def test_least_squares_finds_the_root_of_a_curved_system(root):
    def curved(point):
        return np.array([point[0] + point[1] ** 2 / 2, np.exp(point[1]) - point[2] / 2, point[2] + point[0] ** 2 / 4])

    def residuals(points):
        return np.array([curved(each) - curved(np.array(root)) for each in points])

    assert least_squares.fit(residuals, np.full(3, 0.5), np.full(3, 1e-3)).point == pytest.approx(root, abs=0.01)


def test_least_squares_stops_at_a_bound_and_steps_around_failures():
    def residuals(points):
        return np.array([[x - 1.4, y - 0.3] if y < 0.52 else [np.nan] * 2 for x, y in points])

    assert least_squares.fit(residuals, np.full(2, 0.5), np.full(2, 1e-3)).point == pytest.approx([1, 0.3], abs=0.03)


def test_only_a_coordinate_with_an_effect_of_its_own_is_identified():
    assert least_squares.own_effects(np.array([[1.0, 2, 0], [0, 0, 3]])) == pytest.approx([0, 0, 3], abs=1e-9)


def test_a_fit_recovers_the_settings_behind_its_targets_and_links_to_them():
    truth, short = {"tfp_shock_sd": 0.003, "volatility_mean": 0.073}, {"quarters": 50_000}
    wanted = run("rottner", "moments", **truth, **short).summary
    aims = aiming(sd_output_growth=wanted["sd_output_growth"], mean_leverage=wanted["mean_leverage"])
    result = run("rottner", "calibrate", free=list(truth), **aims, **short)
    assert result.meta["fitted"] == pytest.approx(truth, rel=0.04)
    assert (result.summary["targets_met"], result.warnings, result.meta["data"]) == (2, [], {})

    ((_, address),) = draw(Comparison(ROTTNER, result)).sections[0].links
    query = dict(parse_qsl(address[1:]))
    after = run(query.pop("model"), query.pop("view"), **query | short).summary
    table = result.tables["targets"]
    assert [after[name] for name in table["statistic"]] == pytest.approx(table["fitted"].tolist())


def test_a_fit_warns_of_bounds_misses_and_what_is_not_identified(textbook):
    def warnings(**settings):
        return " ".join(run("textbook", "calibrate", quarters=20_000, **settings).warnings)

    far = warnings(free="debt_ratio", **aiming(mean_leverage=12))
    assert "bound of the slider for banks' debt (0.84)" in far and "misses by over 3%: mean leverage" in far
    assert "Not identified by these targets: loss in a run" in warnings(
        free="debt_ratio,run_loss", **aiming(mean_leverage=5.5)
    )
    assert warnings(free="debt_ratio", **aiming(mean_leverage=5.5)) == ""


def test_targets_come_from_the_data_the_paper_or_the_keyboard():
    def gathered(name, **given):
        usual = {each.name: each.default for each in targets.target_settings(STRUCTURAL[name])}
        settings = {**STRUCTURAL[name].defaults, **usual, "sample_start": "auto", "sample_end": "2014Q4", **given}
        return targets.gather(STRUCTURAL[name], load(), settings)

    (measured,) = gathered("gkp", targets="auto")
    assert measured.value == pytest.approx(100 * np.log(load().series["gdp"].values["1984Q4":"2014Q4"]).diff().std())
    printed = {
        each.statistic.name: each.value for each in gathered("rottner", targets="paper", **aiming(crisis_rate=2))
    }
    assert printed == {"crisis_rate": 2, "bank_share": 32.6, "sd_leverage": 2.04, "resting_leverage": 14.4}
    assert {each.economy.get("retail_constraint") for each in gathered("poeschl", targets="paper")} == {None, "off"}
    with pytest.raises(BadInput, match="fitted nothing"):
        gathered("paul", targets="paper")


@pytest.mark.parametrize("bad", [{"crisis_rate": -1}, {"leverage_persistence": 1.5}, {"mean_leverage": "high"}])
def test_an_impossible_target_is_refused(bad):
    with pytest.raises(BadInput, match="must be a number from"):
        run("rottner", "calibrate", **aiming(**bad))


@pytest.mark.monte_carlo
def test_the_surrogate_finds_a_normal_posterior_through_noise_and_failures(seed):
    random, peak = np.random.default_rng(seed), np.array([1.0, -0.8, 0.5, 0])
    curvature = np.array([[9.0, 2, 0, 0], [2, 4, 0, 0], [0, 0, 12, 0], [0, 0, 0, 0]])

    def noisy(points):
        values = -np.einsum("ij,jk,ik->i", points - peak, curvature, points - peak) / 2
        return np.where(random.random(len(points)) < 0.05, np.nan, values + 0.5 * random.standard_normal(len(points)))

    *_, found = surrogate.approximations(noisy, 4, seed)
    covariance = np.linalg.inv(curvature + np.eye(4))
    sds = np.sqrt(np.diag(covariance))
    assert_close(found.mean / sds, covariance @ curvature @ peak / sds, sd=0.1)
    assert_close(np.sqrt(np.diag(found.covariance)) / sds, 1, sd=0.05, bias=0.03)


def test_on_gdp_alone_the_prior_is_shown_until_more_is_asked_for():
    result = run("rottner", "estimate")
    assert "posterior_median" not in result.tables["estimates"]
    assert "approximation" in result.warnings[0] and "not identified" in result.warnings[0]
    densities = result.tables["densities"]
    for name in ROTTNER.fitting.estimated:
        assert np.trapezoid(densities[f"{name}_prior"], densities[name]) == pytest.approx(1, abs=0.005)


def test_estimation_finds_the_shocks_behind_a_simulated_history(monkeypatch):
    """With fewer particles and points than the view's, to be quick. The truth is 1.2 prior sds from the centre."""
    monkeypatch.setattr(estimate, "PARTICLES", 500)
    monkeypatch.setattr(surrogate, "POINTS", 22)
    monkeypatch.setattr(surrogate, "ROUNDS", 2)
    result = run("rottner", "estimate", source="simulated", tfp_shock_sd=0.0032, seed=1)
    row = result.tables["estimates"].set_index("setting").loc["tfp_shock_sd"]
    assert row["truth"] == 0.0032 and row["relative_sd"] < 0.5
    assert_close(np.log(row["posterior_median"] / row["truth"]), 0, sd=0.08)
    assert [each.name for each in draw(Comparison(ROTTNER, result)).sections] == ["densities", "the-numbers", "sunspot"]
