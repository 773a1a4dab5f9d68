"""Charts for `events`."""

from .parts.chart import Chart
from .parts.comparison import Comparison, moving
from .parts.drawing import Drawing, Section
from .parts.numerals import decimals_for
from .parts.palette import BASELINE, DATA, SCENARIO


def draw(comparison: Comparison) -> Drawing:
    model, result, baseline = comparison.model, comparison.scenario, comparison.baseline
    design, words, summary, window = model.events, model.crises, result.summary, result.tables["window"]
    if summary["crises"] == 0:
        return Drawing({"crises": 0}, [])

    def chart(name: str, title: str) -> Chart:
        quarters = window["quarter"]
        drawn = Chart(title, f"Quarters from the {words.noun}", result.meta["units"][name])
        drawn.x_axis["dtick"] = 5 if len(window) < 30 else 10
        drawn.bands(quarters, window, name).mark(0)
        if baseline:
            drawn.line(quarters, baseline.tables["window"][name], f"{comparison.baseline_name}, median", BASELINE)
        if f"{name}_recession" in window:
            drawn.line(quarters, window[f"{name}_recession"], "Ordinary recession, median", DATA, "dash")
        if name in model.column and model.variable(name).undefined_in_crisis:
            drawn.log_scale()
        return drawn.line(quarters, window[name], comparison.line_name("median"), SCENARIO)

    charts = [chart(name, model.variable(name).label) for name in moving(comparison, "window")]
    charts.append(chart("run_probability", f"{words.risk}, next quarter"))
    charts += [chart(shock.name, shock.label) for shock in model.shocks]
    caption = (
        f"All {summary['crises']:,} {words.plural} in {result.meta['settings']['quarters']:,} simulated quarters"
        + " that have no other in their window" * design.lone
        + f", lined up so that the {words.noun} is in quarter 0. The risky steady state is where each economy "
        "settles when shocks are expected but none arrives."
    )
    figures = {"crises": 0, "crisis_output_growth": 1, "prior_leverage": decimals_for(summary["prior_leverage"])}
    figures |= {"prior_run_probability": 1}
    if design.recession_share:
        figures = {"crises": 0, "trigger": 2, "financial_recession": 1, "average_recession": 1}
        caption += (
            f" Recessions are the deepest spells of two or more falling quarters, until they fill "
            f"{design.recession_share:g}% of the time. Ordinary ones hold no {words.noun}, and output first falls in "
            "their quarter 0."
        )
    return Drawing(figures, [Section(f"The typical {words.noun}, before and after", caption, charts)])
