"""The row of numbers under a tab's title."""

import math
import re
from collections.abc import Mapping
from typing import Any

from dash import html
from dash.development.base_component import Component

from ..figures.parts.comparison import Comparison
from ..figures.parts.findings import output_change
from ..figures.parts.numerals import number, printed

MOST = 4


def key_figures(comparison: Comparison[Any], figures: Mapping[str, int]) -> Component:
    summary = comparison.scenario.summary
    shown = [_figure(comparison, name, decimals) for name, decimals in figures.items() if name in summary]
    return html.Div([each for each in shown if each is not None][:MOST], className="key-figures")


def _entry(name: str, label: str, value: str, remarks: list[str]) -> Component:
    remark = ", ".join(filter(None, remarks))
    line = [html.Span(value, className="value"), html.Span(remark, className="remark")]
    data: dict[str, Any] = {"data-figure": name, "title": f"{label}: {value} {remark}"}
    return html.Div([html.Div(label, className="label"), html.Div(line)], **data)


def _figure(comparison: Comparison[Any], name: str, decimals: int) -> Component | None:
    value, meta = comparison.scenario.summary[name], comparison.scenario.meta
    label, unit = meta["labels"][name], meta["units"][name]
    if name == "mean_output":  # its level is in the model's own units, and means nothing to a reader
        change = output_change(comparison)
        return None if math.isnan(change) else _entry("output_change", label, number(change, 1, signed=True), ["%"])
    unit = "" if math.isnan(value) or unit == "count" else re.sub("standard deviations?", "sd", unit)
    remarks = [unit, meta.get("dates", {}).get(name, ""), _against_baseline(comparison, name, decimals)]
    if name in meta.get("paper", {}) and not comparison.baseline:
        remarks.append(f"paper {printed(meta['paper'][name])}" + " on its data" * bool(meta["data"]))
    return _entry(name, label, number(value, decimals), remarks)


def _against_baseline(comparison: Comparison[Any], name: str, decimals: int) -> str:
    if not comparison.comparable:
        return "not comparable with the baseline"
    then = comparison.baseline.summary.get(name, math.nan) if comparison.baseline else math.nan
    return "" if math.isnan(then) else f"from {number(then, decimals)}"
