"""The chart for `regions`, where the map is over two sectors' net worth."""

from ...._text import lower
from ....analysis.views.regions.by_sector import design_of
from ..parts.comparison import Comparison
from ..parts.drawing import Drawing, Section
from ..parts.palette import BASELINE, BENCHMARK, RUN, tint
from ..parts.surfaces import Surfaces, fragility


def draw(comparison: Comparison) -> Drawing:
    model, result, noun = comparison.model, comparison.scenario, comparison.model.crises.noun
    design, table, distance = design_of(model), result.tables["map"], model.variable("distance")
    across, up, binds = map(model.variable, (design.across.net_worth, design.up.net_worth, design.constraint))
    x_title, y_title = (f"{each.label} ({result.meta['units'][each.name]})" for each in (across, up))
    titles = "Safe and fragile states", x_title, y_title
    drawn = Surfaces(comparison, table[across.name].unique(), table[up.name].unique(), titles)
    start = {"view": "irf", "starting_state": "map", "sizing": ""}
    drawn.chart.link = {"settings": start, "x": [f"start_{across.name}", 1], "y": [f"start_{up.name}", 1]}

    risk = f"{model.crises.risk}, next quarter %{{customdata:.2f}}%", table["run_probability"]
    drawn.hover(f"{across.label} %{{x:.0f}}%<br>{up.label} %{{y:.0f}}%", risk)
    drawn.zones()
    if table[binds.name].max() > 0:
        drawn.area(-table[design.tightness], 0, binds.label, tint(BENCHMARK, 0.3))
    drawn.ergodic_set()
    if comparison.baseline:
        drawn.contour(comparison.baseline.tables["map"]["distance"], 1, comparison.baseline_name, BASELINE)
    drawn.contour(table["distance"], 1, "Frontier", RUN)
    drawn.unsolved()
    drawn.path(across.name, up.name, 1)
    drawn.risky_steady_state(100, 100)

    caption = (
        "Each point is this quarter's equilibrium at those net worths, with everything else in the steady state. "
        f"Where the {lower(distance.label)} is below one, a {noun} can succeed next quarter even if no shock arrives; "
        f"a bad shock widens that zone. The path joins the medians, quarter by quarter, before {result.meta['paths']:,}"
        f" {model.crises.plural}. The ergodic set is where the simulated quarters lie."
    )
    title, hint = f"Where a {noun} is possible", "click a point for the response from there"
    section = Section(title, caption, [drawn.chart], "one", summary=hint)
    return Drawing(
        {"fragile_share": 1, "constrained_share": 1, "resting_distance": 4}, [section], fragility(comparison)
    )
