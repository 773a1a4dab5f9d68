"""Charts for `compare`."""

import itertools

from ...analysis.views.compare import BEFORE, CLEAR_MAJORITY, COMPARED, RUN_UP
from .parts.chart import Chart
from .parts.comparison import Comparison
from .parts.drawing import Drawing, Row, Section, Table
from .parts.numerals import number
from .parts.palette import BASELINE, BENCHMARK, DATA, LEFT_OUT, SCENARIO, SHOCKS

CEILING = 200
_OTHERS = (DATA, "dash"), (SHOCKS[1], "solid"), (BENCHMARK, "dot"), (LEFT_OUT, "dash")


def draw(comparison: Comparison) -> Drawing:
    result, own = comparison.scenario, comparison.model.name
    window, titles = result.tables["window"], dict(result.meta["models"])
    lines = dict(zip(titles, itertools.cycle(_OTHERS), strict=False)) | {own: (SCENARIO, "solid")}
    titles[own] += ", your scenario" * bool(comparison.baseline)

    def chart(variable: str) -> Chart:
        drawn = Chart(COMPARED[variable], "Quarters from the crisis", result.meta["units"][f"{own}_{variable}"], 290)
        drawn.x_axis["dtick"] = 4
        if comparison.baseline:
            before = comparison.baseline.tables["window"][f"{own}_{variable}"]
            drawn.line(window["quarter"], before, comparison.baseline_name, BASELINE)
        for name, style in lines.items():
            drawn.line(window["quarter"], window[f"{name}_{variable}"], titles[name], *style)
        values = window[[f"{name}_{variable}" for name in lines]]
        if values.max(axis=None) > CEILING:
            drawn.y_axis["range"] = [values.min(axis=None) - 10, CEILING]
        return drawn.mark(0)

    columns = {
        "crisis_rate": ("Crises", "per 100 years", 2),
        "depth": ("Change in output", "%, eve to trough", 1),
        "output_above_median": ("Output above median", "% of eves", 0),
        "credit_above_median": ("Credit above median", "% of eves", 0),
        "credit_growing_fast": ("Credit growth above median", "% of eves", 0),
    }
    rows = [
        Row(titles[row["model"]], "", [*(number(row[name], each[2]) for name, each in columns.items()), row["follows"]])
        for _, row in result.tables["models"].iterrows()
    ]
    table = Table("Crises by model", [("", ""), *(each[:2] for each in columns.values()), ("Crises follow", "")], rows)
    reading = (
        f"The eve is the quarter before a crisis. Crises follow a boom where credit has grown by more than its median "
        f"over {RUN_UP} quarters on over {CLEAR_MAJORITY:.0%} of eves, and a slump where it has grown by less as often."
    )
    caption = (
        f"Medians over the simulated crises that have no other in the {BEFORE} quarters before. The other models "
        "are at their defaults. Leverage is assets over equity; that of new banks can run off the top of its chart."
    )
    rates, depths = (result.tables["models"][name] for name in ("crisis_rate", "depth"))
    finding = (
        f"Across {len(rates)} models, crises come {number(rates.min(), 1)} to {number(rates.max(), 1)} times a century "
        f"and take {number(-depths.max(), 0)}% to {number(-depths.min(), 0)}% off output"
    )
    sections = [
        Section("The typical crisis", caption, [chart(name) for name in COMPARED], "two"),
        Section("How often, how deep, and after what", reading, [table], "one", choice="Frequency and depth"),
    ]
    return Drawing({}, sections, finding)
