"""Controls made from the settings' declarations. `assets/controls.js` keeps them in step with the address bar."""

import unicodedata
from collections.abc import Sequence
from typing import Any

from dash import dcc, html
from dash.development.base_component import Component

from ..._text import plain
from ...models.spec.settings import Choice, Exclusions, Number, Setting
from ..figures.parts.numerals import printed

MOST_BUTTONS = 4  # options; more go in a menu


def slider_stops(setting: Number) -> list[float] | None:
    """The slider's positions, unless they are even steps that include the default."""
    even = not setting.stops and len(setting.positions) == round((setting.high - setting.low) / setting.step) + 1
    return None if even else setting.positions


def for_script(setting: Setting) -> dict[str, Any]:
    """What the script in the browser needs to know."""
    described: dict[str, Any] = {"default": plain(setting.default), "label": setting.label}
    described["part"] = "box" if isinstance(setting, Number) else "choice" if isinstance(setting, Choice) else "text"
    if setting.shown_if:
        described["shownIf"] = setting.shown_if
    if isinstance(setting, Number):
        described |= {"stops": slider_stops(setting), "low": setting.low, "high": setting.high}
    return described


def symbol(setting: Setting) -> Component | None:
    """A second letter is a subscript, as in κπ."""
    if not setting.symbol:
        return None
    split = 1 + sum(bool(unicodedata.combining(letter)) for letter in setting.symbol[1:2])
    return html.Span([setting.symbol[:split], html.Sub(setting.symbol[split:])], className="symbol")


def control(setting: Setting, model: str) -> Component:
    """The model is part of its identity, because two models can give one name different ranges."""
    identity = {"model": model, "setting": setting.name}
    name: list[Any] = [symbol(setting), setting.label]
    if setting.provenance in ("inferred", "refitted", "extension"):
        name.append(html.Span(setting.provenance, className="badge"))
    if setting.unit:
        name.append(html.Span(setting.unit, className="unit"))

    parts: list[Component]
    if isinstance(setting, Choice) and len(setting.options) > MOST_BUTTONS:
        menu = dcc.Dropdown(
            dict(setting.options), setting.default, id=identity | {"part": "choice"}, clearable=False, searchable=False
        )
        parts = [html.Label([html.Span(name), menu], className="wide")]
    elif isinstance(setting, Choice):
        options = dict(setting.options)
        choice = dcc.RadioItems(
            options, setting.default, id=identity | {"part": "choice"}, inline=True, className="choice"
        )
        parts = [html.Fieldset([html.Legend(name), choice])]
    elif isinstance(setting, Number):
        parts = [
            html.Label([html.Span(name), _box(identity | {"part": "box"}, setting)]),
            _slider(identity | {"part": "slider"}, setting),
        ]
    else:
        width = "wide" if isinstance(setting, Exclusions) else ""
        parts = [html.Label([html.Span(name), _box(identity | {"part": "text"}, setting)], className=width)]
    marks: dict[str, Any] = {"id": f"control-{setting.name}", "data-model": model}
    return html.Div([*parts, html.P(setting.help, className="help")], className="control", **marks)


def _box(identity: dict[str, str], setting: Setting) -> Component:
    # Text, because a number box would clamp or blank a bad value without saying why.
    return dcc.Input(
        plain(setting.default), id=identity, type="text", debounce=True, className="box", autoComplete="off"
    )


def _slider(identity: dict[str, str], setting: Number) -> Component:
    stops = slider_stops(setting)
    shape: dict[str, Any] = {"min": setting.low, "max": setting.high, "step": setting.step, "value": setting.default}
    marked = {position: position for position in (setting.low, setting.high)}
    if stops:
        shape = {"min": 0, "max": len(stops) - 1, "step": 1, "value": stops.index(setting.default)}
        marked = {0: stops[0], len(stops) - 1: stops[-1]}
    if setting.stops and setting.main:  # show that the steps are uneven
        marked |= {index: setting.stops[index] for index in range(0, len(setting.stops), len(setting.stops) // 4)}
    marks: Any = {position: printed(value) for position, value in marked.items()}
    return dcc.Slider(id=identity, marks=marks, allow_direct_input=False, **shape)


def folded(title: str, children: Sequence[Component]) -> Component:
    return html.Details([html.Summary(title), html.Div(list(children), className="folded")])


def button(label: str, **action: str) -> Component:
    """A button that the script handles by its data attributes."""
    attributes: dict[str, Any] = {f"data-{name}": value for name, value in action.items()}
    return html.Button(label, type="button", **attributes)


def reset_button(label: str = "Reset", what: str = "scenario") -> Component:
    return button(label, reset=what)
