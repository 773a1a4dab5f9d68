"""What the fragility maps share. Zones are outlines, not pixels, so they stay smooth at any size and follow a drag."""

from typing import Any

import numpy as np
import pandas as pd
import scipy
from contourpy import contour_generator

from ....solvers.types import Array
from .chart import Chart, Key, listed
from .comparison import Comparison
from .findings import cause, moves
from .numerals import number
from .palette import DATA, SCENARIO, tint

SAFE, FRAGILE, FORCED, UNSOLVED = "#f4f8fb", "#fbd9bd", "#e59a63", "#eceef0"
ERGODIC_SHARES = 90, 50  # percent of quarters inside each outline


def _joined(pieces: Any) -> tuple[list[Any], list[Any]]:
    """Several lines as one, with gaps between them."""
    points = np.concatenate([np.vstack([piece, [np.nan, np.nan]]) for piece in pieces])[:-1].round(5)
    return listed(points[:, 0]), listed(points[:, 1])


class Surfaces:
    """A chart of a `map` table, whose rows run through `y` for each `x`."""

    def __init__(self, comparison: Comparison, x: Array, y: Array, titles: tuple[str, str, str]) -> None:
        self.comparison, self.model, self.x, self.y = comparison, comparison.model, x, y
        self.table = comparison.scenario.tables["map"]
        self.chart = Chart(
            *titles,
            height=520,
            x_axis={"range": [x[0], x[-1]]},
            y_axis={"range": [y[0], y[-1]], "zeroline": False, "showgrid": False},
            layout={"hovermode": "closest"},
        )

    def grid(self, values: pd.Series) -> Array:
        return values.to_numpy(float).reshape(len(self.x), len(self.y)).T

    def _extended(self, values: pd.Series) -> Array:
        """Blank cells take their nearest neighbour's value, so that outlines run on beneath `unsolved`."""
        z = self.grid(values)
        if np.isnan(z).any() and not np.isnan(z).all():
            nearest = scipy.ndimage.distance_transform_edt(np.isnan(z), return_distances=False, return_indices=True)
            return z[tuple(nearest)]
        return z

    def polygon(self, x: Any, y: Any, name: str, colour: str, keyed: bool = True) -> None:
        style = {"mode": "lines", "line": {"width": 0}, "fill": "toself", "fillcolor": colour, "hoverinfo": "skip"}
        self.chart.add(Key(name, colour, "area") if keyed else None, x=listed(x), y=listed(y), name=name, **style)

    def _below(self, z: Array, level: float, name: str, colour: str, keyed: bool = True) -> None:
        pieces = contour_generator(self.x, self.y, z, fill_type="OuterOffset").filled(-np.inf, level)
        if outlines := [points[: offsets[1]] for points, offsets in zip(*pieces, strict=True)]:
            self.polygon(*_joined(outlines), name, colour, keyed)

    def area(self, values: pd.Series, below: float, name: str, colour: str, keyed: bool = True) -> None:
        self._below(self._extended(values), below, name, colour, keyed)

    def contour(self, values: pd.Series, level: float, name: str, colour: str) -> None:
        if lines := contour_generator(self.x, self.y, self._extended(values)).lines(level):
            x, y = _joined(lines)
            self.chart.line(x, pd.Series(y, dtype=float), name, colour, hoverinfo="skip")

    def zones(self) -> None:
        words, (left, right), (bottom, top) = self.model.crises, self.x[[0, -1]], self.y[[0, -1]]
        self.polygon([left, right, right, left], [bottom, bottom, top, top], "Safe", SAFE, keyed=False)
        unsafe = "Fragile" if words.sunspots else words.forced
        self.area(self.table["distance"], 1, unsafe, FRAGILE)

    def ergodic_set(self) -> None:
        z = scipy.ndimage.gaussian_filter(self.grid(self.table["time_spent"]), 1, mode="nearest")
        name = "Ergodic set ({1}%, {0}%)".format(*ERGODIC_SHARES)
        self._below(z, ERGODIC_SHARES[0], name, tint(SCENARIO, 0.12))
        self._below(z, ERGODIC_SHARES[1], f"Ergodic set: {ERGODIC_SHARES[1]}%", tint(SCENARIO, 0.12), keyed=False)

    def unsolved(self) -> None:
        solved = scipy.ndimage.gaussian_filter(self.grid(self.table["distance"].notna()), 2, mode="nearest")
        self._below(solved, 0.6, "Not solved", UNSOLVED)

    def label(self, x: float, y: float, text: str, position: str, colour: str = DATA) -> None:
        style = {"mode": "text", "textposition": position, "textfont": {"color": colour}, "hoverinfo": "skip"}
        self.chart.add(None, x=[float(x)], y=[float(y)], text=[text], name=text, **style)

    def path(self, across: str, up: str, side: int, remark: str = "") -> None:
        """The typical way into a crisis, which it nears from above (`side` 1) or from below (-1)."""
        if (path := self.comparison.scenario.tables.get("path")) is None:
            return
        noun, x, y = self.model.crises.noun, path[across], path[up]
        self.chart.line(x, y, f"Typical path into a {noun}", DATA, hoverinfo="skip")
        self.chart.traces[-1] |= {"mode": "lines+markers", "marker": {"color": DATA, "size": 6}}
        (left, right), gap = self.chart.x_axis["range"], 0.045 * side * (self.y[-1] - self.y[0])
        self.label(x.iloc[0], y.iloc[0] + gap, f"{-path['quarter'].iloc[0]} quarters before", "middle center")
        end = min(max(x.iloc[-1], left + 0.01 * (right - left)), right)
        anchor = (
            "right"
            if end < left + 0.15 * (right - left)
            else "left"
            if end > right - 0.15 * (right - left)
            else "center"
        )
        self.label(end, y.iloc[-1] - gap, f"The {noun}{remark}", f"middle {anchor}")

    def risky_steady_state(self, x: float, y: float) -> None:
        if self.chart.x_axis["range"][0] <= x:
            self.chart.dots([x], np.array([y]), "Steady state", SCENARIO, size=11).traces[-1]["hoverinfo"] = "skip"

    def hover(self, place: str, extra: tuple[str, pd.Series] | None = None) -> None:
        """An invisible heat map, which holds the numbers for the pointer and for the CSV file."""
        label, rows = self.model.variable("distance").label, lambda values: list(map(listed, self.grid(values)))
        hover, more = f"{place}<br><b>{label} %{{z:.4f}}</b>", {}
        if extra:
            hover, more = f"{hover}<br>{extra[0]}", {"customdata": rows(extra[1].round(4))}
        self.chart.add(
            None,
            type="heatmap",
            name=label,
            opacity=0,
            showscale=False,
            x=listed(self.x),
            y=listed(self.y),
            z=rows(self.table["distance"].round(8)),
            hovertemplate=hover + "<br>Click for the response from here<extra></extra>",
            hoverongaps=False,
            **more,
        )


def fragility(comparison: Comparison) -> str:
    """The finding: how often the economy is in the fragile zone."""
    words, share = comparison.model.crises, comparison.scenario.summary["fragile_share"]
    if comparison.baseline and comparison.changed:
        quarters = "fragile quarters" if words.sunspots else f"quarters in {words.noun}"
        before = comparison.baseline.summary["fragile_share"]
        return f"{cause(comparison)} {moves(share, before, f'the share of {quarters}', '%')}"
    return f"A {words.noun} {'is possible' if words.sunspots else 'comes'} in {number(share, 1)}% of quarters"
