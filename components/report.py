"""A scenario as one HTML file that needs neither the server nor the network."""

import datetime
import html as text
import json
from collections.abc import Sequence
from functools import cache
from importlib.resources import files
from typing import Any

from dash import dcc, html
from dash.development.base_component import Component

from ..analysis.catalogue import views_of
from ..analysis.study import VERSION
from ..models.interface import StructuralModel
from ..models.model import Model
from .about import settings_table
from .figures.chart import Comparison
from .panes import GRAPH_CONFIG

_ALWAYS = "events", "irf", "regions", "moments"

_DOCUMENT = """<!DOCTYPE html>
<html lang="en">
<head><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
<link rel="icon" href="data:,"><title>{title}</title><style>{style}</style></head>
<body>{body}
<script>{library}</script>
<script>{downloads}</script>
<script>for (const [index, figure] of {figures}.entries())
  Plotly.newPlot(document.querySelectorAll("[data-chart]")[index], figure.data, figure.layout, {config});</script>
</body>
</html>
"""


def reported_views(model: Model, open_view: str) -> list[str]:
    """The open one first, then those that are quick."""
    views = views_of(model)
    usual = _ALWAYS if isinstance(model, StructuralModel) else [name for name in views if name != "replication"]
    return [name for name in dict.fromkeys([open_view, *usual]) if name in views]


def _markup(node: Any, figures: list[Any]) -> str:
    """Components as HTML. Every piece of text is escaped here, and nowhere else."""
    if node is None:
        return ""
    if isinstance(node, list | tuple):
        return "".join(_markup(child, figures) for child in node)
    if not isinstance(node, Component):
        return text.escape(str(node))
    properties = dict(node.to_plotly_json()["props"])
    if isinstance(node, dcc.Graph):
        figures.append(properties["figure"])
        return f'<div data-chart style="height: {properties["style"]["height"]:d}px"></div>'
    children, tag = properties.pop("children", None), type(node).__name__.lower()
    if "style" in properties:
        properties["style"] = "; ".join(f"{name}: {value}" for name, value in properties["style"].items())
    attributes = "".join(
        f' {name.replace("className", "class").lower()}="{text.escape(str(value))}"'
        for name, value in properties.items()
        if value is not False
    )
    return f"<{tag}{attributes}>{_markup(children, figures)}</{tag}>"


def _for_script(value: Any) -> str:
    return json.dumps(value).replace("<", "\\u003c")


@cache
def _read(package: str, path: str) -> str:
    return files(package).joinpath(path).read_text(encoding="utf-8").replace("</script", "<\\/script")


def report(
    comparison: Comparison[Any], headline: list[Component], tabs: Sequence[tuple[str, list[Component]]], link: str
) -> str:
    model, today = comparison.model, datetime.date.today()
    source = html.A(link, href=link) if link.startswith(("http://", "https://")) else link
    parts = [
        html.H1(model.title),
        html.P(model.mechanism, className="mechanism"),
        html.P(
            [f"Made with runrisk {VERSION} on {today}, after {model.citation}. Live: ", source], className="caption"
        ),
        html.Div(headline, id="headline"),
        *(html.Div([html.H2(title, className="part"), *body]) for title, body in tabs),
        html.H2("Settings", className="part"),
        html.P(model.calibration, className="caption"),
        settings_table(model, comparison.scenario.meta["settings"], comparison.reference),
    ]
    figures: list[Any] = []
    return _DOCUMENT.format(
        body=_markup(html.Main(parts, className="report"), figures),
        title=text.escape(f"{model.title} · {comparison.description}"),
        style=_read("runrisk.assets", "style.css"),
        library=_read("plotly", "package_data/plotly.min.js"),
        downloads=_read("runrisk.assets", "downloads.js"),
        figures=_for_script(figures),
        config=_for_script(GRAPH_CONFIG),
    )
