"""Charts for a `history` whose shocks are measured or matched."""

from .chart import BASELINE, DATA, RUN, SCENARIO, Chart, Comparison, Drawing, Section, tint
from .timeline import shade, shade_recessions, timeline

FIGURES = {"peak_run_probability": 1, "crises": 0, "peak_severity": 2}
FIGURES |= {"final_shock": 2, "threshold_shock": 2, "run_investment": 1, "run_output": 1}


def draw(comparison: Comparison) -> Drawing:
    model, meta, table = comparison.model, comparison.scenario.meta, comparison.scenario.tables["history"]
    before = comparison.baseline.tables["history"] if comparison.baseline else None
    dates, noun, branches = table["date"].tolist(), model.crises.noun, "crisis_run" in table

    def chart(name: str, title: str, height: int = 235, labels: int = 5) -> Chart:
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
            drawn.dots(dates, table[f"{name}_observed"], "Data, less trend", DATA, 5 if len(dates) < 40 else 2.5)
        if name in model.column and model.variable(name).explosive:
            drawn.log_scale()
        shade_recessions(drawn, dates, meta["recessions"])
        return shade(drawn, table["crisis"], f"{noun.title()} in the model", tint(RUN, 0.3))

    shock = model.shocks[0]
    paths = [chart(name, model.variable(name).label) for name in model.charted]
    drivers = [chart("shock", "The shocks", 250, 9), chart(shock.name, shock.label, 250, 9)]
    risk = chart("run_probability", f"{model.crises.risk}, next quarter", 280, 12)
    return Drawing(
        FIGURES,
        [
            Section(meta["title"], meta["description"], paths),
            Section("The risk along the way", "As the model sees it at the end of each quarter.", [risk], "one"),
            Section("What drove it", "The innovations, and the level that they add up to.", drivers, "two"),
        ],
    )
