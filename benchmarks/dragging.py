"""What a frame of a drag costs, and how soon a slider's positions reach the browser."""

import statistics
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

from browser import LAPTOP, OURS, chromium, compiled_home, serving
from playwright.sync_api import Page
from timing import Row

SETTLED = """() => ["body"].map(id => document.getElementById(id))
    .every(pane => pane?.dataset.shows === location.search && pane.ariaBusy === "false")"""
NEXT_FRAME = "() => new Promise(done => requestAnimationFrame(() => setTimeout(done)))"
# Seconds from now until the tab is drawn, or until so many of the tax slider's positions are in the browser.
NEW_VALUE = """tax => new Promise(done => {
    const start = performance.now();
    document.addEventListener("painted", () => done((performance.now() - start) / 1000), { once: true });
    runrisk.address.change({ leverage_tax: tax });
})"""
ARRIVALS = """counts => new Promise(done => {
    const start = performance.now(), times = [];
    document.dispatchEvent(new Event("painted"));
    (function look() {
        const arrived = runrisk.drag.solved("leverage_tax").length;
        while (arrived >= counts[times.length]) times.push((performance.now() - start) / 1000);
        times.length < counts.length ? setTimeout(look, 10) : done(times);
    })();
})"""
KEEP = """() => (window.kept ??= []).push([...document.querySelectorAll("[data-chart]")]
    .map(chart => JSON.stringify({ data: chart.data, layout: chart.layout })))"""
REACT = """index => Promise.all([...document.querySelectorAll("[data-chart]")].map((chart, place) => {
    const { data, layout } = JSON.parse(kept[index % 2][place]);
    return Plotly.react(chart, data, layout, { displayModeBar: false, showSendToCloud: false, showTips: false });
}))"""


def per_frame(page: Page, frames: int, step: Callable[[int], object]) -> float:
    """CPU milliseconds of the browser's main thread, with layout and painting."""
    session = page.context.new_cdp_session(page)
    session.send("Performance.enable", {"timeDomain": "threadTicks"})

    def spent() -> float:
        return next(
            each["value"]
            for each in session.send("Performance.getMetrics")["metrics"]
            if each["name"] == "TaskDuration"
        )

    start = spent()
    for index in range(frames):
        step(index)
        page.evaluate(NEXT_FRAME)
    return 1000 * (spent() - start) / frames


def frame_row(page: Page) -> Row:
    page.locator("#control-leverage_tax [role=slider]").hover()
    track = page.locator("#control-leverage_tax [role=slider]").bounding_box()
    assert track
    time.sleep(6)  # for the other sliders' tracks

    def move(index: int) -> None:
        page.mouse.move(track["x"] + 8 + (track["width"] - 16) * (1 + abs(index % 38 - 19)) / 20, track["y"] + 8)

    page.mouse.down()
    per_frame(page, 38, move)
    ours = per_frame(page, 76, move)
    page.mouse.up()
    for tax in "0.3", "0.6":
        page.evaluate(NEW_VALUE, tax)
        page.evaluate(KEEP)
    per_frame(page, 6, lambda index: page.evaluate(REACT, index))
    theirs = per_frame(page, 30, lambda index: page.evaluate(REACT, index))
    return Row(work="A frame of a drag", beside="`Plotly.react`", ours=ours, theirs=theirs, unit="CPU ms", within=0.1)


def measure() -> list[Row]:
    with chromium() as browser, tempfile.TemporaryDirectory() as scratch:
        folder = compiled_home(Path(scratch, "home"))
        with serving(OURS, folder, {"RUNRISK_PREFETCH": "1"}) as address:
            page = browser.new_page(viewport=LAPTOP)
            page.route("**/panes/positions", lambda route: route.fulfill(json={"error": "not yet"}))
            page.goto(address)
            page.wait_for_function(SETTLED, timeout=120_000)
            # Values between the slider's positions, so that none of those is stored but the baseline.
            one = statistics.median(page.evaluate(NEW_VALUE, f"0.{index}3") for index in range(1, 8))
            page.unroute_all()
            five, every = page.evaluate(ARRIVALS, [5, 21])
            rows = [
                Row(
                    work=f"{count} positions of the tax",
                    beside="One new value",
                    ours=seconds,
                    theirs=one,
                    unit="s",
                    within=most,
                )
                for count, seconds, most in ((5, five, 4), (21, every, 18))
            ]
            return [frame_row(page), *rows]
