"""The fragility maps."""

from . import by_leverage, by_sector

DRAWINGS = {"regions": by_leverage.draw, "sectors": by_sector.draw}
