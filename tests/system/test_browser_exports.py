"""What a person can take away from the page: images, tables, workbooks and reports."""

import openpyxl
import pandas as pd
import pytest
from browsing import figure_pairs, figures, settle
from playwright.sync_api import expect

from runrisk.analysis import run

SCENARIO = {"leverage_tax": 0.25, "quarters": 50_000}
LINK = "leverage_tax=0.25&quarters=50000"


def saved(page, button, menu=None):
    if menu:
        page.locator("summary", has_text=menu).click()
    with page.expect_download(timeout=120_000) as download:
        page.get_by_role("button", name=button).click()
    return download.value.path().rename(download.value.path().with_name(download.value.suggested_filename))


def test_a_chart_downloads_as_images_that_name_their_source_and_as_its_own_numbers(page, site):
    page.goto(f"{site}/?view=events&{LINK}")
    settle(page)
    png, svg, csv = (saved(page, f"Download Leverage as {kind}") for kind in ("PNG", "SVG", "CSV"))
    assert [each.name for each in (png, svg, csv)] == [f"rottner-events-leverage.{k}" for k in ("png", "svg", "csv")]
    assert png.read_bytes().startswith(b"\x89PNG")
    for words in "leverage tax 0.25% a year", "Source: runrisk", "Rottner", "assets / equity", "Quarters from the run":
        assert words in svg.read_text(encoding="utf-8")
    series = pd.read_csv(csv).groupby("series")["assets / equity"].agg(list)
    taxed, untaxed = (
        run("rottner", "events", **SCENARIO | {"leverage_tax": tax}).tables["window"] for tax in (0.25, 0)
    )
    assert series["Leverage tax 0.25%"] == pytest.approx(taxed["leverage"].tolist())
    assert series["90% band, upper"] == pytest.approx(taxed["leverage_p95"].tolist())
    assert series["Baseline (0%)"] == pytest.approx(untaxed["leverage"].tolist())


def test_a_tab_downloads_as_a_workbook_and_a_table_as_latex(page, site):
    page.goto(f"{site}/?view=moments&part=statistics&{LINK}")
    settle(page)
    result = run("rottner", "moments", **SCENARIO)
    file = saved(page, "This tab as a workbook", "Export")
    assert openpyxl.load_workbook(file)["About"]["B1"].value == page.locator("#finding").text_content()
    table = pd.read_excel(file, "moments", skiprows=[1], engine="openpyxl")
    assert table["value"].tolist() == pytest.approx(result.tables["moments"]["value"].tolist(), nan_ok=True)

    latex = saved(page, "Download Statistics as LaTeX").read_text(encoding="utf-8")
    rows = [line for line in latex.splitlines() if line.endswith(r"\\")]
    assert len(rows) == len(table) + 1 and len({row.count(" & ") for row in rows}) == 1
    assert f"{result.summary['crisis_rate']:.2f}" in latex and r"\%" in latex and latex.isascii()


def test_a_report_opens_offline_and_prints(page, browser, site):
    page.goto(f"{site}/?view=events&{LINK}")
    settle(page)
    shown, link = figures(page), page.url
    file = saved(page, "A report", "Export")

    offline, problems = browser.new_page(offline=True), []
    offline.on("request", lambda sent: sent.url.startswith(("file:", "data:", "blob:")) or problems.append(sent.url))
    offline.on("pageerror", lambda error: problems.append(str(error)))
    offline.goto(file.as_uri())
    expect(offline.locator("[data-chart]:not(.js-plotly-plot)")).to_have_count(0)
    assert offline.locator("[data-chart]").count() > 20
    assert shown.items() <= set(figure_pairs(offline))
    expect(offline.get_by_role("link", name=link)).to_be_visible()
    for words in "A 0.25% leverage tax", "Sunspot probability", "runrisk run rottner irf", "Financial Crises":
        expect(offline.locator("main")).to_contain_text(words)
    offline.emulate_media(media="print")
    offline.set_viewport_size({"width": 710, "height": 1000})  # an A4 page within its margins
    assert offline.evaluate("document.documentElement.scrollWidth") <= 710
    offline.close()
    assert problems == []
