"""Charts for `moral_hazard`: one section for each backstop."""

import math
from collections.abc import Mapping
from typing import Any

from ...._text import plain
from ....analysis.views.policy.frontier import NOISE
from ..parts.chart import Chart
from ..parts.comparison import Comparison
from ..parts.drawing import Drawing, Section
from ..parts.findings import counted_crises
from ..parts.numerals import number
from ..parts.palette import BASELINE, POLICY, RUN, SCENARIO
from .common import with_article

KINDS = ("surprise", "As a surprise", POLICY), ("foreseen", "Foreseen", SCENARIO)
SURPRISES = {
    "stops panics": "banks and depositors expect as many panics as before, and fewer come",
    "clears the crisis": "each quarter that would have been a crisis is cleared again, from the same balance sheets "
    "and shocks, as if the backstop had been announced that day",
}


def _section(comparison: Comparison, backstop: Mapping[str, Any]) -> Section:
    result, name, crises = comparison.scenario, backstop["tool"], counted_crises(comparison.model)
    rows = result.tables["backstops"][result.tables["backstops"]["tool"] == name]
    x, x_title = rows["value"], backstop["axis"]

    def line(chart: Chart, column: str, label: str, colour: str) -> None:
        if f"{column}_error" in rows:
            noise = NOISE * rows[f"{column}_error"]
            chart.band(x, rows[column] - noise, rows[column] + noise, "Two Monte Carlo errors", BASELINE, 0.2)
        links = [{backstop["setting"]: plain(value)} for value in x]
        chart.line(x, rows[column], label, colour, customdata=links)
        if rows[column].notna().any():
            chart.traces[-1]["mode"] = "lines+markers"

    rate, lost, output = (
        Chart(title, x_title, unit, 320, clickable=True, x_axis={"rangemode": "tozero"}).mark(backstop["quoted"])
        for title, unit in (
            (crises.capitalize(), "a century"),
            ("Taken back by anticipation", "% of the gain"),
            ("Mean output", "% from none"),
        )
    )
    for kind, label, colour in KINDS:
        line(rate, f"{kind}_crisis_rate", label, colour)
        line(output, f"{kind}_output", label, colour)
    line(lost, "taken_back", "Share taken back", RUN)
    rate.y_axis["rangemode"] = lost.y_axis["rangemode"] = "tozero"

    none, surprise, foreseen, share = (
        result.summary[f"{name}_{each}"] for each in ("none", "surprise", "foreseen", "taken_back")
    )
    subject = f"{with_article(backstop['label'])} set at {plain(backstop['quoted'])}"
    finding = (
        f"Even as a surprise, {subject} would do nothing that can be told from noise"
        if math.isnan(share)
        else f"Anticipation takes back {number(share, 0)}% of the gain from {subject}"
        if share >= 0.5
        else f"Anticipation takes back none of the gain from {subject}"
    )
    caption = (
        "Foreseen, the backstop is part of the solution, so banks and depositors count on it. As a surprise, nobody "
        f"ever learns of it: {SURPRISES[backstop['surprise']]}. The gain is the fall in {crises} under the surprise, "
        f"here from {number(none, 2)} to {number(surprise, 2)} a century, against {number(foreseen, 2)} when foreseen. "
        "All points share their random draws, and the other settings are as set. The vertical line marks the value "
        "that is quoted: move its slider, or click a point, to quote another."
    )
    figures = {f"{name}_none": 2, f"{name}_surprise": 2, f"{name}_foreseen": 2, f"{name}_taken_back": 0}
    text = [backstop["rests_on"]] if backstop["rests_on"] else []
    return Section(backstop["label"], caption, [rate, lost, output], text=text, finding=finding, figures=figures)


def draw(comparison: Comparison) -> Drawing:
    settings, backstops = comparison.scenario.meta["settings"], comparison.scenario.meta["backstops"]
    in_use_first = sorted(backstops, key=lambda each: not settings[each["setting"]])
    sections = [_section(comparison, each) for each in in_use_first]
    return Drawing(sections[0].figures or {}, sections, sections[0].finding)
