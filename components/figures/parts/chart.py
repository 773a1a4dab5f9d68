"""One chart. Figures are plain dictionaries, which plotly.js takes far faster than objects."""

import html
import textwrap
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any, NamedTuple, Self

import pandas as pd

from ....data.calendar import spells
from .palette import BASELINE, RUN, SCENARIO, tint

NEXT_QUARTER = "%, next quarter"
_INK, _GRID = "#49525d", "#e9ecef"
_BANDS = (
    ("90% band", "_p05", "_p95", 0.11),
    ("68% band", "_p16", "_p84", 0.2),
    ("33rd to 66th percentile", "_p33", "_p66", 0.2),
)


def listed(values: Iterable[Any]) -> list[Any]:
    """Plain lists, so that the script can write the same numbers to CSV. NaN becomes a gap."""
    plain = values.tolist() if hasattr(values, "tolist") else pd.Series(values).tolist()
    return [None if value is pd.NA or value != value else value for value in plain]


def _as_text(words: str) -> str:
    """plotly reads tags in a title, which can hold the name of a person's file or column."""
    return html.escape(words, quote=False)


class Key(NamedTuple):
    """An entry in a legend."""

    name: str
    colour: str
    shape: str  # a class in the stylesheet


@dataclass
class Chart:
    title: str
    x_title: str
    y_title: str
    height: int = 235  # in a report and on a phone; the page stretches charts to fill the window
    traces: list[dict[str, Any]] = field(default_factory=list)
    keys: list[Key] = field(default_factory=list)
    shapes: list[dict[str, Any]] = field(default_factory=list)
    x_axis: dict[str, Any] = field(default_factory=dict)
    y_axis: dict[str, Any] = field(default_factory=dict)
    layout: dict[str, Any] = field(default_factory=dict)
    clickable: bool = False  # its points' `customdata` are settings to go to
    # Where a click anywhere leads: `settings`, and for `x` and `y` a setting's name and its value per unit of the axis.
    # On an axis of dates, the setting gets the date.
    link: dict[str, Any] = field(default_factory=dict)

    @property
    def is_surface(self) -> bool:
        """Whether the vertical axis is a second argument, so that its title is no unit."""
        return any("z" in trace for trace in self.traces)

    def add(self, key: Key | None, **trace: Any) -> Self:
        self.traces.append({"showlegend": key is not None, **trace})
        self.keys += [key] if key else []
        return self

    def line(self, x: Any, y: Any, name: str, colour: str, dash: str = "solid", **more: Any) -> Self:
        """Nothing is drawn, or named, for a series with no values."""
        if pd.isna(y).all():
            return self
        style = {"color": colour, "dash": dash, "width": 1.6 if colour == BASELINE or dash != "solid" else 2.3}
        return self.add(Key(name, colour, dash), x=listed(x), y=listed(y), name=name, mode="lines", line=style, **more)

    def dots(self, x: Any, y: Any, name: str, colour: str, size: float = 4) -> Self:
        if pd.isna(y).all():
            return self
        marker = {"color": colour, "size": size}
        return self.add(Key(name, colour, "dots"), x=listed(x), y=listed(y), name=name, mode="markers", marker=marker)

    def bands(self, x: Any, table: pd.DataFrame, column: str, colour: str = SCENARIO) -> Self:
        """Whichever bands the table has around `column`."""
        for name, low, high, opacity in _BANDS:
            if column + low in table:
                self.band(x, table[column + low], table[column + high], name, colour, opacity)
        return self

    def band(self, x: Any, lows: pd.Series, highs: pd.Series, name: str, colour: str, opacity: float) -> Self:
        key = Key(name, tint(colour, 1.3 * opacity), "area")
        for index, (first, last) in enumerate(spells(lows.notna())):  # a fill cannot span a gap
            xs, below, above = (listed(each)[first : last + 1] for each in (x, lows, highs))
            edge = {"x": xs, "mode": "lines", "line": {"width": 0}, "hoverinfo": "skip"}
            self.add(None, y=below, name=f"{name}, lower", **edge)
            shade = {"fill": "tonexty", "fillcolor": tint(colour, opacity), "meta": f"{name}, upper"}
            self.add(None if index else key, y=above, name=name, **shade, **edge)
        return self

    def log_scale(self) -> Self:
        self.y_title += ", log scale"
        self.y_axis |= {"type": "log", "dtick": "D2", "minorloglabels": "complete"}
        return self

    def mark(self, x: float) -> Self:
        line = {"color": tint(RUN, 0.55), "width": 1}
        self.shapes.append({"type": "line", "x0": x, "x1": x, "y0": 0, "y1": 1, "yref": "paper", "line": line})
        return self

    def shade(self, spans: Iterable[tuple[float, float]], name: str, colour: str) -> Self:
        """Vertical strips behind everything else."""
        strip = {"type": "rect", "y0": 0, "y1": 1, "yref": "paper", "layer": "below", "line": {"width": 0}}
        strips = [{"x0": start, "x1": end, "fillcolor": colour, **strip} for start, end in spans]
        if strips:
            self.shapes += [strips[0] | {"name": name, "showlegend": True}, *strips[1:]]
            self.keys.append(Key(name, colour, "area"))
        return self

    def figure(self, source: str = "") -> dict[str, Any]:
        """Complete, as it is saved or shown in a notebook. The page sets the title, legend and source around it."""

        def axis(title: str) -> dict[str, Any]:
            return {
                "title": {"text": _as_text(title), "standoff": 6},
                "automargin": True,
                "fixedrange": True,
            }

        x_axis = {"showgrid": False, "zeroline": False, "showline": True, "linecolor": "#b9c0c8", "ticks": "outside"}
        y_axis: dict[str, Any] = {
            "gridcolor": _GRID,
            "zerolinecolor": "#b9c0c8",
            "hoverformat": ".3~f",
            "exponentformat": "none",
            "ticklabelstandoff": 3,
            "ticklabeloverflow": "allow",  # or a zero at the very top loses its label
        }
        if self.y_title in ("%", NEXT_QUARTER):  # a probability of a millionth should look like nothing
            y_axis["autorangeoptions"] = {"include": [0, 1]}
        footer = {"x": 0, "y": 0, "xref": "paper", "yref": "paper", "xanchor": "left", "yanchor": "top", "yshift": -56}
        footer |= {"text": "<br>".join(map(_as_text, textwrap.wrap(source, 140))), "align": "left", "showarrow": False}
        layout = {
            "title": {"text": f"<b>{_as_text(self.title)}</b>", "x": 0.015, "y": 0.97, "font": {"size": 17}},
            "plot_bgcolor": "#fff",
            "font": {"family": "system-ui, -apple-system, 'Segoe UI', sans-serif", "size": 12, "color": _INK},
            "margin": {"l": 64, "r": 24, "t": 90, "b": 110},
            "xaxis": axis(self.x_title) | x_axis | {"tickcolor": "#b9c0c8", "ticklen": 4} | self.x_axis,
            "yaxis": axis(self.y_title) | y_axis | self.y_axis,
            "shapes": self.shapes,
            "showlegend": True,
            "legend": {"orientation": "h", "x": 0, "y": 1.01, "yanchor": "bottom", "traceorder": "normal"},
            "hovermode": "x unified",
            "hoverlabel": {"namelength": -1},
            "dragmode": False,
            "meta": {"clickable": self.clickable, "link": self.link, "surface": self.is_surface},
        }
        notes = [*self.layout.get("annotations", []), footer | {"name": "source", "font": {"size": 11}}]
        return {"data": self.traces, "layout": layout | self.layout | {"annotations": notes}}
