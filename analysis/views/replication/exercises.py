"""Runs one of a paper's exercises, and stores what it finds as a result."""

import math
import re
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from functools import partial
from typing import Any, Literal, TypedDict

import numpy as np

from ....data.dataset import Dataset
from ....models.spec.exercises import Exercise, Findings, Listing, Plot
from ....models.spec.settings import Settings
from ....solvers.types import Array, Progress
from ...context import Context
from ...result import Result, ResultBuilder
from ...simulation.ergodic import simulate
from ...simulation.paths import columns_of

UNIT = "that of the table, in meta.parts"


class StoredLine(TypedDict):
    label: str
    column: str  # its band, if any, is this with _low and _high
    role: str
    dots: bool


class StoredPanel(TypedDict, total=False):
    kind: Literal["plot", "listing"]
    title: str
    table: str
    unit: str
    x_title: str
    lines: list[StoredLine]
    band_name: str
    mark: float | None
    columns: dict[str, str]  # of a listing, with their titles
    decimals: int


@dataclass(frozen=True)
class ContextTools:
    """The `Tools` of an exercise."""

    context: Context[Any]
    warnings: list[str] = field(default_factory=list)  # of simulations at the person's own settings

    @property
    def settings(self) -> Settings:
        return self.context.settings

    @property
    def dataset(self) -> Dataset:
        return self.context.dataset

    @property
    def progress(self) -> Progress:
        return self.context.progress

    def economy(self, **changes: Any) -> Any:
        return self.context.at(changes).economy()

    def simulate(self, names: Collection[str], sunspots: bool = True, **changes: Any) -> Mapping[str, Array]:
        own, draft = self.context.at(changes), ResultBuilder()
        paths = simulate(own, own.economy(), draft, partial(columns_of, own.model, names=names), sunspots=sunspots)
        if not changes and draft.meta["simulation"]["short_run"]:
            self.warnings.append(draft.warnings[0])
        return paths

    def run_view(self, view: str, **changes: Any) -> Result:
        return self.context.run_view(view, {**self.settings, **changes}, self.progress)


def _name(title: str, taken: Collection[str] = ()) -> str:
    """For a table or a column."""
    name = "_".join(re.findall(r"[a-z0-9]+", title.lower())) or "value"
    return name if name not in taken else f"{name}_{len(taken)}"


def _store_plot(plot: Plot, table: str, draft: ResultBuilder) -> StoredPanel:
    draft.column(table, "x", np.asarray(plot.x), UNIT)
    lines: list[StoredLine] = []
    for line in plot.lines:
        column = _name(line.label, ["x", *(each["column"] for each in lines)])
        parts = {"": line.values} | dict(zip(("_low", "_high"), line.band or (), strict=False))
        for suffix, values in parts.items():
            if values is not None:
                draft.column(table, column + suffix, np.broadcast_to(values, np.shape(plot.x)).astype(float), UNIT)
        lines.append({"label": line.label, "column": column, "role": line.role, "dots": line.dots})
    return {
        "kind": "plot",
        "unit": plot.unit,
        "x_title": plot.x_title,
        "lines": lines,
        "band_name": plot.band_name,
        "mark": plot.mark,
    }


def _store_listing(listing: Listing, table: str, draft: ResultBuilder) -> StoredPanel:
    columns = {"row": str(listing.frame.index.name or "")}
    draft.column(table, "row", [str(each) for each in listing.frame.index], UNIT)
    for title, values in listing.frame.items():
        name = _name(str(title), columns)
        columns[name] = str(title)
        draft.column(table, name, values.to_numpy(), UNIT)
    return {"kind": "listing", "columns": columns, "decimals": listing.decimals}


def _store(found: Findings, draft: ResultBuilder) -> None:
    tables: list[str] = []
    draft.meta["parts"] = []
    for part in found.parts:
        panels = []
        for panel in part.panels:
            tables.append(table := _name(panel.title, tables))
            stored = (
                _store_plot(panel, table, draft) if isinstance(panel, Plot) else _store_listing(panel, table, draft)
            )
            panels.append({"title": panel.title, "table": table, **stored})
        draft.meta["parts"].append({"title": part.title, "caption": part.caption, "panels": panels})
    for name, figure in found.figures.items():
        draft.scalar(name, figure.value, figure.label, figure.unit)
    draft.meta["spreads"] = {name: each.spread for name, each in found.figures.items() if math.isfinite(each.spread)}
    draft.meta |= {"finding": found.finding, "key_figures": found.key_figures}
    draft.warnings += found.warnings
    draft.notes += found.notes


def run_exercise(context: Context[Any], exercise: Exercise) -> ResultBuilder:
    tools, draft = ContextTools(context), ResultBuilder()
    _store(exercise.compute(tools), draft)
    draft.warnings += dict.fromkeys(tools.warnings)
    draft.meta["title"] = exercise.title
    return draft
