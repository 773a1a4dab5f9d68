"""Components as HTML, for the panes and the report. Dash's renderer would cost as much time again as the charts."""

from html import escape
from pathlib import Path
from typing import Any, NamedTuple

import plotly
from dash import dcc
from dash.development.base_component import Component
from plotly.io.json import to_json_plotly

PLOTLY_JS = Path(plotly.__file__).parent / "package_data" / "plotly.min.js"


class Markup(NamedTuple):
    html: str
    figures: str  # JSON that is safe inside a script: one for each element with `data-chart`, in order


def markup(node: Any) -> Markup:
    figures: list[Any] = []
    return Markup(_html(node, figures), to_json_plotly(figures, engine="json"))


def _html(node: Any, figures: list[Any]) -> str:
    """Every piece of text is escaped here, and nowhere else."""
    if node is None:
        return ""
    if isinstance(node, list | tuple):
        return "".join(_html(child, figures) for child in node)
    if not isinstance(node, Component):
        return escape(str(node))
    properties, tag = dict(node.to_plotly_json()["props"]), type(node).__name__.lower()
    if isinstance(node, dcc.Graph):
        figures.append(properties.pop("figure"))
        title = properties.pop("id")
        properties, tag = properties | {"data-chart": title, "role": "img", "aria-label": f"Chart: {title}"}, "div"
    children = properties.pop("children", None)
    if "style" in properties:
        properties["style"] = "; ".join(f"{name}: {value}" for name, value in properties["style"].items())
    attributes = "".join(
        f' {name.replace("className", "class").lower()}="{escape(str(value))}"'
        for name, value in properties.items()
        if value is not False
    )
    return f"<{tag}{attributes}>{_html(children, figures)}</{tag}>"
