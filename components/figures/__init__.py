"""Turns results into charts: one module per view, and one for each method of `history`."""

from collections.abc import Callable
from typing import Any

from . import driven_history, events, filtered_history, irf, moments, quantile_history, regions
from .chart import Comparison, Drawing

DRAWINGS: dict[str, Callable[[Comparison[Any]], Drawing]] = {
    "events": events.draw,
    "irf": irf.draw,
    "regions": regions.draw,
    "moments": moments.draw,
    "filter": filtered_history.draw,
    "quantiles": quantile_history.draw,
    "driven": driven_history.draw,
}
