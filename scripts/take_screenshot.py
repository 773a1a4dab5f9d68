"""Remake docs/dashboard.png from a running dashboard: `python scripts/take_screenshot.py [ADDRESS]`."""

import shutil
import sys
from pathlib import Path

from playwright.sync_api import sync_playwright

DRAWN = """() => ["body", "headline"].every(id => document.getElementById(id)?.ariaBusy === "false")"""


def main() -> None:
    address = sys.argv[1] if len(sys.argv) > 1 else "http://127.0.0.1:8050"
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(
            executable_path=shutil.which("chromium"), args=["--disable-background-networking"]
        )
        page = browser.new_page(viewport={"width": 1440, "height": 960})
        page.goto(f"{address}/?model=rottner&view=events&leverage_tax=0.5")
        page.wait_for_function(DRAWN, timeout=180_000)
        page.wait_for_timeout(1000)  # the dimming fades
        page.screenshot(path=Path(__file__).resolve().parents[1] / "docs" / "dashboard.png")


if __name__ == "__main__":
    main()
