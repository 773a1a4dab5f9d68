"""The figures of the regime-switching VAR."""

from . import history, irf, regions

DRAWINGS = {"switching_history": history.draw, "switching_irf": irf.draw, "switching_regions": regions.draw}
