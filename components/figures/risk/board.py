"""One figure with a row for each model: its words and numbers on the left, and its history on a shared time axis."""

import html
from collections.abc import Sequence
from typing import Any, NamedTuple

import pandas as pd

from ..parts.chart import Chart, listed
from ..parts.palette import BASELINE, DATA, tint
from ..parts.timeline import shade, timeline

HEADER = 0.055  # of the height
GAP = 0.2  # of a row, left empty
PLOT_FROM = 0.55  # of the width
COLUMNS = 0.28, 0.355, 0.43, 0.505  # the right edges of those after the first
_MUTED = "#5d6773"


class Line(NamedTuple):
    title: str
    subtitles: Sequence[str]
    cells: Sequence[str] = ()  # the first is set large
    values: pd.Series | None = None
    colour: str = DATA
    level: float | None = None  # of a dotted line
    span: tuple[float, float] | None = None  # of its vertical axis


def _words(text: str, x: float, y: float, anchor: str, **more: Any) -> dict[str, Any]:
    place = {"x": x, "y": y, "xref": "paper", "yref": "paper", "xanchor": anchor, "yanchor": "middle"}
    return {"text": text, "align": anchor, "showarrow": False, "name": "wide", **place, **more}


def _on_a_phone(line: Line, headings: Sequence[str], y: float) -> dict[str, Any]:
    """What stands for a whole row of words, where there is no room for columns."""
    first = f'<b><span style="color:{line.colour}">{line.cells[0]}</span></b>' if line.cells else ""
    rest = [f"{heading} {cell}" for heading, cell in zip(headings[1:], line.cells[1:], strict=False)]
    text = f"<b>{html.escape(line.title)}</b><br>{' · '.join([first, *rest[:1]])}<br>{' · '.join(rest[1:])}"
    return _words(text, 0, y, "left", xshift=-42, font={"color": DATA, "size": 10}, name="narrow", visible=False)


def _rule(y: float) -> dict[str, Any]:
    line = {"color": "#dfe3e8", "width": 1}
    return {"type": "line", "x0": -0.04, "x1": 1, "y0": y, "y1": y, "xref": "paper", "yref": "paper", "line": line}


def board(
    title: str, dates: list[str], headings: Sequence[str], lines: Sequence[Line], recessions: tuple[Any, str]
) -> Chart:
    chart = shade(timeline(dates, title, "", 80 * len(lines) + 60), *recessions, tint(DATA, 0.08))
    for strip in chart.shapes:
        strip["y1"] = 1 - HEADER
    height = (1 - HEADER) / len(lines)
    notes = [
        _words(heading, x, 1 - HEADER / 2, "right", font={"color": _MUTED})
        for heading, x in zip(headings, COLUMNS, strict=False)
    ]
    for index, line in enumerate(lines):
        top = 1 - HEADER - index * height
        middle, number = top - height / 2, len(lines) - index  # the first axis is the lowest, and carries the dates
        small = "".join(f'<br><span style="color:{_MUTED}">{html.escape(each)}</span>' for each in line.subtitles)
        notes.append(
            _words(f"<b>{html.escape(line.title)}</b>{small}", 0, middle, "left", xshift=-40, font={"color": DATA})
        )
        for place, (cell, x) in enumerate(zip(line.cells, COLUMNS, strict=False)):
            font = {"color": line.colour, "size": 20} if place == 0 else {"color": DATA, "size": 13}
            notes.append(_words(f"<b>{cell}</b>" if place == 0 else cell, x, middle, "right", font=font))
        notes.append(_on_a_phone(line, headings, middle))
        chart.shapes.append(_rule(top))
        _history(
            chart,
            dates,
            line,
            "" if number == 1 else str(number),
            (top - height * (1 - GAP / 2), top - height * GAP / 2),
        )
    chart.x_axis |= {"domain": [PLOT_FROM, 1], "anchor": "free", "position": 0}
    chart.x_axis["range"][1] += 1  # room for the last dot
    chart.layout |= {"annotations": notes, "hoversubplots": "axis"}
    return chart


def _history(chart: Chart, dates: list[str], line: Line, number: str, domain: tuple[float, float]) -> None:
    axis = {"domain": list(domain), "anchor": "x", "nticks": 4, "fixedrange": True, "automargin": False}
    axis |= {"showgrid": False, "zerolinecolor": "#dfe3e8", "tickfont": {"size": 10}, "hoverformat": ".2f"}
    axis |= {"range": list(line.span)} if line.span else {"rangemode": "tozero"}
    axis["visible"] = line.values is not None
    if number:
        chart.layout[f"yaxis{number}"] = axis
    else:
        chart.y_axis |= axis
    common = {"yaxis": f"y{number}", "name": line.title}
    if line.values is None:
        chart.add(None, x=dates, y=[None] * len(dates), mode="lines", **common)
        return
    chart.add(None, x=dates, y=listed(line.values), mode="lines", line={"color": line.colour, "width": 1.6}, **common)
    if line.level is not None:
        style = {"color": BASELINE, "width": 1, "dash": "dot"}
        span = {"x0": PLOT_FROM, "x1": 1, "xref": "paper", "y0": line.level, "y1": line.level}
        chart.shapes.append({"type": "line", "yref": f"y{number}", "line": style, **span})
    if (last := line.values.last_valid_index()) is not None:
        dot = {"mode": "markers", "marker": {"color": line.colour, "size": 7}, "hoverinfo": "skip", "cliponaxis": False}
        chart.add(None, x=[dates[last]], y=[line.values[last]], **dot, **common | {"name": f"{line.title}, latest"})
