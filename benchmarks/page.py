"""From a slider's release to nine redrawn charts in Chromium, and from the command to the first chart.

Solving ahead is turned off. Times are medians of wall time, taken in the browser in the same way for every page.
"""

import contextlib
import os
import shutil
import socket
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

import requests
from playwright.sync_api import Browser, Page, sync_playwright
from timing import PEERS, Row

from runrisk._home import home

TAXES = [round(0.05 * step, 2) for step in range(1, 11)]
OURS = [str(Path(sys.executable).with_name("runrisk")), "serve", "--port", "{port}"]
STOCK = [sys.executable, str(Path(__file__).with_name("peers") / "stock_dash.py")]
QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic"]

WATCH = """
window.lastLine = plot => [...plot.querySelectorAll(".js-line")].at(-1)?.getAttribute("d");
addEventListener("keydown", event => {
    window.pressed = event.timeStamp;
    window.before = [...document.querySelectorAll(".js-plotly-plot")].map(lastLine).join();
}, true);
"""

# Resolves when the browser is about to show a frame in which every chart has the new line.
DRAWN = """tax => new Promise(done => {
    const shows = plot => plot._fullData?.some(trace => trace.name.includes(`tax ${tax})`));
    function look() {
        const plots = [...document.querySelectorAll(".js-plotly-plot")].filter(shows);
        if (plots.length < 9 || plots.map(lastLine).join() === window.before) requestAnimationFrame(look);
        else done((performance.now() - window.pressed) / 1000);
    }
    look();
})"""


@contextlib.contextmanager
def serving(command: list[str], folder: Path) -> Iterator[str]:
    with socket.create_server(("127.0.0.1", 0)) as listener:
        port = listener.getsockname()[1]
    variables = {"RUNRISK_HOME": str(folder), "RUNRISK_PREFETCH": "0", "PYTHONPATH": str(PEERS / "dash")}
    words = [word.replace("{port}", str(port)) for word in command]
    server = subprocess.Popen(words, env=os.environ | variables, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    try:
        while not _answers(f"http://127.0.0.1:{port}/"):
            if server.poll() is not None:
                raise RuntimeError(f"The server stopped: {' '.join(words)}")
            time.sleep(0.02)
        yield f"http://127.0.0.1:{port}/"
    finally:
        server.terminate()
        server.wait()


def _answers(address: str) -> bool:
    with contextlib.suppress(requests.ConnectionError):
        return requests.get(address, timeout=60).ok
    return False


def opened(browser: Browser, address: str) -> Page:
    page = browser.new_page(viewport={"width": 1440, "height": 900})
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


def slider_rows(browser: Browser, scratch: Path) -> list[Row]:
    commands = {
        "ours": OURS,
        "background": [*STOCK, "background", "{port}"],
        "ready": [*STOCK, "ready", "{port}", *map(str, TAXES)],
    }
    with contextlib.ExitStack() as servers:
        pages = {}
        for name, command in commands.items():
            (scratch / name).mkdir()
            home("kernels").mkdir(parents=True, exist_ok=True)
            (scratch / name / "kernels").symlink_to(home("kernels"))
            address = servers.enter_context(serving(command, scratch / name))
            pages[name] = opened(browser, f"{address}?leverage_tax={TAXES[0]}")
        new = [[move(pages[name], "ArrowRight", tax) for name in commands] for tax in TAXES[1:]]
        seen = [[move(pages[name], "ArrowLeft", tax) for name in ("ours", "ready")] for tax in TAXES[-2::-1]]
        for page in pages.values():
            page.close()
    (ours, background, _), (again, ready) = (map(statistics.median, zip(*each, strict=True)) for each in (new, seen))
    return [
        Row(
            work="Slider to charts, new value",
            beside="Dash's background callback",
            ours=ours,
            theirs=background,
            unit="s",
            faster=4,
        ),
        Row(
            work="Slider to charts, value seen before",
            beside="A callback with the figures ready",
            ours=again,
            theirs=ready,
            unit="s",
            within=1.3,
        ),
    ]


def first_chart(browser: Browser, folder: Path) -> float:
    page, started = browser.new_page(viewport={"width": 1440, "height": 900}), time.perf_counter()
    with serving(OURS, folder) as address:
        page.goto(address)
        page.wait_for_selector(".js-plotly-plot .scatterlayer .trace", state="attached", timeout=300_000)
        seconds = time.perf_counter() - started
        page.close()
    return seconds


def start_rows(browser: Browser, scratch: Path) -> list[Row]:
    """The cached starts have every model's kernels and no result."""
    cold, warm = first_chart(browser, scratch / "empty"), []
    for _ in range(3):
        shutil.rmtree(scratch / "ours" / "results")
        warm.append(first_chart(browser, scratch / "ours"))
    return [
        Row(work=f"Start to first chart, {state}", beside="Our aim", ours=seconds, theirs=aim, unit="s", within=1)
        for state, seconds, aim in (("nothing compiled", cold, 30), ("kernels cached", statistics.median(warm), 4))
    ]


def measure() -> list[Row]:
    subprocess.run([OURS[0], "cache", "warm"], check=True, stdout=subprocess.DEVNULL)  # nothing may compile meanwhile
    with sync_playwright() as playwright, tempfile.TemporaryDirectory() as scratch:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"), args=QUIET)
        return [*slider_rows(browser, Path(scratch)), *start_rows(browser, Path(scratch))]
