"""Charts for a `history` whose shocks are measured or matched."""

from ....analysis.simulation.charted import CHARTS
from ..parts.chart import Chart
from ..parts.comparison import Comparison, moving
from ..parts.drawing import Drawing, Section
from ..parts.findings import fall
from ..parts.numerals import number
from ..parts.palette import BASELINE, DATA, RUN, SCENARIO, tint
from ..parts.timeline import shade, shade_recessions, timeline

FIGURES = {"peak_leverage": 4, "run_threshold": 3, "crises": 0, "peak_run_probability": 1}
FIGURES |= {"run_investment": 1, "run_output": 1, "threshold_shock": 2, "policy_threshold_shock": 2, "final_shock": 2}
CLOSE_UP = 20  # quarters around the peak of risk


def _finding(comparison: Comparison) -> str:
    summary, meta, noun = comparison.scenario.summary, comparison.scenario.meta, comparison.model.crises.noun
    if "peak_leverage" in summary:
        source = "measured TFP" if "dtfp" in meta["data"] else "shocks inferred from GDP"
        if summary["crises"]:
            return f"With {source}, leverage passes the threshold: a {noun} in {meta['dates']['crises']}"
        return f"With {source}, leverage peaks short of a {noun}, in {meta['dates']['peak_leverage']}"
    if "peak_run_probability" in summary:
        peak, when = number(summary["peak_run_probability"], 1), meta["dates"]["peak_run_probability"]
        return f"The risk of a {noun} peaks at {peak}% a quarter, in {when}"
    if "run_output" not in summary:
        if comparison.scenario.tables["history"]["crisis"].any():
            return "These shocks make banks fail, with no need of a sunspot"
        return f"These shocks allow no {noun}"
    return f"With a {noun}, investment {fall(summary['run_investment'])} and output {fall(summary['run_output'])}"


def draw(comparison: Comparison) -> Drawing:
    model, meta, whole = comparison.model, comparison.scenario.meta, comparison.scenario.tables["history"]
    dates, noun, branches = whole["date"].tolist(), model.crises.noun, "crisis_run" in whole

    def chart(name: str, title: str, height: int = 235, labels: int = 5, rows: slice = slice(None)) -> Chart:
        dates, table = whole["date"][rows].tolist(), whole[rows]
        before = comparison.baseline.tables["history"][rows] if comparison.baseline else None
        drawn = timeline(dates, title, meta["units"][name], height, labels)
        if before is not None:
            forks = "crisis_run" in before
            drawn.line(dates, before[name], comparison.baseline_name + f", no {noun}" * forks, BASELINE)
            if f"{name}_run" in before:
                drawn.line(dates, before[f"{name}_run"], f"{comparison.baseline_name}, {noun}", BASELINE, "dash")
        if f"{name}_run" in table:
            drawn.line(dates, table[f"{name}_run"], comparison.line_name(noun), RUN)
        drawn.line(dates, table[name], comparison.line_name(f"no {noun}" if branches else "model"), SCENARIO)
        if f"{name}_observed" in table:
            drawn.dots(dates, table[f"{name}_observed"], "Data", DATA, 5 if len(dates) < 40 else 2.5)
        if name in model.column and model.variable(name).undefined_in_crisis:
            drawn.log_scale()
        shade_recessions(drawn, dates, meta["recessions"])
        return shade(drawn, table["crisis"], f"{noun.title()} in the model", tint(RUN, 0.3))

    def charts(names: list[str]) -> list[Chart]:
        return [chart(name, model.variable(name).label) for name in names]

    shock, charted = model.shocks[0], moving(comparison, "history")
    others = [name for name in ("consumption", "hours") if name in whole and name not in charted]
    paths, more = charts(charted[:CHARTS]), charts([*others, *charted[CHARTS:]][:CHARTS])
    if gauge := meta.get("gauge"):
        threshold = [comparison.scenario.summary["run_threshold"]] * len(dates)
        paths, more = [chart(gauge, "Opening leverage").line(dates, threshold, "Run threshold", RUN, "dash")], paths
        paths += charts(["output"])
    if "market_leverage_observed" in whole:
        data = timeline(dates, "Market leverage in the data (a proxy)", "debt / assets", labels=5)
        paths.append(data.line(dates, whole["market_leverage_observed"], "Data", DATA))
        shade_recessions(data, dates, meta["recessions"])
    drivers = [chart("shock", "The shocks", 250, 9), chart(shock.name, shock.label, 250, 9)]
    title = f"{model.crises.risk}, next quarter"
    risks = [chart("run_probability", title, 280, 9)]
    if len(dates) > CLOSE_UP:
        first = min(max(whole["run_probability"].argmax() - CLOSE_UP // 2, 0), len(dates) - CLOSE_UP)
        close = slice(first, first + CLOSE_UP)
        risks.append(chart("run_probability", f"The same, {dates[close][0]} to {dates[close][-1]}", 280, 9, close))
    return Drawing(
        FIGURES,
        [
            Section(meta["title"], meta["description"], paths, "one" if gauge else "three", choice="Paths"),
            *([Section(meta["title"], meta["description"], more, choice="More paths")] if more else []),
            Section(
                "The risk along the way",
                "As it stood at the end of each quarter.",
                risks,
                "one",
                choice="Risk",
            ),
            Section(
                "What drove it", "The innovations, and the level that they add up to.", drivers, "one", choice="Shocks"
            ),
        ],
        _finding(comparison),
    )
