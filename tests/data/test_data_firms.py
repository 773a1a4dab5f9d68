"""Sector leverage from firms, on panels small enough to sum by hand; and the Macrohistory panel."""

import gzip
import io

import numpy as np
import pandas as pd
import pytest
from support import text_file

from runrisk.analysis import BadInput
from runrisk.cli import main
from runrisk.data import limits
from runrisk.data.dataset import load
from runrisk.data.reading.reader import read
from runrisk.data.sources.options import with_options
from runrisk.data.sources.paths import read_paths

BOOKS = """GVKEY,LPERMCO,datadate,indfmt,curcdq,tic,atq,ltq,prccq,cshoq,sic
001,11,20080229,INDL,USD,GS,100,95,2,5,6211
001,11,20080531,INDL,USD,GS,130,122,2,5,6211
001,11,20080531,FS,USD,GS,999,1,2,5,6211
002,12,20080331,INDL,USD,AXP,50,40,3,10,6141
002,12,20080630,INDL,USD,AXP,50,52,3,10,6141
003,13,20080331,INDL,USD,JPM,200,180,4,10,6020
003,13,20080630,INDL,USD,JPM,200,,4,10,6020
004,14,20080331,INDL,CAD,RY,300,280,4,10,6211
"""


def recipes(tmp_path, files, **options):
    for name, content in files.items():
        (tmp_path / name).write_text(content)
    readings = read_paths(with_options(tmp_path, **options)).readings
    assert all(each.checked() is not None for each in readings)
    return {column.title: column for reading in readings for column in reading.columns}


def values(column):
    return column.firms["value"].rename(str).to_dict()


@pytest.mark.parametrize("text", [BOOKS, BOOKS.replace(",", ";"), BOOKS.lower(), f"Export\n\n{BOOKS}Source: WRDS\n"])
def test_ratios_of_sums_over_the_firms_present(text, tmp_path):
    found = recipes(tmp_path, {"books.csv": text})
    assert values(found["rottner"]) == pytest.approx({"2008Q1": 150 / 15, "2008Q2": 180 / 6})  # negative equity counts
    assert found["rottner"].firms["largest"].iloc[0] == "GS 67%, AXP 33%"
    assert values(found["gsib_market"]) == pytest.approx({"2008Q1": 1 + 275 / 50, "2008Q2": 1 + 122 / 10})
    assert found["gsib_market"].firms["firms"].tolist() == [2, 1]
    assert any(
        "over 10% of the sector's assets in 2008Q2 (67%)" in each for each in found["gsib_market"].series.cautions
    )
    leverage = load([tmp_path]).series["leverage"]
    assert (leverage.values.tolist(), leverage.united_states, leverage.proxy) == ([10, 30], True, "")


MONTHS = pd.date_range("2008-02-29", periods=7, freq="ME").date
PRICES = {
    "CRSP": text_file("PERMNO,PERMCO,date,PRC,SHROUT", [(no, 11, day, -2, 2500) for day in MONTHS for no in (1, 2)]),
    "newer CRSP": text_file("permno,permco,mthcaldt,mthcap", [(1, 11, day, 10_000) for day in MONTHS]),
    "Compustat": text_file(
        "gvkey,iid,datadate,prccm,cshom,tpci",
        [
            (1, *row)
            for day in MONTHS
            for row in [("01", day, 2, 5e6 * (day.month > 3) or "", 0), ("02", day, 9, 9e6, 1)]
        ],
    ),
}


@pytest.mark.parametrize("vendor", PRICES)
def test_monthly_prices_in_another_file_are_joined(vendor, tmp_path):
    dealers = recipes(tmp_path, {"books.csv": BOOKS, "prices.csv": PRICES[vendor].decode()})["dealers_market"]
    # Linear from February to May, then carried for two months and no more.
    assert dealers.series.monthly.tolist() == pytest.approx(1 + np.array([95, 104, 113, 122, 122, 122]) / 10)
    assert dealers.series.values.tolist() == pytest.approx([11.4, 13.2])


def test_ones_own_firms_and_recipe(tmp_path, capsys):
    found = recipes(tmp_path, {"books.csv": BOOKS}, where="tic=gs,jpm,XX", column="all_book=leverage")
    assert found["rottner"].series is None
    assert found["all_book"].series.values.tolist() == pytest.approx([300 / 25, 130 / 8])
    assert "no firm has the ticker 'XX'" in found["all_book"].series.cautions[0]
    assert main(["data", "show", str(tmp_path), "--firms"]) == 0
    table = pd.read_csv(io.StringIO(capsys.readouterr().out), index_col=["recipe", "date"])
    assert table.loc["rottner", "firms"].tolist() == [2, 2]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (BOOKS.replace("130", "lots"), "row 3, column atq: 'lots' is not a number"),
        (BOOKS.replace("20080630", "2008063"), "row 6, column datadate: '2008063' is not a date"),
        (BOOKS.replace("atq,ltq", "at,lt").replace("prccq", "x"), "use Fundamentals Quarterly"),
        (BOOKS.replace("sic", "x").replace("tic", "y"), "--column all_book=leverage"),
        (PRICES["CRSP"].decode(), "share prices but no balance sheets"),
    ],
)
def test_a_faulty_export_is_refused_with_its_cause(content, message):
    with pytest.raises(BadInput, match=message):
        read("firms.csv", content.encode()).checked()


def test_an_export_may_have_more_rows_than_another_file(monkeypatch):
    monkeypatch.setattr(limits, "ROWS", 3)
    monkeypatch.setattr(limits, "UNPACKED_BYTES", 100)
    assert read("large.csv.gz", gzip.compress(BOOKS.encode())).checked()
    monkeypatch.setattr(limits, "FIRM_ROWS", 3)
    with pytest.raises(limits.TooLarge, match="3 rows"):
        read("larger.csv", BOOKS.encode())


@pytest.mark.parametrize(
    ("group", "tickers"), [("gsib", ""), ("depository", "BAC,BK,C,COF,JPM,PNC,STT,USB,WFC"), ("dealers", "GS,LEH,MS")]
)
def test_the_public_panel_gives_the_reference_ratios(group, tickers, real_data):
    reference = pd.read_csv(real_data / "research" / "sector_leverage_2002_2019.csv", index_col=0)
    [file] = with_options(
        real_data / "research" / "us_large_financials_panel.csv", where=[f"tic={tickers}"] * bool(tickers)
    )
    found = {column.title: column.firms.rename(str) for column in file.read().columns}
    for measure in "market", "assets_over_market", "book":
        table = found[f"{'all' if tickers else group}_{measure}"].loc[reference.index]
        assert table["value"].tolist() == pytest.approx(reference[f"{group}_{measure}"].tolist(), abs=6e-5)
        assert table["firms"].tolist() == reference[f"{group}_firms"].tolist()


def test_the_macrohistory_database_is_a_panel(tmp_path):
    (tmp_path / "jst.csv").write_text(
        "year;iso;gdp;crisisJST;tloans;cpi;rgdppc\n1907;USA;9;1;2,5;;3\n1907;GBR;9;0;2;1;3\n"
    )
    dataset = load([tmp_path])
    assert "embedded" in dataset.series["gdp"].source
    assert dataset.only(["macrohistory"]).panels["macrohistory"].frame["tloans"].tolist() == [2.5, 2]
    assert dataset.only(["gdp"]).panels == {}
    assert dataset.fingerprint() != load().fingerprint()
