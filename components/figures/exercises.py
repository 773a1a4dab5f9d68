"""Draws whatever one of a paper's exercises found."""

import re
from typing import Any

import pandas as pd

from ...analysis.result import Result
from ...analysis.views.replication.exercises import StoredPanel
from .parts.chart import Chart
from .parts.drawing import Drawing, Row, Section, Table
from .parts.numerals import number
from .parts.palette import BASELINE, BENCHMARK, DATA, POLICY, RUN, SCENARIO
from .parts.timeline import timeline

COLOURS = {"model": SCENARIO, "crisis": RUN, "second": BENCHMARK, "third": POLICY, "data": DATA, "reference": BASELINE}


def _chart(panel: StoredPanel, table: pd.DataFrame) -> Chart:
    x, title, unit, across = table["x"], panel["title"], panel["unit"], panel["x_title"]
    chart = (
        Chart(title, across[0].upper() + across[1:], unit) if across else timeline(x.tolist(), title, unit, labels=6)
    )
    for line in panel["lines"]:
        column, colour = line["column"], COLOURS[line["role"]]
        if f"{column}_low" in table:
            name = panel["band_name"] if column in table else line["label"]
            chart.band(x, table[f"{column}_low"], table[f"{column}_high"], name, colour, 0.16)
    for line in panel["lines"]:
        if line["column"] in table:
            (chart.dots if line["dots"] else chart.line)(x, table[line["column"]], line["label"], COLOURS[line["role"]])
    if "change" in unit:
        chart.y_axis["autorangeoptions"] = {"include": [0]}
    if across and any(line["dots"] for line in panel["lines"]):
        chart.layout["hovermode"] = "closest"
    return chart if panel["mark"] is None else chart.mark(panel["mark"])


def _table(panel: StoredPanel, table: pd.DataFrame) -> Table:
    def cell(value: Any) -> str:
        return value if isinstance(value, str) else "" if pd.isna(value) else number(value, panel["decimals"])

    rows = [Row(label, "", [cell(each) for each in cells]) for label, *cells in table.itertuples(index=False)]
    words = all(isinstance(each, str) for each in table.iloc[0])
    return Table(panel["title"], [(title, "") for title in panel["columns"].values()], rows, "exhibits" * words)


def draw_exercise(result: Result) -> Drawing:
    sections = []
    for part in result.meta["parts"]:
        panels = [
            (_chart if each["kind"] == "plot" else _table)(each, result.tables[each["table"]])
            for each in part["panels"]
        ]
        wide = any(isinstance(each, Table) for each in panels)
        title = f"{result.meta['title']}: {part['title']}" if len(result.meta["parts"]) > 1 else part["title"]
        sections.append(Section(title, part["caption"], panels, "one" if wide else "three", choice=part["title"]))
    return Drawing(result.meta["key_figures"], sections, re.sub(r"-(?=\d)", "−", result.meta["finding"]))
