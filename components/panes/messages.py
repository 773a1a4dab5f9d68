"""Warnings and failures, as the page shows them."""

import re

from dash import html
from dash.development.base_component import Component

from ...analysis.catalogue import all_settings
from ...models.spec.model import Model
from ..controls.widgets import reset_button


def for_page(message: str, place: str = " on the Data tab") -> str:
    """The reader's advice, with `place` for its mention of the tab and the command line."""
    return re.sub(r" \(on the Data tab, or with [^)]+\)", place, message)


def with_labels(message: str, model: Model) -> str:
    """Calls a setting such as sample_start what its control is called."""
    labels = {name: f"“{setting.label}”" for name, setting in all_settings(model).items() if "_" in name}
    return re.sub(r"(?<!\S)\w+(?=[ ,])", lambda word: labels.get(word[0], word[0]), message)


def warning(message: str, place: str = " on the Data tab") -> Component:
    return html.P(for_page(message, place), className="warning", tabIndex=0)


def failure(message: str) -> Component:
    parts = [
        html.H2("Nothing to draw"),
        html.P(for_page(message)),
        reset_button("Go back to the defaults", "everything"),
    ]
    return html.Div(parts, className="failure", role="alert")
