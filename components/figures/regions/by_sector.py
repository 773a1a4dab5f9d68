"""The chart for `regions`, where the map is over two sectors' net worth."""

from ...._text import lower
from ....analysis.views.regions.by_sector import design_of
from ..parts.chart import Key
from ..parts.comparison import Comparison
from ..parts.drawing import Drawing, Section
from ..parts.palette import BASELINE, BENCHMARK, RUN, tint
from ..parts.surfaces import Surfaces


def draw(comparison: Comparison) -> Drawing:
    model, result, noun = comparison.model, comparison.scenario, comparison.model.crises.noun
    design, table, distance = design_of(model), result.tables["map"], model.variable("distance")
    across, up, binds = map(model.variable, (design.across.net_worth, design.up.net_worth, design.constraint))
    x_title, y_title = (f"{each.label} ({result.meta['units'][each.name]})" for each in (across, up))
    titles = f"{distance.label} next quarter, with no shock ({distance.unit})", x_title, y_title
    drawn = Surfaces(model, table, table[across.name].unique(), table[up.name].unique(), titles)

    risk = f"{model.crises.risk}, next quarter %{{customdata:.2f}}%", table["run_probability"]
    drawn.zones(f"{across.label} %{{x:.0f}}%<br>{up.label} %{{y:.0f}}%", risk)
    if table[binds.name].max() > 0:
        shade, meaning = tint(BENCHMARK, 0.7), model.variable(design.tightness).label
        above_zero = {"type": "constraint", "operation": "<=", "value": 0}  # plotly shades what fails the test
        drawn.contours(
            table[design.tightness], Key(binds.label, shade, "area"), 1, above_zero, fillcolor=shade, meta=meaning
        )
    drawn.ergodic_set()
    frontiers = [(comparison.baseline, f"{comparison.baseline_name}, frontier", BASELINE, 1.6)]
    for owner, name, colour, width in (*frontiers, (result, comparison.line_name("frontier"), RUN, 2.3)):
        if owner and (ratios := owner.tables["map"]["distance"]).min() < 1 < ratios.max():
            drawn.contours(
                ratios, Key(name, colour, "solid"), width, {"coloring": "none", "start": 1, "end": 1, "size": 1}
            )
    drawn.risky_steady_state(100, 100)

    caption = (
        "Each point is this quarter's equilibrium at those net worths, with everything else in the steady state. "
        f"Where the {lower(distance.label)} is below one, a {noun} can succeed next quarter even if no shock "
        "arrives; a bad "
        "shock widens that zone. Blue contours enclose the percent of simulated quarters written on them. Blank "
        "areas lie outside the solution grid. Hover for the numbers."
    )
    section = Section(f"Where a {noun} is possible, and where the {lower(binds.label)}", caption, [drawn.chart], "one")
    return Drawing({"fragile_share": 1, "constrained_share": 1, "resting_distance": 4}, [section])
