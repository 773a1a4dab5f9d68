"""The chart for `regions`, where the map is over leverage and the shock."""

import pandas as pd

from ...._text import lower
from ....analysis.views.regions.by_leverage import design_of
from ..parts.comparison import Comparison
from ..parts.drawing import Drawing, Section
from ..parts.numerals import decimals_for, number
from ..parts.palette import BASELINE, RUN, tint
from ..parts.surfaces import FORCED, Surfaces, fragility

MARGIN = 0.3  # left of the frontier and the typical path, as a share of their width
RARE = 98  # percent of quarters, beyond whose leverage the map is cut off


class _Map(Surfaces):
    def __init__(self, comparison: Comparison) -> None:
        model, result = comparison.model, comparison.scenario
        self.frontier, self.steady = result.tables["frontier"], result.summary["resting_leverage"]
        self.shock = model.shocks[model.shock_index(result.meta["settings"].get("mapped_shock", model.shocks[0].name))]
        self.other = " and ".join(lower(each.label) for each in model.shocks if each != self.shock)
        titles = (
            "Safe and fragile states",
            f"Last quarter's leverage ({result.meta['units']['leverage']})",
            f"{self.shock.label} shock (standard deviations)",
        )
        x, y = self.frontier["leverage"].to_numpy(), result.tables["map"]["shock"].unique()
        super().__init__(comparison, x, y, titles)
        self.left, self.right = self.chart.x_axis["range"] = self._window()
        start = {"view": "irf", "starting_state": "map", "shock": self.shock.name, "shock_quarters": "1", "sizing": ""}
        self.chart.link = {"settings": start, "x": ["start_leverage", 100 / self.steady], "y": ["shock_size", 1]}

    def _window(self) -> list[float]:
        """The levels of leverage that the frontier spans, less those that the economy hardly ever reaches."""
        path = self.comparison.scenario.tables.get("path", self.frontier.iloc[:0])["leverage"]
        edge = self.frontier["leverage"][self.frontier["shock"].notna()]
        if edge.empty:
            return [self.x[0], self.x[-1]]
        first, visited = min([edge.min(), *path]), self.table["leverage"][self.table["time_spent"] < RARE]
        right = min(max([visited.max(), *path, edge.quantile(0.5)]), self.x[-1])
        return [max(self.x[0], first - MARGIN * (self.x[-1] - first) - (self.x[1] - self.x[0])), right]

    def fragile_if_worse(self) -> None:
        edge = self.frontier.dropna(subset="shock_if_worse")
        if len(edge):
            name = f"Fragile if {self.other} is 1 sd worse too"
            self.polygon(*self._beyond(edge["leverage"], edge["shock_if_worse"]), name, tint(RUN, 0.1))
            self.chart.line(
                self.x, self.frontier["shock_if_worse"], name, RUN, "dash", hoverinfo="skip", showlegend=False
            )
            self.chart.keys.pop()

    def _beyond(self, leverage: pd.Series, shock: pd.Series) -> tuple[list[float], list[float]]:
        """The outline of what lies beyond a frontier. Past its last crossing, the whole column does."""
        x, y, worst = list(leverage), list(shock), self.shock.adverse * self.y[-1]
        return [*x, self.x[-1], self.x[-1], x[0]], [*y, y[-1] if x[-1] == self.x[-1] else -worst, worst, worst]

    def forced_zone(self) -> None:
        edge = self.frontier.dropna(subset="shock_if_forced")
        if len(edge):
            self.polygon(*self._beyond(edge["leverage"], edge["shock_if_forced"]), self.model.crises.forced, FORCED)

    def frontiers(self) -> None:
        comparison = self.comparison
        if comparison.baseline:
            before, name = comparison.baseline.tables["frontier"], comparison.baseline_name
            self.chart.line(before["leverage"], before["shock"], name, BASELINE, hoverinfo="skip")
        self.contour(self.table["distance"], 1, "Frontier", RUN)

    def other_shocks(self) -> str:
        """Those that come with the typical crisis, and that the map does not show."""
        path = self.comparison.scenario.tables.get("path")
        return "".join(
            f", with {lower(each.label)} {number(path[f'{each.name}_shock'].iloc[-1], 1, signed=True)} sd"
            for each in self.model.shocks
            if each != self.shock and path is not None
        )

    def name_zones(self) -> None:
        """In the corners that are furthest from the frontier."""
        worst, inset = 0.88 * self.shock.adverse * self.y[-1], 0.02 * (self.right - self.left)
        row = -1 if self.shock.adverse > 0 else 0
        distance = self.grid(self.table["distance"])
        if distance[-1 - row, 0] >= 1:
            self.label(self.left + inset, -worst, "Safe", "middle right")
        if distance[row, -1] < 1 and not design_of(self.model).forced_distance:
            unsafe = "Fragile" if self.model.crises.sunspots else self.model.crises.noun.capitalize()
            self.label(self.right - inset, worst, unsafe, "middle left")


def _finding(drawn: _Map) -> str:
    reachable = drawn.frontier["leverage"][drawn.frontier["shock"].abs() <= 2]
    if drawn.comparison.changed or reachable.empty:
        return fragility(drawn.comparison)
    least = reachable.iloc[0]
    return (
        f"{fragility(drawn.comparison)}; above leverage of {number(least, decimals_for(least))}, a 2 sd shock is enough"
    )


def draw(comparison: Comparison) -> Drawing:
    drawn, model, result = _Map(comparison), comparison.model, comparison.scenario
    design = design_of(model)
    severity = model.variable(design.severity) if design.severity else None
    extra = (f"{severity.label} %{{customdata:.2f}}{severity.unit}", drawn.table[severity.name]) if severity else None
    drawn.hover("Leverage %{x:.3~r}<br>Shock %{y:+.2f}", extra)
    drawn.zones()
    if design.forced_distance:
        drawn.forced_zone()
    if drawn.other:
        drawn.fragile_if_worse()
    drawn.ergodic_set()
    drawn.frontiers()
    drawn.name_zones()
    drawn.path("leverage", "shock", -drawn.shock.adverse, drawn.other_shocks())
    drawn.risky_steady_state(drawn.steady, 0)

    noun, held = model.crises.noun, result.meta["settings"].get("other_shock")
    caption = (
        f"A {noun} {'can succeed' if model.crises.sunspots else 'comes'} where the "
        f"{lower(model.variable('distance').label)} is below one. "
        f"Each level of leverage is the equilibrium after {design.low.quarters} quarters of boom or slump"
        + (f", and the {drawn.other} shock is held at {held:g} standard deviations" if drawn.other else "")
        + ". Other states with that leverage can be safer or riskier, so the typical path need not end exactly on the "
        f"frontier. That path joins the medians, quarter by quarter, before {result.meta['paths']:,} "
        f"{model.crises.plural} in {result.meta['simulation']['quarters']:,} simulated quarters. The ergodic set is "
        "where those quarters lie. The workbook and the CSV file also hold the levels of leverage that are cut off."
    )
    figures = {"fragile_share": 2, "resting_leverage": decimals_for(drawn.steady), "resting_distance": 4}
    title, hint = f"Which shocks make a {noun} possible", "click a point for the response from there"
    return Drawing(figures, [Section(title, caption, [drawn.chart], "one", summary=hint)], _finding(drawn))
