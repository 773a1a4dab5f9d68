"""What a person sees first: on a laptop, before an audience and on a phone."""

from urllib.parse import urlencode

import pytest
from browsing import go, open_tab, serious_violations, settle, slider
from playwright.sync_api import expect

from runrisk.analysis.catalogue import MODELS, views_of

LAPTOP, PROJECTOR, PHONE = ({"width": w, "height": h} for w, h in [(1366, 768), (1920, 1080), (380, 800)])
# The layout does not depend on a sweep's precision. These are the requests that other tests leave in the cache.
SHORT = {"policy": {"quarters": 10_000, "points": 3}, "calibrate": {"quarters": 10_000}}
TEXT_FIRST = {"replication"}

FIRST_SCREEN = """() => {
    const boxes = [...document.querySelectorAll("[data-chart]")].map(chart => chart.getBoundingClientRect());
    const whole = boxes.filter(box => box.bottom <= innerHeight && box.right <= innerWidth);
    const clipped = [...document.querySelectorAll("#body :is(h4, .key-figures > div > div), #tabs")]
        .filter(each => each.scrollWidth > each.clientWidth + 1 && each.getBoundingClientRect().left > 0);
    return {
        top: boxes[0]?.top,
        share: whole.reduce((sum, box) => sum + box.width * box.height, 0) / (innerWidth * innerHeight),
        clipped: clipped.map(each => each.textContent),
        warnings: [...document.querySelectorAll(".warning")].map(each => each.textContent),
        finding: document.getElementById("finding").textContent,
    };
}"""


@pytest.mark.parametrize("name", MODELS)
def test_every_tab_opens_on_its_finding_and_its_charts(page, site, name):
    page.set_viewport_size(LAPTOP)
    page.goto(f"{site}/?model={name}&view=about")
    page.add_style_tag(content='body { font-family: "DejaVu Sans" !important; }')  # the widest of the usual ones
    settle(page)
    for view in (each.name for each in views_of(MODELS[name]).values() if each.title):
        go(page, model=name, view=view, **SHORT.get(view, {}))
        seen = page.evaluate(FIRST_SCREEN)
        assert any(letter.isdigit() for letter in seen["finding"]) and "nan" not in seen["finding"].split(), view
        if (name, view) == ("poeschl", "calibrate"):  # US growth is too calm for the shock's size alone to fit it
            assert "Not identified" in " ".join(seen.pop("warnings"))
        assert (seen.get("warnings", []), seen["clipped"]) == ([], []), view
        if view not in TEXT_FIRST:
            assert seen["top"] <= 300 and seen["share"] >= 0.35, (view, seen)


def test_presenting_leaves_the_finding_the_charts_and_the_main_sliders_in_large_type(page, site):
    page.set_viewport_size(PROJECTOR)
    page.goto(f"{site}/?quarters=10000")
    page.get_by_role("button", name="Present").click()
    settle(page, present="1")
    for hidden in "#tabs", "#model", "#buttons", ".on-demand":
        expect(page.locator(hidden).first).to_be_hidden()
    expect(slider(page, "leverage_tax")).to_be_in_viewport()
    size = "each => parseFloat(getComputedStyle(each).fontSize)"
    assert page.locator("#finding").evaluate(size) >= 30
    page.wait_for_function(f"() => ({size})(document.querySelector('.ytick text')) >= 20")
    assert page.evaluate(FIRST_SCREEN)["share"] >= 0.55
    assert page.evaluate("document.documentElement.scrollHeight") == PROJECTOR["height"]
    page.keyboard.press("Escape")
    settle(page, present=None)


def test_on_a_phone_a_chart_comes_first_and_stays_in_sight_of_the_drawer(page, site):
    page.set_viewport_size(PHONE)
    page.goto(f"{site}/?{urlencode({'quarters': 10_000, 'particles': 500, 'points': 3})}")
    settle(page)
    expect(slider(page, "leverage_tax")).to_be_hidden()
    page.get_by_role("button", name="Settings").click()
    expect(slider(page, "leverage_tax")).to_be_in_viewport()
    chart = page.locator("[data-chart]").first.bounding_box()
    assert chart["y"] + 0.75 * chart["height"] < page.locator("aside").bounding_box()["y"]
    assert serious_violations(page) == []
    page.get_by_role("button", name="Settings").click()
    for view in "irf", "regions", "history", "policy", "compare", "replication", "about", "data":
        open_tab(page, view)
        page.wait_for_function("() => document.documentElement.scrollWidth <= 380")
        assert serious_violations(page) == [], view
