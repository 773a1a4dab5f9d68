"""The tab that explains a model."""

from dash import dcc, html
from dash.development.base_component import Component

from ..models.model import Model
from ..models.settings import Settings, plain
from .controls import symbol


def about(model: Model, given: Settings) -> Component:
    header = html.Tr([html.Th(title) for title in ("Parameter", "Now", "Default", "Source", "Meaning")])
    rows = [
        html.Tr(
            [
                html.Th([symbol(each), each.label, html.Span(each.unit, className="unit")], scope="row"),
                html.Td(plain(given.get(each.name, each.default))),
                html.Td(plain(each.default)),
                html.Td(each.provenance),
                html.Td(each.help),
            ]
        )
        for each in model.settings
    ]
    return html.Article(
        [
            html.P(f"After {model.citation}.", className="caption"),
            dcc.Markdown(model.explanation, mathjax=True),
            html.H2("Parameters that you can move"),
            html.P(model.calibration),
            html.Div(html.Table([html.Thead(header), html.Tbody(rows)], className="words"), className="scroll"),
        ]
    )
