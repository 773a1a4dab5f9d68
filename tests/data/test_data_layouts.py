"""Publishers' layouts, other formats, counted dates, and the options that pick a series."""

import contextlib
import datetime
import gzip
import io
import re
import sys
import zipfile

import numpy as np
import pandas as pd
import pytest
import xlwt
from hypothesis import given, settings
from hypothesis import strategies as st
from support import text_file, workbook

from runrisk.analysis import BadInput
from runrisk.cli import main
from runrisk.data import limits
from runrisk.data.dataset import load
from runrisk.data.reading.choices import Choices, link_value
from runrisk.data.reading.reader import read
from runrisk.data.sources.options import with_options

QUARTERS = pd.period_range("2003Q1", periods=24, freq="Q")
GDP = pd.Series(np.round(7000 * np.exp(np.cumsum(np.random.default_rng(0).normal(0.006, 0.005, 24))), 1), QUARTERS)
OTHER = (GDP / 3).round(1)
STARTS = QUARTERS.start_time


def lines(template, values=GDP):
    return "".join(template.format(q=q, d=q.start_time, n=q.quarter, v=v, o=OTHER[q]) + "\n" for q, v in values.items())


def across(values, separator=","):
    return separator.join(map(str, values))


PLAIN = "date,gdp\n" + lines("{q},{v}")
SDMX = "DATAFLOW,LAST UPDATE,freq,unit,s_adj,na_item,geo,TIME_PERIOD,OBS_VALUE,OBS_FLAG\n" + "".join(
    lines(f"ESTAT:NAMQ(1.0),02/03/10 23:00:00,Q,{unit},SCA,B1GQ,{geo},{{d:%Y}}-Q{{n}},{{v}},", values)
    for unit, geo, values in [("CLV10_MEUR", "DE", GDP), ("CLV10_MEUR", "FR", OTHER), ("CP_MEUR", "DE", 2 * GDP)]
)


@pytest.fixture
def loaded(tmp_path):
    def loaded(content, name="mine.csv", **options):
        (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        [file] = with_options(tmp_path / name, **options)
        return {each.name: each for each in file.read().checked()}

    return loaded


def assert_is(series, expected=GDP):
    pd.testing.assert_series_equal(series.values, expected, check_names=False, rtol=1e-12)


def zipped(**files):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return file.getvalue()


def saved(method, **options):
    file = io.BytesIO()
    getattr(pd.DataFrame({"gdp": GDP.to_numpy()}, STARTS.rename("date")), method)(file, **options)
    return file.getvalue()


def old_workbook(title, values, style="General"):
    book, file = xlwt.Workbook(), io.BytesIO()
    sheet, styles = book.add_sheet("data"), [xlwt.easyxf(num_format_str=each) for each in ("YYYY-MM-DD", style)]
    sheet.write(0, 1, title)
    for row, cells in enumerate(zip(STARTS.date, values, strict=False), start=1):
        for column, cell in enumerate(cells):
            sheet.write(row, column, cell, styles[column])
    book.save(file)
    return file.getvalue()


def edited(book, entry, old, new):
    with zipfile.ZipFile(io.BytesIO(book)) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    assert re.search(old, parts[entry])
    return zipped(**parts | {entry: re.sub(old, new, parts[entry])})


ROWS = [["date", "gdp"], *zip(STARTS.date, GDP, strict=True)]
UNAIDED = {
    "ONS": lambda: "Title,Output\nCDID,ABMI\nRelease date,02-03-2010\nNext release,4 June 2010\n"
        "2003,29000\n" + lines("{d:%Y} Q{n},{v}"),
    "ABS": lambda: workbook(Data1=[
        [None, *["Gross domestic product: Chain volume measures ;"] * 3],
        ["Series Type", "Trend", "Original", "Seasonally Adjusted"],
        ["Frequency", *["Quarter"] * 3], ["Series Start", *[datetime.date(2003, 3, 1)] * 3], ["No. Obs", 24, 24, 24],
        ["Series ID", "A1X", "A2X", "A3X"], *zip(STARTS.date, OTHER, OTHER, GDP, strict=True)]),
    "INSEE": lambda: "Libellé;Produit intérieur brut en volume;Codes\nidBank;0105;\nPériode;;\n"
        + lines("{d:%Y}-T{n};{v};A"),
    "FRED's add-in": lambda: "UNRATE,,GDPC1,\nq,Quarterly,q,Quarterly\n"
        "1900-01-01,2003 to 2008,1900-01-01,2003 to 2008\n"
        "date,value,date,value\n" + lines("{d:%m.%d.%Y},{o},{d:%m.%d.%Y},{v}"),
    "ECB": lambda: "DATE,TIME PERIOD,Output (MNA.Q.Y.DE.W2.S1.S1.B.B1GQ._Z._Z._Z.EUR.LR.N)\n" + lines("{d:%F},{q},{v}"),
    "OECD": lambda: "REF_AREA,TRANSACTION,PRICE_BASE,TRANSFORMATION,TIME_PERIOD,OBS_VALUE\n"
        + lines("DEU,B1GQ,LR,N,{q},{v}"),
    "ALFRED": lambda: "observation_date,GDPC1_20090130,GDPC1_20100129\n" + lines("{d:%F},{o},{v}"),
    "Bundesbank": lambda: ";BBNZ1.Q.DE.Y.H.0000.A\n;Bruttoinlandsprodukt / preisbereinigt\nDezimalstellen;2\n"
        "Stand vom;23.05.2024 08:00:12 Uhr\n" + lines("{q};{v}").replace(".", ","),
    "World Bank": lambda: f"Series,{across(f'{q} [YR{q}]' for q in QUARTERS)}\ngdp,{across(GDP)}",
    "Haver's codes": lambda: "date,gdp@usecon,gdph@usecon\n" + lines("{q},{o},{v}"),
    "Haver": lambda: "date,gdp,gdph\n" + lines("{q},{o},{v}"),
    "tidy": lambda: "date,variable,value\n" + lines("{q},gdp,{v}\n{q},rainfall,{o}"),
    "across": lambda: f"Prices,Chained (2017) dollars\nEstimates,{across(QUARTERS)}\nImports,{across(OTHER)}\n"
        f"Gross domestic product at market prices,{across(GDP)}\nSource: the office",
    "across, in two rows": lambda: f"Line,,{across(q.year if q.quarter == 1 else '' for q in QUARTERS)}\n"
        f",,{across(f'Q{q.quarter}' for q in QUARTERS)}\n1,gdp,{across(GDP)}",
    "across, labelled last": lambda: f"{across(QUARTERS)},name\n{across(GDP)},gdp\n{across(OTHER)},imports",
    "a million empty rows": lambda: PLAIN + ",\n" * 1_040_000,
    "gzip": lambda: gzip.compress(PLAIN.encode("utf-16")),
    "zip": lambda: zipped(**{"about.txt": "Read me", "data/mine.csv": PLAIN, "__MACOSX/._mine.csv": b"\0"}),
    "xls": lambda: old_workbook("gdp", GDP),
    "Stata": lambda: saved("to_stata", convert_dates={"date": "tq"}),
    "Stata 14": lambda: saved("to_stata", version=118),
    "parquet": lambda: saved("to_parquet"),
    "many sheets": lambda: workbook(**{f"notes{index}": [["none"]] for index in range(55)}, data=ROWS),
    "an empty fill": lambda: edited(workbook(data=ROWS), "xl/styles.xml", rb"<fill>.*?</fill>", b"<fill/>"),
    "200301": lambda: "date,gdp\n" + lines("{d:%Y}0{n},{v}"),
    "the quarter as a month": lambda: "date,gdp\n" + lines("{d:%Y}-0{n}-01,{v}"),
    "day and month exchanged": lambda: "date,gdp\n" + lines("{d:%Y-%d-%m},{v}"),
    "year first": lambda: "date,gdp\n" + lines("{d:%y/%m/%d},{v}"),
    "year given once": lambda: ",gdp\n" + re.sub(r"\d{4} (Q[2-4])", r"\1", lines("{d:%Y} Q{n},{v}")),
    "year given once, in a column": lambda: ",,gdp\n" + re.sub(r"\d{4}(,Q[2-4])", r"\1", lines("{d:%Y},Q{n},{v}")),
    **{
        f"midnight in {zone}": lambda zone=zone: text_file(
            "date,gdp", zip(STARTS.tz_localize(zone).tz_convert("UTC").strftime("%FT%TZ"), GDP, strict=True))
        for zone in ("Europe/Berlin", "Europe/London", "Asia/Tokyo", "America/New_York")
    },
    "Stata's quarters": lambda: text_file("date,gdp", zip(range(172, 196), GDP, strict=True)),
    "seconds": lambda: text_file("date,gdp", zip(STARTS.as_unit("s").asi8, GDP, strict=True)),
}  # fmt: skip


@pytest.mark.parametrize("layout", UNAIDED)
def test_layouts_that_need_no_option(layout, loaded):
    assert_is(loaded(UNAIDED[layout]())["gdp"])


@pytest.mark.parametrize("epoch", ["1899-12-30", "1960-01-01", "1970-01-01"])
@pytest.mark.parametrize("end", ["start", "end"])
@pytest.mark.parametrize(("first", "count"), [("1959Q1", 240), ("1985Q1", 120), ("2003Q1", 28)])
def test_day_numbers_from_any_epoch(epoch, end, first, count, loaded):
    quarters = pd.period_range(first, periods=count, freq="Q")
    numbers = (quarters.to_timestamp(how=end) - pd.Timestamp(epoch)).days
    gdp = loaded(text_file("date,gdp", zip(numbers, range(100, 999), strict=False)))["gdp"]
    assert gdp.values.index.equals(quarters)
    assert any("day numbers" in each for each in gdp.cautions) == (epoch != "1899-12-30")


def test_a_counter_is_no_date_unless_the_person_says_so(loaded):
    content = text_file("time,gdp", enumerate(GDP, start=1))
    with pytest.raises(BadInput, match="--dates stata_quarters"):
        loaded(content)
    assert str(loaded(content, dates="stata_quarters")["gdp"].values.index[0]) == "1960Q2"


def test_a_long_file_names_what_tells_its_series_apart_and_takes_a_choice(loaded):
    with pytest.raises(BadInput, match=r"unit \(CLV10_MEUR, CP_MEUR\); geo \(DE, FR\).*--where unit=CLV10_MEUR"):
        loaded(SDMX, column="OBS_VALUE=gdp")
    gdp = loaded(SDMX, where={"geo": "de", "unit": "CLV10_MEUR"})["gdp"]
    assert_is(gdp)
    assert gdp.abroad and not gdp.cautions
    assert_is(loaded(SDMX, where="geo=FR")["gdp"], OTHER)
    with pytest.raises(BadInput, match="holds no series that runrisk knows"):
        loaded(SDMX, where="unit=CP_MEUR")
    assert "current prices" in loaded(SDMX, where="unit=CP_MEUR", column="OBS_VALUE=gdp")["gdp"].cautions[0]
    with pytest.raises(BadInput, match="no row has 'IT' in geo, which holds DE, FR"):
        loaded(SDMX, where="geo=IT")
    with pytest.raises(BadInput, match="--where names 'land'"):
        loaded(SDMX, where="land=DE")


def test_countries_that_share_no_date_are_not_spliced_in_silence(loaded):
    content = "date,country,gdp\n" + lines("{q},A,{v}", GDP[:12]) + lines("{q},B,{v}", GDP[12:])
    assert "differ in country (A, B)" in loaded(content)["gdp"].cautions[0]


def test_a_countrys_number_can_tell_series_apart(loaded):
    with pytest.raises(BadInput, match=r"differ in ifs \(132, 134\)"):
        loaded("ifs,date,gdp\n" + lines("134,{q},{v}\n132,{q},{o}"))


def test_eurostats_workbook_says_above_the_table_what_its_countries_measure(loaded):
    def sheet(item):
        top = [["Dataset:", "GDP and main components"], ["Unit", None, "Chain linked volumes"], ["Item", None, item]]
        flagged = [cell for value in GDP for cell in (value, "p")]
        dates = [cell for quarter in QUARTERS for cell in (str(quarter), None)]
        return [*top, ["TIME", *dates], ["GEO (Labels)"], ["Germany", *flagged], ["France", *flagged]]

    book = workbook(a=sheet("Gross capital formation"), b=sheet("Gross domestic product at market prices"))
    with pytest.raises(BadInput, match=r"sheet b holds several series, which differ in GEO"):
        loaded(book)
    gdp = loaded(book, where="geo=Germany")["gdp"]
    assert_is(gdp)
    assert gdp.abroad


def test_eurostats_bulk_layout(loaded):
    flagged = (f"{value} p" for value in GDP)
    rows = [["freq,unit,na_item,geo\\TIME_PERIOD", *QUARTERS], ["Q,CLV10_MEUR,B1GQ,DE", *flagged]]
    content = "\n".join(across(row, "\t") for row in [*rows, ["Q,CLV10_MEUR,B1GQ,FR", ": c", *OTHER[1:]]])
    with pytest.raises(BadInput, match=r"differ in geo \(DE, FR\)"):
        loaded(content)
    assert_is(loaded(content, where="geo=DE")["gdp"])
    assert_is(loaded(content, column="Q,CLV10_MEUR,B1GQ,FR=gdp")["gdp"], OTHER[1:])


LONG_TITLE = "An index of strain in the markets of Alandia, all segments, 2015=100 (ZZ.Q.STRAIN)"


@pytest.mark.parametrize("name", [LONG_TITLE, "zz.q.strain", "ZSTRAIN", "c3"])
def test_a_column_is_named_by_title_code_or_position(name, loaded):
    top = f'Title,Other,"{LONG_TITLE}"\nPublication date,02-Mar-2010,02-Mar-2010\nSeries ID,ZO,ZSTRAIN\n'
    assert_is(loaded(top + lines("{d:%d-%b-%Y},{o},{v}"), column=f"{name}=indicator")["indicator"])


def test_vintages_have_dates_both_ways(loaded):
    content = ",2009-05-15,2009-08-14,2009-11-13,2010-02-12\n" + lines("{d:%Y-%m},{o},{o},{o},{v}")
    assert_is(loaded(content, column="2010-02-12=gdp")["gdp"])


def test_the_nfcis_leverage_is_not_ours(loaded):
    assert list(loaded("Friday_of_Week,NFCI,Risk,Credit,Leverage\n" + lines("{q},-0.4,1,1,2.5"))) == ["nfci"]
    assert list(loaded("date,nfci,leverage\n" + lines("{q},-0.4,12"))) == ["nfci", "leverage"]


def test_a_guess_never_stops_a_file_that_names_a_series(loaded):
    assert list(loaded("date,nfci,rgdp\n" + lines("{q},0.1,-{v}"))) == ["nfci"]
    assert list(loaded("date,nfci,ABMI,YBEZ\n" + lines("{q},0.1,{v},{o}"))) == ["nfci"]


def test_pointing_to_the_first_date(loaded):
    content = "released,quarter of,output\n" + lines("2010-03-02,{q},{v}")
    with pytest.raises(BadInput, match="holds several series"):
        loaded(content, column="output=gdp")
    assert_is(loaded(content, column="output=gdp", first_date="B2")["gdp"])
    reading = read("mine.csv", content.encode(), Choices.from_link("v1.first_date-r2c2.c3-gdp"))
    assert (reading.grid.first_date, reading.grid.rows[1].cells[1]) == ((2, 2), "2003Q1")
    undated = read("mine.csv", b"a,b\nx,1\ny,2\nz,3")
    assert "--first-date" in undated.problem and len(undated.grid.rows) == 4


def test_one_sheet_of_several(loaded):
    book = workbook(Germany=ROWS, France=[ROWS[0], *zip(STARTS.date, OTHER, strict=True)])
    assert_is(loaded(book, sheet="france")["gdp"], OTHER)
    with pytest.raises(BadInput, match="its sheets are Germany, France"):
        loaded(book, sheet="Italy")


def test_a_column_option_is_for_one_file_and_a_second_copy_is_reported(tmp_path, capsys):
    for name, template in {"output.csv": "{q},{v}", "spread.csv": "{q},{o}"}.items():
        (tmp_path / name).write_text("TIME_PERIOD,OBS_VALUE\n" + lines(template))
    assert main(["data", "show", str(tmp_path), "--column", "OBS_VALUE=gdp"]) == 2
    assert "as in --column output.csv:OBS_VALUE=gdp" in capsys.readouterr().err
    series = load(with_options(tmp_path, column=["output.csv:OBS_VALUE=gdp", "spread:OBS_VALUE=indicator"])).series
    assert_is(series["gdp"])
    assert_is(series["indicator"], OTHER)
    both = load(with_options(tmp_path, column=["output:c2=gdp", "spread:c2=gdp"]))
    assert "output.csv also holds gdp, with other values, and was passed over for spread.csv" in both.warnings[-1]


@pytest.mark.parametrize(
    "index",
    [
        QUARTERS,
        QUARTERS.astype(str),
        STARTS,
        STARTS.date,
        QUARTERS.end_time,
        STARTS.tz_localize("Asia/Tokyo"),
        STARTS.tz_localize("Europe/Paris").tz_convert("UTC"),
        (QUARTERS.asfreq("M", "end") - 1).asfreq("Q-NOV"),
        QUARTERS.year + (QUARTERS.quarter - 1) / 4,
        pd.MultiIndex.from_arrays([QUARTERS.year, QUARTERS.quarter], names=["year", "quarter"]),
    ],
)
def test_pandas_objects_with_any_usual_index(index):
    series = pd.Series(GDP.to_numpy(), index)
    for data, options in [
        (series.rename("gdp"), {}),
        ({"gdp": series}, {}),
        (series, {"column": "gdp"}),
        ([series.to_frame("BIP")], {"column": {"BIP": "gdp"}}),
    ]:
        gdp = load(with_options(data, country="other", **options)).series["gdp"]
        assert_is(gdp)
        assert gdp.abroad


def test_a_long_frame_and_what_is_no_data():
    assert_is(load(with_options(pd.read_csv(io.StringIO(SDMX)), where={"geo": "FR"})).series["gdp"], OTHER)
    with pytest.raises(BadInput, match="not ndarray"):
        with_options([GDP.to_numpy()])
    with pytest.raises(BadInput, match="country must be one of us, other"):
        with_options(GDP, country="Spain")


def test_an_old_workbooks_percent_format_counts(loaded):
    assert loaded(old_workbook("gdp_growth", [-0.02], "0.0%"))["gdp"].growth["2003Q1"] == pytest.approx(-2)


def test_what_cannot_be_read_is_named(loaded, monkeypatch):
    parquet = saved("to_parquet") + b" "
    monkeypatch.setitem(sys.modules, "pyarrow.parquet", None)
    for content, message in [
        (parquet, "pip install pyarrow"),
        (b"MATLAB 5.0 MAT-file\0", "is a MATLAB file"),
        (gzip.compress(PLAIN.encode())[:-30], "is damaged"),
        (saved("to_stata")[:-100], "is a Stata file that cannot be read"),
        (zipped(**{"paper.pdf": "%PDF"}), "an archive with no table"),
        ("Country,2001,2002,2003,2004\nAlandia,1,2,3,4", "the values are annual"),
    ]:
        with pytest.raises(BadInput, match=message):
            loaded(content)


def test_one_far_cell_does_not_make_room_for_a_whole_sheet():
    book = edited(workbook(data=ROWS), "xl/worksheets/sheet1.xml", rb'r="B25"', b'r="ALL1048576"')
    with pytest.raises(limits.TooLarge, match="cells"):
        read("far.xlsx", book)


@given(st.text("aZ09 ._-%,é日", min_size=1))
def test_any_value_passes_through_a_link(value):
    assert Choices.from_link(f"v1.wc7-{link_value(value)}").where == (("c7", value),)


@settings(max_examples=120)
@given(
    layout=st.sampled_from(["ONS", "FRED's add-in", "tidy", "across", "across, in two rows", "Stata's quarters"]),
    link=st.sampled_from(
        ["", ".c2-gdp", ".wc2-gdp", ".first_date-r2c2", ".first_date-r1c1.r2-gdp", ".dates-stata_months"]
    ),
    edits=st.lists(st.tuples(st.integers(0, 300), st.text('09Q,;."-/ \n', max_size=3)), max_size=5),
)
def test_a_mangled_layout_is_read_or_refused_but_never_crashes(layout, link, edits):
    text = UNAIDED[layout]()
    text = text if isinstance(text, str) else text.decode()
    for at, inserted in edits:
        text = text[:at] + inserted + text[at + 1 :]
    with contextlib.suppress(BadInput):
        read("mine.csv", text.encode(), Choices.from_link("v1" + link)).checked()


REAL = {
    "3610010401-noSymbol-chained2017dollars.csv": {},
    "BBKRT.Q.DE.Y.A.AG1.CA010.A.I.csv": {"column": "2025-08-22=gdp"},
    "BP.xlsx": {},
    "CTG bis_dp_search_export_20250925-143239.xlsx": {"column": "OBS_VALUE=indicator"},
    "ECB Data Portal_20251125214629.csv": {"column": "c9=indicator"},
    "FRB_Z1.xlsx": {"column": "FA144104005.Q=indicator"},
    "OECD.ECO.MAD,DSD_EO_114@DF_EO_114,1.0+EA17.GAP.csv": {"column": "OBS_VALUE=indicator"},
    "estat_irt_lt_mcby_m.tsv": {"column": "M,MCBY,DE=indicator"},
    "f1-data.csv": {"column": "FIRMMCRTD=indicator"},
    "gaku-jg2522.csv": {"column": "c2=gdp"},
    "hertie_GDP.csv": {},
    "iris_fred-quarterly.csv": {},
    "namq_10_gdp_1_Data.csv": {"where": "GEO=Belgium"},
    "us_macro_quarterly.xlsx": {},
}


@pytest.mark.parametrize("name", REAL)
def test_publishers_own_files(name, real_data):
    right = pd.read_csv(real_data / "publishers" / "INDEX.csv", index_col=0).loc[name]
    [series] = with_options(real_data / "publishers" / name, **REAL[name])[0].read().checked()
    assert series.values[right["date"]] == pytest.approx(right["right_value"], rel=1e-6)
