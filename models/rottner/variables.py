"""The columns of a state. Next quarter depends on capital, bank share, debt, the two shocks and (for growth) output."""

from ..interface import POINTS, Columns

_columns = Columns()

OUTPUT = _columns.add("output", "Output", "default steady state = 1", relative=True)
OUTPUT_GROWTH = _columns.add("output_growth", "Output growth", "% a quarter", change_unit=POINTS)
LEVERAGE = _columns.add("leverage", "Leverage", "assets / equity")
CREDIT = _columns.add("credit", "Bank credit", "units of capital", relative=True)
SPREAD = _columns.add("spread", "Credit spread", "% a year", change_unit=f"{POINTS} a year")
INVESTMENT = _columns.add("investment", "Investment", "units of output", relative=True)
CONSUMPTION = _columns.add("consumption", "Consumption", "units of output", relative=True)
PRICE = _columns.add("capital_price", "Price of capital", "units of output", relative=True)
INFLATION = _columns.add("inflation", "Inflation", "% a year", change_unit=f"{POINTS} a year")
MARGINAL_COST = _columns.add("marginal_cost", "Marginal cost", "units of output", relative=True)
PAYOFF = _columns.add("payoff", "Payoff to capital", "units of output", relative=True)
NET_WORTH = _columns.add("net_worth", "Bank net worth", "units of output", relative=True)
LOG_BANK_VALUE = _columns.add("log_bank_value", "Value of net worth", "log")
BANK_SHARE = _columns.add("bank_share", "Banks' share of assets", "%", change_unit=POINTS)
DEBT = _columns.add("debt", "Debt due per unit of bank capital", "units of output", relative=True)
TAX_RATE = _columns.add("tax_rate", "Tax rate", "% a year", change_unit=f"{POINTS} a year")
TAX_REVENUE = _columns.add("tax_revenue", "Tax revenue", "% of output", change_unit=POINTS)
CAPITAL = _columns.add("capital", "Capital at the end of the quarter", "units of capital", relative=True)
VOLATILITY = _columns.add("volatility", "Volatility", "standard deviation of log returns", relative=True)
TFP = _columns.add("tfp", "TFP", "level", relative=True)
DISTANCE = _columns.add("distance", "Recovery ratio", "fire-sale assets / debt")
ZONE = _columns.add("zone", "Zone", "0 safe, 1 fragile, 2 forced")
CRISIS = _columns.add("crisis", "Run", "0 or 1")
OUTSIDE_GRID = _columns.add("outside_grid", "Outside the grid", "0 or 1")

VARIABLES = tuple(_columns)
