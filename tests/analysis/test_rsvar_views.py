"""The regime-switching VAR's views, on the embedded sample and on people's files."""

import re

import numpy as np
import pandas as pd
import pytest
from scipy import stats
from support import text_file

from runrisk.analysis import BadInput, NoSolution, run
from runrisk.analysis.service import compute
from runrisk.analysis.service.request import validate
from runrisk.analysis.views.switching_var.regions import log_bayes_factor
from runrisk.components.figures.parts.comparison import Comparison
from runrisk.components.figures.parts.palette import BASELINE
from runrisk.components.panes.body import whole
from runrisk.data.calendar import US_RECESSION_MONTHS
from runrisk.data.dataset import load
from runrisk.models.rsvar import RSVAR, estimate
from runrisk.solvers.estimation.striated import Design
from runrisk.solvers.runtime.parallel import limit_threads

QUICK = {"effort": "quick"}
SMALL = {**QUICK, "variables": "neither", "lags": 1, "first_month": "2003-01", "last_month": "2012-12"}
MONTHS = pd.period_range("1985-01", "2021-12", freq="M")


def drawn(result, baseline=None):
    return repr(whole(Comparison(RSVAR, result, baseline), ()))


def test_the_small_print_dates_monthly_series_by_month():
    assert re.search(r"Industrial production: embedded sample [^:]*\d-\d\d to 20", drawn(run("rsvar", "irf", **SMALL)))


def file_of(folder, months=MONTHS, **columns):
    path = folder / "mine.csv"
    path.write_bytes(text_file(",".join(["date", *columns]), zip(months, *columns.values(), strict=True)))
    return path


def invented_leverage(count):
    return (20 + np.random.default_rng(0).standard_normal(count).cumsum() / 3).round(4)


@pytest.fixture(scope="module")
def history():
    """The one estimation at full effort. Other tests find it in the store."""
    return run("rsvar", "history")


@pytest.fixture
def no_sampling(monkeypatch):
    monkeypatch.setattr(estimate, "by_gibbs", lambda *given: pytest.fail("it estimated again"))


def test_the_constraint_regime_has_the_papers_dates_on_us_data(history):
    table = history.tables["history"].set_index("date")
    regime = table["constraint_probability"]
    assert (regime.index[0], regime.index[-1], len(regime)) == ("1988-12", "2019-12", 373)
    assert min(regime["1990-08":"1991-03"].min(), regime["2008-01":"2009-06"].min()) > 90  # the recessions
    assert max(regime["1994-01":"1996-12"].max(), regime["2014-01":"2015-12"].max()) < 10
    assert regime.corr(table["filtered_probability"]) > 0.9
    assert table.loc["2008-11", "staying_probability_p16"] > 99 > table.loc["2010-12", "staying_probability_p84"]
    assert history.summary["r_hat"] == history.meta["solver"]["r_hat"] < 1.05
    assert history.tables["seeds"]["used"].tolist() == [True, True]
    assert len(history.warnings) == 1 and "has four variables" in history.meta["footnotes"][0]
    assert "4 variables, without leverage" in drawn(history)
    assert "The prior matters" in drawn(history)


def test_other_views_identifications_and_horizons_reuse_the_posterior(history, no_sampling):
    signs, longer = run("rsvar", "irf"), run("rsvar", "irf", horizon=36)
    narrative = run("rsvar", "irf", identification="narrative")
    assert narrative.summary["identified_share"] != signs.summary["identified_share"]
    assert signs.tables["responses"].equals(longer.tables["responses"][:13])
    for result in signs, narrative:
        impact = result.tables["responses"].iloc[0]
        assert impact["output_constraint_p84"] < 0 < impact["conditions_normal_p16"]
        assert impact["output_level_same_impact"] == impact["output_level_constraint"]
        assert result.summary["output_level_constraint"] < result.summary["output_level_normal"]
    assert re.search(r"Baseline[^']*, constraint", drawn(narrative, signs))


def test_the_map_and_its_curves_are_one_function(history, no_sampling):
    result = run("rsvar", "regions", across="rate")
    assert result.meta["axes"] == ["rate", "conditions"]
    grid = result.tables["map"].pivot(index="rate", columns="conditions", values="staying_probability")
    at_average = [np.interp(result.meta["held_at"]["rate"], grid.index, grid[each]) for each in grid]
    assert at_average == pytest.approx(result.tables["curves"]["staying_by_conditions"].tolist(), abs=0.3)
    assert result.tables["coefficients"].set_index("driver").loc["conditions", "constraint_p16"] > 0
    assert "Where the constraint regime lasts" in drawn(result)
    assert "do not depend on output" in run("rsvar", "regions", up="output", regime="normal").warnings[-1]


def test_a_counterfactual_starts_from_history_and_holds_its_variable(history, no_sampling):
    for how in "all", "financial":
        table = run("rsvar", "history", freeze_from="2007-06", freeze_by=how).tables["counterfactual"].set_index("date")
        assert table["output_frozen"][:"2007-06"].tolist() == table["output"][:"2007-06"].tolist()
        for column in "conditions_frozen_p16", "conditions_frozen_p84":
            assert table[column]["2007-06":].to_numpy() == pytest.approx(table.loc["2007-06", "conditions"])
        assert table.loc["2008-08", "output_level_gain"] > 0
        assert table.loc["2008-08", "staying_probability_frozen"] < table.loc["2008-08", "staying_probability"]
    without = run("rsvar", "history", freeze="leverage")
    assert "no leverage to freeze" in without.warnings[-1] and "Had " not in drawn(without)


def test_without_leverage_conditions_are_frozen_before_the_crisis_and_a_later_freeze_is_explained(history, no_sampling):
    assert history.meta["frozen"]["from"] == "2008-08" and history.summary["level_gain"] > 0
    late = run("rsvar", "history", freeze="conditions")
    assert late.meta["frozen"]["from"] == "2008-10" and late.summary["level_gain"] < 0
    assert "prolongs the squeeze" in late.warnings[-1]


def test_the_shock_can_be_sized_in_its_larger_variance_regime(history, no_sampling):
    usual, larger = (run("rsvar", "irf", shock_variance=each).summary for each in ("commoner", "larger"))
    assert larger["output_level_constraint"] < 1.5 * usual["output_level_constraint"] < 0


def test_the_savage_dickey_ratio_is_that_of_the_two_evidences_for_a_normal_mean():
    observed, noise, prior_sd = np.array([1.2, -0.4]), 0.5, 2
    shrunk = prior_sd**2 / (prior_sd**2 + noise**2)
    white = np.array([[1, 1], [1, -1], [-1, 1], [-1, -1]]) * np.sqrt(3 / 4)  # its sample covariance is the identity
    exact = stats.norm.logpdf(observed, 0, np.hypot(noise, prior_sd)) - stats.norm.logpdf(observed, 0, noise)
    assert log_bayes_factor(shrunk * observed + np.sqrt(shrunk) * noise * white, prior_sd) == pytest.approx(exact.sum())


def test_the_evidence_for_endogenous_switching_comes_from_conditions(history, no_sampling):
    evidence = run("rsvar", "regions").tables["evidence"].set_index("driver")["log_bayes_factor"]
    assert evidence["conditions"] > 1 > 0.5 > evidence["rate"]


def test_a_tight_prior_holds_the_slopes_near_zero():
    """The posterior can be no wider than its prior, whose 68% band is ±0.25."""
    slope = run("rsvar", "regions", **SMALL, prior_slope=0.25).tables["coefficients"].iloc[1]
    assert 0.2 < slope["constraint_p84"] - slope["constraint_p16"] < 0.8


def test_the_scorecard_leaves_uncomputed_only_what_lacks_its_data():
    card = run("rsvar", "replication", **QUICK).tables["scorecard"].set_index("name")
    lacking = {"leverage_impact", "deleveraging", "normal_leverage", "growth_gain", "lowest_staying"}
    of_groups = {"impact_gap", "deleveraging_gap", "lowest_staying_gsib", "lowest_staying_depository"}
    assert set(card.index[card["verdict"] == "not computed"]) == lacking | of_groups


def test_groups_are_estimated_on_their_common_months_and_overlaid(tmp_path):
    leverage = invented_leverage(len(MONTHS))
    late = np.where(MONTHS < "2003-06", "", leverage[::-1])
    path = file_of(tmp_path, market_leverage_gsib=leverage, market_leverage_dealers=late)
    small = {**SMALL, "first_month": "auto", "identification": "zeros"}
    small |= {"zeros_normal": "recursive", "zeros_constraint": "recursive"}
    result = run("rsvar", "replication", data=path, exercise="institutions", **small)
    alone = run("rsvar", "history", data=path, leverage_series="gsib", **small | {"first_month": "2003-07"})
    regimes = result.tables["constraint_regime_smoothed"]
    assert list(regimes) == ["x", "gsibs", "broker_dealers"]
    assert regimes["gsibs"].equals(alone.tables["history"]["constraint_probability"])


def test_book_leverage_is_not_rescaled_to_rottners_moments(real_data):
    found = sample([real_data / "downloads"], leverage_series="book")
    raw = pd.read_csv(real_data / "us_quarterly.csv", index_col="quarter").loc["2008Q3", "lev_bd"]
    assert found.values[found.dates.index("2008-09"), found.names.index("leverage")] == pytest.approx(raw, rel=1e-4)


def test_a_window_in_calm_times_is_flagged(history, no_sampling):
    assert "swapped roles" in run("rsvar", "history", window_start="1995-01").warnings[1]


def test_real_market_leverage_makes_five_variables(real_data):
    data = [real_data / "downloads", real_data / "research" / "sector_leverage_2002_2019.csv"]
    card = run("rsvar", "replication", data=data, **QUICK).tables["scorecard"]
    assert card["ours"].notna().all()
    result = run("rsvar", "history", data=real_data / "downloads", **QUICK)
    assert result.meta["sample"] == "5 variables, 1988-12 to 2018-11"
    assert result.meta["frozen"] == {"variable": "leverage", "label": "market leverage", "from": "2008-10"}
    assert "is a proxy" in " ".join(result.meta["notes"])


def test_the_monthly_recessions_are_the_nbers(real_data):
    official = load([real_data / "downloads" / "USREC.csv"]).series["recession"].monthly["1946":]
    ours = [any(peak < str(month) <= trough for peak, trough in US_RECESSION_MONTHS) for month in official.index]
    assert ours == (official == 1).tolist()


def test_seeds_that_disagree_are_not_pooled(monkeypatch):
    monkeypatch.setitem(estimate.DESIGNS, "quick", Design(stages=8, chains=20, kept=5, thinning=2))
    result = run("rsvar", "history", **{**SMALL, "sampler": "dsmh"})
    seeds = result.tables["seeds"]
    assert result.summary["r_hat"] > 1.05 and "The seeds disagree" in " ".join(result.warnings)
    assert seeds["log_marginal_density"][seeds["used"]].tolist() == [seeds["log_marginal_density"].max()]
    assert "not used" in drawn(result)


def test_numbers_depend_on_the_seed_and_not_on_threads(tmp_path, monkeypatch):
    results = []
    for threads in 1, 2:
        monkeypatch.setenv("RUNRISK_HOME", str(tmp_path / str(threads)))
        with limit_threads(lambda threads=threads: threads):
            results.append(run("rsvar", "history", **SMALL))
    assert results[0].to_json() == results[1].to_json()
    assert results[0].tables["seeds"]["log_marginal_density"].is_unique


def test_progress_is_frequent_and_can_cancel():
    request, shares = validate("rsvar", "history", {**SMALL, "seed": 5}), []

    def progress(stage, done):
        shares.append(done)
        if stage.startswith("Sampling") and done > 0.2:
            raise InterruptedError

    with pytest.raises(InterruptedError):
        compute.answer(request, progress)
    assert len(shares) > 20 and shares[-1] < 0.25
    assert compute.store().get(request.key) is None


@pytest.mark.parametrize("preset", RSVAR.presets, ids=lambda preset: preset.label)
def test_every_preset_can_be_drawn_beside_its_baseline(preset):
    small = {**SMALL, "variables": "rate"}
    view = preset.view or ("regions" if "prior_growth" in preset.settings else "history")
    page = drawn(run("rsvar", view, **small, **preset.settings), run("rsvar", view, **small))
    assert f"'color': '{BASELINE}'" in page


def test_constant_probabilities_are_constant_and_one_driver_gives_a_curve():
    table = run("rsvar", "history", **SMALL, drivers="none").tables["history"]
    assert table["staying_probability"].nunique() == 1
    assert "there is no map" in drawn(run("rsvar", "regions", **SMALL, drivers="none"))
    assert {"map", "curves"} & run("rsvar", "regions", **SMALL).tables.keys() == {"curves"}


def test_zeros_hold_in_their_own_regime_only():
    zeros = {**SMALL, "zeros_normal": "output: conditions, leverage", "identification": "zeros"}
    result = run("rsvar", "irf", **zeros)
    impact = result.tables["responses"].iloc[0]
    assert impact["output_normal_p16"] == impact["output_normal_p84"] == 0
    assert impact["output_constraint_p16"] < impact["output_constraint_p84"]
    assert result.summary["identified_share"] == 100
    assert "name leverage are ignored" in " ".join(result.meta["notes"])
    table = run("rsvar", "history", **zeros).tables["history"].set_index("date")
    assert table["constraint_probability"]["2008-09":"2009-08"].to_numpy() == pytest.approx(100)
    assert table.nsmallest(12, "conditions")["constraint_probability"].max() == 0


def test_signs_that_no_draw_meets_are_reported(history, no_sampling, monkeypatch):
    monkeypatch.setattr(RSVAR.posterior, "financial_shock", lambda self, how: np.full(len(self.logits), -1))
    with pytest.raises(NoSolution, match="No draw has exactly one shock"):
        run("rsvar", "irf", horizon=13)
    assert "no counterfactual" in run("rsvar", "history", freeze_by="financial").warnings[-1]


def test_a_baseline_is_estimated_only_where_it_compares():
    assert validate("rsvar", "irf", {"lags": 6, "drivers": "none"}).baseline().settings["lags"] == 3
    for given in QUICK, {"lags": 6, "last_month": "2015-01"}, {"horizon": 24}:
        assert validate("rsvar", "irf", given).baseline() is None


def sample(paths=(), **given):
    request = validate("rsvar", "history", given, paths)
    return RSVAR.sample(request.dataset, request.settings)


def test_quarterly_leverage_is_interpolated_and_says_so(tmp_path):
    quarters = pd.period_range("1985Q1", "2021Q4", freq="Q")
    leverage = invented_leverage(len(quarters))
    found = sample([file_of(tmp_path, quarters, leverage=leverage)], leverage_series="book", last_month="2021-06")
    column = found.values[:, found.names.index("leverage")]
    assert column[:4] == pytest.approx(np.linspace(*leverage[15:17], 4))
    assert "straight line" in found.warnings[0] and "pandemic" in found.warnings[1]


@pytest.mark.parametrize(
    ("given", "words"),
    [
        (
            {"first_month": "2007-01", "last_month": "2010-12"},
            "is 48 months, and 4 variables with 3 lags need at least",
        ),
        ({"first_month": "2010-01", "last_month": "2000-01"}, "is 0 months"),
        ({"first_month": "1950-01"}, "first_month must be a month .* from 1976-09"),
        ({"last_month": "2006-12"}, "must include the crisis window, 2008-09 to 2009-08"),
        ({"window_end": "2008-01"}, "must not be before"),
        ({"leverage_series": "market"}, "Market leverage is not loaded"),
        ({"leverage_series": "book"}, "runrisk data fetch"),
        ({"conditions_series": "ted"}, "TED spread is not loaded"),
        ({"drivers": "leverage"}, "the VAR has none"),
        ({"identification": "zeros"}, "must differ from each of the others"),
        ({"freeze_from": "2019-12"}, "freeze_from must be a month from 1988-12 to 2019-11"),
    ],
)
def test_bad_settings_are_refused_before_any_sampling(given, words, no_sampling):
    with pytest.raises(BadInput, match=words):
        run("rsvar", "history", **given)


def test_bad_series_are_refused_by_name(tmp_path, no_sampling):
    leverage = invented_leverage(len(MONTHS))
    cases = {
        r"market leverage \(mine.csv\) is constant": {"market_leverage": np.full(len(MONTHS), 12.5)},
        r"leverage \(mine.csv\) and financial .* are collinear": {"market_leverage": leverage, "nfci": leverage - 20},
        "as a trend would be": {"market_leverage": 5 + np.arange(len(MONTHS)) / 8},
        "mine.csv has no market_leverage for 2001-09": {"market_leverage": np.where(MONTHS == "2001-09", "", leverage)},
        "only 37 usable months in common.*mine.csv": {"months": MONTHS[:40], "market_leverage": leverage[:40]},
        "gives nfci by quarter": {"months": pd.period_range("1985Q1", periods=99, freq="Q"), "nfci": leverage[:99]},
    }
    for words, columns in cases.items():
        with pytest.raises(BadInput, match=words):
            run("rsvar", "history", data=file_of(tmp_path, **columns))
