"""The columns of a state. Next quarter depends on capital, bank share, debt, the two shocks and (for growth) output."""

from ..interface import Variable

_declared: list[Variable] = []


def _column(name: str, label: str, unit: str, *, relative: bool = False, change_unit: str = "") -> int:
    _declared.append(Variable(name, label, unit, relative, change_unit))
    return len(_declared) - 1


POINTS = "percentage points"

OUTPUT = _column("output", "Output", "default steady state = 1", relative=True)
OUTPUT_GROWTH = _column("output_growth", "Output growth", "% a quarter", change_unit=POINTS)
LEVERAGE = _column("leverage", "Leverage", "assets / equity")
CREDIT = _column("credit", "Bank credit", "units of capital", relative=True)
SPREAD = _column("spread", "Credit spread", "% a year", change_unit=f"{POINTS} a year")
INVESTMENT = _column("investment", "Investment", "units of output", relative=True)
CONSUMPTION = _column("consumption", "Consumption", "units of output", relative=True)
PRICE = _column("capital_price", "Price of capital", "units of output", relative=True)
INFLATION = _column("inflation", "Inflation", "% a year", change_unit=f"{POINTS} a year")
MARGINAL_COST = _column("marginal_cost", "Marginal cost", "units of output", relative=True)
PAYOFF = _column("payoff", "Payoff to capital", "units of output", relative=True)
NET_WORTH = _column("net_worth", "Bank net worth", "units of output", relative=True)
LOG_BANK_VALUE = _column("log_bank_value", "Value of net worth", "log")
BANK_SHARE = _column("bank_share", "Banks' share of assets", "%", change_unit=POINTS)
DEBT = _column("debt", "Debt due per unit of bank capital", "units of output", relative=True)
CAPITAL = _column("capital", "Capital at the end of the quarter", "units of capital", relative=True)
VOLATILITY = _column("volatility", "Volatility", "standard deviation of log returns", relative=True)
TFP = _column("tfp", "TFP", "level", relative=True)
DISTANCE = _column("distance", "Recovery ratio", "fire-sale assets / debt")
ZONE = _column("zone", "Zone", "0 safe, 1 fragile, 2 forced")
CRISIS = _column("crisis", "Run", "0 or 1")
OUTSIDE_GRID = _column("outside_grid", "Outside the grid", "0 or 1")

VARIABLES = tuple(_declared)
