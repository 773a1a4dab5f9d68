"""Lays out the body of a tab."""

from collections.abc import Mapping, Sequence
from typing import Any

from dash import dcc, html
from dash.development.base_component import Component

from ...analysis.result import Result
from ..figures import DRAWINGS
from ..figures.parts.chart import Chart
from ..figures.parts.comparison import Comparison
from ..figures.parts.drawing import Section, Table
from ..figures.parts.numerals import scientific
from .cards import key_figure
from .messages import warning


def story(title: str, text: str) -> Component:
    return html.Div([html.H2(title), html.P(text)], className="story")


def body(comparison: Comparison[Any], commands: Sequence[str] = ()) -> list[Component]:
    result = comparison.scenario
    drawing = DRAWINGS[result.meta.get("method", result.meta["view"])](comparison)
    figures = [
        key_figure(comparison, name, decimals) for name, decimals in drawing.figures.items() if name in result.summary
    ]
    return [
        *(warning(text.replace("`", "")) for text in result.warnings),
        html.Div(figures, className="cards key"),
        html.Div([_section(section, result) for section in drawing.sections], className="sections"),
        html.Div([html.P(line) for line in _small_print(result)], className="small-print"),
        *([_commands(commands)] if commands else []),
    ]


def _commands(commands: Sequence[str]) -> Component:
    lines = [html.Code(each) for each in commands]
    return html.Div([html.P("Reproduce this, at the command line or in Python:"), *lines], className="reproduce")


def _small_print(result: Result) -> list[str]:
    def span(series: Mapping[str, str]) -> str:
        monthly = meta.get("frequency") == "monthly" and "months" in series
        return series["months"] if monthly else f"{series['first']}–{series['last']}"

    meta, solver = result.meta, result.meta["solver"]
    sources = [f"{each['label']}: {each['source']}, {span(each)}." for each in meta["data"].values()]
    solved = f"Seed {meta['seed']}. " * (meta["seed"] is not None) + f"runrisk {meta['version']}."
    if "nodes" in solver:
        residual = scientific(solver["residual"])
        solved = f"Solved globally on {solver['nodes']:,} nodes, to a largest residual of {residual}. {solved}"
    return [*([" ".join(sources)] if sources else []), *meta["notes"], solved]


def _section(section: Section, result: Result) -> Component:
    keys = {key.name: key for chart in section.panels if isinstance(chart, Chart) for key in chart.keys}
    legend = [
        html.Li([html.Span(className=f"swatch {key.shape}", style={"color": key.colour}), key.name])
        for key in keys.values()
    ]
    prefix = f"{result.meta['model']}-{result.meta['view']}"
    return html.Section(
        [
            html.H2(section.title),
            html.P(section.caption, className="caption"),
            html.Ul(legend, className="legend"),
            html.Div(
                [downloadable(panel, prefix) for panel in section.panels], className=f"panels {section.arrangement}"
            ),
        ],
        className="half" if section.half_width else "",
    )


def downloadable(panel: Chart | Table, prefix: str) -> Component:
    def download(kind: str) -> Component:
        attributes: dict[str, Any] = {"data-download": kind, "aria-label": f"Download {panel.title} as {kind.upper()}"}
        return html.Button(kind.upper(), type="button", **attributes)

    content: Component
    if isinstance(panel, Chart):
        content = dcc.Graph(id=panel.title, figure=panel.figure(), style={"height": f"{panel.height}px"})
        buttons = [download("png"), download("csv")]
    else:
        content, buttons = html.Div(_table(panel), className="scroll", tabIndex=0), [download("csv")]
    words = "".join(letter if letter.isalnum() else " " for letter in panel.title.lower()).split()
    data: dict[str, Any] = {"data-file": "-".join([prefix, *words])}
    return html.Figure([html.Figcaption([html.H3(panel.title), html.Div(buttons)]), content], **data)


def _table(table: Table) -> Component:
    header = html.Tr(
        [html.Th([title, html.Span(unit, className="unit")], scope="col") for title, unit in table.columns]
    )
    rows = []
    for row in table.rows:
        if row.heading:
            rows.append(html.Tr(html.Th(row.heading, colSpan=len(table.columns), scope="colgroup"), className="group"))
        label = html.Th([row.label, html.Span(row.unit, className="unit")], scope="row")
        rows.append(html.Tr([label, *map(html.Td, row.cells)], className=row.tone))
    return html.Table([html.Thead(header), html.Tbody(rows)], className=table.style)
