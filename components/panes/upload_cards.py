"""Shows how an upload was read, with the choices that change it. `assets/uploads.js` writes them to the address."""

import re
from collections.abc import Mapping
from typing import Any

from dash import html
from dash.development.base_component import Component

from ..._errors import BadInput
from ...data.dataset import Dataset
from ...data.reading import report
from ...data.reading.choices import AUTOMATIC, IGNORE, OPTIONS, Choices, link_value
from ...data.reading.outcome import Column, Dimension, Reading
from ...data.series import DEFINITIONS, FORMS
from .messages import for_page, warning
from .upload_firms import firms_of
from .upload_grid import FIRST_DATE, grid_of

_LISTED_COLUMNS = 6  # unused ones; with more, they wait in a menu
_LONGEST_MENU = 1000
_OPTION_LABELS = {
    "country": ("Country", "As its codes say"),
    "dates": ("Dates are written", "Work it out"),
    "seasonal": ("Seasonal adjustment", "As in the file"),
    "decimal": ("Decimal mark", "Work it out"),
}


def upload_card(identity: str, spelled: str, reading: Reading, dataset: Dataset) -> Component:
    remove: dict[str, Any] = {"data-remove": identity, "aria-label": f"Remove {reading.name}"}
    parts: list[Component] = [
        html.Header([html.H3(reading.name), html.Button("Remove", type="button", **remove)]),
        html.P(report.layout(reading), className="caption"),
    ]
    try:
        choices = Choices.from_link(spelled)
    except BadInput:
        choices = AUTOMATIC
    if reading.problem:
        parts.append(
            html.P(
                [html.Strong("Not in use. "), for_page(reading.problem, " below")], className="failure", role="alert"
            )
        )
    parts += [_caution(text, reading) for text in report.cautions(reading)]
    if picks := _picks(reading, choices):
        parts.append(html.Div(picks, className="upload-options picks"))
    if reading.grid and reading.grid.rows and not reading.export:
        parts.append(grid_of(reading, reading.grid))
    parts += firms_of(reading.columns)
    if reading.columns:
        parts.append(_columns(reading, dataset))
    if reading.columns or reading.grid:
        parts.append(_options(choices, reading))
    data: dict[str, Any] = {"data-upload": identity}
    return html.Div(parts, className="upload", **data)


def _button(label: str, word: str) -> Component:
    attributes: dict[str, Any] = {"data-word": word}
    return html.Button(label, type="button", **attributes)


def _caution(text: str, reading: Reading) -> Component:
    """With a button for each remedy that it offers."""
    column = next(each for each in reading.columns if each.series and text in each.series.cautions)
    buttons = [_button("Adjust for the seasons", "seasonal-stl")] if "--seasonal stl" in text else []
    if column.meaning:
        offered = {words: form for form, words in FORMS.items() if form in DEFINITIONS[column.meaning.name].forms}
        buttons += [
            _button(f"Read as {words}", f"{column.key}-{column.meaning.name}-{offered[words]}")
            for words in re.findall("“([^”]+)”", text)
            if words in offered
        ]
    return html.Div([warning(text, ""), *buttons], className="upload-caution")


def _picks(reading: Reading, choices: Choices) -> list[Component]:
    """The menus that choose a part of the file: its sheet, and one of the series that it stacks."""
    menus: list[Component] = []
    if len(reading.sheets) > 1:
        sheets = {"": "Every sheet"} | {str(position): title for position, title in reading.sheets.items()}
        menus.append(html.Label(["Sheet", _menu("sheet", "Sheet", sheets, choices.sheet)]))
    if reading.export:
        return [*menus, *map(_tickers, reading.dimensions)]
    across = reading.grid and reading.grid.across  # where each row is listed already
    for each in reading.dimensions:
        if each.chosen or (len(each.values) > 1 and (reading.problem or len(reading.dimensions) > 1 or not across)):
            values = dict(list(each.values.items())[:_LONGEST_MENU]) | {
                each.chosen: each.values.get(each.chosen, each.chosen)
            }
            options = {"": f"Choose one of {len(each.values)}"} | {
                link_value(key): text for key, text in values.items() if key
            }
            menu = _menu(f"w{each.key}", each.title, options, link_value(each.chosen))
            menus.append(
                html.Label([each.title, menu], className="unchosen" * bool(reading.problem and not each.chosen))
            )
    return menus


def _tickers(dimension: Dimension) -> Component:
    attributes: dict[str, Any] = {"data-typed": f"w{dimension.key}"}
    field = html.Textarea(dimension.chosen, placeholder="All, or such as GS, MS", rows=1)
    return html.Label(["Keep only these tickers", field], **attributes)


def _menu(key: str, label: str, options: Mapping[str, str], value: str) -> Component:
    """The script sets the word `key`-value in the upload's part of the link, or drops it if the value is empty."""
    attributes: dict[str, Any] = {"data-choice": key, "aria-label": label}
    entries = [html.Option(text, value=option, selected=option == value) for option, text in options.items()]
    return html.Select(entries, **attributes)


def _waiting(reading: Reading) -> list[Column]:
    unused = [each for each in reading.columns if not (each.meaning or each.chosen or each.remark)]
    of_numbers = [each for each in unused if each.example]
    if len(of_numbers) > _LISTED_COLUMNS:
        return unused
    return [each for each in unused if not each.example] if of_numbers or reading.names_a_series else []


def _options(choices: Choices, reading: Reading) -> Component:
    countries = {column.meaning.country for column in reading.columns if column.meaning}
    menus: list[Component] = []
    for key, (label, automatic) in _OPTION_LABELS.items():
        if key == "seasonal" and reading.export:
            continue
        unstated = "Not stated" if key == "country" and countries <= {""} else automatic
        menus.append(html.Label([label, _menu(key, label, {"": unstated} | OPTIONS[key], getattr(choices, key))]))
    if waiting := _waiting(reading):
        names = {f"{each.key}-{IGNORE}": report.column_name(reading, each) for each in waiting}
        label = f"Assign another {waiting[0].kind}"
        menus.append(html.Label([label, _menu("", label, {"": f"{len(waiting)} are not used"} | names, "")]))
    if choices.first_date:
        menus.append(_button("Find the dates again", FIRST_DATE))
    return html.Div(menus, className="upload-options")


def _columns(reading: Reading, dataset: Dataset) -> Component:
    waiting = {column.key for column in _waiting(reading)}
    rows = [_row(reading, column, dataset) for column in reading.columns if column.key not in waiting]
    header = html.Tr(
        [html.Th(title, scope="col") for title in (reading.columns[0].kind.title(), "Series", "Given as", "Result")]
    )
    return html.Table([html.Thead(header), html.Tbody(rows)], className="words columns", hidden=not rows)


def _row(reading: Reading, column: Column, dataset: Dataset) -> Component:
    name, meaning = (
        column.title if column.series and reading.export else report.column_name(reading, column),
        column.meaning,
    )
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
