"""Charts for `functions`."""

from ..._text import lower
from ...analysis.simulation.charted import RISK, label
from ...analysis.views.functions import REACH
from .parts.chart import NEXT_QUARTER, Chart
from .parts.comparison import Comparison, charted
from .parts.drawing import Drawing, Section
from .parts.numerals import decimals_for, number
from .parts.palette import BASELINE, RUN, SCENARIO


def _along(comparison: Comparison, state: str) -> Section:
    model, result, noun = comparison.model, comparison.scenario, comparison.model.crises.noun
    variable, rows = model.variable(state), result.tables["functions"].query("state == @state")
    before = comparison.baseline.tables["functions"].query("state == @state") if comparison.baseline else None
    short = variable.label.removesuffix(" at the end of the quarter")

    def chart(name: str) -> Chart:
        unit = NEXT_QUARTER if name == RISK else result.meta["units"][f"{name}_no_run"]
        drawn = Chart(label(model, name), f"Last quarter's {lower(short)} ({variable.unit})", unit)
        if before is not None:
            drawn.line(before["value"], before[f"{name}_no_run"], f"{comparison.baseline_name}, no {noun}", BASELINE)
        drawn.line(rows["value"], rows[f"{name}_run"], comparison.line_name(noun), RUN)
        drawn.line(rows["value"], rows[f"{name}_no_run"], comparison.line_name(f"no {noun}"), SCENARIO)
        return drawn.mark(result.summary[f"steady_{state}"])

    calm, fragile = rows.dropna(subset="output_no_run"), rows.dropna(subset="output_run")["value"]
    finding = f"No state along this line is solved without a {noun}"
    if len(calm):
        decimals = decimals_for(rows["value"].max() - rows["value"].min(), 2)
        (low, high), (first, last) = (calm[name].iloc[[0, -1]] for name in ("value", "output_no_run"))
        finding = (
            f"From {number(low, decimals)} to {number(high, decimals)}, {lower(short)} moves output by "
            f"{number(last - first, 1, signed=True)}%"
        )
        if len(fragile):
            side, edge = ("above", fragile.min()) if fragile.min() > rows["value"].min() else ("below", fragile.max())
            finding = f"With no shock, a {noun} is possible if {lower(short)} is {side} {number(edge, decimals)}"
    caption = (
        f"This quarter's equilibrium with no shock, as one state variable runs from its {REACH[0]}th to its "
        f"{REACH[1]}th percentile. The others stay at the risky steady state, which the upright line marks, so some "
        f"of these states would seldom occur. The line for a {noun} exists where one is possible. Both stop where the "
        "solution grid ends."
    )
    charts = [chart(name) for name in charted(comparison, "functions")]
    return Section("The policy functions", caption, charts, choice=short, finding=finding)


def draw(comparison: Comparison) -> Drawing:
    summary, states = comparison.scenario.summary, comparison.scenario.tables["functions"]["state"].unique()
    sections = [_along(comparison, state) for state in sorted(states, key=lambda name: name != "debt")]
    figures = {f"steady_{state}": decimals_for(summary[f"steady_{state}"]) for state in states}
    return Drawing(figures, sections, sections[0].finding)
