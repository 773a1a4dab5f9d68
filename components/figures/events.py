"""Charts for `events`."""

import math

from ...analysis.simulation.charted import RISK, label
from .parts.chart import NEXT_QUARTER, Chart
from .parts.comparison import Comparison, charted
from .parts.drawing import Drawing, Section
from .parts.findings import crisis_frequency, fall, long_run_effect
from .parts.palette import BASELINE, DATA, SCENARIO


def _chart(comparison: Comparison, name: str) -> Chart:
    model, result, baseline = comparison.model, comparison.scenario, comparison.baseline
    window, quarters = result.tables["window"], result.tables["window"]["quarter"]
    unit = NEXT_QUARTER if name == RISK else result.meta["units"][name]
    chart = Chart(label(model, name), f"Quarters from the {model.crises.noun}", unit)
    chart.x_axis |= {"dtick": 5 if len(window) < 30 else 10, "range": [quarters.iloc[0], quarters.iloc[-1]]}
    chart.bands(quarters, window, name).mark(0)
    if baseline:
        chart.line(quarters, baseline.tables["window"][name], comparison.baseline_name, BASELINE)
    if f"{name}_recession" in window:
        chart.line(quarters, window[f"{name}_recession"], "Ordinary recession", DATA, "dash")
    if name in model.column and model.variable(name).undefined_in_crisis:
        chart.log_scale()
    return chart.line(quarters, window[name], comparison.name if baseline else "Median", SCENARIO)


def _finding(comparison: Comparison) -> str:
    growth = comparison.scenario.summary["crisis_output_growth"]
    depth = "" if math.isnan(growth) else f", and output {fall(growth)} in the quarter of a typical one"
    return long_run_effect(comparison) or crisis_frequency(comparison) + depth


def draw(comparison: Comparison) -> Drawing:
    model, result = comparison.model, comparison.scenario
    design, words, count = model.events, model.crises, result.summary["crises"]
    caption = (
        f"The medians and percentiles of all {count:,} {words.plural} in {result.meta['settings']['quarters']:,} "
        "simulated quarters"
        + " that have no other in their window"
        * design.lone
        + f", lined up so that the {words.noun} is in quarter 0. Percentages are from each economy's own risky steady "
        "state, which is where it settles when shocks are expected but none arrives."
    )
    figures = {"crisis_rate": 2, "mean_output": 1, "crisis_output_growth": 1}
    if design.recession_share:
        figures |= {"financial_recession": 1, "average_recession": 1}
        caption += (
            f" Recessions are the deepest spells of two or more falling quarters, until they fill "
            f"{design.recession_share:g}% of the time. Ordinary ones hold no {words.noun}, and output first falls in "
            "their quarter 0."
        )
    figures |= {each.name: each.decimals for each in model.statistics if each.headline and each.name not in figures}
    charts = [_chart(comparison, name) for name in charted(comparison, "window")]
    title = f"The typical {words.noun}"
    return Drawing(figures, [Section(title, caption, charts, summary=f"median of {count:,}")], _finding(comparison))
