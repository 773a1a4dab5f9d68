"""The page's frame: what is there before any result is."""

import json
from typing import Any

from dash import dcc, html
from dash.development.base_component import Component

from .._home import SOURCE
from ..analysis.catalogue import MODELS, all_settings, views_of
from ..analysis.sources import RESCALE
from ..data import limits
from ..models.model import Model, Preset
from .about import explanation
from .address import FIRST_MODEL, as_query, link_to
from .controls import control, folded, for_script

ASSETS = SOURCE / "assets"
ABOUT, DATA = "about", "data"

DOCUMENT = """<!DOCTYPE html>
<html lang="en">
<head>{%metas%}<title>{%title%}</title><link rel="icon" href="assets/icon.svg">{%css%}</head>
<body>{%app_entry%}<footer>{%config%}{%scripts%}{%renderer%}<script async src="plotly.min.js"></script></footer></body>
</html>"""


def _button(label: str, **action: str) -> Component:
    """A button that the script handles by its data attributes."""
    attributes: dict[str, Any] = {f"data-{name}": value for name, value in action.items()}
    return html.Button(label, type="button", **attributes)


def _named(label: str) -> dict[str, Any]:
    return {"aria-label": label}


def reset_button(label: str = "Reset", what: str = "scenario") -> Component:
    return _button(label, reset=what)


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
        _button("Pin as baseline", pin="scenario"),
        _button("Unpin", pin="defaults"),
        _button("Save report", report="html"),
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


def _preset_query(preset: Preset) -> dict[str, str]:
    return as_query(preset.settings) | ({"view": preset.view} if preset.view else {})


def _unfolding(model: Model, group: str) -> Component:
    """Filled when it is first opened, since a dozen more sliders would double the time that the page takes to load."""
    identity = {"model": model.name, "group": group}
    return html.Details(
        [
            html.Summary(group, id=identity | {"part": "title"}),
            html.Div(id=identity | {"part": "controls"}, className="folded"),
        ]
    )


def group_controls(model: Model, group: str) -> list[Component]:
    return [control(each, model.name) for each in model.settings if each.group == group and not each.main]


def model_controls(model: Model) -> list[Component]:
    presets = [_button(preset.label, preset=json.dumps(_preset_query(preset))) for preset in model.presets]
    groups = dict.fromkeys(each.group for each in model.settings if not each.main)
    return [
        html.P(model.mechanism, className="mechanism"),
        *(control(each, model.name) for each in model.settings if each.main),
        html.Div([*presets, reset_button()], className="presets"),
        *([html.P("Other parameters", className="eyebrow")] if groups else []),
        *(_unfolding(model, group) for group in groups),
        html.P([html.Strong("Calibration. "), model.calibration], className="calibration"),
    ]


def _data_controls(model: Model) -> list[Component]:
    allowed: dict[str, Any] = {"data-bytes": limits.FILE_BYTES, "data-files": limits.UPLOADS_IN_LINK}
    invitation = [
        html.Strong("Drop your own data here"),
        html.P(
            "CSV, TSV or xlsx; quarterly or finer. Files stay on this server, open to anyone who has your link.",
            className="caption",
        ),
    ]
    sample = [each for name, each in all_settings(model).items() if name in ("sample_start", "sample_end")]
    return [
        html.Div(
            [html.Button("Choose files", id="choose-files", type="button"), html.Div(invitation)], id="drop", **allowed
        ),
        html.Div(id="upload-status", role="status"),
        html.Div([control(each, model.name) for each in (*sample, RESCALE)], className="options data-options"),
    ]


def view_controls(model: Model, tab: str) -> list[Component]:
    if tab == ABOUT:
        return [explanation(model)]
    if tab == DATA:
        return _data_controls(model)
    settings = views_of(model)[tab].settings(model) if tab in views_of(model) else ()
    main, others = (
        [control(each, model.name) for each in settings if each.main],
        [control(each, model.name) for each in settings if not each.main],
    )
    return [
        *([html.Div(main, className="options")] if main else []),
        *([folded("More options" if main else "Simulation options", others)] if others else []),
    ]
