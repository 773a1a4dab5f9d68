"""Charts and tables, each with its title and its download buttons."""

from typing import Any

from dash import dcc, html
from dash.development.base_component import Component

from ..._text import slug
from ..figures.parts.chart import Chart
from ..figures.parts.drawing import Section, Table

_WIDEST = {"one": 1, "two": 2, "three": 3}


def columns_of(section: Section) -> int:
    count = len(section.panels)
    return 2 if count == 4 and section.arrangement != "one" else min(count, _WIDEST[section.arrangement])


def panels(section: Section, prefix: str, source: str, shared_axis: bool) -> Component:
    columns = columns_of(section)
    rows = -(-len(section.panels) // columns)
    only_charts = all(isinstance(each, Chart) for each in section.panels)
    return html.Div(
        [downloadable(panel, prefix, source) for panel in section.panels],
        className="panels" + " charts" * only_charts + " shared-axis" * shared_axis,
        style={"--columns": columns, "--rows": rows},
    )


def downloadable(panel: Chart | Table, prefix: str, source: str = "") -> Component:
    def download(kind: str) -> Component:
        attributes: dict[str, Any] = {"data-download": kind.lower(), "aria-label": f"Download {panel.title} as {kind}"}
        return html.Button(kind, type="button", **attributes)

    content: Component
    if isinstance(panel, Chart):
        style, sort = {"--height": f"{panel.height}px"}, "surface" if panel.is_surface else "lines"
        content = dcc.Graph(id=panel.title, figure=panel.figure(source), style=style)
        kinds, unit = ["PNG", "SVG", "CSV"], "" if panel.is_surface else panel.y_title
    else:
        content, kinds, unit = html.Div(_table(panel), className="scroll", tabIndex=0), ["CSV", "LaTeX"], ""
        sort = "table"
    title = html.H4([panel.title, html.Span(unit, className="unit")], title=f"{panel.title} {unit}".strip())
    data: dict[str, Any] = {"data-file": f"{prefix}-{slug(panel.title)}"}
    return html.Figure(
        [html.Figcaption([title, html.Div(list(map(download, kinds)))]), content], className=sort, **data
    )


def _table(table: Table) -> Component:
    header = html.Tr(
        [html.Th([title, html.Span(unit, className="unit")], scope="col") for title, unit in table.columns]
    )
    rows = []
    for row in table.rows:
        if row.heading:
            rows.append(html.Tr(html.Th(row.heading, colSpan=len(table.columns), scope="colgroup"), className="group"))
        name = html.A(row.label, href=row.link, className="visit") if row.link else row.label
        label = html.Th([name, html.Span(row.unit, className="unit")], scope="row")
        rows.append(html.Tr([label, *map(html.Td, row.cells)], className=row.tone))
    return html.Table([html.Thead(header), html.Tbody(rows)], className=table.style)
