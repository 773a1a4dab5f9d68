"""What the maps of safe and fragile states share."""

from typing import Any

import numpy as np
import pandas as pd

from ....models.spec.structural import StructuralModel
from .chart import Chart, Key, listed
from .palette import DATA, SCENARIO

TIME_SPENT = 50, 90  # percent of quarters inside each contour


class Surfaces:
    """A chart of a `map` table, whose rows run through `y` for each `x`."""

    def __init__(
        self, model: StructuralModel, table: pd.DataFrame, x: Any, y: Any, titles: tuple[str, str, str]
    ) -> None:
        self.model, self.table, self.x, self.y = model, table, x, y
        self.chart = Chart(
            *titles,
            height=520,
            x_axis={"range": [x[0], x[-1]]},
            y_axis={"range": [y[0], y[-1]], "zeroline": False},
            layout={"hovermode": "closest", "margin": {"l": 52, "r": 12, "t": 14, "b": 42}},
        )

    def surface(self, values: pd.Series) -> dict[str, Any]:
        z = values.to_numpy().reshape(len(self.x), len(self.y)).T
        return {"x": listed(self.x), "y": listed(self.y), "z": [listed(row) for row in z]}

    def zones(self, place: str, extra: tuple[str, pd.Series] | None = None) -> None:
        """The colour jumps at one, and deepens away from it on either side. `place` and `extra` are for hovering."""
        words, label = self.model.crises, self.model.variable("distance").label
        low, high = min(self.table["distance"].min(), 0.999), max(self.table["distance"].max(), 1.001)
        split = (1 - low) / (high - low)
        unsafe = f"Fragile: a {words.noun} is possible" if words.sunspots else words.forced
        self.chart.keys += [Key("Safe", "#d3e4f3", "area"), Key(unsafe, "#f3b68a", "area")]
        hover, more = f"{place}<br><b>{label} %{{z:.4f}}</b>", {}
        if extra:
            hover, more = f"{hover}<br>{extra[0]}", {"customdata": self.surface(extra[1])["z"]}
        self.chart.add(
            None,
            type="heatmap",
            name=label,
            zsmooth="best",
            zmin=low,
            zmax=high,
            colorscale=[[0, "#ea9458"], [split, "#fbdcc4"], [split, "#f2f7fc"], [1, "#9cc2e4"]],
            colorbar={"thickness": 12, "outlinewidth": 0},
            hovertemplate=hover + "<extra></extra>",
            hoverongaps=False,
            **self.surface(self.table["distance"]),
            **more,
        )

    def contours(self, values: pd.Series, key: Key, width: float, levels: dict[str, Any], **more: Any) -> None:
        self.chart.add(
            key,
            type="contour",
            name=key.name,
            showscale=False,
            hoverinfo="skip",
            line={"color": key.colour, "width": width},
            contours=levels,
            **self.surface(values),
            **more,
        )

    def levels(self, column: str, name: str, colour: str, start: float, end: float, size: float, **more: Any) -> None:
        levels = {"coloring": "none", "start": start, "end": end, "size": size}
        labels = {"showlabels": True, "labelfont": {"color": colour}}
        self.contours(self.table[column], Key(name, colour, "solid"), 1.2, levels | labels, **more)

    def ergodic_set(self) -> None:
        (inner, outer), meaning = TIME_SPENT, "Percent of quarters in cells visited at least as often"
        self.levels(
            "time_spent", "Where the economy spends its time", SCENARIO, inner, outer, outer - inner, meta=meaning
        )

    def risky_steady_state(self, x: float, y: float) -> None:
        self.chart.dots([x], np.array([y]), "Risky steady state", DATA, size=9).traces[-1]["hoverinfo"] = "skip"
