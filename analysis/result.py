"""What a view returns, and its JSON."""

import importlib
import json
import math
import os
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any, Self

import numpy as np
import pandas as pd

from .._errors import BadInput
from .._text import counted, quoted

if TYPE_CHECKING:
    from plotly.graph_objects import Figure

    from .service.request import Request


@dataclass(eq=False)
class Result:
    """What a view found. `meta` has the settings, and each name's unit and label."""

    summary: dict[str, float] = field(default_factory=dict)  # NaN where a figure does not exist
    tables: dict[str, pd.DataFrame] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)
    meta: dict[str, Any] = field(default_factory=dict)

    def __post_init__(self) -> None:
        self._request: Request | None = None  # from which its baseline can be had

    @property
    def finding(self) -> str:
        """The sentence that the page shows as its title."""
        return _outputs().finding(self)

    def figures(self) -> dict[str, "Figure"]:
        """The page's charts as plotly figures, by title. Where a setting was changed, they show the baseline too."""
        return _outputs().figures(self)

    def save(self, path: str | os.PathLike[str], table: str = "") -> None:
        """Write a report (.html), a workbook (.xlsx), the JSON (.json) or one table (.csv; by default the first)."""
        _outputs().save(self, Path(path), table)

    def table(self, name: str = "") -> pd.DataFrame:
        """By default the first."""
        if (name := name or next(iter(self.tables), "")) not in self.tables:
            raise BadInput(f"--table must be one of {', '.join(self.tables)}, not {quoted(name)}.")
        return self.tables[name]

    def __repr__(self) -> str:
        figures = [f"{name}={value:.4g}" for name, value in self.summary.items()]
        tables = [f"{name} ({len(table)} × {table.shape[1]})" for name, table in self.tables.items()]
        parts = [", ".join(figures[:4]) + ", …" * (len(figures) > 4), "tables: " + ", ".join(tables)]
        parts += [counted(len(self.warnings), "warning")] * bool(self.warnings)
        return f"<Result {self.meta.get('model', '')} {self.meta.get('view', '')}: {'; '.join(filter(None, parts))}>"

    def _repr_html_(self) -> str | None:
        return _outputs().as_html(self) if "view" in self.meta else None

    def to_json(self) -> str:
        """Missing numbers are written as null."""
        return json.dumps(
            {
                "summary": {name: _present(value) for name, value in self.summary.items()},
                "tables": {
                    name: {column: [_present(value) for value in table[column].tolist()] for column in table}
                    for name, table in self.tables.items()
                },
                "warnings": self.warnings,
                "meta": self.meta,
            },
            allow_nan=False,
        )

    @classmethod
    def from_json(cls, text: str | bytes) -> Self:
        parts = json.loads(text)
        return cls(
            {name: math.nan if value is None else value for name, value in parts["summary"].items()},
            {
                name: pd.DataFrame({column: _array(values) for column, values in table.items()})
                for name, table in parts["tables"].items()
            },
            parts["warnings"],
            parts["meta"],
        )


def _outputs() -> Any:
    """The one place where the analysis calls on the figures, which are slow to import and need the analysis."""
    return importlib.import_module("runrisk.components.outputs")


def _present(value: Any) -> Any:
    return None if isinstance(value, float) and not math.isfinite(value) else value


def _array(values: list[Any]) -> Any:
    if any(isinstance(value, str) for value in values):
        return values
    return np.array(values, dtype=float if None in values else None)


class ResultBuilder:
    """A result under construction. No number gets in without its unit."""

    def __init__(self) -> None:
        self.warnings: list[str] = []
        self.notes: list[str] = []  # worth knowing, but no cause for doubt
        self.meta: dict[str, Any] = {}
        self.summary: dict[str, float] = {}
        self._tables: dict[str, dict[str, Any]] = {}
        self._units: dict[str, str] = {}
        self._labels: dict[str, str] = {}

    def footnote(self, text: str) -> None:
        """A warning that does not change how the result may be read, or that its finding states. The page folds it."""
        self.warnings.append(text)
        self.meta.setdefault("footnotes", []).append(text)

    def scalar(self, name: str, value: Any, label: str, unit: str) -> None:
        self.summary[name] = value if isinstance(value, int) else float(value)
        self._labels[name] = label
        self._unit(name, unit)

    def column(self, table: str, name: str, values: Any, unit: str) -> None:
        self._tables.setdefault(table, {})[name] = values
        self._unit(name, unit)

    def columns(self, table: str, columns: Mapping[str, Any], unit: str) -> None:
        for name, values in columns.items():
            self.column(table, name, values, unit)

    def _unit(self, name: str, unit: str) -> None:
        if self._units.setdefault(name, unit) != unit:
            raise ValueError(f"{name} has two units: {self._units[name]} and {unit}.")

    def finish(self, meta: Mapping[str, Any]) -> Result:
        described = {"units": self._units, "labels": self._labels, "notes": self.notes}
        tables = {name: pd.DataFrame(columns) for name, columns in self._tables.items()}
        return Result(self.summary, tables, self.warnings, {**meta, **described, **self.meta})
