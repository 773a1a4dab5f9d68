"""The figures of the structural models' histories."""

from . import filtered, given_shocks

DRAWINGS = {"filter": filtered.draw, "driven": given_shocks.draw}
