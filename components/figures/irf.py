"""Charts for `irf`."""

import math

import numpy as np

from ..._text import lower
from ...models.spec.view_options import Benchmark
from .parts.chart import Chart
from .parts.comparison import Comparison, moving
from .parts.drawing import Drawing, Section
from .parts.numerals import decimals_for, number
from .parts.palette import BASELINE, BENCHMARK, DATA, RUN, SCENARIO

QUARTERS = "Quarters from the shock"


class _Responses:
    def __init__(self, comparison: Comparison) -> None:
        self.comparison, self.model, self.result = comparison, comparison.model, comparison.scenario
        self.table, self.settings = self.result.tables["responses"], self.result.meta["settings"]
        self.shock, self.noun = (
            self.model.shocks[self.model.shock_index(self.settings["shock"])],
            self.model.crises.noun,
        )

    def label(self, name: str) -> str:
        return (
            f"{self.model.crises.risk}, next quarter" if name == "run_probability" else self.model.variable(name).label
        )

    def branches(self, table: str, name: str, title: str, x: str = "quarter", x_title: str = QUARTERS) -> Chart:
        """The lines without and with a crisis, in front of the baseline's."""
        comparison, ours = self.comparison, self.result.tables[table]
        chart = Chart(title, x_title, self.result.meta["units"][f"{name}_run"])
        if comparison.baseline:
            before = comparison.baseline.tables[table]
            chart.line(before[x], before[f"{name}_no_run"], f"{comparison.baseline_name}, no {self.noun}", BASELINE)
            chart.line(before[x], before[f"{name}_run"], f"{comparison.baseline_name}, {self.noun}", BASELINE, "dash")
        chart.line(ours[x], ours[f"{name}_run"], comparison.line_name(self.noun), RUN)
        return chart.line(ours[x], ours[f"{name}_no_run"], comparison.line_name(f"no {self.noun}"), SCENARIO)

    def paths(self) -> Section:
        table, benchmark, charts = self.table, self.model.responses.benchmark, []
        beside = benchmark and self.distinct and not benchmark.changes
        for name in (*moving(self.comparison, "responses"), "run_probability", self.shock.name):
            chart = self.branches("responses", name, self.label(name))
            chart.y_axis["rangemode"] = "tozero"
            if name == "run_probability":
                chart.line(table["quarter"], table["run_probability_no_shock"], "Risk without the shock", DATA, "dot")
            elif benchmark and beside and name != self.shock.name:
                chart.line(table["quarter"], table[f"{name}_benchmark"], benchmark.label, BENCHMARK, "dash")
            if name in self.model.column and self.model.variable(name).undefined_in_crisis:
                self.cut_off(chart, name)
            charts.append(chart)

        size, count = (
            number(self.result.summary["shock"], 2, signed=True).rstrip("0").rstrip("."),
            self.settings["shock_quarters"],
        )
        when = self.result.summary["run_quarter"]
        return Section(
            f"{self.shock.label} shock of {size} standard deviation{'s' * (size[1:] != '1')}"
            + f", {count} quarters running" * (count > 1),
            f"The economy starts from {self.result.meta['start']}, and no later shock arrives. Lines are deviations "
            "from the path that it would have taken from there without the shock; the probability is a level."
            + ("" if math.isnan(when) else f" The {self.noun} is in quarter {when:.0f}.")
            + f" {self.result.meta.get('reference', '')}".rstrip(),
            charts,
        )

    @property
    def distinct(self) -> bool:
        """Whether there is a benchmark that responds differently."""
        table = self.table
        return "output_benchmark" in table and not np.allclose(table["output_benchmark"], table["output_no_run"])

    def amplification(self, benchmark: Benchmark) -> Section:
        """Apart from the crisis, whose scale would hide the difference."""
        table, charts = self.table, []
        for name in (*self.model.charted[:5], "run_probability"):
            chart = Chart(self.label(name), QUARTERS, self.result.meta["units"][f"{name}_no_run"])
            chart.y_axis["rangemode"] = "tozero"
            chart.line(table["quarter"], table[f"{name}_no_run"], self.comparison.name, SCENARIO)
            charts.append(chart.line(table["quarter"], table[f"{name}_benchmark"], benchmark.label, BENCHMARK, "dash"))
        caption = f"No {self.noun} happens. Each economy is solved in full and measured from its own no-shock path."
        return Section(f"The same shock with {lower(benchmark.label)}", caption, charts)

    def cut_off(self, chart: Chart, name: str) -> None:
        """New banks' leverage would flatten every other line."""
        top = 4 * self.table[f"{name}_no_run"].abs().max()
        if self.table[f"{name}_run"].max() > top > 0:
            chart.y_axis["autorangeoptions"] = {"clipmax": top}
            chart.title += f" (off the scale after the {self.noun})"

    def episode(self) -> Section:
        charts = [
            self.branches("episode", f"{name}_level", self.label(name)).mark(0)
            for name in ("output", "leverage", "run_probability")
        ]
        if self.model.variable("leverage").undefined_in_crisis:
            charts[1].log_scale()
        return Section(
            "The boom, and then the shock", "The whole episode in levels, from the risky steady state.", charts
        )

    def averages(self) -> Section:
        table, baseline = self.table, self.comparison.baseline

        def mean(name: str, title: str, column: str) -> Chart:
            chart = Chart(title, QUARTERS, self.result.meta["units"][column], y_axis={"rangemode": "tozero"})
            chart.bands(table["quarter"], table, name)
            if baseline:
                before = baseline.tables["responses"][column]
                chart.line(table["quarter"], before, f"{self.comparison.baseline_name}, mean", BASELINE)
            return chart.line(table["quarter"], table[column], self.comparison.line_name("mean"), SCENARIO)

        charts = [
            mean(name, self.label(name), f"{name}_mean") for name in self.model.charted if f"{name}_mean" in table
        ][:5]
        so_far = mean("run_so_far", f"{self.model.crises.risk}, cumulative", "run_so_far")
        return Section(
            "The same shock, averaged over what may follow",
            f"Each of {self.result.meta['simulation']['futures']:,} random futures is followed with and without the "
            "shock. The line is the mean difference; the bands hold 68% and 90% of the differences. They widen when "
            "the shock brings a crisis in some futures and averts one in others.",
            [
                *charts,
                so_far.line(table["quarter"], table["run_so_far_no_shock"], "Risk without the shock", DATA, "dot"),
            ],
        )

    def impact(self) -> Section:
        names = [name.removesuffix("_no_run") for name in self.result.tables["impact"] if name.endswith("_no_run")]
        charts = [
            self.branches("impact", name, self.label(name), "size", "Shock (standard deviations)") for name in names
        ]
        earlier = self.settings["shock_quarters"] > 1
        caption = (
            f"The response in the quarter of the {'last ' * earlier}shock, had it been of another size. The dotted "
            "line marks the size above." + " Where both lines exist, the sunspot decides." * self.model.crises.sunspots
        )
        return Section(
            "Impact against the size of the shock",
            caption,
            [chart.mark(self.result.summary["shock"]) for chart in charts],
        )


def draw(comparison: Comparison) -> Drawing:
    responses, summary = _Responses(comparison), comparison.scenario.summary
    figures = {"threshold_shock": 2}
    prefix = "impact" if math.isnan(summary["run_quarter"]) else "run"
    for name in (f"{prefix}_{variable}" for variable in comparison.model.responses.figures):
        if not math.isnan(summary[name]):
            figures[name] = max(decimals_for(summary[name], 2), 1)
    rest = {"impact_distance": 4, "starting_leverage": decimals_for(summary["starting_leverage"])}
    episode = [responses.episode()] if "episode" in comparison.scenario.tables else []
    benchmark = comparison.model.responses.benchmark
    variant = [responses.amplification(benchmark)] if benchmark and benchmark.changes and responses.distinct else []
    sections = [responses.paths(), *variant, *episode, responses.averages(), responses.impact()]
    return Drawing(dict(list((figures | rest).items())[:4]), sections)
