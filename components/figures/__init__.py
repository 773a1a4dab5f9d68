"""Turns results into charts: one module per view, and one for each method of `history`."""

from collections.abc import Callable
from typing import Any

from ...analysis.result import Result
from . import compare, events, growth_at_risk, irf, moments, replication
from .history import filtered, given_shocks
from .parts.comparison import Comparison
from .parts.drawing import Drawing
from .policy import equal_revenue
from .policy import map as policy_map
from .policy import sweep as policy_sweep
from .regions import by_leverage, by_sector
from .switching_var import history as switching_history
from .switching_var import irf as switching_irf
from .switching_var import regions as switching_regions

DRAWINGS: dict[str, Callable[[Comparison[Any]], Drawing]] = {
    "events": events.draw,
    "irf": irf.draw,
    "regions": by_leverage.draw,
    "sectors": by_sector.draw,
    "moments": moments.draw,
    "policy": policy_sweep.draw,
    "map": policy_map.draw,
    "rivals": equal_revenue.draw,
    "compare": compare.draw,
    "replication": replication.draw,
    "filter": filtered.draw,
    "quantiles": growth_at_risk.draw,
    "switching_history": switching_history.draw,
    "switching_irf": switching_irf.draw,
    "switching_regions": switching_regions.draw,
    "driven": given_shocks.draw,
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
