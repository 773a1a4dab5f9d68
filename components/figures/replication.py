"""The scorecard, and the charts of equation errors."""

import math
from typing import Any

import pandas as pd

from ..._text import lower
from ...analysis.result import Result
from ...analysis.views.replication.verdicts import UNAVAILABLE
from ...models.spec.variables import equation_label
from .parts.chart import Chart, listed
from .parts.comparison import Comparison
from .parts.drawing import Drawing, Row, Section, Table
from .parts.numerals import decimals_for, number, printed
from .parts.palette import SCENARIO


def _paper(row: Any) -> str:
    if not row.statement:
        return printed(row.paper)
    if pd.isna(row.lowest):
        return f"≤ {printed(row.highest)}"
    return f"≥ {printed(row.lowest)}" if pd.isna(row.highest) else f"{printed(row.lowest)} to {printed(row.highest)}"


def scorecard(result: Result) -> Table:
    rows, source = [], None
    for row in result.tables["scorecard"].itertuples():
        decimals = max(min(decimals_for(row.ours), 3), len(printed(row.paper).partition(".")[2]))
        cells = [
            _paper(row),
            "" if row.verdict == UNAVAILABLE else number(row.ours, decimals),
            "" if math.isnan(row.gap) else number(row.gap, 1, signed=True),
            "fitted by us" if row.fitted_by_us else "the paper's" if row.targeted else "no",
            row.verdict,
            f"Paper: {lower(row.statement)}. {row.remark}".strip() if row.statement else row.remark,
        ]
        rows.append(Row(row.quantity, row.unit, cells, row.source if row.source != source else "", row.verdict))
        source = row.source
    columns = [
        ("", ""),
        ("Paper", ""),
        ("Ours", ""),
        ("Gap", "%"),
        ("Target", ""),
        ("Verdict", ""),
        ("Remark", ""),
    ]
    return Table("Scorecard", columns, rows, "scorecard")


def _accuracy(comparison: Comparison[Any]) -> Section:
    result = comparison.scenario
    errors, charts = result.tables["errors"], []
    for row in result.tables["accuracy"].itertuples():
        summary = f"mean {number(row.mean_error, 1)}, largest {number(row.largest_error, 1)}"
        title = equation_label(row.equation)
        chart = Chart(
            title, f"log₁₀ of the error ({summary})", "% of states", 190, x_axis={"dtick": 2}, layout={"bargap": 0.08}
        )
        shares = listed(errors[f"{row.equation}_share"])
        bars = {"type": "bar", "name": "Share of states", "marker": {"color": SCENARIO}}
        charts.append(chart.add(None, x=listed(errors["log10_error"]), y=shares, **bars))
    caption = (
        f"At your settings. Unit-free errors at {result.meta['states_checked']:,} simulated states, from an "
        f"integration that the solver does not use: −4 is one part in 10,000. {result.summary['outside_grid']:.1f}% "
        "of simulated quarters lie outside the solution grid, where it is extrapolated."
    )
    return Section("How well the equations hold", caption, charts)


def draw(comparison: Comparison[Any]) -> Drawing:
    result = comparison.scenario
    caption = (
        f"Every row is computed now, at the paper's settings, wherever your sliders stand. {result.meta['rule']} "
        "A positive gap means that ours is larger in size. A match to a target shows only that the calibration worked."
    )
    sections = (
        [Section("The paper's figures beside ours", caption, [scorecard(result)], "one")]
        if "scorecard" in result.tables
        else []
    )
    figures = ["matches", "close", "misses", *(["not_computed"] if result.summary["not_computed"] else [])]
    figures = figures if sections else []
    return Drawing(dict.fromkeys(figures, 0), sections + ([_accuracy(comparison)] if "errors" in result.tables else []))
