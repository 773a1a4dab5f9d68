"""Charts for `events`."""

from .chart import BASELINE, SCENARIO, Chart, Comparison, Drawing, Section

FIGURES = {"crises": 0, "crisis_output_growth": 1, "prior_leverage": 1, "prior_run_probability": 1}


def draw(comparison: Comparison) -> Drawing:
    model, result, baseline = comparison.model, comparison.scenario, comparison.baseline
    window = result.tables["window"]
    if result.summary["crises"] == 0:
        return Drawing({"crises": 0}, [])

    def chart(name: str, title: str) -> Chart:
        drawn = Chart(title, "Quarters from the run", result.meta["units"][name], x_axis={"dtick": 5})
        drawn.bands(window["quarter"], window, name).mark(0)
        if baseline:
            drawn.line(
                window["quarter"], baseline.tables["window"][name], f"{comparison.baseline_name}, median", BASELINE
            )
        return drawn.line(window["quarter"], window[name], f"{comparison.name}, median", SCENARIO)

    charts = [chart(name, model.variable(name).label) for name in model.charted]
    charts.append(chart("run_probability", "Run probability, next quarter"))
    charts += [chart(shock.name, shock.label) for shock in model.shocks]
    caption = (
        f"All {result.summary['crises']:,} runs in {result.meta['settings']['quarters']:,} simulated quarters, "
        "lined up so that the run is in quarter 0. The bands hold 68% and 90% of them. The resting point is where "
        "each economy settles when shocks are expected but none arrives."
    )
    return Drawing(FIGURES, [Section("The typical run, from boom to bust", caption, charts)])
