"""Turns results into charts: one module per view, and one for each method of `history`."""

from collections.abc import Callable
from typing import Any

from . import (
    compare,
    driven_history,
    events,
    filtered_history,
    irf,
    moments,
    policy_map,
    policy_sweep,
    policy_taxes,
    quantile_history,
    regions,
    replication,
    sector_regions,
    switching_history,
    switching_irf,
    switching_regions,
)
from .comparison import Comparison
from .drawing import Drawing

DRAWINGS: dict[str, Callable[[Comparison[Any]], Drawing]] = {
    "events": events.draw,
    "irf": irf.draw,
    "regions": regions.draw,
    "sectors": sector_regions.draw,
    "moments": moments.draw,
    "policy": policy_sweep.draw,
    "map": policy_map.draw,
    "rivals": policy_taxes.draw,
    "compare": compare.draw,
    "replication": replication.draw,
    "filter": filtered_history.draw,
    "quantiles": quantile_history.draw,
    "switching_history": switching_history.draw,
    "switching_irf": switching_irf.draw,
    "switching_regions": switching_regions.draw,
    "driven": driven_history.draw,
}
