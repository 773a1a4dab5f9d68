"""Numbers on cards: the headline above the tabs, and a tab's key figures."""

import math
from typing import Any

from dash import html
from dash.development.base_component import Component

from ...models.spec.model import EmpiricalModel
from ..figures.parts.comparison import Comparison
from ..figures.parts.numerals import number, printed


def _card(name: str, label: str, value: str, unit: str, remarks: list[str]) -> Component:
    figure = [html.Span(value, className="value"), html.Span(unit, className="unit")]
    data: dict[str, Any] = {"data-figure": name}
    lines = [html.Div(figure), *(html.Div(remark, className="remark") for remark in remarks)]
    return html.Div([html.Div(label, className="label"), html.Div(lines)], className="card", **data)


def _against_baseline(comparison: Comparison, name: str, decimals: int) -> list[str]:
    if not comparison.comparable:
        return ["Not comparable with the baseline"]
    then = comparison.baseline.summary.get(name, math.nan) if comparison.baseline else math.nan
    if math.isnan(then):
        return []
    difference = round(comparison.scenario.summary[name], decimals) - round(then, decimals)
    if math.isnan(difference):
        return [f"baseline {number(then, decimals)}"]
    if abs(difference) < 10**-decimals / 2:
        return ["as in the baseline"]
    return [f"{number(difference, decimals, signed=True)} from the baseline's {number(then, decimals)}"]


def headline(comparison: Comparison[Any]) -> list[Component]:
    if isinstance(comparison.model, EmpiricalModel):
        figures = comparison.model.headline.items()
        title = comparison.scenario.meta["sample"]
        cards = [key_figure(comparison, name, decimals) for name, decimals in figures]
    else:
        title, cards = _long_run(comparison)
    return [html.P(f"{title} · {comparison.description}", className="eyebrow"), html.Div(cards, className="cards")]


def _long_run(comparison: Comparison) -> tuple[str, list[Component]]:
    result = comparison.scenario
    short_run, collapses = result.meta["simulation"]["short_run"], result.summary.get("collapses")
    horizon = (
        f"Over {short_run:,} quarters from the steady state, which understates crises"
        if short_run
        else "In the long run"
    )
    horizon += f" (long simulations collapse: {collapses:,} times)" if collapses else ""
    errors = result.meta["standard_errors"]
    cards = [
        _card(
            each.name,
            each.label,
            number(result.summary[each.name], each.decimals),
            each.unit,
            _against_baseline(comparison, each.name, each.decimals)
            or [f"Monte Carlo error {number(errors.get(each.name, math.nan), each.decimals + 1)}"],
        )
        for each in comparison.model.statistics
        if each.headline
    ]
    return horizon, cards


def no_headline() -> Component:
    return html.P("No headline figures at these settings", className="eyebrow")


def key_figure(comparison: Comparison[Any], name: str, decimals: int) -> Component:
    value, meta = comparison.scenario.summary[name], comparison.scenario.meta
    remarks = [f"in {meta['dates'][name]}"] if name in meta.get("dates", {}) else []
    remarks += _against_baseline(comparison, name, decimals)
    if name in meta.get("paper", {}):
        remarks.append(f"Paper: about {printed(meta['paper'][name])}" + ", on its own data" * bool(meta["data"]))
    unit = "" if math.isnan(value) or meta["units"][name] == "count" else meta["units"][name]
    return _card(name, meta["labels"][name], number(value, decimals), unit, remarks)
