"""The page's frame: what is there before any result is."""

from typing import Any

from dash import dcc, html
from dash.development.base_component import Component

from ..._home import SOURCE
from ...analysis.catalogue import MODELS, all_settings, views_of
from ...analysis.service.sources import RESCALE
from ...models.spec.model import Model
from ..panes.address import ABOUT, DATA, FIRST_MODEL, link_to
from .widgets import button, for_script

ASSETS = SOURCE / "assets"

DOCUMENT = """<!DOCTYPE html>
<html lang="en">
<head>{%metas%}<title>{%title%}</title><link rel="icon" href="assets/icon.svg">{%css%}</head>
<body>{%app_entry%}<footer>{%config%}{%scripts%}{%renderer%}<script async src="plotly.min.js"></script></footer></body>
</html>"""


def _named(label: str) -> dict[str, Any]:
    return {"aria-label": label}


def tabs_of(model: Model) -> dict[str, str]:
    return {name: view.title for name, view in views_of(model).items()} | {ABOUT: "The model", DATA: "Data"}


def layout() -> Component:
    catalogue = {
        "model": FIRST_MODEL,
        "tabs": {model.name: list(tabs_of(model).items()) for model in MODELS.values()},
        "settings": {
            model.name: {
                name: for_script(setting) | {"ofModel": name in model.defaults}
                for name, setting in (all_settings(model) | {RESCALE.name: RESCALE}).items()
            }
            for model in MODELS.values()
        },
    }
    stores = "shown-model", "shown-view", "lacking", "downloaded"
    models = {name: model.title for name, model in MODELS.items()}
    side = [
        html.A("Skip to the charts", id="skip", href="#tabs"),
        html.H1([html.Img(src="assets/icon.svg", alt=""), "runrisk"]),
        html.Label("Model", htmlFor="model", className="eyebrow"),
        dcc.Dropdown(models, FIRST_MODEL, id="model", clearable=False, searchable=False),
        html.Div(id="model-controls"),
    ]
    offer = [
        html.P(id="offer-text"),
        html.Button(id="download", type="button"),
        html.P(id="download-status", role="status"),
    ]
    stories = [html.A(each.title, href=link_to(model, each)) for model in MODELS.values() for each in model.stories]
    tools = [
        html.Span(id="report-status", role="status"),
        button("Pin as baseline", pin="scenario"),
        button("Unpin", pin="defaults"),
        button("Save report", report="html"),
    ]
    main = [
        html.Div([html.Div(tools, id="tools"), html.Section(id="headline", className="pane")], id="top"),
        html.Nav(id="tabs", **_named("Views")),
        html.Div([html.Div(id="progress-bar"), html.Span(id="progress-text", role="status")], id="progress"),
        html.Nav(
            [html.Span("Start here", className="eyebrow"), *stories], id="stories", hidden=True, **_named("Stories")
        ),
        html.Div(id="view-controls"),
        html.Div(offer, id="offer", hidden=True),
        html.Div(id="body", className="pane"),
    ]
    return html.Div(
        [
            html.Aside(side),
            html.Main(main),
            dcc.Store("catalogue", data=catalogue),
            *(dcc.Store(name) for name in stores),
        ],
        id="frame",
    )
