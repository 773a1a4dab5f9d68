"""Charts for the `irf` of a regime-switching VAR."""

from typing import Any

from ....models.spec.switching import REGIMES
from ..parts.chart import Chart
from ..parts.comparison import Comparison
from ..parts.drawing import Drawing, Section
from ..parts.numerals import number
from ..parts.palette import BASELINE, RUN, SCENARIO
from .history import cautions

FIGURES = {"output_level_constraint": 2, "output_level_normal": 2, "output_level_same_impact": 2}

_VARIANCE = {"commoner": "the commoner variance regime", "larger": "the variance regime where it is larger"}
_IDENTIFIED = {
    "signs": "It is the only shock that, on impact in the constraint regime, tightens conditions and lowers output, "
    "and where the VAR has them, lowers inflation and the yield and raises market leverage.",
    "narrative": "It is the shock that did most to lower output in the crisis window. On impact in the constraint "
    "regime it must tighten conditions, lower output and raise any market leverage.",
    "zeros": "It is the shock to the financial conditions equation, which its zero restrictions set apart.",
}


def draw(comparison: Comparison[Any]) -> Drawing:
    result = comparison.scenario
    meta, table = result.meta, result.tables["responses"]
    months, before = table["month"], comparison.baseline.tables["responses"] if comparison.baseline else {}

    def chart(name: str, title: str) -> Chart:
        axis = {"dtick": 3 if len(months) < 20 else 6 if len(months) < 40 else 12}
        drawn = Chart(title, "Months after the shock", meta["units"][f"{name}_normal"], 260, x_axis=axis)
        drawn.y_axis["autorangeoptions"] = {"include": [0]}
        for regime, colour, dash in ("normal", SCENARIO, "dot"), ("constraint", RUN, "solid"):
            column = f"{name}_{regime}"
            drawn.band(months, table[f"{column}_p16"], table[f"{column}_p84"], f"68% band, {regime}", colour, 0.16)
            if column in before:
                drawn.line(months, before[column], f"{comparison.baseline_name}, {regime}", BASELINE, dash)
        for regime, colour in ("normal", SCENARIO), ("constraint", RUN):
            drawn.line(months, table[f"{name}_{regime}"], comparison.line_name(f"{regime} regime"), colour)
        return drawn

    level = chart("output_level", "Industrial production, level")
    level.line(months, table["output_level_same_impact"], "Normal regime, given the same impact", SCENARIO, "dash")
    charts = [chart(name, label) for name, label in meta["variables"].items()]
    caption = (
        "Medians of the departure from the path without the shock, if the regime lasts throughout. The shock is one "
        f"standard deviation in {_VARIANCE[meta['settings']['shock_variance']]}. "
        f"{_IDENTIFIED[meta['settings']['identification']]} "
        f"{meta['solver']['identified_draws']:,} of {meta['solver']['draws']:,} draws have such a shock. In the normal "
        "regime it is only signed so as to tighten conditions."
    )
    section = Section(
        "A financial shock in each regime", caption, [charts[0], level, *charts[1:]], summary=meta["sample"]
    )
    constrained, normal = (number(result.summary[f"output_level_{each}"], 2, signed=True) for each in REGIMES)
    finding = f"A financial shock moves output by {constrained}% in a year if constrained, and {normal}% if not"
    return Drawing(FIGURES, [section, cautions(result)], finding)
