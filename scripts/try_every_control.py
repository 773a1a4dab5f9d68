"""Moves every control to both ends in Chromium, and reports any position with neither a picture nor an explanation.

    python scripts/try_every_control.py ADDRESS [MODEL...]

ADDRESS is that of a running dashboard. A tab's controls are tried on that tab, and a model's on all its tabs but those
that repeat the work of others at several settings. Sample sizes stay small unless they are the control that is moved.
"""

import shutil
import sys
from collections.abc import Iterator
from urllib.parse import urlencode

from playwright.sync_api import Page, sync_playwright

from runrisk._text import plain
from runrisk.analysis.catalogue import MODELS, all_settings, views_of
from runrisk.models.spec.dates import Month, Quarter
from runrisk.models.spec.model import Model
from runrisk.models.spec.settings import Choice, Number, Selection, Setting

SMALL = {"quarters": 10_000, "particles": 500, "points": 3, "map_points": 2, "effort": "quick"}
REPEATING = "policy", "compare", "replication"
DATES = {Quarter: ("1900Q1", "2099Q4"), Month: ("1900-01", "2099-12")}
SETTLED = """() => [document.getElementById("body")]
    .every(pane => pane?.dataset.shows === location.search && pane.ariaBusy === "false")"""
FAULTS = r"""() => {
    // A value and its unit are neighbours with no space between them.
    const values = [...document.querySelectorAll("main :is(.value, td > *)")].map(each => each.textContent);
    const text = [document.querySelector("main").innerText, ...values].join("\n");
    const drawn = trace => (trace.z ?? (trace.y.some(each => typeof each === "string") ? trace.x : trace.y))
        .flat().some(Number.isFinite);
    return [
        ...(text.match(/.{0,40}(\b(nan|NaN|inf|undefined|null)\b|server's log|was stopped after).{0,40}/g) ?? []),
        ...[...document.querySelectorAll("[data-chart]")].filter(chart => !chart.data?.some(drawn))
            .map(chart => `empty chart: ${chart.dataset.chart}`),
        ...(document.querySelector("#body :is(figure, .warning, .failure)") ? [] : ["nothing is shown"]),
    ];
}"""


def ends(setting: Setting) -> list[str]:
    if isinstance(setting, Number):
        values = [plain(setting.low), plain(setting.high)]
    elif isinstance(setting, Selection):
        values = ["all"]
    elif isinstance(setting, Choice):
        values = list(setting.options)
    else:
        values = list(DATES.get(type(setting), ["recursive"]))
    return [value for value in values if value != plain(setting.default)]


def positions(model: Model) -> Iterator[tuple[str, Setting, str]]:
    for view in views_of(model).values():
        for setting in *view.settings(model), *(() if view.name in REPEATING else model.settings):
            yield from ((view.name, setting, value) for value in ends(setting))


def try_model(page: Page, address: str, model: Model) -> int:
    """Returns the number of faults."""
    small = {name: value for name, value in SMALL.items() if name in all_settings(model)}
    faults, errors = 0, []
    page.on("pageerror", lambda error: errors.append(str(error)))
    page.goto(f"{address}/?{urlencode({'model': model.name, **small})}")
    page.wait_for_function(SETTLED, timeout=600_000)
    for view, setting, value in positions(model):
        shown = {setting.shown_if[0]: setting.shown_if[1][0]} if setting.shown_if else {}
        query = urlencode({"model": model.name, "view": view, **small, **shown, setting.name: value})
        page.evaluate("query => runrisk.address.go(query)", f"?{query}")
        page.wait_for_function(SETTLED, timeout=600_000)
        found, errors[:] = page.evaluate(FAULTS) + errors, []
        refusal = " ".join(page.locator("#body .failure p").all_inner_texts())
        print("FAULT" if found else "refused" if refusal else "drawn", query, *found, refusal, flush=True)
        faults += bool(found)
    return faults


def main(address: str, *names: str) -> None:
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(
            executable_path=shutil.which("chromium"), args=["--disable-background-networking"]
        )
        faults = sum(try_model(browser.new_page(), address, MODELS[name]) for name in names or MODELS)
    sys.exit(f"{faults} positions have faults." if faults else 0)


if __name__ == "__main__":
    main(*sys.argv[1:])
