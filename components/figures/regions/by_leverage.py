"""The chart for `regions`."""

from ...._text import lower
from ....analysis.views.regions.by_leverage import design_of
from ....models.spec.variables import Variable
from ..parts.chart import Key, listed
from ..parts.comparison import Comparison
from ..parts.drawing import Drawing, Section
from ..parts.numerals import decimals_for
from ..parts.palette import BASELINE, RUN, tint
from ..parts.surfaces import Surfaces

FORCED = "#7a2e00"


class _Map(Surfaces):
    def __init__(self, comparison: Comparison) -> None:
        model, result = comparison.model, comparison.scenario
        self.comparison, self.frontier, table = comparison, result.tables["frontier"], result.tables["map"]
        self.shock = model.shocks[model.shock_index(result.meta["settings"].get("mapped_shock", model.shocks[0].name))]
        self.other = " and ".join(lower(each.label) for each in model.shocks if each != self.shock)
        self.distance = model.variable("distance")
        titles = (
            f"{self.distance.label} ({self.distance.unit})",
            f"Last quarter's leverage ({result.meta['units']['leverage']})",
            f"{self.shock.label} shock (standard deviations)",
        )
        super().__init__(model, table, self.frontier["leverage"].to_numpy(), table["shock"].unique(), titles)

    def forced_zone(self) -> None:
        edge = self.frontier.dropna(subset="shock_if_forced")
        if len(edge):
            x, y, worst = listed(edge["leverage"]), listed(edge["shock_if_forced"]), self.shock.adverse * self.y[-1]
            # Past the last crossing, at the highest leverage, the whole column is beyond the frontier.
            x, y = [*x, self.x[-1], self.x[-1], x[0]], [*y, y[-1] if x[-1] == self.x[-1] else -worst, worst, worst]
            name, shade = self.model.crises.forced, tint(FORCED, 0.6)
            style = {"mode": "lines", "line": {"width": 0}, "fill": "toself", "fillcolor": shade, "hoverinfo": "skip"}
            self.chart.add(Key(name, shade, "area"), x=listed(x), y=listed(y), name=name, **style)

    def severity(self, variable: Variable) -> None:
        worst = self.table[variable.name].max()
        if worst > 0:
            step = next(step for step in (0.05, 0.1, 0.25, 0.5, 1, 2, 5, 10, 25) if worst <= 6 * step)
            self.levels(variable.name, f"{variable.label} ({variable.unit})", FORCED, step, worst, step)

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
        self.risky_steady_state(comparison.scenario.summary["resting_leverage"], 0)


def draw(comparison: Comparison) -> Drawing:
    drawn, model, result = _Map(comparison), comparison.model, comparison.scenario
    design = design_of(model)
    severity = model.variable(design.severity) if design.severity else None
    extra = (f"{severity.label} %{{customdata:.2f}}{severity.unit}", drawn.table[severity.name]) if severity else None
    drawn.zones("Leverage %{x:.3~r}<br>Shock %{y:+.2f}", extra)
    if design.forced_distance:
        drawn.forced_zone()
    if severity:
        drawn.severity(severity)
    drawn.ergodic_set()
    drawn.lines()

    noun, held = model.crises.noun, result.meta["settings"].get("other_shock")
    caption = (
        f"A {noun} {'can succeed' if model.crises.sunspots else 'comes'} where the "
        f"{lower(drawn.distance.label)} is below one. "
        f"Each level of leverage is the equilibrium after {design.low.quarters} quarters of boom or slump"
        + (f", and the {drawn.other} shock is held at {held:g} standard deviations" if drawn.other else "")
        + ". Other states with that leverage can be safer or riskier. Blue contours enclose the percent of "
        f"{result.meta['simulation']['quarters']:,} simulated quarters written on them. Hover for the numbers."
    )
    figures = {
        "fragile_share": 2,
        "resting_leverage": decimals_for(result.summary["resting_leverage"]),
        "resting_distance": 4,
    }
    return Drawing(figures, [Section(f"Which shocks make a {noun} possible", caption, [drawn.chart], "one")])
