"""The page, in Chromium, against a real server."""

import json
import subprocess
from urllib.parse import parse_qs, urlparse

import pandas as pd
import pytest
from browsing import assert_shows, box, figures, settle, slider, type_in
from playwright.sync_api import expect
from support import BIN, serving

from runrisk.analysis import run
from runrisk.analysis.catalogue import MODELS
from runrisk.components.page import TABS


def command(model, view, **settings):
    words = [word for name, value in settings.items() for word in ("--set", f"{name}={value}")]
    return json.loads(subprocess.check_output([BIN / "runrisk", "run", model, view, *words, "--format", "json"]))


def test_both_sliders_every_tab_and_a_reload(page, site):
    page.goto(site)
    settle(page, model="rottner", view="events")

    track, thumb = page.locator("#control-leverage_tax .dash-slider-root").bounding_box(), slider(page, "leverage_tax")
    thumb.hover()
    page.mouse.down()
    page.mouse.move(track["x"] + 0.26 * track["width"], track["y"] + 5, steps=5)
    expect(box(page, "leverage_tax")).to_have_value("0.25")
    page.mouse.up()
    slider(page, "sunspot_probability").press("ArrowLeft")
    settle(page, leverage_tax="0.25", sunspot_probability="0.4")
    expect(slider(page, "sunspot_probability")).to_have_attribute("aria-valuetext", "0.4")

    for view, title in TABS.items():
        page.get_by_role("link", name=title, exact=True).click()
        settle(page, view=view, leverage_tax="0.25", sunspot_probability="0.4")
        if view == "about":
            expect(page.locator("mjx-container[display]")).to_have_count(14)
        else:
            assert page.locator(".js-plotly-plot").count() >= 1
            assert_shows(page, command("rottner", view, leverage_tax=0.25, sunspot_probability=0.4)["summary"])

    page.get_by_role("link", name=TABS["irf"]).click()
    page.get_by_text("TFP", exact=True).click()
    type_in(page, "shock_size", "-2.1")
    settle(page, shock="tfp", shock_size="-2.1")
    address, before = page.url, page.locator("main").inner_text()
    page.reload()
    settle(page)
    expect(box(page, "shock_size")).to_have_value("-2.1")
    expect(box(page, "sunspot_probability")).to_have_value("0.4")
    expect(slider(page, "leverage_tax")).to_have_attribute("aria-valuenow", "0.25")
    expect(page.get_by_role("radio", name="TFP")).to_be_checked()
    assert (page.url, page.locator("main").inner_text()) == (address, before)


def test_presets_reset_and_the_back_button(page, site):
    page.goto(f"{site}/?view=moments&quarters=10000&sunspot_probability=0.333")
    settle(page, sunspot_probability="0.333")  # between two stops, and left there
    page.get_by_role("button", name="The paper's tax").click()
    settle(page, leverage_tax="0.25", sunspot_probability=None, quarters="10000")
    page.get_by_role("button", name="Reset").click()
    settle(page, leverage_tax=None, quarters=None, view="moments")
    page.go_back()
    page.go_back()
    settle(page, sunspot_probability="0.333")
    expect(box(page, "sunspot_probability")).to_have_value("0.333")
    assert_shows(page, run("rottner", "moments", quarters=10_000, sunspot_probability=0.333).summary)


def test_fault_3_a_late_answer_never_replaces_a_newer_one(page, site):
    page.goto(f"{site}/?view=events")
    settle(page)
    for tax in "0.61", "0.62":
        type_in(page, "leverage_tax", tax)
        expect(page.locator("#progress-text")).to_contain_text("ing")
        expect(page.locator("#body[aria-busy=true] .js-plotly-plot")).to_have_count(9)  # the old charts stay
    type_in(page, "leverage_tax", "0.61")
    settle(page, leverage_tax="0.61")
    page.wait_for_timeout(1500)
    assert_shows(
        page, run("rottner", "events", leverage_tax=0.61).summary | run("rottner", "moments", leverage_tax=0.61).summary
    )


def test_bad_values_typed_or_linked_are_explained_and_nothing_is_drawn(page, site):
    page.goto(f"{site}/?view=irf")
    settle(page)
    for text in "7", "<b>lots</b>":
        type_in(page, "leverage_tax", text)
        expect(page.get_by_role("alert")).to_contain_text(
            f"leverage_tax (Leverage tax) must be a number from 0 to 1 (% a year), not '{text}'"
        )
        assert figures(page) == {}
        assert page.locator(".js-plotly-plot").count() == 0
    for query, message in ("model=nobody", "no model"), ("view=nothing", "no view"), ("colour=red", "no setting"):
        page.goto(f"{site}/?{query}")
        expect(page.get_by_role("alert")).to_contain_text(message)
        page.get_by_role("button", name="Go back to the defaults").click()
        settle(page)
        assert parse_qs(urlparse(page.url).query) == {"model": ["rottner"], "view": ["events"]}


def test_a_chart_downloads_as_an_image_and_as_its_own_numbers(page, site):
    page.goto(f"{site}/?view=events&leverage_tax=0.25")
    settle(page)
    saved = {}
    for kind in "CSV", "PNG":
        with page.expect_download() as download:
            page.get_by_role("button", name=f"Download Leverage as {kind}").click()
        assert download.value.suggested_filename == f"rottner-events-leverage.{kind.lower()}"
        saved[kind] = download.value.path()
    assert saved["PNG"].read_bytes().startswith(b"\x89PNG")
    series = pd.read_csv(saved["CSV"]).groupby("series")["assets / equity"].agg(list)
    taxed, untaxed = (run("rottner", "events", leverage_tax=tax).tables["window"] for tax in (0.25, 0))
    assert series["Scenario (leverage tax 0.25), median"] == pytest.approx(taxed["leverage"].tolist())
    assert series["90% band, upper"] == pytest.approx(taxed["leverage_p95"].tolist())
    assert series["Baseline (leverage tax 0), median"] == pytest.approx(untaxed["leverage"].tolist())


def test_hovering_over_the_map_gives_the_recovery_ratio(page, site):
    page.goto(f"{site}/?view=regions")
    settle(page)
    page.locator(".nsewdrag").hover(force=True)
    expect(page.locator(".hovertext")).to_contain_text("Recovery ratio 1.0")


def test_nothing_overflows_a_phone(page, site):
    page.set_viewport_size({"width": 380, "height": 800})
    for view in TABS:
        page.goto(f"{site}/?view={view}&particles=1000")
        settle(page)
        page.wait_for_function("document.documentElement.scrollWidth <= 380")


def test_history_offers_the_download_uses_it_and_forecasts_from_a_click(page, site):
    page.goto(f"{site}/?view=history&particles=1000")
    settle(page)
    expect(page.locator(".warning").first).to_contain_text("no early warning")
    page.get_by_role("button", name="Download it from FRED").click()
    expect(page.locator("[data-figure=peak_run_probability]")).to_be_visible()
    expect(page.locator("#offer")).to_be_hidden()
    settle(page)
    page.locator(".nsewdrag").first.click(position={"x": 1, "y": 50}, force=True)
    settle(page, forecast_from="1985Q1")
    expect(page.get_by_role("heading", name="The forecast from 1985Q1")).to_be_visible()


def test_a_first_start_shows_the_page_and_the_compilation(page, tmp_path):
    with serving([BIN / "runrisk", "--port", "{port}"], tmp_path) as (address, _):
        page.goto(address)
        expect(slider(page, "leverage_tax")).to_be_visible()
        expect(page.locator("#progress-text")).to_contain_text("Compiling")
        page.goto("about:blank")


@pytest.mark.parametrize(
    ("model", "title", "moved"),
    [("gkp", "Gertler", {"sunspot_probability": "0.16"}), ("paul", "Paul", {"mu": "0.22", "kappa": "0.511"})],
)
def test_the_other_models_from_the_picker(page, site, model, title, moved):
    page.goto(f"{site}/?view=about&leverage_tax=0.25")
    page.locator("#model").click()
    page.get_by_role("option", name=title).click()
    settle(page, model=model, leverage_tax=None)
    assert page.locator("mjx-merror").count() == 0
    for name in moved:
        slider(page, name).press("ArrowRight")
    settle(page, **moved)
    for view in "events", "irf", "regions", "history", "moments":
        page.get_by_role("link", name=TABS[view], exact=True).click()
        settle(page, view=view)
        assert page.locator(".js-plotly-plot").count() >= 1
        assert_shows(page, run(model, view, **moved).summary)

    preset = MODELS[model].presets[1]
    page.get_by_role("button", name=preset.label).click()
    settle(page, view=preset.view)
    assert_shows(page, run(model, preset.view, **preset.settings).summary)
