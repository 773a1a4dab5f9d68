"""Charts for a `history` of quantile regressions."""

import math

import numpy as np
import pandas as pd

from ..._text import lower
from ...models.spec.model import EmpiricalModel
from ...models.spec.quantiles import ESTIMATES, POOR_FIT
from .parts.chart import Chart, listed
from .parts.comparison import Comparison
from .parts.drawing import Drawing, Row, Section, Table
from .parts.numerals import decimals_for, number, printed, scientific
from .parts.palette import BASELINE, BENCHMARK, CAUTION, DATA, LEFT_OUT, SCENARIO, tint
from .parts.timeline import backdrop, timeline

SCORED = {"outcome": 2, "outcome_probability": 1, "relative_loss_full_sample": 2, "relative_loss_real_time": 2}
_SCORES = {
    "forecasts": ("Forecasts", "count", 0),
    "pinball_q05": ("Pinball loss", "5% quantile", 3),
    "pinball_mean": ("Pinball loss", "mean of all five", 3),
    "below_q05": ("Below the 5% quantile", "%; should be 5", 1),
    "inside_90": ("Inside the 90% band", "%; should be 90", 1),
    "inside_50": ("Inside the 50% band", "%; should be 50", 1),
}


class _History:
    def __init__(self, comparison: Comparison[EmpiricalModel]) -> None:
        result, self.baseline = comparison.scenario, comparison.baseline
        self.meta, self.summary, self.tables = result.meta, result.summary, result.tables
        self.origin, self.words = self.meta["dates"]["forecast"], self.meta["indicator_words"]
        self.estimate, self.unit = self.meta["settings"]["estimate"], self.meta["units"]["q05"]
        whole = result.tables["history"].set_index("date")
        self.table = whole.loc[whole["q05_full_sample"].first_valid_index() :]  # an indicator may start late
        self.dates: list[str] = self.table.index.tolist()
        self.has_indicator = "indicator" in self.table
        self.name = f"With {self.words}" if self.has_indicator else "Growth alone"
        self.baseline_name = comparison.baseline_name
        if self.baseline and self.baseline.meta["indicator"] != self.meta["indicator"]:
            self.baseline_name = f"Baseline ({self.baseline.meta['indicator_words']}, {self.baseline.meta['ahead']})"

    def over_time(self, title: str, unit: str, height: int = 260) -> Chart:
        chart = timeline(self.dates, title, unit, height)
        chart.x_title = "Quarter in which the forecast is made"
        chart.link = {"x": ["forecast_from"], "settings": {"part": "density"}}
        return chart

    def shaded(self, chart: Chart, *, keyed: bool = False) -> Chart:
        strips = [(self.table["left_out"], "Pandemic: left out", tint(LEFT_OUT, 0.22))]
        backdrop(chart, self.dates, self.meta["recessions"], strips, keyed=keyed)
        return chart.mark(self.dates.index(self.origin)) if self.origin in self.dates else chart

    def before(self, chart: Chart, column: str) -> Chart:
        if self.baseline:
            values = self.baseline.tables["history"].set_index("date")[column].reindex(self.dates)
            chart.line(self.dates, values, self.baseline_name, BASELINE)
        return chart

    def with_and_without(self, chart: Chart, column: str) -> Chart:
        self.before(chart, column)
        if self.has_indicator:
            chart.line(self.dates, self.table[f"{column}_without"], "Growth alone", BENCHMARK, "dash")
        return chart.line(self.dates, self.table[column], self.name, SCENARIO)

    def fan(self) -> Section:
        chart = self.over_time(f"GDP growth over the {self.meta['ahead']}", self.unit, 340)
        chart.band(self.dates, self.table["q05"], self.table["q95"], "90% band", SCENARIO, 0.11)
        chart.band(self.dates, self.table["q25"], self.table["q75"], "50% band", SCENARIO, 0.2)
        self.before(chart, "q05")
        chart.line(self.dates, self.table["q50"], "Median", SCENARIO, "dot")
        chart.line(self.dates, self.table["q05"], "5% quantile: growth at risk", SCENARIO)
        chart.dots(self.dates, self.table["outcome"], "What followed", DATA)
        how = {
            "full_sample": "One fit to the whole sample, so each forecast has seen its own outcome.",
            "real_time": "Each forecast is fitted only to the outcomes that had ended by its quarter.",
        }[self.estimate]
        caption = f"{how} One dot in twenty should fall below the band. The upright line marks {self.origin}."
        caption += " The grey line is the baseline's 5% quantile." * bool(self.baseline)
        title = f"Forecasts with {self.words}" if self.has_indicator else "Forecasts from growth alone"
        return Section(
            f"{title}: {lower(ESTIMATES[self.estimate])}",
            caption,
            [self.shaded(chart, keyed=True)],
            "one",
            choice="Forecasts",
        )

    def contrast(self) -> Section:
        titles = {"full_sample": "Full sample: with hindsight", "real_time": "Real time: on what was known"}
        charts = [
            self.with_and_without(self.over_time(title, self.unit, 280), f"q05_{name}")
            for name, title in titles.items()
            if self.table[f"q05_{name}"].notna().any()
        ]
        for chart in charts:
            self.shaded(chart.dots(self.dates, self.table["outcome"], "What followed", DATA, 3))
        values = [value for chart in charts for trace in chart.traces for value in trace["y"] if value is not None]
        for chart in charts:  # one scale, so that the two can be compared by eye
            chart.y_axis["range"] = [min(values) - 0.5, max(values) + 0.5]
        return Section("The 5% quantile, with and without hindsight", self.verdict(), charts, "one", choice="Hindsight")

    def finding(self) -> str:
        phrases = {"q05_full_sample": "with hindsight", "q05_real_time": "in real time"}
        known = [
            f"{number(self.summary[name], 1, signed=True)}% {words}"
            for name, words in phrases.items()
            if not math.isnan(self.summary[name])
        ]
        return f"From {self.origin}, growth at risk is {' and '.join(known) or 'not estimated'}"

    def verdict(self) -> str:
        phrases = {"q05_full_sample": "{} with hindsight", "q05_real_time": "{} in real time"}
        found = {name: number(self.summary[name], 1, signed=True) + "%" for name in (*phrases, "outcome")}
        known = [phrase.format(found[name]) for name, phrase in phrases.items() if not math.isnan(self.summary[name])]
        text = f"From {self.origin} it is {' and '.join(known)}." if known else ""
        if not math.isnan(self.summary["outcome"]):
            text += f" Growth turned out at {found['outcome']}."
        if self.meta["passes_through_outcome"]:
            text += " The full-sample line passes through that very outcome, so it is right there by construction."
        return text.strip()

    def scores(self) -> Section:
        scores, rows = self.tables["scores"], []
        for row in scores[scores["forecasts"] > 0].to_dict("records"):
            regressors = "growth alone" if row["regressor"] == "none" else f"with {self.words}"
            origins = "every origin" if row["origins"] == "all" else "–".join(self.meta["scored"])
            cells = [number(row[name], decimals) for name, (*_, decimals) in _SCORES.items()]
            rows.append(Row(f"{ESTIMATES[row['estimate']]}, {regressors}", origins, cells))
        table = Table("Pinball loss and coverage", [("Forecast", ""), *(each[:2] for each in _SCORES.values())], rows)
        caption = (
            "Loss is in points of growth, and lower is better. The full sample is fitted to minimise it, so only real "
            "time tests an indicator. Outcomes overlap, so small differences mean little."
        )
        return Section("How well they forecast", caption, [table], "one", choice="Scores", figures=SCORED)

    def density(self) -> Section:
        chart = Chart(f"GDP growth over the {self.meta['ahead']}", self.unit, "Density", 260)
        chart.x_axis["hoverformat"] = ".2f"
        if self.baseline and self.baseline.meta["dates"]["forecast"] == self.origin:
            before = self.baseline.tables.get("density", pd.DataFrame(columns=["growth", "density"]))
            chart.line(before["growth"], before["density"], self.baseline_name, BASELINE)
        table = self.tables["density"]
        for suffix, name, colour, dash in (
            ("_without", "Growth alone", BENCHMARK, "dash"),
            ("", self.name, SCENARIO, "solid"),
        ):
            if f"density{suffix}" in table:
                tail = table[table[f"cumulative{suffix}"] <= 5]
                area = {"mode": "none", "fill": "tozeroy", "fillcolor": tint(colour, 0.25), "hoverinfo": "skip"}
                chart.add(
                    None, x=listed(tail["growth"]), y=listed(tail[f"density{suffix}"]), name=f"{name}, worst 5%", **area
                )
                chart.line(table["growth"], table[f"density{suffix}"], name, colour, dash)
        if not math.isnan(self.summary["outcome"]):
            chart.dots([self.summary["outcome"]], np.zeros(1), "What followed", DATA, 10)
        misses = [number(miss, 2) for miss in self.table.filter(like="skew_t_miss").loc[self.origin]]
        caption = f"Skew-t densities, with the worst 5% shaded. The largest miss of a quantile is {misses[0]} points"
        caption += f", and {misses[-1]} from growth alone." if self.has_indicator else "."
        return Section(f"The forecast from {self.origin}", caption, [chart], "one", choice="Density")

    def probability(self) -> Section:
        threshold = printed(self.meta["settings"]["threshold"]) + "%"
        chart = self.over_time(f"Growth below {threshold} over the {self.meta['ahead']}", "%")
        self.shaded(self.with_and_without(chart, "probability_below"))
        chart.dots(
            self.dates, self.table["probability_below"].where(self.table["poor_fit"] > 0), "Poor fit", CAUTION, 3
        )
        caption = (
            f"The area under each quarter's skew-t, {lower(ESTIMATES[self.estimate])}. A poor fit misses a quantile "
            f"by over {POOR_FIT} points."
        )
        return Section("The probability of a bad outcome", caption, [chart], "one", choice="Probability")

    def indicator(self) -> Section:
        described = next(each for name, each in self.meta["data"].items() if name != "gdp")
        level = self.over_time(described["label"] + " (a proxy)" * ("proxy" in described), described["units"])
        level.x_title = "Quarter"
        level.line(self.dates, self.table["indicator"], "The indicator", DATA)
        slope = self.over_time("Its coefficient in the 5% quantile", self.meta["units"]["slope_real_time"])
        slope.y_axis["rangemode"] = "tozero"
        slope.line(self.dates, self.table["slope_full_sample"], "Full sample", SCENARIO, "dot")
        slope.line(self.dates, self.table["slope_real_time"], "Real time", SCENARIO)
        caption = (
            "Below zero, a higher indicator means a worse tail. A reliable one keeps its sign as the data come in."
        )
        return Section("The indicator", caption, [self.shaded(level), self.shaded(slope)], "one", choice="Indicator")

    def coefficients(self) -> Section:
        terms = {"constant": "Constant", "on_growth": "Current growth", "on_indicator": "Indicator"}
        samples = {"full_sample": "full sample", "real_time": f"real time, in {self.origin}"}
        table, rows = self.tables["coefficients"].dropna(), []
        for column in (name for name in terms if name in table):
            largest = table[column].abs().max()
            for name, group in table.groupby("estimate"):
                # An indicator in large units has a coefficient that no fixed number of decimals would show.
                cells = [
                    number(value, decimals_for(largest)) if largest > 1e-3 else scientific(value, 2)
                    for value in group[column]
                ]
                rows.append(Row(terms[column], samples[name], cells))
        columns = [("Coefficient", ""), *((f"{level:.0f}%", "quantile") for level in table["quantile"].unique())]
        caption = (
            f"The full sample has {self.meta['solver']['observations']} observations. Where these lines cross, the "
            "quantiles above are their values in rising order."
        )
        return Section(
            "The regressions", caption, [Table("Coefficients by quantile", columns, rows)], "one", choice="Coefficients"
        )


def draw(comparison: Comparison[EmpiricalModel]) -> Drawing:
    history = _History(comparison)
    parts = [
        history.fan,
        history.contrast,
        *([history.density] if "density" in history.tables else []),
        history.probability,
        history.scores,
        *([history.indicator] if history.has_indicator else []),
        history.coefficients,
    ]
    return Drawing(comparison.model.headline, [part() for part in parts], history.finding())
