"""What the browser tests share."""

from urllib.parse import urlencode

import pandas as pd
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

expect.set_options(timeout=90_000)

# `runrisk serve`, with downloads sent to the mock.
SERVE = """
import sys
from runrisk import cli
from runrisk.data.sources import download
download.FRED, download.FERNALD = sys.argv[1], sys.argv[1] + "?id=dtfp"
cli.main(["serve", "--port", sys.argv[2]])
"""


def settle(page, **expected):
    """Waits until the address holds `expected` (None for absent) and the page has drawn it."""
    page.wait_for_function(
        """expected => Object.entries(expected)
            .every(([name, value]) => new URLSearchParams(location.search).get(name) === value)
            && document.getElementById("body")?.dataset.shows === location.search
            && document.getElementById("body").ariaBusy === "false"
            && [...document.querySelectorAll(".control")].every(each => each.dataset.model === runrisk.address.model())
            && [...document.querySelectorAll("[data-chart]")].every(graph => graph.querySelector(".main-svg"))""",
        arg=expected,
        timeout=240_000,
    )


def box(page, name):
    return page.locator(f"#control-{name} input[type=text]")


def slider(page, name):
    return page.locator(f"#control-{name} [role=slider]")


def type_in(page, name, text):
    box(page, name).fill(text)
    box(page, name).press("Enter")


def open_tab(page, view):
    link = page.locator(f"#tabs a[name={view}]:visible")
    if not link.count():
        page.locator("#tabs summary").click()
    link.click()
    settle(page, view=view)


def go(page, **address):
    """To another address, without loading the page again."""
    page.evaluate("search => runrisk.address.go(search)", f"?{urlencode(address)}")
    settle(page)


def preset(page, label):
    page.locator("summary", has_text="Presets").click()
    page.get_by_role("button", name=label).click()


def figure_pairs(page):
    read = "cards => cards.map(card => [card.dataset.figure, card.querySelector('.value').textContent])"
    return map(tuple, page.locator("[data-figure]").evaluate_all(read))


def figures(page):
    return dict(figure_pairs(page))


def serious_violations(page):
    """What axe-core finds. The inside of a chart or a formula is a picture, and is left out."""
    context = {"exclude": ["[data-chart] > *", "mjx-container > *"]}
    found = Axe().run(page, context, {"resultTypes": ["violations"]}).response["violations"]
    return [
        (each["id"], node["html"][:200])
        for each in found
        if each["impact"] in ("serious", "critical")
        for node in each["nodes"]
    ]


def assert_shows(page, summary):
    shown = {name: text for name, text in figures(page).items() if name in summary}
    assert shown
    for name, text in shown.items():
        decimals = len(text.partition(".")[2])
        assert text.replace("−", "-") == ("none" if pd.isna(summary[name]) else f"{summary[name]:z,.{decimals}f}")
