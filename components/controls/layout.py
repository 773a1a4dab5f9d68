"""The page's frame: what is there before any result is."""

from importlib.metadata import version
from typing import Any

from dash import dcc, html
from dash.development.base_component import Component

from ..._home import SOURCE
from ...analysis.catalogue import MODELS, STRUCTURAL, all_settings, views_of
from ...analysis.service.sources import RESCALE
from ...models.spec.model import Model
from ...models.spec.settings import Number, Setting
from ..figures.parts.findings import counted_crises
from ..panes.address import ABOUT, DATA, FIRST_MODEL, follows_hand, view_follows_sliders
from ..panes.stories import link_to
from .widgets import button, for_script, menu

ASSETS = SOURCE / "assets"
IN_THE_ROW = "events", "irf", "regions", "filter", "history", "monitor", "policy", "compare"

DOCUMENT = """<!DOCTYPE html>
<html lang="en">
<head>{%metas%}<title>{%title%}</title><link rel="icon" href="assets/icon.svg">{%css%}
<script async src="plotly.min.js?v=VERSION"></script></head>
<body>{%app_entry%}<footer>{%config%}{%scripts%}{%renderer%}</footer></body>
</html>""".replace("VERSION", version("plotly"))


def _named(label: str) -> dict[str, Any]:
    return {"aria-label": label}


def tabs_of(model: Model) -> list[tuple[str, str, bool]]:
    """Each tab's name and title, and whether it stands in the row of tabs or under More."""
    titles = {name: view.title for name, view in views_of(model).items()} | {ABOUT: "The model", DATA: "Data"}
    row = [name for name in titles if name in IN_THE_ROW and not (name == "history" and "filter" in titles)]
    return [(name, titles[name], name in row) for name in dict.fromkeys([*row, *titles]) if titles[name]]


def _catalogue() -> dict[str, Any]:
    """What the scripts need to know of the models."""

    def described(model: Model, setting: Setting) -> dict[str, Any]:
        live = isinstance(setting, Number) and follows_hand(model, setting)
        return for_script(setting) | {"ofModel": setting.name in model.defaults, "main": setting.main, "live": live}

    models = MODELS.values()
    return {
        "model": FIRST_MODEL,
        "tabs": {model.name: tabs_of(model) for model in models},
        "live": {
            model.name: [name for name in views_of(model) if view_follows_sliders(model, name)] for model in models
        },
        "rates": {model.name: f"{counted_crises(model)} a century" for model in STRUCTURAL.values()},
        "settings": {
            model.name: {each.name: described(model, each) for each in (*all_settings(model).values(), RESCALE)}
            for model in models
        },
    }


def _header() -> Component:
    stories = [
        part
        for model in MODELS.values()
        if model.stories
        for part in (
            html.Span(model.title, className="eyebrow"),
            *(html.A(each.title, href=link_to(model, each), className="visit") for each in model.stories),
        )
    ]
    exports = [
        button("This tab as a workbook", export="workbook"),
        button("A report, to read or print as PDF", export="report"),
        html.Span("Point at a chart for PNG, SVG and CSV, or at a table for LaTeX.", className="caption"),
    ]
    tools = [
        menu("Stories", stories, id="stories"),
        menu("Export", exports),
        button("Present", present="toggle"),
        button("Settings", drawer="toggle"),
    ]
    return html.Header(
        [
            html.A("Skip to the sliders", id="skip", href="#model-controls"),
            html.H1([html.Img(src="assets/icon.svg", alt=""), html.Span("runrisk")]),
            html.Nav(id="tabs", **_named("Views")),
            html.Div(tools, id="tools"),
        ]
    )


def _sidebar() -> Component:
    models = {name: model.title for name, model in MODELS.items()}
    picker = dcc.Dropdown(models, FIRST_MODEL, id="model", clearable=False, searchable=False, maxHeight=400)
    offer = [
        html.P(id="offer-text"),
        html.Button(id="download", type="button"),
        html.P(id="download-status", role="status"),
    ]
    pins = button("Pin", pin="scenario"), button("Unpin", pin="defaults")
    pins[0].title = "Make these settings the baseline"  # type: ignore[attr-defined]
    return html.Aside(
        [
            html.Div([html.Label("Model", htmlFor="model", className="unseen"), picker], id="picker"),
            html.Div(id="model-controls"),
            html.Div(id="view-controls"),
            html.Div(offer, id="offer", hidden=True),
            html.Div([html.Div(id="scenario-buttons"), *pins], id="buttons"),
        ],
        **_named("Settings"),
    )


def layout() -> Component:
    status = [html.Div(id="progress-bar"), html.Span(id="progress-text", role="status")]
    main = [
        html.Div(status, id="progress"),
        html.Div(id="showing", role="status"),
        html.Div(id="pane-header"),
        html.Div(id="body", className="pane"),
    ]
    stores = (dcc.Store(name) for name in ("shown-model", "shown-view", "lacking", "downloaded"))
    return html.Div(
        [_header(), _sidebar(), html.Main(main), dcc.Store("catalogue", data=_catalogue()), *stores], id="frame"
    )
