"""Turns results into charts: one module per view."""

from . import events, history, irf, moments, regions

DRAWINGS = {
    "events": events.draw,
    "irf": irf.draw,
    "regions": regions.draw,
    "history": history.draw,
    "moments": moments.draw,
}
