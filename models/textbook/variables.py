"""The columns of a state. Next quarter depends on investment, TFP and (for growth) output."""

from ..spec.variables import Columns

_columns = Columns()

OUTPUT = _columns.shared("output")
OUTPUT_GROWTH = _columns.shared("output_growth")
CONSUMPTION = _columns.shared("consumption")
INVESTMENT = _columns.shared("investment")
CREDIT = _columns.shared("credit")
LEVERAGE = _columns.shared("leverage")
TFP = _columns.shared("tfp")
DISTANCE = _columns.shared("distance")
ZONE = _columns.shared("zone")
CRISIS = _columns.shared("crisis")
OUTSIDE_GRID = _columns.shared("outside_grid")

VARIABLES = tuple(_columns)
