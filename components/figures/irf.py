"""Charts for `irf`."""

import math

from .chart import BASELINE, DATA, RUN, SCENARIO, Chart, Comparison, Drawing, Section, number

FIGURES = {"starting_leverage": 1, "impact_distance": 4, "threshold_shock": 1}
QUARTERS = "Quarters from the shock"


def draw(comparison: Comparison) -> Drawing:
    model, result = comparison.model, comparison.scenario
    table, settings = result.tables["responses"], result.meta["settings"]
    before = comparison.baseline.tables["responses"] if comparison.baseline else None
    quarters, prefix = table["quarter"], f"{comparison.name}, " if before is not None else ""

    def named(words: str) -> str:
        return prefix + words if prefix else words.capitalize()

    def paths(name: str, title: str) -> Chart:
        chart = Chart(title, QUARTERS, result.meta["units"][f"{name}_run"])
        if before is not None:
            chart.line(quarters, before[f"{name}_no_run"], f"{comparison.baseline_name}, no run", BASELINE)
            chart.line(quarters, before[f"{name}_run"], f"{comparison.baseline_name}, run", BASELINE, "dash")
        chart.line(quarters, table[f"{name}_run"], named("run"), RUN)
        return chart.line(quarters, table[f"{name}_no_run"], named("no run"), SCENARIO)

    def mean(name: str, title: str, column: str) -> Chart:
        chart = Chart(title, QUARTERS, result.meta["units"][column]).bands(quarters, table, name)
        if before is not None:
            chart.line(quarters, before[column], f"{comparison.baseline_name}, mean", BASELINE)
        return chart.line(quarters, table[column], named("mean"), SCENARIO)

    shock = model.shocks[model.shock_index(settings["shock"])]
    quiet = [paths(name, model.variable(name).label) for name in model.charted]
    risk = paths("run_probability", "Run probability, next quarter (level)")
    quiet += [risk.line(quarters, table["run_probability_no_shock"], "Without the shock", DATA, "dot")]
    quiet += [paths(shock.name, shock.label)]
    averages = [mean(name, model.variable(name).label, f"{name}_mean") for name in model.charted[:5]]
    so_far = mean("run_so_far", "Chance of a run by then (level)", "run_so_far")
    averages += [so_far.line(quarters, table["run_so_far_no_shock"], "Without the shock", DATA, "dot")]
    for chart in quiet + averages:
        chart.y_axis["rangemode"] = "tozero"

    size, when = number(settings["shock_size"], 2, signed=True).rstrip("0").rstrip("."), result.summary["run_quarter"]
    run = "" if math.isnan(when) else f" On the run path the sunspot appears in quarter {when:.0f}."
    return Drawing(
        FIGURES,
        [
            Section(
                f"{shock.label} shock of {size} standard deviations, with and without a run",
                f"The economy starts from {result.meta['start']}, and no later shock arrives. Lines are deviations "
                f"from the path that it would have taken from there without the shock.{run}",
                quiet,
            ),
            Section(
                "The same shock, averaged over what may follow",
                f"Each of {result.meta['simulation']['futures']:,} futures draws later shocks and all sunspots, and is "
                "run with and without the shock. The line is the mean difference; the bands hold 68% and 90% of the "
                "differences. They widen when the shock brings a run in some futures and averts one in others.",
                averages,
            ),
        ],
    )
