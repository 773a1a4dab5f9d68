"""The monitor, and its test of the readings against past recessions."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import invented_country, text_file

from runrisk.analysis import run
from runrisk.analysis.catalogue import MODELS
from runrisk.analysis.result import Result
from runrisk.analysis.service import compute
from runrisk.analysis.service.request import validate
from runrisk.analysis.views.risk.backtest import LEAST_HISTORY, Record, real_time_percentiles, record
from runrisk.components.figures import draw
from runrisk.components.figures.parts.comparison import Comparison


@given(st.lists(st.floats(0, 5), min_size=LEAST_HISTORY + 2, max_size=40), st.data())
def test_a_percentile_never_looks_ahead(values, data):
    cut = data.draw(st.integers(1, len(values)))
    whole, part = real_time_percentiles(np.array(values)), real_time_percentiles(np.array(values[:cut]))
    assert np.array_equal(whole[:cut], part, equal_nan=True)
    assert np.isnan(whole[:LEAST_HISTORY]).all() and ((whole >= 0) & (whole <= 100))[LEAST_HISTORY:].all()


def test_alarms_are_counted_as_by_hand():
    ranks, recession = np.zeros(60), np.zeros(60, dtype=bool)
    recession[20:23] = recession[40:42] = True
    ranks[:4] = np.nan
    ranks[[11, 12, 21, 25, 55]] = 90  # too early, just in time, during, false, and too recent to judge
    assert record(ranks, recession) == Record(
        judged=43, before_recession=16, alarms=3, false_alarms=2, recessions=2, warned=1
    )


def test_each_reading_is_that_of_its_own_tab():
    result = run("gkp", "monitor")
    table, latest = result.tables["monitor"].set_index("date"), result.tables["latest"].set_index("model")
    assert set(table) == set(latest.index) == {"rottner", "gkp", "paul", "poeschl", "rsvar", "gar"}
    assert result.warnings == result.meta.get("footnotes", [])
    for name, view, column in ("gkp", "filter", "run_probability_mean"), ("gar", "history", "q05_real_time"):
        own = run(name, view).tables["history"].set_index("date")[column]
        assert table[name][own.index].to_numpy() == pytest.approx(own.to_numpy(), nan_ok=True)
        assert latest.loc[name, "change"] == pytest.approx(own.iloc[-1] - own.iloc[-5])
    quantiles = table["gar"].dropna()
    assert latest.loc["gar", "percentile"] == pytest.approx(100 * (quantiles > quantiles.iloc[-1]).mean(), abs=1)

    # Carrying the VAR's filter past its sample changes nothing within it: the mean lies near the median.
    monthly = run("rsvar", "history").tables["history"].set_index("date")["filtered_probability"]
    assert table.loc["2008Q4", "rsvar"] == pytest.approx(monthly["2008-12"], abs=3)
    assert monthly.index[-1] < latest.loc["rsvar", "data_to"] < latest.loc["gkp", "data_to"]

    before = result.tables["before"].query("event == 'crisis' and model == 'gkp'").set_index("lead")["value"]
    assert before[[8, 4, 1]].tolist() == table.loc[["2006Q4", "2007Q4", "2008Q3"], "gkp"].tolist()
    assert [name for name, each in result.meta["readings"].items() if not each["hindsight"]] == ["gar"]
    assert "out of date" in str(draw(Comparison(MODELS["gkp"], result)).sections[0].panels[0].layout)


def test_abroad_it_fills_in_and_does_without_the_models_that_lack_data(tmp_path, monkeypatch):
    (tmp_path / "mine.csv").write_bytes(text_file("date,CLVMNACSCAB1GQDE", [row[:2] for row in invented_country(60)]))
    previews, store = [], compute.store()
    put = store.put

    def watching(key, value, *more, **named):
        if key.endswith("/preview"):
            previews.append(Result.from_json(value))
        return put(key, value, *more, **named)

    monkeypatch.setattr(store, "put", watching)
    monkeypatch.setattr(compute, "store", lambda: store)
    result = Result.from_json(compute.answer(validate("gkp", "monitor", {}, [tmp_path])))
    assert "not loaded" in result.meta["readings"]["rsvar"]["absent"]
    assert "rsvar" not in result.tables["monitor"]
    assert result.meta["recession_rule"] == "Two or more falling quarters"
    assert [len(each.tables["latest"]) for each in previews[:3]] == [1, 2, 3]
    for each in previews[0], result:
        assert "nan" not in draw(Comparison(MODELS["gkp"], each)).finding.split()
