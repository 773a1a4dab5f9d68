"""The columns of a state. Next quarter depends on capital, its quality, the books and (for growth) output.

A panic leaves no shadow banks for one quarter. Their leverage, net worth, share and debt are then zero. In the quarter
after, nothing is owed, so `distance` has no denominator and is set to one.
"""

from ..spec.variables import POINTS, YEARLY, YEARLY_POINTS, Columns

_columns = Columns()
_PER_UNIT = "goods per unit of capital"

OUTPUT = _columns.shared("output")
OUTPUT_GROWTH = _columns.shared("output_growth")
INVESTMENT = _columns.shared("investment")
CONSUMPTION = _columns.shared("consumption")
HOURS = _columns.shared("hours")
INFLATION = _columns.shared("inflation")
MARGINAL_COST = _columns.shared("marginal_cost")
CAPITAL = _columns.shared("capital")
QUALITY = _columns.shared("capital_quality")
PRICE = _columns.shared("capital_price")
PAYOFF = _columns.shared("payoff")

CREDIT = _columns.shared("credit")
SHADOW_NET_WORTH = _columns.add("shadow_net_worth", "Shadow banks' net worth", "goods", relative=True)
LEVERAGE = _columns.shared("leverage", label="Shadow banks' leverage", undefined_in_crisis=True)
SHADOW_SHARE = _columns.add("shadow_share", "Shadow banks' share of assets", "%", change_unit=POINTS)
RETAIL_LEVERAGE = _columns.add("retail_leverage", "Retail banks' leverage", "weighted assets / equity")
RETAIL_NET_WORTH = _columns.add("retail_net_worth", "Retail banks' net worth", "goods", relative=True)
RETAIL_VALUE = _columns.add("retail_value", "Value of retail banks to their owners", "goods", relative=True)
RETAIL_SHARE = _columns.add("retail_share", "Retail banks' share of assets", "%", change_unit=POINTS)
FACILITY = _columns.add("facility", "Central bank lending", "% of all assets", change_unit=POINTS)
DEBT = _columns.shared("debt", label="Wholesale debt due per unit of shadow banks' capital")
WHOLESALE_DUE = _columns.add("wholesale_due", "Wholesale loans due to retail banks", _PER_UNIT)
DEPOSITS_DUE = _columns.add("deposits_due", "Deposits due", _PER_UNIT)

POLICY_RATE = _columns.shared("policy_rate")
DEPOSIT_RATE = _columns.add("deposit_rate", "Real deposit rate", YEARLY, change_unit=YEARLY_POINTS)
TED = _columns.add("ted_spread", "TED spread", YEARLY, change_unit=YEARLY_POINTS)
AAA = _columns.add("aaa_spread", "AAA spread, ten years", YEARLY, change_unit=YEARLY_POINTS)
BAA = _columns.add("baa_spread", "BAA spread, ten years", YEARLY, change_unit=YEARLY_POINTS)

CONSTRAINT_BINDS = _columns.add("constraint_binds", "Retail constraint binds", "0 or 1")
TIGHTNESS = _columns.add("tightness", "Tightness of the retail constraint", "positive where it binds")
RECOVERY = _columns.add("recovery", "Wholesale debt repaid", "%", change_unit=POINTS)
DISTANCE = _columns.shared("distance")
ZONE = _columns.shared("zone")
CRISIS = _columns.shared("crisis", label="Panic")
INSOLVENCY = _columns.add("insolvency", "Shadow banks fail without a panic", "0 or 1")
RETAIL_FAILURE = _columns.add("retail_failure", "Retail banks fail", "0 or 1")
OUTSIDE_GRID = _columns.shared("outside_grid")

VARIABLES = tuple(_columns)
