"""The page, in Chromium, against a real server."""

import json
import shlex
import subprocess
from urllib.parse import parse_qs, urlencode, urlparse

import pytest
from browsing import (
    assert_shows,
    box,
    figures,
    go,
    open_tab,
    preset,
    serious_violations,
    settle,
    slider,
    type_in,
)
from playwright.sync_api import expect
from support import BIN, serving

from runrisk.analysis import run
from runrisk.analysis.catalogue import MODELS, views_of

QUICK = {"quarters": 10_000, "particles": 500, "points": 3}


def quick(model, view):
    names = {each.name for each in views_of(MODELS[model])[view].settings(MODELS[model])}
    return {name: value for name, value in QUICK.items() if name in names}


def drawn(page):
    """Not the axes, which hold still while they suit and so depend on what was drawn before."""
    return figures(page), page.locator("[data-chart]").evaluate_all(
        "plots => plots.map(plot => plot.data.map(each => [each.name, each.y]))"
    )


def test_both_sliders_the_quick_tabs_and_a_reload(page, site):
    page.goto(f"{site}/?{urlencode(QUICK)}")
    settle(page, model="rottner", view="events")

    track, thumb = slider(page, "leverage_tax").bounding_box(), slider(page, "leverage_tax")
    thumb.hover()
    page.mouse.down()
    page.mouse.move(track["x"] + 8 + 0.25 * (track["width"] - 16), track["y"] + 5, steps=5)
    expect(page.locator("#control-leverage_tax output")).to_have_text("0.25")
    page.mouse.up()
    expect(box(page, "leverage_tax")).to_have_value("0.25")
    slider(page, "sunspot_probability").press("ArrowLeft")
    settle(page, leverage_tax="0.25", sunspot_probability="0.4")
    expect(slider(page, "sunspot_probability")).to_have_attribute("aria-valuetext", "0.4")

    for view in "about", "regions", "history", "moments", "events", "irf":
        open_tab(page, view)
        settle(page, view=view, leverage_tax="0.25", sunspot_probability="0.4")
        if view == "about":
            expect(page.locator("mjx-container[display]").nth(10)).to_be_visible()
        else:
            assert page.locator(".js-plotly-plot").count() >= 1
            shown = run("rottner", view, leverage_tax=0.25, sunspot_probability=0.4, **quick("rottner", view))
            assert_shows(page, shown.summary)

    page.get_by_role("radio", name="TFP").click()
    type_in(page, "shock_size", "-2.1")
    settle(page, shock="tfp", shock_size="-2.1")
    program, *words = shlex.split(page.locator(".reproduce code").first.text_content())
    assert_shows(page, json.loads(subprocess.check_output([BIN / program, *words, "--format", "json"]))["summary"])
    python = {}
    exec(page.locator(".reproduce code").last.text_content(), python)
    assert_shows(page, python["result"].summary)

    address, before = page.url, drawn(page)
    page.reload()
    settle(page)
    expect(box(page, "shock_size")).to_have_value("-2.1")
    expect(box(page, "sunspot_probability")).to_have_value("0.4")
    expect(slider(page, "leverage_tax")).to_have_attribute("aria-valuenow", "0.25")
    expect(page.get_by_role("radio", name="TFP")).to_be_checked()
    assert (page.url, drawn(page)) == (address, before)


def test_presets_reset_and_the_back_button(page, site):
    page.goto(f"{site}/?view=moments&quarters=10000&sunspot_probability=0.333")
    settle(page, sunspot_probability="0.333")  # between two stops, and left there
    preset(page, "The paper's tax")
    settle(page, leverage_tax="0.25", sunspot_probability=None, quarters="10000")
    page.get_by_role("button", name="Reset").click()
    settle(page, leverage_tax=None, quarters=None, view="moments")
    page.go_back()
    page.go_back()
    settle(page, sunspot_probability="0.333")
    expect(box(page, "sunspot_probability")).to_have_value("0.333")
    assert_shows(page, run("rottner", "moments", quarters=10_000, sunspot_probability=0.333).summary)


def test_a_late_answer_never_replaces_a_newer_one(page, site):
    page.goto(f"{site}/?view=events")
    settle(page)
    for tax in "0.61", "0.62":
        type_in(page, "leverage_tax", tax)
        expect(page.locator("#progress-text")).to_contain_text("ing")
        expect(page.locator("#body[aria-busy=true] .js-plotly-plot")).to_have_count(6)  # the old charts stay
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
        settle(page)
        assert figures(page) == {}
        assert page.locator(".js-plotly-plot").count() == 0
    for query, message in ("model=nobody", "no model"), ("view=nothing", "no view"), ("colour=red", "no setting"):
        page.goto(f"{site}/?{query}")
        expect(page.get_by_role("alert")).to_contain_text(message)
        page.get_by_role("button", name="Go back to the defaults").click()
        settle(page)
        assert parse_qs(urlparse(page.url).query) == {"model": ["rottner"], "view": ["events"]}


def test_lines_that_are_moved_in_place_lie_where_their_numbers_say(page, site):
    page.route("**/panes/positions", lambda route: route.fulfill(json={"error": "not wanted here"}))
    page.goto(f"{site}/?view=events&leverage_tax=0.25")
    settle(page)
    leverage = page.locator("[data-chart=Leverage]")
    axis = leverage.evaluate("plot => plot.layout.yaxis.range")
    slider(page, "leverage_tax").press("ArrowRight")
    settle(page, leverage_tax="0.3")
    assert leverage.evaluate("plot => plot.layout.yaxis.range") == axis
    drawn = leverage.evaluate(
        """plot => plot._fullLayout.yaxis.p2d([...plot.querySelectorAll(".js-line")].at(-1).getPointAtLength(0).y)"""
    )
    moved, before = (run("rottner", "events", leverage_tax=tax).tables["window"]["leverage"][0] for tax in (0.3, 0.25))
    assert abs(drawn - moved) < 0.001 < abs(drawn - before)


def test_the_map_gives_the_recovery_ratio_and_opens_the_response_from_a_point(page, site):
    page.goto(f"{site}/?view=regions")
    settle(page)
    page.locator(".nsewdrag").hover(force=True)
    expect(page.locator(".hovertext")).to_contain_text("Recovery ratio 1.0")
    (left, right), area = (
        page.evaluate("document.querySelector('[data-chart]').layout.xaxis.range"),
        page.locator(".nsewdrag").bounding_box(),
    )
    page.mouse.click(area["x"] + 0.8 * area["width"], area["y"] + 0.125 * area["height"])
    settle(page, view="irf", starting_state="map")
    given = {name: value for name, [value] in parse_qs(urlparse(page.url).query).items()}
    response = run(given.pop("model"), given.pop("view"), **given).summary
    assert response["starting_leverage"] == pytest.approx(left + 0.8 * (right - left), abs=0.03)
    assert response["shock"] == pytest.approx(3, abs=0.03) and response["run_quarter"] == 0
    assert_shows(page, response)


def test_history_offers_the_download_uses_it_and_forecasts_from_a_click(page, site):
    page.goto(f"{site}/?view=history&particles=1000")
    settle(page)
    expect(page.locator("#finding")).to_contain_text("no early warning")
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


def test_the_picker_keeps_the_tab_if_it_can_and_drops_the_old_settings(page, site):
    page.goto(f"{site}/?view=irf&leverage_tax=0.25&baseline.leverage_tax=0.5")
    page.locator("#model").click()
    page.get_by_role("option", name="Gertler").click()
    settle(page, **{"model": "gkp", "view": "irf", "leverage_tax": None, "baseline.leverage_tax": None})
    slider(page, "sunspot_probability").press("ArrowRight")
    settle(page, sunspot_probability="0.16")
    assert_shows(page, run("gkp", "irf", sunspot_probability=0.16).summary)
    chosen = next(each for each in MODELS["gkp"].presets if each.label == "Three shocks and a run")
    preset(page, chosen.label)
    settle(page, shock_quarters="3", sunspot_probability=None)
    expect(box(page, "shock_quarters")).to_have_value("3")
    assert_shows(page, run("gkp", "irf", **chosen.settings).summary)

    page.locator("#model").click()
    page.get_by_role("option", name=MODELS["gar"].title).click()
    settle(page, model="gar", view="history")
    page.go_back()
    settle(page, model="gkp")
    expect(page.locator("#model")).to_contain_text("Gertler")


def test_a_group_that_was_open_in_one_model_opens_in_the_next(page, site):
    page.goto(f"{site}/?model=gkp&view=irf")
    settle(page)
    for model in "gkp", "rottner":
        go(page, model=model, view="irf")
        page.locator("summary", has_text="More instruments").click()
        expect(slider(page, "asset_purchases")).to_be_visible()


def test_a_story_moves_by_the_arrow_keys_and_ends_when_a_slider_moves(page, site):
    page.goto(f"{site}/?view=irf")
    page.locator("summary", has_text="Stories").click()
    page.get_by_role("link", name="Same shock, with and without a panic").click()
    settle(page, model="gkp", story="same-shock", step="1")
    for key, step in ("ArrowRight", 2), ("ArrowLeft", 1), ("PageDown", 2), ("ArrowRight", 3):
        page.keyboard.press(key)
        settle(page, step=str(step))
    fall = run("gkp", "irf", **MODELS["gkp"].stories[0].steps[-1].settings).summary["run_investment"]
    expect(page.locator(".story")).to_contain_text(f"take {-fall:.0f}% off investment")
    slider(page, "sunspot_probability").press("ArrowRight")
    settle(page, story=None)
    expect(page.locator(".story")).to_have_count(0)


def test_any_variable_can_be_charted_and_a_tabs_parts_are_choices(page, site):
    page.goto(f"{site}/?view=irf")
    settle(page)
    expect(page.locator("[data-chart]")).to_have_count(6)
    page.locator("summary", has_text="Charts").click()
    page.locator("#control-variables").get_by_text("Consumption", exact=True).click()
    drawn = page.locator("[data-chart=Consumption].js-plotly-plot").evaluate("chart => chart.data.at(-1).y")
    assert drawn == run("rottner", "irf", variables="consumption").tables["responses"]["consumption_no_run"].tolist()
    page.get_by_role("button", name="Generalized response").click()
    settle(page, part="generalized-response")
    expect(page.locator("#finding")).to_contain_text("On average")
    open_tab(page, "regions")
    settle(page, part=None)


def test_clicking_a_point_moves_the_slider_and_a_pin_moves_the_baseline(page, site):
    page.goto(f"{site}/?view=policy&{urlencode(QUICK)}")
    settle(page)
    expect(page.locator("#control-across")).to_be_hidden()
    page.locator(".js-plotly-plot").first.locator(".trace:has(.js-line) .point").nth(1).click(force=True)
    settle(page, leverage_tax="0.5")
    expect(slider(page, "leverage_tax")).to_have_attribute("aria-valuenow", "0.5")
    page.get_by_role("button", name="Pin", exact=True).click()
    settle(page, **{"baseline.leverage_tax": "0.5"})
    assert figures(page)["welfare"] == "0.00"
    page.get_by_role("button", name="Reset").click()
    open_tab(page, "events")
    page.reload()
    settle(page, **{"baseline.leverage_tax": "0.5", "leverage_tax": None})
    pinned = run("rottner", "moments", leverage_tax=0.5).summary["crisis_rate"]
    expect(page.locator("[data-figure=crisis_rate]")).to_contain_text(f"from {pinned:.2f}")
    expect(page.locator(".legend")).to_contain_text("Baseline (0.5%)")
    page.get_by_role("button", name="Unpin").click()
    settle(page, **{"baseline.leverage_tax": None})


def test_the_keyboard_alone_reaches_a_slider_a_tab_and_a_menu(page, site):
    page.goto(f"{site}/?view=regions&quarters=10000")
    settle(page)
    expect(page.get_by_role("slider", name="Leverage tax")).to_be_visible()  # the charts can arrive first
    for key in "Tab", "Enter", "End":
        page.keyboard.press(key)
    settle(page, leverage_tax="1")
    page.get_by_role("link", name="Crises").focus()
    for key in "Tab", "Enter":
        page.keyboard.press(key)
    settle(page, view="irf", leverage_tax="1")
    page.get_by_text("Taylor rule").press("Enter")
    slider(page, "inflation_response").press("ArrowRight")
    settle(page, inflation_response="1.55")
    page.get_by_role("button", name="About Leverage tax").focus()
    expect(page.locator("#help-leverage_tax")).to_be_visible()
    page.locator("summary", has_text="method").press("Enter")
    expect(page.locator(".reproduce")).to_be_visible()
    page.keyboard.press("Escape")
    expect(page.locator(".reproduce")).to_be_hidden()
    assert serious_violations(page) == []
