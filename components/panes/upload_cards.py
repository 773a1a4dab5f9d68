"""Shows how an upload was read, with the choices that change it. `assets/uploads.js` writes them to the address."""

from collections.abc import Mapping
from typing import Any

from dash import html
from dash.development.base_component import Component

from ..._errors import BadInput
from ...data.dataset import Dataset
from ...data.reading import report
from ...data.reading.choices import AUTOMATIC, IGNORE, OPTIONS, Choices
from ...data.reading.outcome import Column, Reading
from ...data.series import DEFINITIONS, FORMS
from .messages import for_page, warning

_LISTED_COLUMNS = 6  # unused ones; with more, they wait in a menu
_OPTION_LABELS = {
    "country": ("Country", "As its codes say"),
    "dates": ("Dates like 01/04/2008", "Work it out"),
    "seasonal": ("Seasons", "Leave as they are"),
    "decimal": ("Decimal mark", "Work it out"),
}


def upload_card(identity: str, spelled: str, reading: Reading, dataset: Dataset) -> Component:
    remove: dict[str, Any] = {"data-remove": identity, "aria-label": f"Remove {reading.name}"}
    parts: list[Component] = [
        html.Header([html.H3(reading.name), html.Button("Remove", type="button", **remove)]),
        html.P(report.layout(reading), className="caption"),
    ]
    if reading.problem:
        parts.append(
            html.P([html.Strong("Not in use. "), for_page(reading.problem, "")], className="failure", role="alert")
        )
    parts += [warning(caution, "") for caution in report.cautions(reading)]
    if reading.columns:
        parts += [_columns(reading, dataset), _options(spelled, reading)]
    data: dict[str, Any] = {"data-upload": identity}
    return html.Div(parts, className="upload", **data)


def _menu(key: str, label: str, options: Mapping[str, str], value: str) -> Component:
    """The script sets the word `key`-value in the upload's part of the link, or drops it if the value is empty."""
    attributes: dict[str, Any] = {"data-choice": key, "aria-label": label}
    entries = [html.Option(text, value=option, selected=option == value) for option, text in options.items()]
    return html.Select(entries, **attributes)


def _waiting(reading: Reading) -> list[Column]:
    unused = [each for each in reading.columns if not (each.meaning or each.chosen or each.remark)]
    return unused if len(unused) > _LISTED_COLUMNS else []


def _options(spelled: str, reading: Reading) -> Component:
    try:
        choices = Choices.from_link(spelled)
    except BadInput:
        choices = AUTOMATIC
    countries = {column.meaning.country for column in reading.columns if column.meaning}
    menus = []
    for key, (label, automatic) in _OPTION_LABELS.items():
        unstated = "Not stated" if key == "country" and countries <= {""} else automatic
        menus.append(html.Label([label, _menu(key, label, {"": unstated} | OPTIONS[key], getattr(choices, key))]))
    if waiting := _waiting(reading):
        names = {f"{each.key}-{IGNORE}": report.column_name(reading, each) for each in waiting}
        label = "Assign another column"
        menus.append(html.Label([label, _menu("", label, {"": f"{len(waiting)} are not used"} | names, "")]))
    return html.Div(menus, className="upload-options")


def _columns(reading: Reading, dataset: Dataset) -> Component:
    waiting = {column.key for column in _waiting(reading)}
    rows = [_row(reading, column, dataset) for column in reading.columns if column.key not in waiting]
    header = html.Tr([html.Th(title, scope="col") for title in ("Column", "Series", "Given as", "Result")])
    return html.Table([html.Thead(header), html.Tbody(rows)], className="words columns", hidden=not rows)


def _row(reading: Reading, column: Column, dataset: Dataset) -> Component:
    name, meaning = report.column_name(reading, column), column.meaning
    series = {IGNORE: "Not used"} | {each.name: each.label for each in DEFINITIONS.values()}
    form: Any = ""
    if meaning:
        forms = {f"{meaning.name}-{each}": FORMS[each] for each in DEFINITIONS[meaning.name].forms}
        form = _menu(column.key, f"Form of {name}", forms, f"{meaning.name}-{meaning.form}")
    example = html.Span(column.example and f"last value: {column.example}", className="unit")
    return html.Tr(
        [
            html.Th([name, example], scope="row"),
            html.Td(_menu(column.key, f"Series in {name}", series, meaning.name if meaning else IGNORE)),
            html.Td(form),
            html.Td(_outcome(reading, column, dataset), className="lacking" if column.problem else ""),
        ]
    )


def _outcome(reading: Reading, column: Column, dataset: Dataset) -> Any:
    if column.problem:
        return "Cannot be read; see above" if column.problem == reading.problem else for_page(column.problem, "")
    if column.series is None:
        return column.remark
    winner = dataset.series.get(column.series.name)
    remark = column.series.how
    if winner and not reading.problem:
        if winner.source != reading.name:
            remark = f"not used: it is taken from {winner.source}"
        elif not winner.proxy and winner.values is not column.series.values:
            remark = "not used: it is taken from another file of this name"
    return [report.span(column.series), html.Span(remark, className="unit")]
