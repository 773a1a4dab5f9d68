"""The columns of a state. Next quarter depends on investment, TFP and (for growth) output."""

from ..interface import POINTS, Columns

_columns = Columns()

OUTPUT = _columns.add("output", "Output", "goods a quarter", relative=True)
OUTPUT_GROWTH = _columns.add("output_growth", "Output growth", "% a quarter", change_unit=POINTS)
CONSUMPTION = _columns.add("consumption", "Consumption", "goods a quarter", relative=True)
INVESTMENT = _columns.add("investment", "Investment", "goods a quarter", relative=True)
CREDIT = _columns.add("credit", "Bank credit", "goods", relative=True)
LEVERAGE = _columns.add("leverage", "Leverage", "assets / equity")
TFP = _columns.add("tfp", "TFP", "level", relative=True)
DISTANCE = _columns.add("distance", "Recovery ratio", "fire-sale assets / debt")
ZONE = _columns.add("zone", "Zone", "0 safe, 1 fragile")
CRISIS = _columns.add("crisis", "Run", "0 or 1")
OUTSIDE_GRID = _columns.add("outside_grid", "Outside the grid", "0 or 1")

VARIABLES = tuple(_columns)
