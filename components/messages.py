"""Warnings and failures, as the page shows them."""

import re

from dash import html
from dash.development.base_component import Component

from .controls import reset_button


def for_page(message: str, place: str) -> str:
    """The reader's advice, with `place` for its mention of the tab and the command line."""
    return re.sub(r" \(on the Data tab, or with [^)]+\)", place, message)


def warning(message: str, place: str = " on the Data tab") -> Component:
    return html.P(for_page(message, place), className="warning")


def failure(message: str) -> Component:
    parts = [html.H2("Nothing to draw"), html.P(message), reset_button("Go back to the defaults", "everything")]
    return html.Div(parts, className="failure", role="alert")
