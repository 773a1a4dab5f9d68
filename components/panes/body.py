"""Lays out a tab: the finding, a row of numbers, and one section's charts. The rest is folded away."""

from collections.abc import Sequence
from typing import Any

from dash import html
from dash.development.base_component import Component

from ..._text import counted, lower
from ...analysis.result import Result
from ..figures import draw, source_line, sources
from ..figures.parts.chart import Chart
from ..figures.parts.comparison import Comparison
from ..figures.parts.drawing import Drawing, Section
from ..figures.parts.numerals import scientific
from .key_figures import key_figures
from .messages import for_page, warning
from .panels import columns_of, panels


def body(
    comparison: Comparison[Any], part: str = "", commands: Sequence[str] = (), story: Component | None = None
) -> list[Component | None]:
    """`part` names the section to show. A `story` takes the place of the row of numbers."""
    drawing = draw(comparison)
    choices = [each for each in drawing.sections if each.panels]
    shown = next((each for each in choices if each.name == part), choices[0] if choices else None)
    finding = shown.finding if shown and shown.finding else drawing.finding or (shown.title if shown else "")
    figures = drawing.figures if shown is None or shown.figures is None else shown.figures
    notes = _notes(comparison.scenario, drawing)
    return [
        html.Div(
            [
                html.H2(finding, id="finding", style={"--letters": len(finding)}),
                _on_demand(counted(len(notes), "note"), notes) if notes else None,
            ],
            className="title",
        ),
        story or key_figures(comparison, figures),
        _warnings(comparison.scenario),
        _choices(choices, shown),
        _section(comparison, shown, [html.P(shown.caption), *_provenance(comparison, commands)]) if shown else None,
    ]


def whole(comparison: Comparison[Any], commands: Sequence[str]) -> list[Component]:
    """Every section, with nothing folded, for a report."""
    drawing = draw(comparison)
    return [
        html.H2(drawing.finding, className="finding"),
        key_figures(comparison, drawing.figures),
        _warnings(comparison.scenario),
        *(
            html.Div([_section(comparison, each), html.P(each.caption, className="caption")], className="whole")
            for each in drawing.sections
            if each.panels
        ),
        html.Div([*_notes(comparison.scenario, drawing), *_provenance(comparison, commands)], className="small-print"),
    ]


def _on_demand(label: str, content: Sequence[Component]) -> Component:
    return html.Details([html.Summary(label), html.Div(list(content), tabIndex=0)], className="menu on-demand")


def _warnings(result: Result) -> Component:
    serious = [text for text in result.warnings if text not in result.meta.get("footnotes", ())]
    return html.Div([warning(text.replace("`", "")) for text in serious], className="warnings")


def _notes(result: Result, drawing: Drawing) -> list[Component]:
    prose = [each.caption for each in drawing.sections if not each.panels]
    texts = dict.fromkeys([*result.meta.get("footnotes", ()), *result.meta["notes"], *prose])
    return [html.P(for_page(text.replace("`", ""))) for text in texts]


def _provenance(comparison: Comparison[Any], commands: Sequence[str]) -> list[Component]:
    meta, solver = comparison.scenario.meta, comparison.scenario.meta["solver"]
    solved = f"Seed {meta['seed']}. " * (meta["seed"] is not None) + f"runrisk {meta['version']}."
    if "nodes" in solver:
        residual = scientific(solver["residual"])
        solved = f"Solved globally on {solver['nodes']:,} nodes, to a largest residual of {residual}. {solved}"
    lines = [f"{comparison.description}.", comparison.model.calibration, " ".join(sources(comparison.scenario)), solved]
    reproduce = [html.P("Reproduce this, at the command line or in Python:"), *map(html.Code, commands)]
    return [*map(html.P, filter(None, lines)), *([html.Div(reproduce, className="reproduce")] if commands else [])]


def _choices(sections: Sequence[Section], shown: Section | None) -> Component:
    def choice(section: Section) -> Component:
        name = "" if section is sections[0] else section.name
        attributes: dict[str, Any] = {"data-part": name, "aria-pressed": str(section is shown).lower()}
        return html.Button(section.choice or section.title, type="button", **attributes)

    named: dict[str, Any] = {"role": "group", "aria-label": "What to show"}
    return html.Div(list(map(choice, sections)), className="parts", hidden=len(sections) < 2, **named)


def _section(comparison: Comparison[Any], section: Section, method: Sequence[Component] = ()) -> Component:
    charts = [each for each in section.panels if isinstance(each, Chart)]
    keys = {key.name: key for chart in charts for key in chart.keys}
    legend = [
        html.Li([html.Span(className=f"swatch {key.shape}", style={"color": key.colour}), key.name])
        for key in sorted(keys.values(), key=lambda key: key.shape == "area")
    ]
    axes = {chart.x_title for chart in charts}
    # One row of charts has room to name its axes. More rows name theirs once, in the heading.
    shared = axes.pop() if len(axes) == 1 and len(charts) > columns_of(section) else ""
    about = [html.Span(words) for words in (lower(shared), section.summary) if words]
    about += [html.Span(html.A(words, href=address, className="visit")) for words, address in section.links]
    heading = [html.H3(section.title), *about, _on_demand("method", method) if method else None]
    meta = comparison.scenario.meta
    return html.Section(
        [
            html.Div([html.Div(heading, className="about"), html.Ul(legend, className="legend")], className="heading"),
            html.Div([html.P(each) for each in section.text], className="text"),
            panels(section, f"{meta['model']}-{meta['view']}", source_line(comparison), bool(shared)),
        ],
        className="shown",
    )
