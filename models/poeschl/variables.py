"""The columns of a state. Next quarter depends on capital, its quality, the books and (for growth) output.

A panic leaves no shadow banks for one quarter. Their leverage, net worth, share and debt are then zero. In the quarter
after, nothing is owed, so `distance` has no denominator and is set to one.
"""

from ..interface import POINTS, Columns

_columns = Columns()
_RATE, _RATE_CHANGE, _PER_UNIT = "% a year", f"{POINTS} a year", "goods per unit of capital"

OUTPUT = _columns.add("output", "Output", "goods a quarter", relative=True)
OUTPUT_GROWTH = _columns.add("output_growth", "Output growth", "% a quarter", change_unit=POINTS)
INVESTMENT = _columns.add("investment", "Investment", "goods a quarter", relative=True)
CONSUMPTION = _columns.add("consumption", "Consumption", "goods a quarter", relative=True)
HOURS = _columns.add("hours", "Hours", "units of labour", relative=True)
INFLATION = _columns.add("inflation", "Inflation", _RATE, change_unit=_RATE_CHANGE)
MARGINAL_COST = _columns.add("marginal_cost", "Marginal cost", "goods", relative=True)
CAPITAL = _columns.add("capital", "Capital at the end of the quarter", "units of capital", relative=True)
QUALITY = _columns.add("capital_quality", "Capital quality", "level", relative=True)
PRICE = _columns.add("capital_price", "Price of capital", "goods", relative=True)
PAYOFF = _columns.add("payoff", "Payoff to capital", "goods", relative=True)

CREDIT = _columns.add("credit", "Banks' loans to firms", "goods", relative=True)
SHADOW_NET_WORTH = _columns.add("shadow_net_worth", "Shadow banks' net worth", "goods", relative=True)
LEVERAGE = _columns.add("leverage", "Shadow banks' leverage", "assets / equity", explosive=True)
SHADOW_SHARE = _columns.add("shadow_share", "Shadow banks' share of assets", "%", change_unit=POINTS)
RETAIL_LEVERAGE = _columns.add("retail_leverage", "Retail banks' leverage", "weighted assets / equity")
RETAIL_NET_WORTH = _columns.add("retail_net_worth", "Retail banks' net worth", "goods", relative=True)
RETAIL_VALUE = _columns.add("retail_value", "Value of retail banks to their owners", "goods", relative=True)
RETAIL_SHARE = _columns.add("retail_share", "Retail banks' share of assets", "%", change_unit=POINTS)
FACILITY = _columns.add("facility", "Central bank lending", "% of all assets", change_unit=POINTS)
DEBT = _columns.add("debt", "Wholesale debt due per unit of shadow banks' capital", "goods", relative=True)
WHOLESALE_DUE = _columns.add("wholesale_due", "Wholesale loans due to retail banks", _PER_UNIT)
DEPOSITS_DUE = _columns.add("deposits_due", "Deposits due", _PER_UNIT)

POLICY_RATE = _columns.add("policy_rate", "Policy rate", _RATE, change_unit=_RATE_CHANGE)
DEPOSIT_RATE = _columns.add("deposit_rate", "Real deposit rate", _RATE, change_unit=_RATE_CHANGE)
TED = _columns.add("ted_spread", "TED spread", _RATE, change_unit=_RATE_CHANGE)
AAA = _columns.add("aaa_spread", "AAA spread, ten years", _RATE, change_unit=_RATE_CHANGE)
BAA = _columns.add("baa_spread", "BAA spread, ten years", _RATE, change_unit=_RATE_CHANGE)

CONSTRAINT_BINDS = _columns.add("constraint_binds", "Retail constraint binds", "0 or 1")
TIGHTNESS = _columns.add("tightness", "Tightness of the retail constraint", "positive where it binds")
RECOVERY = _columns.add("recovery", "Wholesale debt repaid", "%", change_unit=POINTS)
DISTANCE = _columns.add("distance", "Recovery ratio", "fire-sale assets / debt")
ZONE = _columns.add("zone", "Zone", "0 safe, 1 fragile")
CRISIS = _columns.add("crisis", "Panic", "0 or 1")
INSOLVENCY = _columns.add("insolvency", "Shadow banks fail without a panic", "0 or 1")
RETAIL_FAILURE = _columns.add("retail_failure", "Retail banks fail", "0 or 1")
OUTSIDE_GRID = _columns.add("outside_grid", "Outside the grid", "0 or 1")

VARIABLES = tuple(_columns)
