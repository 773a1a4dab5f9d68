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
    titles: tuple[str, ...]  # of those charts


def markup(node: Any, *, light: bool = False) -> Markup:
    """`light` leaves out what is invisible, such as the numbers behind a map, which a drag has no use for."""
    charts: list[Any] = []
    text, figures = _html(node, charts), [figure for _, figure in charts]
    if light:
        figures = [each | {"data": [trace for trace in each["data"] if trace.get("opacity") != 0]} for each in figures]
    return Markup(text, to_json_plotly(figures, engine="json"), tuple(title for title, _ in charts))


def _html(node: Any, charts: list[Any]) -> str:
    """Every piece of text is escaped here, and nowhere else."""
    if node is None:
        return ""
    if isinstance(node, list | tuple):
        return "".join(_html(child, charts) for child in node)
    if not isinstance(node, Component):
        return escape(str(node))
    described = node.to_plotly_json()
    properties, tag = dict(described["props"]), type(node).__name__.lower()
    if isinstance(node, dcc.Graph):
        title = properties.pop("id")
        charts.append((title, properties.pop("figure")))
        properties, tag = properties | {"data-chart": title, "role": "img", "aria-label": f"Chart: {title}"}, "div"
    elif described["namespace"] != "dash_html_components":
        raise TypeError(f"A pane is plain HTML, so it cannot hold a {type(node).__name__}. Put it among the controls.")
    children = properties.pop("children", None)
    if "style" in properties:
        properties["style"] = "; ".join(f"{name}: {value}" for name, value in properties["style"].items())
    attributes = "".join(
        f' {name.replace("className", "class").lower()}="{escape(str(value))}"'
        for name, value in properties.items()
        if value is not False
    )
    return f"<{tag}{attributes}>{_html(children, charts)}</{tag}>"
