"""Reading files, choosing between them, and downloading."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import fred_file, invented_balance_sheets, invented_tfp_workbook, mock_publisher

from runrisk.analysis import BadInput
from runrisk.cli import main
from runrisk.data import download
from runrisk.data.dataset import load
from runrisk.data.reader import read


def as_dict(series):
    return {str(quarter): value for quarter, value in series.values.dropna().items()}


@pytest.mark.parametrize(
    "content",
    [
        b"observation_date,GDPC1\n2008-07-01,10.5\n2008-10-01,\n2009-01-01,9\n",
        b"DATE,GDPC1\r\n2008-07-01,10.5\r\n2008-10-01,.\r\n2009-01-01,9\r\n",
        b"sasdate,OTHER,GDPC1\nfactors,0,0\ntransform,5,5\n9/1/2008,1,10.5\n3/1/2009,1,9\n,,\n",
        b"\xef\xbb\xbfdate, GDP \n2009:Q1,9\n2008:Q4,ND\n\n2008:Q3,10.5\n",
        "date,gdp\n2008Q3,10.5\n2009Q1,9".encode("utf-16"),
    ],
)
def test_layouts_read_alike_and_gaps_stay_gaps(content):
    [series] = read("file.csv", content)
    assert as_dict(series) == {"2008Q3": 10.5, "2009Q1": 9}
    assert len(series.values) == 3


@given(st.lists(st.floats(1e-3, 1e9), min_size=1, max_size=40), st.integers(1900, 2050))
def test_numbers_round_trip(values, year):
    [series] = read("file.csv", fred_file("GDPC1", values, f"{year}Q2"))
    assert series.values.tolist() == values
    assert str(series.values.index[0]) == f"{year}Q2"


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("2008Q3,lots", "row 2, column gdp: 'lots' is not a number"),
        ("2008Q3,-2", "row 2, column gdp: gdp must be a level above 0"),
        ("2008Q3,1\nsoon,2", "row 3: 'soon' is not a date"),
        ("2008Q3,1\n2008Q3,2", "row 3: 2008Q3 is also on row 2"),
        ("2008Q3,1,234.5", "row 2: it has 3 cells but the header has 2"),
    ],
)
def test_a_bad_file_is_refused_with_its_row_and_column(rows, message):
    with pytest.raises(BadInput, match=f"mine.csv, {message}"):
        read("mine.csv", f"date,gdp\n{rows}\n".encode())


def test_freds_nominal_gdp_does_not_pass_for_real():
    assert read("GDP.csv", fred_file("GDP", [1, 2, 3])) == ()


def test_the_later_file_wins_then_the_narrower_and_none_is_spliced(tmp_path):
    (tmp_path / "long.csv").write_text("date,gdp\n2000Q1,1\n2000Q2,1\n")
    (tmp_path / "wide.csv").write_text("date,gdp,other\n2000Q2,2,0\n2000Q3,2,0\n")
    (tmp_path / "notes.txt").write_text("Nothing here")
    assert as_dict(load([tmp_path]).series["gdp"]) == {"2000Q2": 2, "2000Q3": 2}
    (tmp_path / "narrow.csv").write_text("date,gdp\n2000Q3,3\n")
    dataset = load([tmp_path])
    assert dataset.series["gdp"].source == "narrow.csv"
    assert "notes.txt" in dataset.notes[0]


def test_the_environment_names_a_folder(tmp_path, monkeypatch):
    (tmp_path / "mine.csv").write_text("date,leverage\n2000Q1,12\n")
    monkeypatch.setenv("RUNRISK_DATA", str(tmp_path))
    series = load().series
    assert as_dict(series["leverage"]) == {"2000Q1": 12}
    assert "embedded" in series["gdp"].source


def test_a_named_file_must_exist_and_hold_a_series(tmp_path):
    with pytest.raises(BadInput, match="cannot be read"):
        load([tmp_path / "other.csv"])
    (tmp_path / "other.csv").write_text("date,rainfall\n2000Q1,12\n")
    with pytest.raises(BadInput, match=r"other\.csv holds no series"):
        load([tmp_path / "other.csv"])


def test_the_proxy_has_the_papers_mean_and_spread(tmp_path):
    for code, content in invented_balance_sheets().items():
        (tmp_path / f"{code}.csv").write_bytes(content)
    window = load([tmp_path]).series["leverage"].values["1985Q1":"2007Q3"]
    assert (window.mean(), window.std()) == pytest.approx((14.4, 1.9))


def test_real_files_and_the_embedded_sample_match_the_tidy_table(real_data):
    tidy = pd.read_csv(real_data / "us_quarterly.csv", index_col="quarter")["1985Q1":"2019Q4"]
    real, embedded = load([real_data / "downloads"]).series, load().series
    pairs = [(real["gdp"], "gdp"), (real["leverage"], "lev_bd_rescaled"), (real["dtfp"], "dtfp")]
    for series, column in *pairs, (embedded["gdp"], "gdp"), (embedded["investment"], "investment"):
        assert series.values["1985Q1":"2019Q4"].to_numpy() == pytest.approx(tidy[column].to_numpy(), rel=1e-4)


def test_fetch_gets_only_what_is_missing(home, monkeypatch, capsys):
    with mock_publisher(invented_balance_sheets() | {"dtfp": invented_tfp_workbook()}) as (address, asked):
        monkeypatch.setattr(download, "FRED", address)
        monkeypatch.setattr(download, "FERNALD", f"{address}?id=dtfp")
        assert main(["data", "fetch"]) == main(["data", "fetch"]) == 0
    assert asked == ["dtfp", *invented_balance_sheets()]
    assert load().series["dtfp"].united_states
    assert "Nothing is missing" in capsys.readouterr().out
    assert np.isfinite(load().series["leverage"].values).all()


@pytest.mark.parametrize(
    ("reply", "message"),
    [
        (503, "status 503"),
        (b"", "not the series"),
        (b"<html>Busy</html>", "not the series"),
        (fred_file("leverage", [9]), "not the series"),
    ],
)
def test_a_bad_download_leaves_the_old_copy(home, monkeypatch, capsys, reply, message):
    old = home / "downloads" / "GDPC1.csv"
    old.parent.mkdir()
    old.write_bytes(fred_file("GDPC1", [1, 2]))
    with mock_publisher({"GDPC1": reply}) as (address, _):
        monkeypatch.setattr(download, "FRED", address)
        assert main(["data", "fetch", "--refresh"]) == 1
    assert message in capsys.readouterr().err
    assert old.read_bytes() == fred_file("GDPC1", [1, 2])


def test_no_network_is_a_sentence(home, monkeypatch, capsys):
    with mock_publisher({}) as (address, _):
        monkeypatch.setattr(download, "FRED", address)
    assert main(["data", "fetch"]) == 1  # the mock has stopped
    assert "could not be reached" in capsys.readouterr().err
