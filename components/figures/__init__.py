"""Turns results into charts: one module per view, and one for each method of `history`."""

from collections.abc import Callable
from typing import Any

from ...analysis.result import Result
from . import (
    compare,
    events,
    functions,
    growth_at_risk,
    history,
    irf,
    moments,
    policy,
    regions,
    replication,
    risk,
    switching_var,
)
from .parts.comparison import Comparison
from .parts.drawing import Drawing

# By the result's `meta.method`, or else its view. A view with a folder of figures lists its own.
DRAWINGS: dict[str, Callable[[Comparison[Any]], Drawing]] = {
    "events": events.draw,
    "irf": irf.draw,
    "functions": functions.draw,
    "moments": moments.draw,
    "compare": compare.draw,
    "quantiles": growth_at_risk.draw,
    "replication": replication.draw,
    **regions.DRAWINGS,
    **history.DRAWINGS,
    **risk.DRAWINGS,
    **policy.DRAWINGS,
    **switching_var.DRAWINGS,
}


def draw(comparison: Comparison[Any]) -> Drawing:
    """The one way from a result to its charts, for the page, a drag, a download, a report and a notebook."""
    meta = comparison.scenario.meta
    return DRAWINGS[meta.get("method", meta["view"])](comparison)


def sources(result: Result) -> list[str]:
    """A sentence on each series that the result used."""

    def span(series: dict[str, str]) -> str:
        monthly = result.meta.get("frequency") == "monthly" and "months" in series
        return series["months"] if monthly else f"{series['first']}–{series['last']}"

    return [f"{each['label']}: {each['source']}, {span(each)}." for each in result.meta["data"].values()]


def source_line(comparison: Comparison[Any]) -> str:
    """What an image must say once it has left the page."""
    meta = comparison.scenario.meta
    made = f"Source: runrisk {meta['version']}, after {comparison.model.citation}."
    return " ".join([f"{comparison.description}.", made, *sources(comparison.scenario)])
