"""Charts for `irf`."""

import math

import numpy as np
import pandas as pd

from ..._text import lower
from ...analysis.simulation.charted import RISK, chosen, label
from ...models.spec.view_options import Benchmark
from .parts.chart import NEXT_QUARTER, Chart
from .parts.comparison import Comparison, charted, moving
from .parts.drawing import Drawing, Section
from .parts.findings import fall
from .parts.numerals import decimals_for, number
from .parts.palette import BASELINE, BENCHMARK, DATA, RUN, SCENARIO

QUARTERS = "Quarters from the shock"


def furthest(response: pd.Series) -> float:
    """The value that is furthest from zero. NaN for a path that does not exist."""
    return response[response.abs().idxmax()] if response.notna().any() else math.nan


class _Responses:
    def __init__(self, comparison: Comparison) -> None:
        self.comparison, self.model, self.result = comparison, comparison.model, comparison.scenario
        self.table, self.settings = self.result.tables["responses"], self.result.meta["settings"]
        self.shock, self.noun = (
            self.model.shocks[self.model.shock_index(self.settings["shock"])],
            self.model.crises.noun,
        )
        self.names, self.summary = charted(comparison, "responses"), self.result.summary

    def label(self, name: str) -> str:
        return label(self.model, name)

    def having(self, table: str, suffix: str) -> list[str]:
        """The charted variables that this table can show. Where one cannot, the next of the model's takes its place."""
        spare = [] if chosen(self.settings) else moving(self.comparison, "responses")
        names = [name for name in dict.fromkeys([*self.names, *spare]) if name + suffix in self.result.tables[table]]
        return names[: len(self.names)]

    def branches(self, table: str, name: str, title: str, x: str = "quarter", x_title: str = QUARTERS) -> Chart:
        """The lines without and with a crisis, in front of the baseline's."""
        comparison, ours = self.comparison, self.result.tables[table]
        chart = Chart(title, x_title, NEXT_QUARTER if RISK in name else self.result.meta["units"][f"{name}_run"])
        chart.x_axis["range"] = [ours[x].iloc[0], ours[x].iloc[-1]]
        if comparison.baseline:
            before = comparison.baseline.tables[table]
            chart.line(before[x], before[f"{name}_no_run"], f"{comparison.baseline_name}, no {self.noun}", BASELINE)
            chart.line(before[x], before[f"{name}_run"], f"{comparison.baseline_name}, {self.noun}", BASELINE, "dash")
        chart.line(ours[x], ours[f"{name}_run"], comparison.line_name(self.noun), RUN)
        return chart.line(ours[x], ours[f"{name}_no_run"], comparison.line_name(f"no {self.noun}"), SCENARIO)

    def paths(self) -> Section:
        table, benchmark, charts = self.table, self.model.responses.benchmark, []
        beside = benchmark and self.distinct and not benchmark.changes
        for name in self.names:
            chart = self.branches("responses", name, self.label(name))
            chart.y_axis["rangemode"] = "tozero"
            if name == RISK:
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
            choice="Paths",
        )

    def finding(self) -> str:
        """How far output moves, at its furthest, with and without a crisis."""
        calm, crisis = (furthest(self.table[f"output_{kind}"]) for kind in ("no_run", "run"))
        noun, needed = self.noun, self.summary["threshold_shock"]
        if math.isnan(crisis):
            enough = "" if math.isnan(needed) else f": that takes {number(needed, 1, signed=True)} standard deviations"
            return f"Output {fall(calm)}, and no {noun} is possible{enough}"
        if math.isnan(calm):
            return f"This shock brings a {noun}, and output {fall(crisis)}"
        return f"After this shock output {fall(crisis)} if there is a {noun}, and {fall(calm)} if not"

    @property
    def distinct(self) -> bool:
        """Whether there is a benchmark that responds differently."""
        table = self.table
        return "output_benchmark" in table and not np.allclose(table["output_benchmark"], table["output_no_run"])

    def amplification(self, benchmark: Benchmark) -> Section:
        """Apart from the crisis, whose scale would hide the difference."""
        table, charts = self.table, []
        for name in self.names:
            chart = Chart(self.label(name), QUARTERS, self.result.meta["units"][f"{name}_no_run"])
            chart.y_axis["rangemode"] = "tozero"
            chart.line(table["quarter"], table[f"{name}_no_run"], self.comparison.name, SCENARIO)
            charts.append(chart.line(table["quarter"], table[f"{name}_benchmark"], benchmark.label, BENCHMARK, "dash"))
        caption = f"No {self.noun} happens. Each economy is solved in full and measured from its own no-shock path."
        own, other = (fall(furthest(table[f"output_{kind}"])) for kind in ("no_run", "benchmark"))
        finding = (
            "" if table["output_no_run"].isna().all() else f"Output {own}, and {other} with {lower(benchmark.label)}"
        )
        title = f"The same shock with {lower(benchmark.label)}"
        return Section(title, caption, charts, choice=benchmark.label, finding=finding)

    def cut_off(self, chart: Chart, name: str) -> None:
        """New banks' leverage would flatten every other line."""
        top = 4 * self.table[f"{name}_no_run"].abs().max()
        if self.table[f"{name}_run"].max() > top > 0:
            chart.y_axis["autorangeoptions"] = {"clipmax": top}
            chart.y_title += ", cut off"

    def episode(self) -> Section:
        charts = []
        for name in self.having("episode", "_level_run"):
            charts.append(self.branches("episode", f"{name}_level", self.label(name)).mark(0))
            if name != RISK and self.model.variable(name).undefined_in_crisis:
                charts[-1].log_scale()
        boom = self.result.tables["episode"].query("quarter < 0")
        first, last = boom["leverage_level_no_run"].iloc[[0, -1]]
        decimals, risk = decimals_for(first), boom["run_probability_level_no_run"].iloc[-1]
        finding = (
            f"The boom takes leverage from {number(first, decimals)} to {number(last, decimals)}, and the risk of a "
            f"{self.noun} to {number(risk, 1)}% a quarter"
        )
        caption = "The whole episode in levels, from the risky steady state."
        return Section("The boom, and then the shock", caption, charts, choice="The boom before", finding=finding)

    def averages(self) -> Section:
        table, baseline = self.table, self.comparison.baseline

        def mean(name: str, title: str, column: str) -> Chart:
            chart = Chart(title, QUARTERS, self.result.meta["units"][column], y_axis={"rangemode": "tozero"})
            chart.bands(table["quarter"], table, name)
            if baseline:
                before = baseline.tables["responses"][column]
                chart.line(table["quarter"], before, f"{self.comparison.baseline_name}, mean", BASELINE)
            return chart.line(table["quarter"], table[column], self.comparison.line_name("mean"), SCENARIO)

        charts = [mean(name, self.label(name), f"{name}_mean") for name in self.having("responses", "_mean")]
        so_far = mean("run_so_far", f"{self.model.crises.risk}, cumulative", "run_so_far")
        so_far.line(table["quarter"], table["run_so_far_no_shock"], "Risk without the shock", DATA, "dot")
        if RISK in self.names:
            charts = [*charts[:2], so_far, *charts[2:]][: len(self.names)]
        end = table.iloc[-1]
        return Section(
            "The generalized impulse response",
            f"Each of {self.result.meta['simulation']['futures']:,} Monte Carlo paths of later shocks is followed with "
            "and without this one. The line is the mean difference; the bands hold 68% and 90% of the differences. "
            "They widen when the shock brings a crisis on some paths and averts one on others.",
            charts,
            choice="Generalized response",
            finding=f"On average output {fall(furthest(table['output_mean']))}, and the risk of a {self.noun} within "
            f"{end['quarter']:.0f} quarters goes from {end['run_so_far_no_shock']:.0f}% to {end['run_so_far']:.0f}%",
        )

    def impact(self) -> Section:
        names, needed = self.having("impact", "_no_run"), self.summary["threshold_shock"]
        charts = [
            self.branches("impact", name, self.label(name), "size", "Shock (standard deviations)") for name in names
        ]
        earlier = self.settings["shock_quarters"] > 1
        caption = (
            f"The response in the quarter of the {'last ' * earlier}shock, had it been of another size. The "
            "upright line marks the size that is set."
            + " Where both lines exist, the sunspot decides."
            * self.model.crises.sunspots
        )
        return Section(
            "Impact against the size of the shock",
            caption,
            [chart.mark(self.result.summary["shock"]) for chart in charts],
            choice="By size of shock",
            finding=f"No shock of up to {self.model.responses.largest_shock:g} standard deviations allows a {self.noun}"
            if math.isnan(needed)
            else f"A {self.noun} becomes possible at a shock of {number(needed, 2, signed=True)} standard deviations",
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
    sections = [responses.paths(), responses.averages(), responses.impact(), *episode, *variant]
    return Drawing(figures | rest, sections, responses.finding())
