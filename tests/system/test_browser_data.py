"""The Data tab, in Chromium, against a real server."""

import math
import sys
from pathlib import Path
from urllib.parse import urlparse

import pytest
from browsing import SERVE, open_tab, serious_violations, settle, type_in
from playwright.sync_api import expect
from support import (
    invented_balance_sheets,
    invented_country,
    invented_tfp_workbook,
    make_home,
    mock_publisher,
    serving,
    text_file,
)

from runrisk.analysis import run

CLEAN = text_file("date,gdp,leverage", invented_country())
DATA_TAB = "/?view=data&particles=500"


@pytest.fixture(scope="module")
def site(browser, tmp_path_factory):
    """Its publisher fails twice before it sends TFP."""
    home = make_home(tmp_path_factory.mktemp("home"))
    with (
        mock_publisher(invented_balance_sheets() | {"dtfp": [503, 503, invented_tfp_workbook()]}) as (publisher, _),
        serving([sys.executable, "-c", SERVE, publisher, "{port}"], home) as (address, _),
    ):
        yield address


def upload(page, files):
    with page.expect_file_chooser() as chooser:
        page.get_by_role("button", name="Choose files").click()
    chooser.value.set_files([{"name": name, "mimeType": "text/csv", "buffer": data} for name, data in files.items()])


def choose(page, label, option):
    page.get_by_label(label, exact=True).select_option(label=option)
    settle(page)


def run_probabilities(page):
    return page.locator(".js-plotly-plot").first.evaluate("plot => plot.data.at(-1).y")


def test_a_semicolon_file_gives_the_clean_ones_run_probabilities_to_a_colleague_too(page, browser, site, tmp_path):
    german = CLEAN.decode().replace(",", ";").replace(".", ",").replace("\n", "\r\n")
    files = {"clean.csv": CLEAN, "größe.csv": f"Volkswirtschaft\r\n\r\n{german}Quelle: Schätzung".encode("cp1252")}
    (tmp_path / "clean.csv").write_bytes(CLEAN)
    expected = run("rottner", "history", data=tmp_path, particles=500).tables["history"]["run_probability"].tolist()
    assert max(expected) > 0.1
    page.goto(site + DATA_TAB)
    for name, content in files.items():
        upload(page, {name: content})
        expect(page.locator("[data-series=leverage]")).to_contain_text(name)
        open_tab(page, "history")
        assert run_probabilities(page) == expected
        expect(page.get_by_text("US recession")).to_have_count(0)
        link = page.url
        open_tab(page, "data")
        page.get_by_role("button", name=f"Remove {name}").click()
        expect(page.locator("[data-series=gdp]")).to_contain_text("embedded sample")

    with browser.new_context() as context:
        colleague = context.new_page()
        colleague.goto(link)
        settle(colleague)
        assert run_probabilities(colleague) == expected


def test_columns_are_assigned_and_every_choice_is_in_the_link(page, site):
    rows = [(date, f"{(-1) ** index * 0.4 + 0.1 * (index % 7):.1f}", 2 * float(leverage))
            for index, (date, _, leverage) in enumerate(invented_country())]  # fmt: skip
    name, title = "=1+1<img src=x>.csv", "<b>BIP</b>"
    page.goto(site + DATA_TAB)
    upload(page, {name: text_file(f"Quartal,{title},leverage", rows)})
    expect(page.locator(".upload h3")).to_have_text(name)
    choose(page, f"Series in {title}", "Real GDP")
    expect(page.get_by_role("alert")).to_contain_text(f"row 3, column {title}: '-0.3' cannot be gdp")
    page.get_by_label(f"Form of {title}").focus()
    choose(page, f"Form of {title}", "growth, % on the period before")
    expect(page.get_by_label(f"Form of {title}")).to_be_focused()
    expect(page.locator(".warning", has_text="far from the model's")).to_be_visible()
    choose(page, "Country", "Another country")
    page.get_by_text("Yes", exact=True).click()
    type_in(page, "sample_start", "2003Q1")
    settle(page, rescale_leverage="yes", sample_start="2003Q1")

    page.reload()
    settle(page)
    expect(page.get_by_label(f"Form of {title}")).to_have_value("gdp-percent")
    expect(page.locator("[data-series=leverage]")).to_contain_text("scaled to the paper's mean")
    expect(page.locator("#needs")).to_contain_text("Lacks real investment")
    expect(page.locator("#offer")).to_be_hidden()  # US series are not offered to another country
    assert page.locator("#body img, #body b").count() == 0
    with page.expect_download() as download:
        page.get_by_role("button", name="Download Real GDP as CSV").click()
    saved = Path(download.value.path()).read_text(encoding="utf-8-sig")
    assert "Outside the sample,2000Q4,100" in saved
    assert "=" not in saved

    page.set_viewport_size({"width": 380, "height": 800})
    page.wait_for_function("document.documentElement.scrollWidth <= 380")
    page.set_viewport_size({"width": 1440, "height": 900})
    page.get_by_role("button", name="Reset").click()
    settle(page, sample_start=None)
    assert "c2-gdp-percent.country-other" in urlparse(page.url).query


def test_bad_files_are_explained_and_cost_nothing_that_was_loaded(browser, site):
    with browser.new_context() as context:  # the `page` fixture would count the refusal as an error
        page = context.new_page()
        page.goto(site + DATA_TAB)
        upload(page, {"clean.csv": CLEAN, "letter.txt": b"Dear colleague", "bad.csv": b"date,gdp\n2030Q1,lots"})
        expect(page.locator("#upload-status")).to_contain_text("letter.txt holds no table")
        expect(page.get_by_role("alert")).to_contain_text("bad.csv, row 2, column gdp: 'lots' is not a number")
        expect(page.locator("[data-series=gdp]")).to_contain_text("clean.csv")


def test_the_tab_offers_what_is_lacking_and_a_dropped_file_is_not_silently_paired_with_it(page, site):
    page.goto(site + DATA_TAB)
    page.get_by_role("button", name="Download them from FRED and the San Francisco Fed").click()
    expect(page.locator("#download-status")).to_contain_text("status 503")
    page.get_by_role("button", name="Download it from the San Francisco Fed").click()
    expect(page.locator("#offer")).to_be_hidden()
    expect(page.locator("#needs .lacking")).to_have_text(["Lacks market leverage"])  # which has no download

    gdp = text_file("date,gdp", [row[:2] for row in invented_country()]).decode()
    transfer = page.evaluate_handle(
        "text => { const held = new DataTransfer(); held.items.add(new File([text], 'own.csv')); return held; }", gdp
    )
    page.dispatch_event("#drop", "drop", {"dataTransfer": transfer})
    expect(page.locator(".upload h3")).to_have_text("own.csv")
    open_tab(page, "history")
    expect(page.locator(".warning").first).to_contain_text("Countries may be mixed")


def test_a_two_country_file_goes_from_the_drop_zone_to_a_run_probability(page, site, tmp_path):
    rows = [
        ("ESTAT:NAMQ_10_GDP(1.0)", "CLV10_MEUR", "SCA", "B1GQ", geo, date.replace("Q", "-Q"), float(gdp) ** power)
        for geo, power in (("DE", 0.5), ("FR", 1))
        for date, gdp, _ in invented_country()
    ]
    page.goto(site + DATA_TAB)
    upload(page, {"namq.csv": text_file("DATAFLOW,unit,s_adj,na_item,geo,TIME_PERIOD,OBS_VALUE", rows)})
    expect(page.get_by_role("alert")).to_contain_text("differ in geo (DE, FR); choose one below.")
    settle(page)
    assert serious_violations(page) == []
    choose(page, "geo", "FR")
    expect(page.locator("[data-series=gdp]")).to_contain_text("namq.csv")
    open_tab(page, "history")
    expect(page.locator(".warning", has_text="The calibration is American")).to_be_visible()
    (tmp_path / "fr.csv").write_bytes(text_file("date,gdp", [row[:2] for row in invented_country()]))
    expected = run("rottner", "history", data=tmp_path, particles=500, observe="gdp").tables["history"]
    drawn = page.locator(".js-plotly-plot").evaluate_all(
        "plots => plots.flatMap(plot => plot.data.map(each => each.y))"
    )
    assert any(expected[name].tolist() in drawn for name in ("run_probability", "run_weight"))


def test_pointing_at_the_dates_and_the_series_and_taking_the_form_offered(page, site):
    rows = [("2011-03-02", date, f"{100 * math.log(float(gdp)):.4f}") for date, gdp, _ in invented_country()]
    page.goto(site + DATA_TAB)
    upload(page, {"odd.csv": text_file("released,for,output", rows)})
    page.get_by_label("A click marks").select_option(label="the first date")
    page.locator("[data-row='2'] td").nth(1).click()
    expect(page.locator(".upload-grid thead .dates")).to_have_text("BDates")
    settle(page)
    page.locator(".upload-grid td[tabindex='0']").focus()
    page.keyboard.press("ArrowRight")
    page.keyboard.press("Enter")
    expect(page.locator(".upload-grid thead .series")).to_have_text("CReal GDP")
    page.get_by_role("button", name="Read as 100 × natural log of the level").click()
    expect(page.locator("[data-series=gdp]")).to_contain_text("100 × natural log")
    assert "v1.first_date-r2c2.c3-gdp-log100" in page.url


def test_a_firm_file_shows_its_firms_and_can_be_narrowed(page, site):
    firms = [(1, "GS", 300, 280), (2, "MS", 100, 95)]
    rows = [(key, date, *rest, 6211) for key, *rest in firms for date, _, _ in invented_country()]
    page.goto(site + DATA_TAB)
    upload(page, {"firms.csv": text_file("gvkey,datadate,tic,atq,ltq,sic", rows)})
    expect(page.locator(".firm-list")).to_contain_text("GS 75%, MS 25%")
    expect(page.locator(".firm-charts .js-plotly-plot")).to_have_count(2)
    page.get_by_label("Keep only these tickers").fill("ms, c")
    page.keyboard.press("Enter")
    expect(page.locator(".firm-list")).to_contain_text("MS 100%")
