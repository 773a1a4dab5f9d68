"""The columns of a state. Next quarter depends on capital, its quality, bank share, debt and (for growth) output.

A default leaves no banks for one quarter. Their leverage, net worth, assets and debt are then zero, and the spread
is what households expect on the capital they have had to buy. In the quarter after, nothing is owed, so `distance`
and `solvency` have no denominator and are set to one.
"""

from ..spec.variables import FLOW, YEARLY, YEARLY_POINTS, Columns

_columns = Columns()

OUTPUT = _columns.shared("output")
OUTPUT_GROWTH = _columns.shared("output_growth")
INVESTMENT = _columns.shared("investment")
CONSUMPTION = _columns.shared("consumption")
PRIVATE_DEMAND = _columns.add("private_demand", "Consumption plus investment", FLOW, relative=True)
HOURS = _columns.shared("hours")
CREDIT = _columns.shared("credit")
LEVERAGE = _columns.shared("leverage", undefined_in_crisis=True)
NET_WORTH = _columns.shared("net_worth")
BANK_SHARE = _columns.shared("bank_share")
FRANCHISE = _columns.add("franchise_value", "Value of a bank", "share of its assets")
DEBT = _columns.shared("debt")
SPREAD = _columns.shared("spread")
PRICE = _columns.shared("capital_price")
PAYOFF = _columns.shared("payoff")
POLICY_RATE = _columns.shared("policy_rate")
REAL_RATE = _columns.add("real_rate", "Safe real rate", YEARLY, change_unit=YEARLY_POINTS)
INFLATION = _columns.shared("inflation")
MARGINAL_COST = _columns.shared("marginal_cost")
CAPITAL = _columns.shared("capital")
QUALITY = _columns.shared("capital_quality")
CONSTRAINT_BINDS = _columns.add("constraint_binds", "Incentive constraint binds", "0 or 1")
DISTANCE = _columns.shared("distance")
SOLVENCY = _columns.add("solvency", "Solvency ratio", "payoff / payoff needed")
ZONE = _columns.shared("zone")
CRISIS = _columns.shared("crisis", label="Default")
RUN = _columns.add("run", "Run", "0 or 1")
INSOLVENCY = _columns.add("insolvency", "Insolvency", "0 or 1")
OUTSIDE_GRID = _columns.shared("outside_grid")

VARIABLES = tuple(_columns)
OF_BANKS = CREDIT, LEVERAGE, NET_WORTH, BANK_SHARE, FRANCHISE, DEBT, CONSTRAINT_BINDS, DISTANCE, SOLVENCY
