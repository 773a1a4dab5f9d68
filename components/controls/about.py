"""The tab that explains a model."""

from dash import dcc, html
from dash.development.base_component import Component

from ..._text import plain
from ...analysis.service.request import defaults_under
from ...models.spec.model import Model
from ...models.spec.settings import Choice, Setting, Settings
from .widgets import symbol


def _shown(setting: Setting, settings: Settings) -> str:
    value = settings.get(setting.name, setting.default)
    return setting.options[value] if isinstance(setting, Choice) else plain(value)


def settings_table(model: Model, given: Settings, baseline: Settings) -> Component:
    defaults = defaults_under(model, given)
    compared = {"Baseline": baseline} if baseline != defaults else {}
    values = {"Now": {**defaults, **given}, **compared, "Default": defaults}
    header = html.Tr([html.Th(title, scope="col") for title in ("Parameter", *values, "Source", "Meaning")])
    rows = [
        html.Tr(
            [
                html.Th([symbol(each), each.label, html.Span(each.unit, className="unit")], scope="row"),
                *(html.Td(_shown(each, column)) for column in values.values()),
                html.Td(each.provenance),
                html.Td(each.help),
            ]
        )
        for each in model.settings
    ]
    table = html.Table([html.Thead(header), html.Tbody(rows)], className="words settings")
    scrolling = html.Div(table, className="scroll", tabIndex=0)
    return html.Article([html.H2("Settings"), html.P(model.calibration), scrolling])


def explanation(model: Model) -> Component:
    return html.Article(
        [html.P(f"After {model.citation}.", className="caption"), dcc.Markdown(model.explanation, mathjax=True)]
    )
