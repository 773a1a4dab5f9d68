"""The figures of the views `policy`, `tools` and `moral_hazard`."""

from . import equal_revenue, map, moral_hazard, sweep, tools

DRAWINGS = {
    "policy": sweep.draw,
    "map": map.draw,
    "rivals": equal_revenue.draw,
    "tools": tools.draw,
    "tool_by_model": tools.draw_by_model,
    "moral_hazard": moral_hazard.draw,
}
