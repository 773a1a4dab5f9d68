"""Choosing between files, leverage, countries, the real files, and `runrisk data show`."""

import io

import numpy as np
import pandas as pd
import pytest
from support import fred_file, invented_balance_sheets, invented_country, text_file

from runrisk.analysis import BadInput, run
from runrisk.analysis.service.request import validate
from runrisk.cli import main
from runrisk.data.dataset import load
from runrisk.data.reading.choices import Choices
from runrisk.data.reading.reader import read
from runrisk.data.sources.paths import Chosen, read_file


def as_dict(series):
    return series.values.dropna().rename(str).to_dict()


def write_balance_sheets(folder):
    folder.mkdir(exist_ok=True)
    for code, content in invented_balance_sheets().items():
        (folder / f"{code}.csv").write_bytes(content)


def write_country(path, *titles):
    """The invented country's GDP, leverage, or both."""
    rows = [[row[0], *(row[1 + (title == "leverage")] for title in titles)] for row in invented_country()]
    path.write_bytes(text_file(",".join(["date", *titles]), rows))
    return path


def test_the_later_file_wins_then_the_narrower_and_none_is_spliced(tmp_path):
    (tmp_path / "long.csv").write_text("date,gdp\n2000Q1,1\n2000Q2,1\n")
    (tmp_path / "wide.csv").write_text("date,gdp,other\n2000Q2,2,0\n2000Q3,2,0\n")
    (tmp_path / "notes.txt").write_text("Nothing here")
    assert as_dict(load([tmp_path]).series["gdp"]) == {"2000Q2": 2, "2000Q3": 2}
    (tmp_path / "narrow.csv").write_text("date,gdp\n2000Q3,3\n")
    dataset = load([tmp_path])
    assert dataset.series["gdp"].source == "narrow.csv"
    assert "notes.txt" in dataset.notes[-1]
    assert load([tmp_path], [read("upload.csv", b"date,gdp\n1990Q1,4")]).series["gdp"].source == "upload.csv"


def test_the_environment_names_a_folder(tmp_path, monkeypatch):
    (tmp_path / "mine.csv").write_text("date,leverage\n2000Q1,12\n")
    monkeypatch.setenv("RUNRISK_DATA", str(tmp_path))
    series = load().series
    assert as_dict(series["leverage"]) == {"2000Q1": 12}
    assert "embedded" in series["gdp"].source


def test_the_embedded_sample_has_unbroken_credited_us_months_for_the_empirical_models(home):
    dataset = load()
    for name, publisher in {"indpro": "Board", "core_cpi": "BLS", "gs2": "Board", "nfci": "Chicago"}.items():
        series = dataset.series[name]
        assert series.united_states and publisher in series.source
        assert series.monthly["1977-01":"2021-12"].count() == 45 * 12
    assert dataset.notes == ()


def test_a_named_file_must_exist_and_hold_a_series_and_a_faulty_one_is_not_skipped(tmp_path):
    with pytest.raises(BadInput, match="cannot be read"):
        load([tmp_path / "other.csv"])
    (tmp_path / "other.csv").write_text("date,rainfall\n2000Q1,12\n")
    with pytest.raises(BadInput, match=r"other\.csv holds no series"):
        load([tmp_path / "other.csv"])
    (tmp_path / "mine.csv").write_text("when,gdp\nspring,12\n")
    with pytest.raises(BadInput, match=r"mine\.csv, row 2, column when"):
        load([tmp_path])


def test_the_proxy_has_the_papers_mean_and_spread_unless_it_is_left_alone(tmp_path):
    write_balance_sheets(tmp_path)
    window = load([tmp_path]).series["leverage"].values["1985Q1":"2007Q3"]
    assert (window.mean(), window.std()) == pytest.approx((14.4, 1.9))
    raw = load([tmp_path], rescale="no").series["leverage"]
    assert raw.values.to_numpy() == pytest.approx(25 + 8 * np.sin(np.arange(180) / 9))
    assert "far from the model's" in raw.cautions[0]


def test_ones_own_leverage_is_rescaled_on_request_even_outside_the_papers_window(tmp_path):
    (tmp_path / "banks.csv").write_bytes(fred_file("leverage", np.linspace(20, 40, 30), "2010Q1"))
    plain, scaled = (
        validate("rottner", "history", given, [tmp_path]).dataset.series["leverage"]
        for given in ({}, {"rescale_leverage": "yes"})
    )
    assert plain.values.mean() == pytest.approx(30)
    assert (scaled.values.mean(), scaled.values.std()) == pytest.approx((14.4, 1.9))
    assert "2010Q1–2017Q2" in scaled.proxy


def test_leverage_that_cannot_be_made_stops_only_the_views_that_read_it(tmp_path):
    (tmp_path / "mine.csv").write_text("date,bd_assets,bd_liabilities\n2000Q1,10,9000\n")
    validate("rottner", "history", {"observe": "gdp"}, [tmp_path])
    with pytest.raises(BadInput, match="must share their dates and units"):
        validate("rottner", "history", {}, [tmp_path])


def test_us_series_are_never_silently_paired_with_a_persons_own(home, tmp_path):
    write_balance_sheets(home / "downloads")
    path = str(write_country(tmp_path / "mine.csv", "gdp"))
    unstated, american, foreign = (
        validate("rottner", "history", {}, [Chosen(path, Choices(country))]).dataset for country in ("", "us", "other")
    )
    assert "Countries may be mixed: US leverage" in unstated.warnings[0]
    assert (american.warnings, american.series["gdp"].united_states) == ((), True)
    assert list(foreign.series) == ["gdp"]
    assert "US leverage series is not paired" in foreign.warnings[0]
    with pytest.raises(BadInput, match="US investment series is not paired"):
        validate("gkp", "history", {}, [Chosen(path, Choices("other"))])


def test_a_us_indicator_does_not_make_the_gdp_beside_it_american():
    series = read("mine.csv", b"date,gdp,GS2\n2000Q1,5,5").checked()
    assert [each.united_states for each in series] == [False, True]
    assert read("de.csv", fred_file("CLVMNACSCAB1GQDE", [1, 2])).series[0].abroad


def test_growth_rates_are_filtered_as_levels_are_and_gaps_are_skipped(tmp_path):
    table = pd.read_csv(write_country(tmp_path / "levels.csv", "gdp", "leverage"), index_col=0)
    table.loc["2005Q1", ["gdp", "leverage"]] = np.nan
    table.to_csv(tmp_path / "levels.csv")
    table.assign(gdp_growth=100 * np.log(table.pop("gdp")).diff()).to_csv(tmp_path / "growth.csv")
    levels, growth = (
        run("rottner", "history", data=tmp_path / name, particles=500) for name in ("levels.csv", "growth.csv")
    )
    pd.testing.assert_frame_equal(levels.tables["history"], growth.tables["history"])
    gap = levels.tables["history"].set_index("date").loc["2005Q1"]
    assert gap[["output_growth_observed", "leverage_observed"]].isna().all()
    assert np.isfinite(gap["run_probability"])
    assert (levels.meta["recessions"], levels.meta["data"]["gdp"]["country"]) == ([], "not stated")


def test_show_says_how_a_file_was_read_and_takes_choices(tmp_path, capsys):
    path = tmp_path / "land.csv"
    path.write_text("Datum;BIP;=cmd\x1b[2J\n01/04/2008;1,5;0\n01/07/2008;-2,0;0\n")
    assert main(["data", "show", str(path)]) == 2
    assert "among its columns (BIP, =cmd [2J)" in capsys.readouterr().err
    words = ["data", "show", str(path), "--column", "bip=gdp:percent", "--dates", "dmy"]
    assert main(words) == 0
    assert "gdp (Real GDP) from column BIP: 2008Q1–2008Q3" in capsys.readouterr().out
    assert main([*words, "--format", "csv"]) == 0
    assert pd.read_csv(io.StringIO(capsys.readouterr().out))["gdp"].tolist() == pytest.approx([100, 101.5, 99.47])
    for column, message in ("PIB=gdp", "no data file has such"), ("BIP=gnp", "no series 'gnp'"), ("BIP", "takes TITLE"):
        assert main([*words, "--column", column]) == 2
        assert message in capsys.readouterr().err


def test_show_alone_lists_what_is_in_use_and_what_is_lacking(home, capsys):
    assert main(["data", "show"]) == 0
    printed = capsys.readouterr().out
    assert "gdp: embedded sample" in printed
    assert "rottner filter lacks leverage" in printed


def test_every_real_file_loads_without_a_doubt(real_data):
    for path in (real_data / "downloads").iterdir():
        series = read_file(path).checked()
        assert series, path
        assert all(each.united_states and not each.cautions for each in series), path
    assert load([real_data / "downloads"]).notes == ()


def test_real_files_and_the_embedded_sample_match_the_tidy_tables(real_data):
    names = {"lev_bd_rescaled": "leverage", "lev_market_hkm": "market_leverage", "recession_share": "recession"}
    real, compared = load([real_data / "downloads"]).series, set()
    for file, part in ("us_quarterly.csv", "values"), ("us_monthly.csv", "monthly"):
        tidy = pd.read_csv(real_data / file, index_col=0).rename(columns=names)
        for name, series in [*real.items(), *load().series.items()]:
            if name in tidy and getattr(series, part) is not None:
                # The tidy tables take later vintages of GDP from 2020, and of market leverage from 2013.
                last = {"gdp": "2020", "investment": "2020", "market_leverage": "2013"}.get(name, "2025")
                expected = tidy[name]["1985" : "2022" if name == "gs2" and "embedded" in series.source else last]
                found = getattr(series, part).rename(str).reindex(expected.index)
                tolerance = 0.005 if name == "baa_10y" else 1e-5  # FRED-QD rounds it
                if name == "nfci" and "embedded" in series.source:
                    tolerance = 0.05  # each vintage revises all of it
                assert found.tolist() == pytest.approx(expected.tolist(), rel=1e-4, abs=tolerance, nan_ok=True), name
                compared.add(name)
    assert len(compared) == len(real) - 2  # finance companies are not in the tidy tables
