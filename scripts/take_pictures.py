"""Remake docs/pictures/ from a running dashboard: `python scripts/take_pictures.py [ADDRESS]`."""

import io
import shutil
import sys
from pathlib import Path

from PIL import Image
from playwright.sync_api import Page, sync_playwright

FOLDER = Path(__file__).resolve().parents[1] / "docs" / "pictures"
STILLS = {
    "crises": "view=events&leverage_tax=0.5",
    "map": "view=regions",
    "responses": "view=irf&starting_state=map&start_leverage=130",
    "tools": "view=tools",
    "monitor": "view=monitor",
}
DRAWN = """() => ["body"].map(id => document.getElementById(id))
    .every(pane => pane?.dataset.shows === location.search && pane.ariaBusy === "false")"""
TRACKS = """() => !document.body.matches(".follows")
    || [...document.querySelectorAll("#model-controls .playable .track")].every(track => track.firstChild)"""


def show(page: Page, address: str) -> None:
    page.goto(address)
    page.wait_for_function(DRAWN, timeout=600_000)
    page.wait_for_function(TRACKS, timeout=600_000)
    page.wait_for_timeout(4000)  # for the tracks to fill in


def picture(page: Page) -> Image.Image:
    return Image.open(io.BytesIO(page.screenshot())).convert("RGB").quantize(128, Image.Quantize.FASTOCTREE)


def drag(page: Page) -> list[Image.Image]:
    """A frame for every other position of the tax, up and down."""
    slider = page.locator("#control-leverage_tax [role=slider]")
    slider.hover()
    page.wait_for_function("() => runrisk.drag.solved('leverage_tax').length === 21", timeout=600_000)
    track, frames = slider.bounding_box(), []
    assert track
    page.mouse.down()
    for step in range(11):
        page.mouse.move(track["x"] + 8 + step / 10 * (track["width"] - 16), track["y"] + 8)
        page.wait_for_timeout(200)
        frames.append(picture(page))
    page.mouse.up()
    return [*frames[5:], *frames[-2:0:-1], *frames[:5]]  # a reader that shows one frame shows the middle


def main(address: str = "http://127.0.0.1:8050") -> None:
    FOLDER.mkdir(exist_ok=True)
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(
            executable_path=shutil.which("chromium"), args=["--disable-background-networking"]
        )
        page = browser.new_page(viewport={"width": 1366, "height": 768})
        show(page, f"{address}/?model=rottner&view=events")
        first, *rest = drag(page)
        first.save(FOLDER / "drag.gif", save_all=True, append_images=rest, duration=260, loop=0)
        for name, query in STILLS.items():
            page.mouse.move(0, 0)
            show(page, f"{address}/?model=rottner&{query}")
            picture(page).save(FOLDER / f"{name}.png", optimize=True)


if __name__ == "__main__":
    main(*sys.argv[1:])
