"""From a slider's release to six redrawn charts in Chromium.

Solving ahead is turned off. Times are medians of wall time, taken in the browser in the same way for every page.
"""

import contextlib
import statistics
import tempfile
import time
from pathlib import Path

from browser import LAPTOP, OURS, STOCK, chromium, compiled_home, serving
from playwright.sync_api import Browser, Page
from timing import Row

TAXES = [round(0.05 * step, 2) for step in range(1, 11)]

WATCH = """
window.lastLine = plot => [...plot.querySelectorAll(".js-line")].at(-1)?.getAttribute("d");
addEventListener("keydown", event => {
    window.pressed = event.timeStamp;
    window.before = [...document.querySelectorAll(".js-plotly-plot")].map(lastLine).join();
}, true);
"""

# Resolves when the browser is about to show a frame in which every chart has the new line.
DRAWN = """tax => new Promise(done => {
    const shows = plot => plot._fullData?.some(trace => trace.name.includes(`tax ${tax}%`));
    function look() {
        const plots = [...document.querySelectorAll(".js-plotly-plot")].filter(shows);
        if (plots.length < 6 || plots.map(lastLine).join() === window.before) requestAnimationFrame(look);
        else done((performance.now() - window.pressed) / 1000);
    }
    look();
})"""


def opened(browser: Browser, address: str) -> Page:
    page = browser.new_page(viewport=LAPTOP)
    page.add_init_script(WATCH)
    page.goto(address)
    page.evaluate(DRAWN, TAXES[0])
    return page


def move(page: Page, key: str, tax: float) -> float:
    page.bring_to_front()
    slider = page.locator("[role=slider]").first
    slider.focus()
    time.sleep(0.7)  # for whatever the last move left running
    page.keyboard.press(key)
    return float(page.evaluate(DRAWN, tax))


def measure() -> list[Row]:
    commands = {
        "ours": OURS,
        "background": [*STOCK, "background", "{port}"],
        "ready": [*STOCK, "ready", "{port}", *map(str, TAXES)],
    }
    with chromium() as browser, tempfile.TemporaryDirectory() as scratch, contextlib.ExitStack() as servers:
        pages = {}
        for name, command in commands.items():
            address = servers.enter_context(serving(command, compiled_home(Path(scratch, name))))
            pages[name] = opened(browser, f"{address}?leverage_tax={TAXES[0]}")
        new = [[move(pages[name], "ArrowRight", tax) for name in commands] for tax in TAXES[1:]]
        seen = [[move(pages[name], "ArrowLeft", tax) for name in ("ours", "ready")] for tax in TAXES[-2::-1]]
    (ours, background, ready), (again, _) = (map(statistics.median, zip(*each, strict=True)) for each in (new, seen))
    work, stock = "Slider to charts, new value", "A callback with the figures ready"
    return [
        Row(work=work, beside=stock, ours=ours, theirs=ready, unit="s", within=1.2),
        Row(work="The same", beside="Dash's background callback", ours=ours, theirs=background, unit="s", faster=5),
        Row(work="Slider to charts, value seen before", beside=stock, ours=again, theirs=ready, unit="s", within=1.3),
    ]
