"""Charts for a `history` that is filtered."""

from collections.abc import Callable

import numpy as np

from ....models.spec.instruments import INSTRUMENT_VARIABLES
from ..parts.chart import Chart, Key, listed
from ..parts.comparison import Comparison
from ..parts.drawing import Drawing, Section
from ..parts.numerals import number
from ..parts.palette import BASELINE, CAUTION, DATA, LEFT_OUT, POLICY, RUN, SCENARIO, SHOCKS, tint
from ..parts.timeline import backdrop, timeline

FIGURES = {
    "peak_run_weight": 1,
    "peak_run_probability": 1,
    "peak_year_probability": 1,
    "policy_effect": 2,
    "true_correlation": 2,
}


class _History:
    def __init__(self, comparison: Comparison) -> None:
        self.model, self.meta = comparison.model, comparison.scenario.meta
        self.table, self.forecast = comparison.scenario.tables["history"], comparison.scenario.tables["forecast"]
        self.baseline = comparison.baseline
        self.dates: list[str] = self.table["date"].tolist()
        self.simulated = self.meta["settings"]["source"] == "simulated"
        self.with_leverage = self.table["leverage_observed"].notna().any()
        self.before = comparison.baseline.tables["history"] if comparison.baseline else None
        self.baseline_policy_name = f"{comparison.baseline_name}, replayed"
        levers = [
            each
            for each in self.model.settings
            if each.name in self.model.policy and self.meta["settings"][each.name] != each.default
        ]
        others = [each for each in comparison.changed if each.name not in self.model.policy]
        self.name = comparison.named(
            "Filtered median",
            others + levers,
            {**self.meta["settings"], **{each.name: each.default for each in levers}},
        )
        self.baseline_name = comparison.named("Baseline", others, comparison.reference)
        self.policy_name = comparison.named("Replayed under the policy", levers, self.meta["settings"])

    def over_time(self, title: str, unit: str, height: int = 250) -> Chart:
        chart = timeline(self.dates, title, unit, height)
        chart.x_title = "Simulated year" if self.simulated else ""
        chart.link = {"x": ["forecast_from"], "settings": {"part": "forecast"}}
        return chart

    def shaded(self, chart: Chart, *, keyed: bool = False) -> Chart:
        strips = (
            (self.table["unreliable"], "Filter less reliable", tint(CAUTION, 0.2)),
            (self.table["growth_ignored"], "Pandemic: growth left out", tint(LEFT_OUT, 0.22)),
        )
        return backdrop(chart, self.dates, self.meta["recessions"], strips, keyed=keyed)

    def filtered(self, column: str, title: str, height: int = 250) -> Chart:
        chart = self.over_time(title, self.meta["units"][column], height).bands(self.dates, self.table, column)
        if self.before is not None:
            chart.line(self.dates, self.before[column], self.baseline_name, BASELINE)
        return chart.line(self.dates, self.table[column], self.name, SCENARIO)

    def risk(self) -> Section:
        quarter = self.filtered("run_probability", f"{self.model.crises.risk}, next quarter", 320)
        year = self.filtered("year_probability", f"{self.model.crises.risk}, within a year", 320)
        caption = (
            "Each quarter's estimate uses the observations up to that quarter. The band holds 68% of the particles; "
            "for the year, each follows one random future. "
            "Click a quarter to forecast growth from it."
        )
        if self.before is not None and "policy_run_probability" in self.before:
            quarter.line(self.dates, self.before["policy_run_probability"], self.baseline_policy_name, BASELINE, "dash")
        if "policy_run_probability" in self.table:
            quarter.line(self.dates, self.table["policy_run_probability"], self.policy_name, POLICY)
            caption += " The replay gives the same shocks and sunspots to an economy that always had the policy."
        if self.simulated:
            quarter.line(self.dates, self.table["true_run_probability"], "True probability", DATA, "dot")
        title = (
            "How likely a run was" if self.with_leverage else "Run risk as seen from GDP alone: not an early warning"
        )
        if self.simulated:
            title += ", in a simulated history"
        return Section(title, caption, [self.shaded(quarter, keyed=True), self.shaded(year)], "one", choice="Risk")

    def fit(self) -> Section:
        charts = []
        for name in "output_growth", "leverage":
            proxy = "proxy" in self.meta["data"].get(name, {})
            chart = self.filtered(name, self.model.variable(name).label + (" (a proxy)" if proxy else ""))
            observed = self.table[f"{name}_observed"]
            if name == "output_growth":  # the pandemic would flatten everything else
                observed = observed.where(self.table["growth_ignored"] == 0)
            charts.append(self.shaded(chart.dots(self.dates, observed, "Observed", DATA, 3.5)))
        errors = ", ".join(
            f"{sd:.2f} for {self.model.variable(name).label.lower()}"
            for name, sd in self.meta["measurement_error_sd"].items()
        )
        trend = (
            ""
            if self.simulated
            else f" Mean growth of {self.meta['mean_growth']:.2f}% a quarter is added to the model's."
        )
        return Section(
            "The fit to the data",
            f"Measurement errors have standard deviation {errors}.{trend}",
            charts,
            "one",
            choice="Fit to the data",
        )

    def shocks(self) -> Section:
        charts = [self.shaded(self.filtered(shock.name, shock.label)) for shock in self.model.shocks]
        return Section(
            "The shocks behind it", "The filtered level of each driving process.", charts, "one", choice="Shocks"
        )

    def sources(self) -> Section:
        chart = self.over_time(f"{self.model.crises.risk}, next quarter, by shock", "%")
        if self.before is not None:
            chart.line(self.dates, self.before["run_probability"], self.baseline_name, BASELINE)
        chart.line(self.dates, self.table["run_probability"], "All shocks", SCENARIO)
        for shock, colour, dash in zip(self.model.shocks, SHOCKS, ("dash", "dot"), strict=False):
            chart.line(
                self.dates, self.table[f"run_probability_{shock.name}_alone"], f"{shock.label} alone", colour, dash
            )
        caption = (
            "Medians when history is replayed with one shock at a time. Shocks interact, so the parts need not add up."
        )
        return Section("Where the risk came from", caption, [self.shaded(chart)], "one", choice="Sources of risk")

    def weight(self) -> Section:
        chart = self.over_time("Weight on a run having happened", "%")
        chart.y_axis["range"] = [0, 105]
        if self.before is not None:
            chart.line(self.dates, self.before["run_weight"], self.baseline_name, BASELINE)
        weights = listed(self.table["run_weight"])
        chart.add(
            Key("Run weight", RUN, "area"),
            type="bar",
            x=self.dates,
            y=weights,
            name="Run weight",
            marker={"color": RUN},
        )
        if self.simulated:
            chart.dots(self.dates, 100 * self.table["true_run"].where(self.table["true_run"] > 0), "True run", DATA, 7)
        caption = "The probability, given that quarter's observations too, that the quarter itself was a run."
        for row in self.table[self.table["run_weight"] > 50].head(1).itertuples():
            growths = f"{number(row.output_growth, 1)}%, against {number(row.output_growth_without_run, 1)}%"
            caption += f" In {row.date} growth is {growths} with the same shocks and no sunspot."
        return Section("Whether there was a run", caption, [self.shaded(chart)], "one", choice="Runs")

    def outlook(self) -> Section:
        origin, growth = self.meta["dates"]["forecast"], self.forecast["growth"]
        chart = Chart(f"Output growth in the quarter after {origin}", self.meta["units"]["growth"], "Density", 280)
        chart.x_axis["hoverformat"] = ".2f"
        if self.baseline and self.baseline.meta["dates"]["forecast"] == origin:
            before = self.baseline.tables["forecast"]
            chart.line(before["growth"], before["density_no_run"] + before["density_run"], self.baseline_name, BASELINE)
        for column, name, colour in ("density_no_run", "No run", SCENARIO), ("density_run", "Run", RUN):
            density = self.forecast[column]
            inside = (density > 1e-4).cummax() & (density > 1e-4)[::-1].cummax()[::-1]
            label = f"{name} ({100 * density.sum() * (growth[1] - growth[0]):.1f}%)"
            chart.line(growth[inside], density[inside], label, colour, fill="tozeroy", fillcolor=tint(colour, 0.15))
        following = self.table["output_growth_observed"].where(self.table["growth_ignored"] == 0)[
            self.dates.index(origin) + 1 :
        ]
        if following.head(1).notna().any():
            chart.dots(following.head(1), np.zeros(1), "What happened", DATA, 10)
        caption = "The area under each curve is its probability. When a run is possible the forecast has two humps."
        return Section(f"The forecast from {origin}", caption, [chart], "one", choice="Forecast")


def instruments(comparison: Comparison, over_time: Callable[[str, str], Chart]) -> list[Section]:
    """What the policy did in the replay, if it has such an instrument."""
    table, units = comparison.scenario.tables["history"], comparison.scenario.meta["units"]
    charts = [
        over_time(comparison.model.variable(name).label, units[column]).line(
            table["date"], table[column], "Mean", POLICY
        )
        for name in INSTRUMENT_VARIABLES
        if (column := f"policy_{name}") in table
    ]
    caption = "Means over the particles, when their shocks are replayed in an economy that always had the policy."
    return [Section("What the policy would have done", caption, charts, "one", "Policy in action")] * bool(charts)


def _finding(comparison: Comparison) -> str:
    summary, dates, noun = comparison.scenario.summary, comparison.scenario.meta["dates"], comparison.model.crises.noun
    found = summary["peak_run_weight"] > 50
    crisis = f"a {noun} in {dates['peak_run_weight']}" if found else f"no {noun}"
    if "peak_run_probability" not in summary:
        return f"GDP alone finds {crisis}, but without banks' leverage it gives no early warning"
    peak, when = summary["peak_run_probability"], dates.get("peak_run_probability", "the sample")
    risk = f"The risk of a {noun} peaks at {number(peak, 1)}% a quarter in {when}"
    if "policy_effect" in summary:
        return f"{risk}, and at {number(peak + summary['policy_effect'], 1)}% under the policy"
    return f"{risk}, and the filter finds {crisis}"


def draw(comparison: Comparison) -> Drawing:
    history = _History(comparison)
    parts = history.risk, history.fit, history.weight, history.sources, history.shocks, history.outlook
    policy = instruments(comparison, lambda title, unit: history.shaded(history.over_time(title, unit)))
    return Drawing(FIGURES, [*(part() for part in parts), *policy], _finding(comparison))
