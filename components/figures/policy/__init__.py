"""The figures of the `policy` view."""

from . import equal_revenue, map, sweep

DRAWINGS = {"policy": sweep.draw, "map": map.draw, "rivals": equal_revenue.draw}
