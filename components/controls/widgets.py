"""Controls made from the settings' declarations. `assets/controls.js` keeps them in step with the address bar."""

import unicodedata
from collections.abc import Sequence
from typing import Any

from dash import dcc, html
from dash.development.base_component import Component

from ..._text import plain
from ...models.spec.calibrations import Calibrations
from ...models.spec.settings import Choice, Exclusions, Number, Selection, Setting

ROOM = 24  # letters of options that fit side by side; more go in a menu
_SOURCES = {
    "printed": "as printed in the paper",
    "inferred": "inferred, as the paper does not print it in these terms",
    "refitted": "refitted by us",
    "extension": "ours, as the setting is our extension",
}


def slider_stops(setting: Number) -> list[float] | None:
    """The slider's positions, unless they are even steps that include the default."""
    even = not setting.stops and len(setting.positions) == round((setting.high - setting.low) / setting.step) + 1
    return None if even else setting.positions


def for_script(setting: Setting) -> dict[str, Any]:
    """What the script in the browser needs to know."""
    described: dict[str, Any] = {"default": plain(setting.default), "label": setting.label, "group": setting.group}
    described["part"] = "choice" if isinstance(setting, Choice) else "text"
    if isinstance(setting, Selection):
        described |= {"part": "list", "usual": setting.usual}
    if isinstance(setting, Calibrations):
        described["moves"] = {
            name: {each: plain(value) for each, value in values.items()} for name, values in setting.values.items()
        }
    if setting.shown_if:
        described["shownIf"] = setting.shown_if
    if isinstance(setting, Number):
        described |= {"stops": slider_stops(setting), "low": setting.low, "high": setting.high, "step": setting.step}
        described["unit"] = setting.unit
    return described


def symbol(setting: Setting) -> Component | None:
    """A second letter is a subscript, as in κπ."""
    if not setting.symbol:
        return None
    split = 1 + sum(bool(unicodedata.combining(letter)) for letter in setting.symbol[1:2])
    return html.Span([setting.symbol[:split], html.Sub(setting.symbol[split:])], className="symbol")


def _short(unit: str) -> str:
    """A long unit would crowd out the name. The help has it in full."""
    unit = unit.replace("standard deviations", "sd")
    return unit if len(unit) <= 12 else "%" * unit.startswith("%")


def _hint(setting: Setting) -> Component:
    """Its help, which shows on hover and on focus."""
    named: dict[str, Any] = {"aria-label": f"About {setting.label}", "aria-describedby": f"help-{setting.name}"}
    source = f" Its default is {_SOURCES[setting.provenance]}." if setting.provenance else ""
    text = html.Span(
        [symbol(setting), setting.help + f" Unit: {setting.unit}." * bool(setting.unit) + source],
        id=f"help-{setting.name}",
        className="help",
        role="tooltip",
    )
    return html.Span([html.Button("?", type="button", className="hint", **named), text])


def control(setting: Setting, model: str, *, playable: bool = False) -> Component:
    """The model is part of its identity, because two models can give one name different ranges."""
    identity = {"model": model, "setting": setting.name}
    heading: list[Any] = [html.Span(setting.label, className="name"), _hint(setting)]
    parts: list[Component]
    if isinstance(setting, Number):
        unit = html.Span(_short(setting.unit), className="unit", title=setting.unit)
        heading.append(html.Span([_box(identity | {"part": "text"}, setting), html.Output(), unit], className="amount"))
        play: dict[str, Any] = {
            "data-play": setting.name,
            "aria-label": f"Play {setting.label}",
            "aria-pressed": "false",
        }
        place: dict[str, Any] = {"data-slider": setting.name}  # `assets/sliders.js` puts the slider here
        slider = html.Div([html.Div(className="track"), html.Div(**place)])
        parts = [
            html.Div(
                [slider, html.Button(type="button", **play) if playable else None],
                className="slider" + " playable" * playable,
            )
        ]
    elif isinstance(setting, Selection):
        parts = [dcc.Checklist(dict(setting.options), list(setting.usual), id=identity | {"part": "list"})]
    elif isinstance(setting, Choice) and sum(map(len, setting.options.values())) > ROOM:
        choice = identity | {"part": "choice"}
        parts = [dcc.Dropdown(dict(setting.options), setting.default, id=choice, clearable=False, searchable=False)]
    elif isinstance(setting, Choice):
        choice = identity | {"part": "choice"}
        parts = [dcc.RadioItems(dict(setting.options), setting.default, id=choice, inline=True, className="choice")]
    else:
        box = _box(identity | {"part": "text"}, setting)
        parts = [box] if isinstance(setting, Exclusions) else []
        heading += [] if parts else [html.Span(box, className="amount text")]
    marks: dict[str, Any] = {"id": f"control-{setting.name}", "data-model": model, "aria-label": setting.label}
    kind = (
        "control"
        + " number" * isinstance(setting, Number)
        + " selection" * isinstance(setting, Selection)
        + " main" * setting.main
    )
    return html.Div([html.Div(heading, className="heading"), *parts], className=kind, role="group", **marks)


def _box(identity: dict[str, str], setting: Setting) -> Component:
    # Text, because a number box would clamp or blank a bad value without saying why.
    return dcc.Input(
        plain(setting.default), id=identity, type="text", debounce=True, className="box", autoComplete="off"
    )


def menu(title: str, items: Sequence[Component], **more: Any) -> Component:
    return html.Details([html.Summary(title), html.Div(list(items))], className="menu", **more)


def folded(title: str, children: Sequence[Component]) -> Component:
    return html.Details([html.Summary(title), html.Div(list(children), className="folded")], className="fold")


def button(label: str, **action: str) -> Component:
    """A button that the script handles by its data attributes."""
    attributes: dict[str, Any] = {f"data-{name}": value for name, value in action.items()}
    return html.Button(label, type="button", **attributes)


def reset_button(label: str = "Reset", what: str = "scenario") -> Component:
    return button(label, reset=what)
