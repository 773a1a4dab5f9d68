"""Numbers that are not what their title says, seasons, and the pandemic."""

import numpy as np
import pandas as pd
import pytest

from runrisk.analysis import BadInput
from runrisk.analysis.views.history.observations import foreign_warnings, from_data
from runrisk.data.dataset import load
from runrisk.data.sources.options import with_options
from runrisk.models.spec.observables import Measurement

US = load().series["gdp"].values["1985Q1":"2023Q4"]
GROWTH = 100 * np.log(US).diff()
SEASONS = np.exp(np.resize([-0.012, 0.002, 0.0, 0.01], len(US)))


def gdp_of(values, title="gdp", **options):
    return load(with_options({title: values.dropna()}, **options)).series["gdp"]


@pytest.mark.parametrize(
    ("form", "title", "values"),
    [
        ("log100", "gdp", 100 * np.log(US)),
        ("log100", "gdp", 100 * np.log(US / 200)),
        ("previous_100", "gdp", 100 * US / US.shift()),
        ("previous_year_100", "gdp", 100 * US / US.shift(4)),
        ("annualised", "gdp_growth", 100 * ((US / US.shift()) ** 4 - 1)),
        ("year_on_year", "gdp_growth", 100 * (US / US.shift(4) - 1)),
    ],
)
def test_a_form_is_noticed_and_the_one_offered_gives_growth_back(form, title, values):
    [caution] = gdp_of(values, title).cautions
    assert f"--column TITLE=gdp:{form})" in caution
    mended = gdp_of(values, title, column=f"{title}=gdp:{form}")
    assert mended.cautions == ()
    # Rates on a year before leave each season's mean growth open, and in a sample those differ by chance.
    assert (mended.growth - GROWTH).abs().max() < (0.2 if "year" in form else 1e-9)


@pytest.mark.parametrize("span", [slice(None), slice("2000", "2012"), slice("2010", "2019"), slice("2015", None)])
def test_true_levels_and_growth_raise_no_doubt(span):
    for values in US, US / US["2015Q1"] * 100, US / 20:
        assert gdp_of(values[span]).cautions == ()
    assert gdp_of(GROWTH[span], "gdp_growth").cautions == ()


def test_seasons_are_seen_through_2020_and_can_be_removed():
    assert "--seasonal stl" in gdp_of(US * SEASONS).cautions[0]
    adjusted = gdp_of(US * SEASONS, seasonal="stl")
    assert adjusted.cautions == () and "STL" in adjusted.how
    error = (adjusted.growth - GROWTH).std()
    assert error < np.std(100 * np.diff(np.log(SEASONS))) / 5
    assert adjusted.growth[:"2019Q4"].idxmin() == pd.Period("2008Q4")


def left_out(values, country="other", **settings):
    dataset = load(with_options({"gdp": values}, country=country))
    usual = {"sample_start": "auto", "sample_end": "auto", "measurement_error": 25}
    seen = from_data(Measurement(), dataset, usual | settings)
    return list(np.array(seen.dates)[seen.ignored[:, 0]])


def test_the_pandemic_lasts_as_long_as_it_did_in_the_series():
    lockdown = US * np.where(US.index == "2021Q3", 0.97, 1)
    assert left_out(US) == left_out(US, "") == left_out(lockdown, "us") == ["2020Q1", "2020Q2", "2020Q3"]
    assert left_out(lockdown) == list(pd.period_range("2020Q1", "2021Q4", freq="Q").astype(str))
    assert left_out(lockdown, pandemic_start="2020Q2", pandemic_end="2020Q3") == ["2020Q2", "2020Q3"]
    assert left_out(lockdown, pandemic="in") == []
    with pytest.raises(BadInput, match="in that order"):
        left_out(US, pandemic_start="2021Q1")


def test_other_countries_are_told_that_the_calibration_is_american():
    us, unstated, other = (foreign_warnings(load(with_options({"gdp": US}, country=c))) for c in ("us", "", "other"))
    assert us == [] and "--country us" in unstated[0] and "--country" not in other[0]
    assert all(words in other[0] for words in ("calibration is American", "any sharp fall a run", "Fit tab"))
