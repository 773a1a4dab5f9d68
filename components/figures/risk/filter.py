"""Charts for `filter`."""

from ...._text import lower
from ....analysis.views.risk.filter import SMOOTHING_LAG
from ..history.filtered import instruments
from ..parts.chart import NEXT_QUARTER, Chart, Key, listed
from ..parts.comparison import Comparison
from ..parts.drawing import Drawing, Section
from ..parts.numerals import number
from ..parts.palette import BASELINE, BENCHMARK, CAUTION, DATA, LEFT_OUT, POLICY, RUN, SCENARIO, tint
from ..parts.timeline import backdrop, timeline
from .links import with_settings

FIGURES = {
    "latest_run_probability": 1,
    "latest_year_probability": 1,
    "policy_effect": 2,
    "peak_run_probability": 1,
    "peak_run_weight": 0,
}


class _Filter:
    def __init__(self, comparison: Comparison) -> None:
        self.comparison, self.model, self.meta = comparison, comparison.model, comparison.scenario.meta
        self.table = comparison.scenario.tables["history"]
        self.dates: list[str] = self.table["date"].tolist()
        self.before = comparison.baseline.tables["history"] if comparison.baseline else None
        self.simulated = "true_run" in self.table
        names = ["GDP", *(lower(self.model.variable(name).label) for name in list(self.meta["observed"])[1:])]
        self.basis = " and ".join(names) + " alone" * (len(names) == 1)

    def over_time(self, title: str, unit: str) -> Chart:
        chart = timeline(self.dates, title, unit, 300)
        chart.x_title = "Simulated year" if self.simulated else ""
        strips = (
            (self.table["unreliable"], "Filter less reliable", tint(CAUTION, 0.2)),
            (self.table["growth_ignored"], "Pandemic: growth left out", tint(LEFT_OUT, 0.22)),
        )
        return backdrop(chart, self.dates, self.meta["recessions"], strips, keyed=True)

    def baseline(self, chart: Chart, column: str) -> Chart:
        return chart if self.before is None else chart.line(self.dates, self.before[column], "Baseline", BASELINE)

    def risk(self) -> Section:
        chart = self.over_time(self.model.crises.risk, NEXT_QUARTER).bands(self.dates, self.table, "run_probability")
        self.baseline(chart, "run_probability_mean")
        chart.line(self.dates, self.table["run_probability_smoothed"], "Smoothed", BENCHMARK, "dot")
        chart.line(self.dates, self.table["run_probability_mean"], "Filtered", SCENARIO)
        caption = (
            "The filtered probability is the mean over particles, given the data up to that quarter. The band holds "
            f"68% of them. The smoothed one is also given the next {SMOOTHING_LAG} quarters."
        )
        if "policy_run_probability_mean" in self.table:
            chart.line(self.dates, self.table["policy_run_probability_mean"], "Under the policy", POLICY)
            caption += " The policy's line gives the same shocks and sunspots to an economy that always had it."
        if self.simulated:
            chart.line(self.dates, self.table["true_run_probability"], "True probability", DATA, "dash")
        summary = f"from {self.basis}" + ", which gives no early warning" * (len(self.meta["observed"]) == 1)
        tabs = {**({"history": "the paper's own experiment"} if self.model.history else {}), "stress": "stress test"}
        links = [(words, with_settings(self.comparison, view=view)) for view, words in tabs.items()]
        return Section("Risk over time", caption, [chart], "one", choice="Risk", summary=summary, links=links)

    def weight(self) -> Section:
        noun = self.model.crises.noun
        chart = self.baseline(self.over_time(f"Weight on a {noun} in that quarter", "%"), "run_weight")
        chart.y_axis["range"] = [0, 105]
        bars = {"x": self.dates, "y": listed(self.table["run_weight"]), "marker": {"color": RUN}}
        chart.add(Key("Filtered", RUN, "area"), type="bar", name="Filtered", **bars)
        smoothed = self.table["run_weight_smoothed"]
        chart.dots(
            self.dates, smoothed.where((smoothed > 1) | (self.table["run_weight"] > 1)), "Smoothed", BENCHMARK, 7
        )
        if self.simulated:
            chart.dots(self.dates, 100 * self.table["true_run"].where(self.table["true_run"] > 0), "True", DATA, 7)
        caption = f"The probability that the quarter itself was a {noun}, then and with {SMOOTHING_LAG} more quarters."
        return Section(
            f"Whether there was a {noun}", caption, [chart], "one", choice=self.model.crises.plural.capitalize()
        )

    def level(self, name: str, title: str) -> Chart:
        chart = self.over_time(title, self.meta["units"][name]).bands(self.dates, self.table, name)
        return self.baseline(chart, name).line(self.dates, self.table[name], "Filtered median", SCENARIO)

    def fit(self) -> Section:
        charts, errors = [], []
        for name, series in self.meta["observed"].items():
            label, observed = self.model.variable(name).label, self.table[f"{name}_observed"]
            if name == "output_growth":  # the pandemic would flatten everything else
                observed = observed.where(self.table["growth_ignored"] == 0)
            proxy = " (a proxy)" * ("proxy" in self.meta["data"].get(series, {}))
            charts.append(self.level(name, label + proxy).dots(self.dates, observed, "Observed", DATA, 3.5))
            errors.append(f"{self.meta['measurement_error_sd'][name]:.2f} for {lower(label)}")
        caption = (
            f"Measurement errors have standard deviation {', '.join(errors)}. The model's growth and spreads are "
            "shifted to the data's means, unless a series is itself rescaled to the model's mean and variance."
        )
        return Section("The fit to the data", caption, charts, "one", choice="Fit to the data")

    def shocks(self) -> Section:
        charts = [self.level(shock.name, shock.label) for shock in self.model.shocks]
        return Section("The shocks behind it", "The filtered level of each process.", charts, "one", choice="Shocks")


def _finding(comparison: Comparison) -> str:
    summary, dates = comparison.scenario.summary, comparison.scenario.meta["dates"]
    now = summary["latest_run_probability"]
    risk = f"{comparison.model.crises.risk} is {number(now, 1)}% a quarter in {dates['latest_run_probability']}"
    if "policy_effect" in summary:
        return f"{risk}, and would be {number(now + summary['policy_effect'], 1)}% under the policy"
    return f"{risk}, against a peak of {number(summary['peak_run_probability'], 1)}% in {dates['peak_run_probability']}"


def draw(comparison: Comparison) -> Drawing:
    found = _Filter(comparison)
    sections = [
        found.risk(),
        found.weight(),
        found.fit(),
        found.shocks(),
        *instruments(comparison, found.over_time),
    ]
    return Drawing(FIGURES, sections, _finding(comparison))
