"""The charts follow a slider's thumb while it is held."""

import json
import shlex
import subprocess

import pytest
from browsing import assert_shows, settle, slider
from playwright.sync_api import expect
from support import BIN

from runrisk._text import plain
from runrisk.analysis import run
from runrisk.analysis.catalogue import MODELS, all_settings

SOLVE_AHEAD = True
FRAME = """() => ({
    lines: document.querySelector("[data-chart] .overlay")?.innerHTML,
    axes: JSON.stringify([...document.querySelectorAll("[data-chart]")].map(each => each.layout.yaxis.range)),
    finding: document.getElementById("finding").textContent,
})"""
# The first point of the last line, on the screen.
LAST_LINE = """selector => {
    const line = [...document.querySelector("[data-chart]").querySelectorAll(selector)].at(-1);
    const point = line.getPointAtLength(0).matrixTransform(line.getScreenCTM());
    return [point.x, point.y];
}"""


def hold(page, name, count):
    """Takes hold of the thumb once `count` positions have arrived. Returns a way to move it to a share of the track."""
    slider(page, name).hover()
    page.wait_for_function("([name, count]) => runrisk.drag.solved(name).length >= count", arg=[name, count])
    track = slider(page, name).bounding_box()
    page.mouse.down()
    return lambda share: page.mouse.move(
        track["x"] + 8 + share * (track["width"] - 16), track["y"] + track["height"] / 2
    )


def test_the_first_chart_changes_at_every_position_and_ends_at_the_commands_numbers(page, site):
    taxes = all_settings(MODELS["rottner"])["leverage_tax"].positions
    page.goto(f"{site}/?view=events&quarters=50000")
    settle(page)
    move, frames = hold(page, "leverage_tax", len(taxes)), []
    for tax in [*taxes[1:], 0.5]:
        move(tax)
        expect(page.locator("#showing")).to_have_text(f"Showing leverage tax {plain(tax)}% a year")
        frames.append(page.evaluate(FRAME))
        assert f" {plain(tax)}% leverage tax" in frames[-1]["finding"]
    assert len({each["lines"] for each in frames}) == len(taxes) - 1
    assert len({each["axes"] for each in frames}) == 1
    assert "leverage_tax" not in page.url
    expect(page.locator("#control-leverage_tax .track")).to_contain_text("runs a century")

    sketched = page.evaluate(LAST_LINE, ".overlay path")
    page.mouse.up()
    settle(page, leverage_tax="0.5")
    expect(page.locator(".overlay")).to_have_count(0)
    assert page.evaluate(LAST_LINE, ".js-line") == pytest.approx(sketched, abs=0.6)
    program, *words = shlex.split(page.locator(".reproduce code").first.text_content())
    printed = json.loads(subprocess.check_output([BIN / program, *words, "--format", "json"]))
    assert_shows(page, printed["summary"])
    drawn = page.locator("[data-chart]").first.evaluate("chart => chart.data.at(-1).y")
    assert drawn == printed["tables"]["window"]["output"]


@pytest.mark.parametrize(
    ("model", "view", "name"),
    [("gkp", "irf", "shock_size"), ("paul", "regions", "mu"), ("poeschl", "irf", "liquidity_facility")],
)
def test_only_solved_positions_are_shown_and_the_page_says_which(page, site, model, view, name):
    def ends_only(route):
        have = route.request.post_data_json["have"].split()
        reply = route.fetch().json() if not {low, high} <= set(have) else {"error": "enough"}
        frames = {value: each for value, each in reply.get("frames", {}).items() if value in (low, high)}
        route.fulfill(json=reply | {"frames": frames})

    setting = all_settings(MODELS[model])[name]
    low, high = plain(setting.positions[0]), plain(setting.positions[-1])
    page.route("**/panes/positions", ends_only)
    page.goto(f"{site}/?model={model}&view={view}")
    settle(page)
    move = hold(page, name, 2)
    move(1)
    expect(page.locator("#showing")).to_contain_text(f" {high}")
    at_top = page.evaluate(FRAME)
    move(0.08)
    expect(page.locator("#showing")).to_contain_text(f" {low}")
    expect(page.locator("#showing")).to_contain_text("the nearest solved")
    assert at_top["lines"] and page.evaluate(FRAME)["lines"] not in (None, at_top["lines"])
    page.mouse.up()
    page.wait_for_function("name => location.search.includes(name)", arg=name)
    settle(page)
    expect(page.locator(".overlay")).to_have_count(0)
    page.unroute_all(behavior="ignoreErrors")


def test_the_play_button_sweeps_the_slider_and_stops_where_it_is_pressed_again(page, site):
    page.goto(f"{site}/?view=events&quarters=50000")
    settle(page)
    page.get_by_role("button", name="Play Leverage tax").click()
    page.wait_for_function("() => document.getElementById('showing').textContent.includes('tax 0.15%')")
    page.get_by_role("button", name="Play Leverage tax").click()
    page.wait_for_function("() => location.search.includes('leverage_tax')")
    settle(page)
    tax = float(slider(page, "leverage_tax").get_attribute("aria-valuenow"))
    assert 0.15 <= tax < 1
    assert_shows(page, run("rottner", "events", leverage_tax=tax, quarters=50_000).summary)
