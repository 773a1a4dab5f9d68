"""Which controls stand where: the model's at the side, and a tab's at its top."""

import json
from typing import Any

from dash import html
from dash.development.base_component import Component

from ...analysis.catalogue import all_settings, views_of
from ...analysis.service.sources import RESCALE
from ...data import limits
from ...models.spec.model import Model, Preset
from ..panes.address import ABOUT, DATA, as_query
from .about import explanation
from .widgets import button, control, folded, reset_button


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
    presets = [button(preset.label, preset=json.dumps(_preset_query(preset))) for preset in model.presets]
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
