"""Files as people save them read as clean ones do, and faulty ones are refused with their row and column."""

import contextlib
import csv
import datetime
import gzip
import io
import re
import zipfile

import numpy as np
import openpyxl
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support import fred_file, invented_tfp_workbook, text_file, workbook

from runrisk.analysis import BadInput
from runrisk.data import limits
from runrisk.data.reading.choices import Choices
from runrisk.data.reading.reader import read

CLEAN = "date,gdp,leverage\n2008Q3,1234.5,14.5\n2008Q4,,15.25\n2009Q1,987.25,13\n"
EXPECTED = {
    "gdp": {"2008Q3": 1234.5, "2009Q1": 987.25},
    "leverage": {"2008Q3": 14.5, "2008Q4": 15.25, "2009Q1": 13},
}


def series_of(content, link="v1", name="mine.csv"):
    content = content.encode() if isinstance(content, str) else content
    return {each.name: each for each in read(name, content, Choices.from_link(link)).checked()}


def values_of(*arguments, **options):
    found = series_of(*arguments, **options)
    return {name: each.values.dropna().rename(str).to_dict() for name, each in found.items()}


TEXTS = {
    "clean": CLEAN,
    "tabs": CLEAN.replace(",", "\t"),
    "bars": CLEAN.replace(",", "|"),
    "aligned with spaces": CLEAN.replace(",,", ",.,").replace(",", "    "),
    "semicolons": CLEAN.replace(",", ";"),
    "decimal commas": CLEAN.replace(",", ";").replace(".", ","),
    "declared separator": "sep=;\n" + CLEAN.replace(",", ";"),
    "Windows line ends": CLEAN.replace("\n", "\r\n"),
    "old Mac line ends": CLEAN.replace("\n", "\r"),
    "thousands with commas": CLEAN.replace("1234.5", '"1,234.5"'),
    "thousands with points": CLEAN.replace(",", ";").replace(".", ",").replace("1234", "1.234"),
    "thousands with spaces": CLEAN.replace("1234", "1\u202f234"),
    "thousands with apostrophes": CLEAN.replace("1234", "1'234"),
    "full-width digits": CLEAN.replace("1234.5", "１２３４．５"),
    "currency signs": CLEAN.replace("1234.5", "$1234.5"),
    "titles and notes": f"National accounts, 2009\nDate:,2009-06-01\n\n{CLEAN}Source: the bank, 2009\n1) Provisional\n",
    "a summary": f"{CLEAN}Mean,1110.9,14.25\n\n2008:3-2009:1,1,2\n",
    "a row of units": CLEAN.replace("leverage\n", "leverage\n,billions,ratio\n"),
    "blank rows": CLEAN.replace("\n", "\n,,\n\n"),
    "a repeated header": CLEAN.replace("2009Q1", "date,gdp,leverage\n2009Q1"),
    "units and a repeated header": CLEAN.replace("2008Q3", ",bn,ratio\n2008Q3").replace("2009", CLEAN[:18] + "2009"),
    "year and period": CLEAN.replace("Q", ",Q").replace("date", "Year,Period"),
    "side by side": "date,gdp,,Date,leverage\n2008Q3,1234.5,,2009Q1,13\n2009Q1,987.25,,2008Q4,15.25\n,,,2008Q3,14.5",
    "case and spaces": CLEAN.replace("date,gdp,leverage", ' DATE , GDP , " Leverage"'),
    "newest first": "\n".join([CLEAN.split()[0], *CLEAN.split()[:0:-1]]),
    "an agreeing duplicate": CLEAN + "2008Q3,1234.5,\n",
    "an untitled date column": CLEAN.removeprefix("date"),
    "row numbers first": "\n".join(f"{index or ''},{line}" for index, line in enumerate(CLEAN.split())),
    "year and quarter": CLEAN.replace("Q", ",").replace("date", "Year,Quarter"),
    "years beside quarters": CLEAN.replace("2008Q3", "2007,5000,14\n2008,5100,14\n2008Q3"),
    **{f"missing as {mark}": CLEAN.replace(",,", f",{mark},") for mark in (".", "NA", "#N/A", "ND", "n/a", "..", ":")},
}  # fmt: skip


@pytest.mark.parametrize("form", TEXTS)
def test_text_as_people_save_it(form):
    assert values_of(TEXTS[form]) == EXPECTED
    assert series_of(TEXTS[form])["gdp"].gaps == 1


@pytest.mark.parametrize(
    ("encoding", "title"),
    [
        *((encoding, "Größe") for encoding in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252")),
        ("cp1251", "Валовой внутренний продукт"),
    ],
)
def test_encodings(encoding, title):
    content = CLEAN.replace("gdp", title).encode(encoding)
    assert read("mine.csv", content).columns[0].title == title
    assert values_of(content, "v1.c2-gdp") == EXPECTED


DATES = {
    **{form: lambda day, form=form: form.format(y=day.year, q=day.quarter) for form in (
        "{y}Q{q}", "{y}:Q{q}", "{y}-Q{q}", "{y} q{q}", "Q{q} {y}", "{q}Q{y}", "T{q} {y}", "{y}:{q}", "{y}.{q}",
        "{y}{q}",
    )},
    **{form: lambda day, form=form: day.strftime(form) for form in (
        "%YM%m", "%Y-%m", "%Y%m", "%Y-%m-%d", "%Y-%m-%d 00:00:00", "%Y/%m/%d", "%Y%m%d", "%m/%d/%Y", "%d/%m/%Y",
        "%d.%m.%Y", "%m/%d/%y", "%b %Y", "%b-%y", "%d-%b-%Y", "%B %d, %Y", "%d%b%Y",
    )},
    "US, at the quarter's end": lambda day: (day + pd.offsets.QuarterEnd()).strftime("%m/%d/%Y"),
    "European, at the quarter's end": lambda day: (day + pd.offsets.QuarterEnd()).strftime("%d/%m/%Y"),
    "Excel's numbers": lambda day: str((day - pd.Timestamp("1899-12-30")).days),
    "fractions of a year": lambda day: f"{day.year + (day.quarter - 1) / 4:g}",
}  # fmt: skip


@pytest.mark.parametrize("form", DATES)
def test_dates_as_people_write_them(form):
    quarters = pd.period_range("1999Q2", periods=7, freq="Q")
    rows = [(f'"{DATES[form](quarter.start_time)}"', 100 + index) for index, quarter in enumerate(quarters)]
    assert values_of(text_file("date,gdp", rows))["gdp"] == {str(each): 100 + i for i, each in enumerate(quarters)}


@settings(max_examples=150)
@given(
    values=st.lists(st.none() | st.integers(1, 10**11), min_size=6, max_size=30).filter(
        lambda values: None not in values[:2]
    ),
    start=st.integers(0, 200),
    dates=st.sampled_from(sorted(DATES)),
    separator=st.sampled_from(",;\t"),
    marks=st.sampled_from([("", "."), (",", "."), ("", ","), (".", ","), ("\u00a0", ",")]),
    missing=st.sampled_from(["", ".", "NA", "#N/A", "ND"]),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "cp1252"]),
    backwards=st.booleans(),
    titled=st.booleans(),
)
def test_any_mixture_of_forms_round_trips(values, start, dates, separator, marks, missing, encoding, backwards, titled):
    quarters = pd.period_range(pd.Period("1960Q1") + start, periods=len(values), freq="Q")
    local = str.maketrans({",": marks[0], ".": marks[1]})
    cells = [missing if value is None else f"{value / 100:,.2f}".translate(local) for value in values]
    rows = [[DATES[dates](quarter.start_time), cell] for quarter, cell in zip(quarters, cells, strict=True)]
    above, below = ([["Comptes trimestriels, données"], []], [[], ["Source: Insee"]]) if titled else ([], [])
    file = io.StringIO()
    csv.writer(file, delimiter=separator).writerows([*above, ["Date", "GDP "], *rows[:: 1 - 2 * backwards], *below])
    expected = {str(quarter): value / 100 for quarter, value in zip(quarters, values, strict=True) if value}
    assert values_of(file.getvalue().encode(encoding))["gdp"] == expected


@settings(max_examples=15)
@given(st.lists(st.floats(1e-3, 1e9), min_size=1, max_size=20), st.integers(1900, 2050))
def test_numbers_round_trip_through_text_and_workbooks(values, year):
    assert series_of(fred_file("GDPC1", values, f"{year}Q2"))["gdp"].values.tolist() == values
    days = pd.period_range(f"{year}Q2", periods=len(values), freq="Q").start_time.date
    found = series_of(workbook(data=[["date", "gdp"], *zip(days, values, strict=True)]))["gdp"].values
    assert (str(found.index[0]), found.tolist()) == (f"{year}Q2", pytest.approx(values, rel=1e-14))


@settings(max_examples=300)
@given(st.lists(st.tuples(st.integers(0, len(CLEAN)), st.text('09Q,;."-/e%\n ', max_size=3)), max_size=4))
def test_a_mangled_file_is_read_or_refused_but_never_crashes(edits):
    text = CLEAN
    for at, inserted in edits:
        text = text[:at] + inserted + text[at + 1 :]
    with contextlib.suppress(BadInput):
        series_of(text)


@pytest.mark.parametrize(
    ("content", "name"),
    [
        ("observation_date,GDPC1\n2008-07-01,10.5\n2008-10-01,\n2009-01-01,9\n", "gdp"),
        ("DATE,GDPC1\n2008-07-01,10.5\n2008-10-01,.\n2009-01-01,9\n", "gdp"),
        ("DATE,VALUE\n2008-07-01,10.5\n2008-10-01,.\n2009-01-01,9\n", "gdp"),
        ("sasdate,OTHER,GDPC1\nfactors,0,0\ntransform,5,5\n9/1/2008,1,10.5\n3/1/2009,1,9\n,,\n", "gdp"),
        ("date,FL664090005.Q\n2008:Q3,10.50\n2008:Q4,ND\n2009:Q1,9.00\n", "bd_assets"),
        ("Description,Assets\nMultiplier:,1000000\nTime Period,FL664090005.Q\n2008Q3,10.5\n2009Q1,9", "bd_assets"),
        (f"yyyyq,intermediary_capital_ratio\n20083,{1 / 10.5}\n20091,{1 / 9}\n", "market_leverage"),
    ],
)  # fmt: skip
def test_publishers_layouts(content, name):
    assert values_of(content, name="GDPC1 (2).csv")[name] == pytest.approx({"2008Q3": 10.5, "2009Q1": 9})
    assert series_of(content, name="GDPC1 (2).csv")[name].united_states


def test_fernalds_layout():
    tfp = series_of(invented_tfp_workbook())["dtfp"]
    assert tfp.values.tolist() == pytest.approx(np.random.default_rng(0).normal(1, 3, 180))
    assert (str(tfp.values.index[-1]), tfp.united_states) == ("2024Q4", True)


def test_a_workbook_with_a_cover_an_offset_table_and_a_sheet_for_each_series():
    days = [datetime.datetime(2008, 9, 30), datetime.date(2008, 12, 31), 39903]
    content = workbook(
        cover=[["Read me"], ["Updated", datetime.date(2009, 6, 1)]],
        output=[["Output"], [], [None, "Date", "GDP"], *zip([None] * 3, days, [1234.5, "#N/A", "987,25"], strict=True)],
        banks=[["quarter", "leverage"], *EXPECTED["leverage"].items()],
        Annual=[["year", "gdp"], [2007, 1], [2008, 2], [2009, 3]],
    )
    assert values_of(content) == EXPECTED
    assert list(values_of(content, "v1.s3c2-none")) == ["gdp"]


def test_a_workbooks_percent_format_counts():
    book, file = openpyxl.Workbook(), io.BytesIO()
    book.active.append(["date", "gdp_growth"])
    book.active.append(["2008Q4", -0.02])
    book.active["B2"].number_format = "0.0%"
    book.save(file)
    assert series_of(file.getvalue())["gdp"].growth["2008Q4"] == pytest.approx(-2)


@pytest.mark.parametrize(
    ("form", "write"),
    [
        ("growth", lambda ratio: 100 * np.log(ratio)),
        ("log_annualised", lambda ratio: 400 * np.log(ratio)),
        ("percent", lambda ratio: f"{100 * (ratio - 1)}%"),
        ("annualised", lambda ratio: 100 * (ratio**4 - 1)),
    ],
)
def test_growth_rates_give_levels_and_a_gap_costs_only_its_own_quarter(form, write):
    rows = [("2008Q1", write(1.02)), ("2008Q2", write(0.5 / 0.51)), ("2008Q3", ""), ("2008Q4", write(1.01))]
    gdp = series_of(text_file("date,BIP", rows), f"v1.c2-gdp-{form}")["gdp"]
    assert gdp.values[:"2008Q3"].tolist() == pytest.approx([100, 102, 100, np.nan], nan_ok=True)
    assert gdp.growth["2008Q4"] == pytest.approx(100 * np.log(1.01))
    assert any("growth is missing in 2008Q3" in caution for caution in gdp.cautions)


def test_levels_logs_and_monthly_growth():
    assert values_of("date,tfp\n2008Q1,100\n2008Q2,101")["dtfp"] == {"2008Q2": pytest.approx(400 * np.log(1.01))}
    assert values_of("date,y\n2008Q1,2", "v1.c2-gdp-log")["gdp"] == {"2008Q1": pytest.approx(np.e**2)}
    monthly = text_file("date,gdp_growth", [(f"2008M{month}", 1) for month in range(1, 7)])
    assert series_of(monthly)["gdp"].growth["2008Q2"] == pytest.approx(3)
    assert values_of("date,gdp_growth,gdp\n2008Q1,1,50")["gdp"] == {"2008Q1": 50}


def test_months_are_averaged_or_taken_at_the_end_and_incomplete_quarters_are_not_guessed():
    rows = [(f"2008M{month:02}", *[10 + month if month != 5 else ""] * 2) for month in range(1, 12)]
    found = series_of(text_file("date,indpro,leverage", rows))
    assert found["indpro"].values.tolist() == pytest.approx([12, np.nan, 18], nan_ok=True)
    assert found["leverage"].values.tolist() == [13, 16, 19]
    assert "2008Q4 dropped as incomplete" in found["leverage"].how


@pytest.mark.parametrize("step", ["B", "D", "W-FRI"])
@pytest.mark.parametrize(("end", "quarters"), [("2008-09-30", 3), ("2008-09-24", 2), ("2008-11-14", 3)])
def test_days_and_weeks(step, end, quarters):
    rows = [(day.date(), day.month, day.month) for day in pd.date_range("2007-11-20", end, freq=step)]
    found = series_of(text_file("date,nfci,leverage", [(*row[:2], row[2] + 1) for row in rows]))
    assert found["nfci"].values.tolist() == [2, 5, 8][:quarters]
    assert found["leverage"].values.tolist() == [13, 4, 7, 10][: quarters + 1]


def test_a_quarterly_column_in_a_monthly_file():
    rows = [(f"2008-{month:02}-01", month if month % 3 == 1 else "", month) for month in range(1, 10)]
    found = series_of(text_file("date,gdp,indpro", rows))
    assert (found["gdp"].values.tolist(), found["indpro"].values.tolist()) == ([1, 4, 7], [2, 5, 8])


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("date,gdp\n2008Q3,lots", ", row 2, column gdp: 'lots' is not a number"),
        ("date,gdp\n2008Q3,12¹", ", row 2, column gdp: '12¹' is not a number"),
        ("Title\n\ndate,gdp\n2008Q3,1\n2008Q4,0", ", row 5, column gdp: '0' cannot be gdp, which must be above 0"),
        ("date,leverage\n2008Q3,1.0", ", row 2, column leverage: '1.0' cannot be leverage, which must be above 1"),
        ("date,gdp\n2008Q3,1.5%", ", row 2, column gdp: '1.5%' is a percentage"),
        ("date,gdp_growth\n2008Q3,15000", ", row 2, column gdp_growth: '15000' is too large for a growth rate"),
        ("date,gdp\n2008Q3,1\nsoon,2", ", row 3, column date: 'soon' is not a date"),
        ("date,gdp\n2008Q5,1\n2009Q1,2", ", row 2, column date: '2008Q5' is not a date"),
        ("date,gdp\n2008Q3,1\n\n2008Q4p,2", ", row 4, column date: '2008Q4p' is not a date"),
        ("date,gdp\n2008Q3,1\n,2\n2009Q1,2", ", row 3, column date: there are numbers but no date"),
        ("date,gdp\n2008Q3,1\n14250,2\n2009Q1,2", ", row 3, column date: '14250' is not a date"),
        ("date,gdp\n2008-02-30,1", ", row 2, column date: '2008-02-30' is not a date"),
        ("date,gdp\n2008Q3,1\n2008Q4;2\n2009Q1,3", ", row 3, column date: '2008Q4;2' is not a date"),
        ("date,gdp\n2008Q3,1\nperiod,exports\n2009Q1,2", ", row 3, column date: 'period' is not a date"),
        ("date,gdp\n2008Q3,1\n2008Q3,2", ", row 3, column gdp: 2008Q3 is '2' here but '1' on row 2"),
        ("date,gdp\n01/04/2008,1\n01/07/2008,2", ", row 2, column date: '01/04/2008' could be day/month or month/day"),
        ("date,gdp\n31/03/2008,1\n06/30/2008,2\n30/09/2008,2", ", row 3, column date: '06/30/2008' and '31/03/2008'"),
        ("date,gdp\nQ4 44,1\nQ1 45,2", ", row 3, column date: the century of 'Q1 45' is unclear"),
        ("date;gdp\n2008Q3;1.234", ", row 2, column gdp: '1.234' could be 1.234 or 1234"),
        ("date;gdp\n2008Q3;1,5\n2008Q4;1.6\n2009Q1;1,7", ", row 3, column gdp: '1.6' does not fit the decimal comma"),
        ("date,gdp\n2008Q3,1,234.5", ", row 2: it has 3 cells but row 1 has 2"),
        ('date,gdp,note\n2008Q3,1,"new\n2008Q4,2,', ", row 2: a quotation mark is not closed"),
        ("year,gdp\n2006,1\n2007,2\n2008,3", ", column gdp: the values are annual"),
        ("date,gdp\n2008-01,1\n2008-02,2", ", column gdp: the monthly values are too few"),
        ("date,gdp\n2008Q3,NA", ", column gdp: there are no values"),
        ("date,gdp,GDPC1\n2008Q3,1,2", ": columns gdp (c2) and GDPC1 (c3) both hold gdp"),
        ("series,2008Q1,2008Q2,2008Q3,2008Q4\ngdp,1,2,x,4", ", row 2, column 4: 'x' is not a number"),
        ("observation_date,GDP\n2008-01-01,1", " holds no series that runrisk knows among its columns (GDP) (FRED's"),
        ("date,gdp\n", " has no dated rows"),
        ("", " is empty"),
        ("<!DOCTYPE html><p>Busy", " is a web page"),
        (b"\xd0\xcf\x11\xe0", " is damaged, has a password"),
        (b"PK\x03\x04 cut short", " is damaged"),
        (workbook(data=[["date", "gdp"], ["2008Q3", "#DIV/0!"]]), ", sheet data, row 2, column gdp: '#DIV/0!' is not"),
    ],
)
def test_a_faulty_file_is_refused_with_its_place_and_cause(content, message):
    with pytest.raises(BadInput, match=re.escape("mine.csv" + message)):
        series_of(content)


def test_a_choice_settles_what_the_file_cannot():
    content = "date;gdp\n01/04/2008;1.234\n"
    assert values_of(content, "v1.dates-dmy.decimal-comma") == {"gdp": {"2008Q2": 1234}}
    assert values_of(content, "v1.dates-mdy.decimal-point") == {"gdp": {"2008Q1": 1.234}}
    assert values_of("date;gdp;other\n2008Q1;1.234;0,5") == {"gdp": {"2008Q1": 1234}}  # as another column does
    assert values_of("2008Q1,5\n2008Q2,6", "v1.c2-gdp") == {"gdp": {"2008Q1": 5, "2008Q2": 6}}  # with no header


@pytest.mark.parametrize(
    ("title", "values", "caution"),
    [
        ("gdp", [100, 101], "only 2 of the 20 quarters"),
        ("gdp", [1.5, 2.1, 0.9, 1.7] * 6, "may be growth rates"),
        ("gdp", [*range(100, 120), 120_000], "jumps by a factor of 1.01e+03 in 1985Q1"),
        ("gdp", 9 + np.arange(24) / 150, "may be a logarithm"),
        ("gdp", [95, 100, 101, 106] * 6, "follows the seasons"),
        ("gdp_growth", [0.005, 0.007, -0.002] * 8, "may be fractions"),
    ],
)
def test_what_can_be_read_but_looks_wrong_carries_a_caution(title, values, caution):
    [found] = series_of(fred_file(title, values))["gdp"].cautions
    assert caution in found


@pytest.mark.parametrize("written", ["-1.5", "−1.5", "(1.5)", "1.5-", "-15e-1"])
def test_minus_signs(written):
    assert values_of(f"date,nfci\n2008Q1,{written}") == {"nfci": {"2008Q1": -1.5}}


def test_other_dates_among_the_values_are_pointed_out():
    leverage = series_of("date,gdp,released,leverage\n2008Q1,5,2008-06-30,12")["leverage"]
    assert str(leverage.values.index[0]) == "2008Q1"
    assert "column released: these look like dates too" in leverage.cautions[0]


def test_a_short_row_is_read_with_a_caution():
    assert "row 3: it has 2 cells" in series_of("date,gdp,leverage\n2008Q1,5,12\n2008Q2,6")["gdp"].cautions[0]


def zipped(name, content):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr("[Content_Types].xml", "")
        archive.writestr(name, content)
    return file.getvalue()


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: b"x" * (limits.FILE_BYTES + 1), "is more than the limit of 20 MB"),
        (lambda: b"date,gdp\n" + b"2008Q1,1\n" * limits.ROWS, "100,000 rows"),
        (lambda: b"date,gdp\n2008Q1" + b",1" * limits.COLUMNS, "2,000 columns"),
        (lambda: (b"2008Q1" + b"," * 1000 + b"\n") * 3000, "3,000,000 cells"),
        (lambda: zipped("xl/sharedStrings.xml", bytes(limits.UNPACKED_BYTES + 1)), "unpacks to more than"),
        (lambda: gzip.compress(b"2008Q1,1\n" * 6_000_000, 1), "unpacks to more than"),
        (lambda: workbook(wide=[[1] * (limits.COLUMNS + 1)]), "2,000 columns"),
    ],
)
def test_limits(make, message):
    with pytest.raises(limits.TooLarge, match=message):
        read("big", make())
