"""The sidebar: policy, the economy, and then the open tab's own controls."""

import json
from dataclasses import replace
from typing import Any

from dash import html
from dash.development.base_component import Component

from ...analysis.catalogue import all_settings, views_of
from ...analysis.service.sources import RESCALE
from ...data import limits
from ...models.spec.model import Model, Preset
from ...models.spec.settings import Selection, Setting
from ...models.spec.structural import StructuralModel
from ..panes.address import ABOUT, DATA, as_query, view_follows_sliders
from .about import explanation
from .widgets import button, control, folded, menu, reset_button


def _preset_query(preset: Preset) -> dict[str, str]:
    return as_query(preset.settings) | ({"view": preset.view} if preset.view else {})


def _unfolding(model: Model, group: str) -> Component:
    """Filled when it is first opened, since a dozen more sliders would double the time that the page takes to load."""
    identity = {"model": model.name, "group": group}
    return html.Details(
        [
            html.Summary(group, id=identity | {"part": "title"}),
            html.Div(id=identity | {"part": "controls"}, className="folded"),
        ],
        id=identity | {"part": "fold"},  # or another model's would take its place, open and empty
        className="fold",
    )


def group_controls(model: Model, group: str) -> list[Component]:
    return [control(each, model.name) for each in model.settings if each.group == group and not each.main]


def _block(title: str, model: Model, settings: list[Setting]) -> list[Component]:
    playable = isinstance(model, StructuralModel)
    return [
        *([html.H2(title, className="eyebrow")] if settings else []),
        *(control(each, model.name, playable=playable) for each in settings if each.main),
        *(_unfolding(model, group) for group in dict.fromkeys(each.group for each in settings if not each.main)),
    ]


def model_controls(model: Model) -> list[Component]:
    instruments = model.policy if isinstance(model, StructuralModel) else ()
    groups = {each.group for each in model.settings if each.name in instruments and not each.main}
    policy = [each for each in model.settings if each.name in instruments or (each.group in groups and not each.main)]
    others = [each for each in model.settings if each not in policy]
    return [
        html.P(model.mechanism, className="mechanism"),
        *_block("Policy", model, policy),
        *_block("Economy" if isinstance(model, StructuralModel) else "Estimation", model, others),
    ]


def scenario_buttons(model: Model) -> list[Component]:
    presets = [button(preset.label, preset=json.dumps(_preset_query(preset))) for preset in model.presets]
    return [*([menu("Presets", presets)] if presets else []), reset_button()]


def pane_header(model: Model, tab: str) -> list[Component]:
    """What Dash must draw above a pane: formulas, and the place to drop files."""
    return [explanation(model)] if tab == ABOUT else _drop_zone() if tab == DATA else []


def _drop_zone() -> list[Component]:
    allowed: dict[str, Any] = {"data-bytes": limits.FILE_BYTES, "data-files": limits.UPLOADS_IN_LINK}
    invitation = [
        html.Strong("Drop your own data here"),
        html.P(
            "CSV, Excel, Stata, parquet, zip or gzip, as the publisher exports it. Files stay on this server, open "
            "to anyone who has your link.",
            className="caption",
        ),
    ]
    return [
        html.Div(
            [html.Button("Choose files", id="choose-files", type="button"), html.Div(invitation)], id="drop", **allowed
        ),
        html.Div(id="upload-status", role="status"),
    ]


def view_controls(model: Model, tab: str) -> list[Component]:
    settings = views_of(model)[tab].settings(model) if tab in views_of(model) else ()
    if tab == DATA:
        sample = (each for name, each in all_settings(model).items() if name in ("sample_start", "sample_end"))
        settings = tuple(replace(each, main=True) for each in (*sample, RESCALE))
    playable = view_follows_sliders(model, tab)
    lists = [each for each in settings if isinstance(each, Selection)]
    others = [control(each, model.name) for each in settings if not each.main and each not in lists]
    return [
        *([html.H2("This tab", className="eyebrow")] if settings else []),
        *(control(each, model.name, playable=playable) for each in settings if each.main),
        *(folded(each.label, [control(each, model.name)]) for each in lists),
        *([folded("More options", others)] if others else []),
    ]
