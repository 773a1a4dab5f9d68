"""The chart for `regions`."""

from typing import Any

import numpy as np

from ...models.settings import lower
from .chart import BASELINE, DATA, RUN, SCENARIO, Chart, Comparison, Drawing, Key, Section, decimals_for, listed, tint

TIME_SPENT = 50, 90  # percent of quarters inside each contour
FORCED = "#7a2e00"


class _Map:
    def __init__(self, comparison: Comparison) -> None:
        self.comparison, self.model, self.result = comparison, comparison.model, comparison.scenario
        self.table, self.frontier = self.result.tables["map"], self.result.tables["frontier"]
        self.x, self.y = self.frontier["leverage"].to_numpy(), self.table["shock"].unique()
        mapped = self.result.meta["settings"].get("mapped_shock", self.model.shocks[0].name)
        self.shock = self.model.shocks[self.model.shock_index(mapped)]
        self.other = " and ".join(lower(each.label) for each in self.model.shocks if each != self.shock)
        self.distance = self.model.variable("distance")
        self.chart = Chart(
            f"{self.distance.label} ({self.distance.unit})",
            f"Last quarter's leverage ({self.result.meta['units']['leverage']})",
            f"{self.shock.label} shock (standard deviations)",
            height=520,
            x_axis={"range": [self.x[0], self.x[-1]]},
            y_axis={"range": [self.y[0], self.y[-1]], "zeroline": False},
            layout={"hovermode": "closest", "margin": {"l": 52, "r": 12, "t": 14, "b": 42}},
        )

    def surface(self, column: str) -> dict[str, Any]:
        z = self.table[column].to_numpy().reshape(len(self.x), len(self.y)).T
        return {"x": listed(self.x), "y": listed(self.y), "z": z.tolist()}

    def zones(self) -> None:
        """The colour jumps at one, and deepens away from it on either side."""
        words, label = self.model.crises, self.distance.label
        low, high = min(self.table["distance"].min(), 0.999), max(self.table["distance"].max(), 1.001)
        split = (1 - low) / (high - low)
        unsafe = f"Fragile: a {words.noun} is possible" if words.sunspots else words.forced
        self.chart.keys += [Key("Safe", "#d3e4f3", "area"), Key(unsafe, "#f3b68a", "area")]
        hover, more = f"Leverage %{{x:.3~r}}<br>Shock %{{y:+.2f}}<br><b>{label} %{{z:.4f}}</b>", {}
        if severity := self.model.regions.severity:
            variable = self.model.variable(severity)
            hover += f"<br>{variable.label} %{{customdata:.2f}}{variable.unit}"
            more = {"customdata": self.surface(severity)["z"]}
        self.chart.add(
            None,
            type="heatmap",
            name=label,
            zsmooth="best",
            zmin=low,
            zmax=high,
            colorscale=[[0, "#ea9458"], [split, "#fbdcc4"], [split, "#f2f7fc"], [1, "#9cc2e4"]],
            colorbar={"title": {"text": label, "side": "right"}, "thickness": 12, "outlinewidth": 0},
            hovertemplate=hover + "<extra></extra>",
            **self.surface("distance"),
            **more,
        )

    def forced_zone(self) -> None:
        edge = self.frontier.dropna(subset="shock_if_forced")
        if len(edge):
            x, y, worst = listed(edge["leverage"]), listed(edge["shock_if_forced"]), self.shock.adverse * self.y[-1]
            # Past the last crossing, at the highest leverage, the whole column is beyond the frontier.
            x, y = [*x, self.x[-1], self.x[-1], x[0]], [*y, y[-1] if x[-1] == self.x[-1] else -worst, worst, worst]
            name, shade = self.model.crises.forced, tint(FORCED, 0.6)
            style = {"mode": "lines", "line": {"width": 0}, "fill": "toself", "fillcolor": shade, "hoverinfo": "skip"}
            self.chart.add(Key(name, shade, "area"), x=listed(x), y=listed(y), name=name, **style)

    def contours(self, column: str, name: str, colour: str, start: float, end: float, size: float, **more: Any) -> None:
        levels = {"coloring": "none", "start": start, "end": end, "size": size}
        self.chart.add(
            Key(name, colour, "solid"),
            type="contour",
            name=name,
            showscale=False,
            hoverinfo="skip",
            line={"color": colour, "width": 1.2},
            contours=levels | {"showlabels": True, "labelfont": {"color": colour}},
            **self.surface(column),
            **more,
        )

    def severity(self) -> None:
        variable = self.model.variable(self.model.regions.severity)
        worst = self.table[variable.name].max()
        if worst > 0:
            step = next(step for step in (0.05, 0.1, 0.25, 0.5, 1, 2, 5, 10, 25) if worst <= 6 * step)
            self.contours(variable.name, f"{variable.label} ({variable.unit})", FORCED, step, worst, step)

    def lines(self) -> None:
        comparison, chart = self.comparison, self.chart
        if comparison.baseline:
            before = comparison.baseline.tables["frontier"]
            chart.line(
                before["leverage"], before["shock"], f"{comparison.baseline_name}, frontier", BASELINE, hoverinfo="skip"
            )
        chart.line(self.x, self.frontier["shock"], comparison.line_name("frontier"), RUN, hoverinfo="skip")
        if self.other:
            worse = f"Frontier if {self.other} is one standard deviation worse"
            chart.line(self.x, self.frontier["shock_if_worse"], worse, RUN, "dash", hoverinfo="skip")
        chart.dots([self.result.summary["resting_leverage"]], np.zeros(1), "Resting point", DATA, size=9)
        chart.traces[-1]["hoverinfo"] = "skip"


def draw(comparison: Comparison) -> Drawing:
    drawn, model, result = _Map(comparison), comparison.model, comparison.scenario
    drawn.zones()
    if model.regions.forced_distance:
        drawn.forced_zone()
    if model.regions.severity:
        drawn.severity()
    inner, outer = TIME_SPENT
    meaning = "Percent of quarters in cells visited at least as often"
    drawn.contours(
        "time_spent", "Where the economy spends its time", SCENARIO, inner, outer, outer - inner, meta=meaning
    )
    drawn.lines()

    noun, held = model.crises.noun, result.meta["settings"].get("other_shock")
    caption = (
        f"A {noun} {'can succeed' if model.crises.sunspots else 'comes'} where the "
        f"{lower(drawn.distance.label)} is below one. "
        f"Each level of leverage is the equilibrium after {model.regions.low.quarters} quarters of boom or slump"
        + (f", and the {drawn.other} shock is held at {held:g} standard deviations" if drawn.other else "")
        + ". Other states with that leverage can be safer or riskier. Blue contours enclose the percent of simulated "
        "quarters written on them. Hover for the numbers."
    )
    figures = {
        "fragile_share": 2,
        "resting_leverage": decimals_for(result.summary["resting_leverage"]),
        "resting_distance": 4,
    }
    return Drawing(figures, [Section(f"Which shocks make a {noun} possible", caption, [drawn.chart], "one")])
