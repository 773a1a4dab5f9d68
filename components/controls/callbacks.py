"""Dash's part of the page: it draws the controls, and tells `assets/controls.js` when one is moved."""

from typing import Any

from dash import MATCH, ClientsideFunction, Dash, Input, Output, State

from ...analysis.catalogue import MODELS
from . import download_prompt, panels


def register(app: Dash) -> None:
    download_prompt.register(app)

    @app.callback(
        Output("model-controls", "children"), Output("scenario-buttons", "children"), Input("shown-model", "data"),
        prevent_initial_call=True,
    )  # fmt: skip
    def show_model_controls(model: str) -> Any:
        return panels.model_controls(MODELS[model]), panels.scenario_buttons(MODELS[model])

    @app.callback(
        Output("view-controls", "children"), Output("pane-header", "children"), Input("shown-view", "data"),
        prevent_initial_call=True,
    )  # fmt: skip
    def show_view_controls(shown: list[str]) -> Any:
        model, tab = MODELS[shown[0]], shown[1]
        return panels.view_controls(model, tab), panels.pane_header(model, tab)

    title, controls = ({"model": MATCH, "group": MATCH, "part": part} for part in ("title", "controls"))

    @app.callback(Output(controls, "children"), Input(title, "n_clicks"), State(title, "id"), prevent_initial_call=True)
    def show_group(clicks: int, identity: dict[str, str]) -> Any:
        return panels.group_controls(MODELS[identity["model"]], identity["group"])

    def script(function: str, *dependencies: Any, initially: bool = True) -> None:
        app.clientside_callback(
            ClientsideFunction("runrisk", function), *dependencies, prevent_initial_call=not initially
        )

    script("start", Input("catalogue", "data"))
    script("model", Input("model", "value"), initially=False)
    script("refresh", Input("downloaded", "data"), initially=False)
    choice, text, names = ({"model": MATCH, "setting": MATCH, "part": part} for part in ("choice", "text", "list"))
    for field in choice, text:
        script("field", Output(field, "value"), Input(field, "value"))
    script("list", Output(names, "value"), Input(names, "value"))
