"""Growth at risk on embedded, invented and real data."""

import json
import re

import numpy as np
import pandas as pd
import pytest
from scipy.integrate import trapezoid
from support import text_file

from runrisk.analysis import BadInput, run
from runrisk.analysis.catalogue import MODELS
from runrisk.analysis.service.request import validate
from runrisk.cli import main
from runrisk.components.figures import DRAWINGS
from runrisk.components.figures.parts.comparison import Comparison
from runrisk.components.panes import body
from runrisk.components.panes.data_tab import data_tab
from runrisk.data.reading.reader import read

GAR = MODELS["gar"]
QUANTILES = ["q05", "q25", "q50", "q75", "q95"]
SHORT = {"sample_start": "1995Q1", "sample_end": "2009Q4"}  # which has few windows to fit


def history(**settings):
    return run("gar", "history", **settings)


def by_date(result):
    return result.tables["history"].set_index("date")


def invented(folder, quarters=60, title="indicator", change=lambda frame: None):
    """A country where the indicator widens next quarter's growth."""
    random = np.random.default_rng(0)
    risk = random.uniform(0, 1, quarters)
    growth = (2 + (1 + 2 * np.roll(risk, 1)) * random.standard_normal(quarters)) / 4
    frame = pd.DataFrame({"gdp_growth": growth, title: risk}, pd.period_range(end="2015Q4", periods=quarters, freq="Q"))
    change(frame)
    frame.to_csv(folder / "mine.csv", index_label="date")
    return folder / "mine.csv"


def test_the_embedded_sample_runs_on_the_nfci_and_says_so():
    result = history(**SHORT)
    assert (result.meta["indicator"], list(result.meta["data"])) == ("nfci", ["gdp", "nfci"])
    assert "Auto chose the NFCI, as no leverage series is loaded." in result.meta["notes"]
    assert (result.meta["missing_data"], result.meta["paper"]) == (["leverage"], {})
    table = by_date(result)
    assert (table[QUANTILES].diff(axis=1).iloc[:, 1:] >= 0).all(axis=None)
    assert table["outcome"]["2007Q4"] == pytest.approx(table["growth"]["2008Q1":"2008Q4"].mean())
    assert table.index[table["outcome"].isna()].tolist() == ["2009Q1", "2009Q2", "2009Q3", "2009Q4"]
    assert table["q05_full_sample_without"].equals(by_date(history(indicator="none", **SHORT))["q05"])


def test_real_time_is_blind_to_all_that_comes_after_the_origin(tmp_path):
    def rewrite(frame):
        frame.loc["2014Q1":] = -3.0

    before, after = (
        by_date(history(data=invented(tmp_path, change=change), estimate="real_time"))
        for change in (lambda frame: None, rewrite)
    )
    columns = [*QUANTILES, "probability_below", "probability_below_without"]
    assert before.loc[:"2013Q4", columns].equals(after.loc[:"2013Q4", columns])
    assert before["q05"].first_valid_index() == "2011Q4"  # when the fortieth outcome, from 2010Q4, ends
    assert before["q05_full_sample"]["2013Q4"] != after["q05_full_sample"]["2013Q4"]


def test_scores_are_those_of_the_published_quantiles():
    result = history(estimate="real_time", **SHORT)
    table = by_date(result).dropna(subset=["q05", "outcome"])
    scores = result.tables["scores"].set_index(["estimate", "origins", "regressor"])
    error, ours = table["outcome"] - table["q05"], scores.loc["real_time", "shared", "nfci"]
    assert ours["pinball_q05"] == pytest.approx(np.maximum(0.05 * error, -0.95 * error).mean())
    assert ours["below_q05"] == pytest.approx(100 * (error < 0).mean())
    assert ours["inside_50"] == pytest.approx(100 * table["outcome"].between(table["q25"], table["q75"]).mean())
    assert scores.loc["full_sample", "shared", "none"]["forecasts"] == ours["forecasts"] == len(table)
    assert scores.loc["full_sample", "all", "none"]["below_q05"] <= 5  # as the linear programme guarantees


def test_the_density_the_probability_and_the_quantiles_agree():
    table = by_date(history(**SHORT))
    date = table["skew_t_miss"].idxmin()
    result = history(forecast_from=date, threshold=table["q25"][date], **SHORT)
    assert result.summary["probability_below"] == pytest.approx(25, abs=1)
    density = result.tables["density"]
    area = trapezoid(density["density"], density["growth"])
    assert 100 * area == pytest.approx(np.ptp(density["cumulative"]), abs=0.01)
    assert not any("fits poorly" in each for each in result.warnings)
    worst = table["skew_t_miss"].idxmax()
    assert table["poor_fit"][worst] == 1
    assert any(f"fits poorly in {worst}" in each for each in history(forecast_from=worst, **SHORT).warnings)


def test_a_new_threshold_quarter_or_estimate_fits_nothing(monkeypatch):
    history(**SHORT)
    monkeypatch.setattr("scipy.optimize.linprog", None)
    assert (
        history(threshold=-1.3, forecast_from="2009Q1", estimate="real_time", **SHORT).summary["probability_below"] > 0
    )


def test_the_pandemic_is_left_out_unless_it_is_asked_for():
    sample = {"indicator": "none", "sample_start": "2014Q1", "sample_end": "2023Q4", "horizon": 2}
    result = history(forecast_from="2020Q2", **sample)
    table = by_date(result)
    assert table.index[table["left_out"] == 1].tolist() == ["2019Q3", "2019Q4", "2020Q1", "2020Q2", "2020Q3"]
    assert result.meta["solver"]["observations"] == 40 - 2 - 5
    assert any("no forecast from 2020Q2" in each for each in result.warnings)
    kept = history(pandemic="in", **sample)
    assert kept.meta["solver"]["observations"] == 40 - 2
    assert by_date(kept)["outcome"].min() < -10 < table["outcome"].min()


def test_a_column_of_any_title_can_be_the_indicator(tmp_path, capsys):
    words = ["run", "gar", "history", "--data", str(invented(tmp_path, 40, "credit gap")), "--format", "json"]
    found = []
    for more in ["--column", "credit gap=indicator"], ["--country", "other"]:
        assert main([*words, *more]) == 0
        found.append(json.loads(capsys.readouterr().out))
        assert not any("mixed" in each for each in found[-1]["warnings"])
    assert [each["meta"]["indicator"] for each in found] == ["own", "none"]
    assert found[0]["meta"]["missing_data"] == []


def test_a_column_of_words_titled_indicator_is_not_a_series():
    reading = read("office.csv", b"date,Indicator,gdp\n2000Q1,Real GDP,100\n2000Q2,Real GDP,101\n")
    assert [each.name for each in reading.checked()] == ["gdp"]


@pytest.mark.parametrize(
    ("column", "values", "settings", "message"),
    [
        ("indicator", lambda frame: 7, {}, r"your indicator in mine.csv is constant"),
        ("gdp_growth", lambda frame: 0.5, {}, r"GDP growth in mine.csv is constant"),
        ("indicator", lambda frame: 1 - 2 * frame["gdp_growth"], {}, "collinear"),
        ("indicator", lambda frame: frame["indicator"].tail(15), {}, "Only 11 quarters"),
        ("unused", lambda frame: 0, {"estimate": "real_time"}, "once 40 outcomes are known"),
        ("unused", lambda frame: 0, {"indicator": "leverage"}, "No leverage series is loaded"),
        ("unused", lambda frame: 0, {"forecast_from": "1990Q1"}, "from 2006Q1 to 2015Q4"),
        ("unused", lambda frame: 0, {"sample_start": "2014Q1"}, "at least 20 quarters"),
    ],
)
def test_unusable_data_are_refused_with_the_cause(tmp_path, column, values, settings, message):
    file = invented(tmp_path, 40, change=lambda frame: frame.__setitem__(column, values(frame)))
    with pytest.raises(BadInput, match=message):
        history(data=file, **settings)


@pytest.mark.parametrize(
    "settings",
    [{}, {"indicator": "none"}, {"first_window": 120}, {"estimate": "real_time", "forecast_from": "1996Q1"}],
    ids=str,
)
def test_the_page_draws_what_was_computed(settings):
    result = history(**settings, **SHORT)
    comparison = Comparison(GAR, result, history(**SHORT))
    assert not re.search(r"\bnan\b|none%", str(body.whole(comparison, ())))
    fan = DRAWINGS[result.meta["method"]](comparison).sections[0].panels[0]
    line = next(trace for trace in fan.traces if trace["name"].startswith("5% quantile"))
    assert np.array(line["y"], float) == pytest.approx(by_date(result)["q05"].to_numpy(), nan_ok=True)


def test_leverage_foretells_2008_only_with_hindsight(real_data):
    result = history(data=real_data / "downloads", sample_end="2014Q4")
    assert (result.meta["indicator"], result.meta["solver"]["observations"]) == ("leverage", 116)
    assert by_date(result)["q05"]["2007Q4"] == pytest.approx(result.meta["paper"]["q05_full_sample"], abs=0.05)
    assert result.meta["passes_through_outcome"]
    assert result.summary["q05_real_time"] > 0
    assert result.summary["relative_loss_full_sample"] < 1 < result.summary["relative_loss_real_time"]
    assert "rests on hindsight" in result.warnings[0]
    tail = by_date(result)["q05_real_time"]
    assert tail["2007Q4"] > tail["2003Q4"]  # as a remark on the scorecard says

    scorecard = run("gar", "replication", data=real_data / "downloads").tables["scorecard"]
    assert scorecard["ours"].notna().all()
    assert not scorecard["remark"].str.contains("no cause|does not bear").any()


def test_the_data_tab_gives_the_views_own_reason_for_refusing_a_sample():
    sample = {"sample_start": "2010Q1", "sample_end": "2015Q1"}
    with pytest.raises(BadInput, match="Only 17 quarters") as refusal:
        history(**sample)
    assert str(refusal.value) in str(data_tab(GAR, sample, ())[0])


def test_a_series_that_is_only_a_stand_in_raises_no_doubt_about_countries(tmp_path):
    rows = [(quarter, 3 * np.sin(n)) for n, quarter in enumerate(pd.period_range("1990Q1", periods=40, freq="Q"))]
    (tmp_path / "tfp.csv").write_bytes(text_file("date,dtfp", rows))
    request = validate("paul", "history", {}, [tmp_path])
    assert (list(request.dataset.series), request.dataset.warnings) == (["dtfp"], ())
