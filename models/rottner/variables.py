"""The columns of a state. Next quarter depends on capital, bank share, debt, the two shocks and (for growth) output."""

from ..spec.variables import POINTS, YEARLY, YEARLY_POINTS, Columns

_columns = Columns()

OUTPUT = _columns.shared("output")
OUTPUT_GROWTH = _columns.shared("output_growth")
LEVERAGE = _columns.shared("leverage")
CREDIT = _columns.shared("credit", unit="units of capital")
SPREAD = _columns.shared("spread")
INVESTMENT = _columns.shared("investment")
CONSUMPTION = _columns.shared("consumption")
PRICE = _columns.shared("capital_price")
INFLATION = _columns.shared("inflation")
MARGINAL_COST = _columns.shared("marginal_cost")
PAYOFF = _columns.shared("payoff")
NET_WORTH = _columns.shared("net_worth")
LOG_BANK_VALUE = _columns.add("log_bank_value", "Value of net worth", "log")
BANK_SHARE = _columns.shared("bank_share")
DEBT = _columns.shared("debt")
TAX_RATE = _columns.add("tax_rate", "Tax rate", YEARLY, change_unit=YEARLY_POINTS)
TAX_REVENUE = _columns.add("tax_revenue", "Tax revenue", "% of output", change_unit=POINTS)
CAPITAL = _columns.shared("capital")
VOLATILITY = _columns.add("volatility", "Volatility", "standard deviation of log returns", relative=True)
TFP = _columns.shared("tfp")
DISTANCE = _columns.shared("distance")
ZONE = _columns.shared("zone")
CRISIS = _columns.shared("crisis")
OUTSIDE_GRID = _columns.shared("outside_grid")

VARIABLES = tuple(_columns)
