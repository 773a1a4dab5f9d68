"""Checking what people ask for."""

import contextlib

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from runrisk.analysis import BadInput, run
from runrisk.analysis.catalogue import all_settings
from runrisk.analysis.service.request import validate
from runrisk.models.poeschl import POESCHL
from runrisk.models.poeschl.parameters import SPREADS
from runrisk.models.rottner import ROTTNER

SETTINGS = all_settings(ROTTNER)


@pytest.mark.parametrize(
    "value", [-0.01, 1.01, "abc", "", "nan", float("inf"), "1e999", "0,25", "0_1", None, True, [0.1], "١"]
)
def test_a_bad_number_is_refused_with_its_name_and_range(value):
    with pytest.raises(BadInput, match=r"leverage_tax .* from 0 to 1 \(% a year\)"):
        run("rottner", "moments", leverage_tax=value)


@pytest.mark.parametrize(
    ("model", "view", "given", "message"),
    [
        ("rottner", "moments", {"quarters": 1500.5}, "whole number from 1000 to 2000000"),
        ("rottner", "irf", {"shock": "oil"}, "one of volatility, tfp"),
        ("rottner", "history", {"forecast_from": "2008Q5"}, "a quarter such as 2008Q3"),
        ("rottner", "moments", {"leverage_taxx": 0}, "Did you mean leverage_tax, which must be a number from 0 to 1"),
        ("rottner", "moments", {"zzz": 0}, "no setting 'zzz'. Its settings are: leverage_tax"),
        ("rottner", "moments", {"seed": -1, "sunspot_probability": 2}, "seed .* sunspot_probability"),
        ("rotner", "moments", {}, "no model 'rotner'. Choose from: rottner"),
        ("rottner", "means", {}, "no view 'means'. Choose from: .*moments"),
    ],
)
def test_other_mistakes_name_their_cause(model, view, given, message):
    with pytest.raises(BadInput, match=message):
        run(model, view, **given)


def test_equal_values_make_one_request_however_they_are_written():
    zeros = {
        validate("rottner", "irf", {"leverage_tax": value}).key for value in (0, -0.0, " 0.00 ", "0e3", np.float32(0))
    }
    assert zeros == {validate("rottner", "irf", {}).key}
    assert validate("rottner", "irf", {"leverage_tax": 1e-6}).key not in zeros


def test_a_setting_of_another_view_is_checked_and_noted():
    assert "This view does not use: particles." in run("rottner", "irf", particles=500).meta["notes"]
    with pytest.raises(BadInput, match="particles"):
        run("rottner", "irf", particles=5)


@given(st.sampled_from(list(SETTINGS.values())), st.text() | st.floats() | st.integers())
def test_anything_is_either_refused_or_read_in_a_form_that_reads_back(setting, value):
    with contextlib.suppress(BadInput):
        value = setting.parse(value)
        try:
            again = setting.parse(str(value))
        except BadInput:
            again = None
        assert again == value


def test_a_calibration_moves_the_defaults_and_the_baseline_but_not_what_is_given():
    plain = validate("poeschl", "irf", {"calibration": " Spreads"})
    assert plain.settings.items() >= SPREADS.items() and plain.baseline() is None
    moved = validate("poeschl", "irf", {"calibration": "spreads", "wholesale_weight": 0.354})
    assert moved.settings == {**plain.settings, "wholesale_weight": 0.354}
    assert moved.baseline().settings == plain.settings
    assert plain.related("moments", {"calibration": "spreads"}).settings.items() >= SPREADS.items()
    assert validate("poeschl", "irf", {}).settings.items() >= POESCHL.defaults.items()


def test_the_baseline_can_have_its_own_calibration():
    request = validate("poeschl", "irf", {"calibration": "spreads", "baseline.calibration": "panics"})
    assert request.baseline().settings == validate("poeschl", "irf", {}).settings
    with pytest.raises(BadInput, match=r"calibration .* one of panics, spreads"):
        validate("poeschl", "irf", {"calibration": "ted"})


@pytest.mark.parametrize(
    "given",
    [
        {},
        {"calibration": "spreads"},
        {"calibration": "spreads", "wholesale_weight": 0.354, "baseline.sunspot_probability": 0.0222},
        {"calibration": "spreads", "baseline.calibration": "panics"},
        {"baseline.calibration": "spreads", "points": 3},
    ],
)
def test_a_request_knows_the_fewest_settings_that_give_it(given):
    assert validate("poeschl", "policy", given).explicit == given
