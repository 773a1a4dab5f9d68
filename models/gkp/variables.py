"""The columns of a state. Next quarter depends on capital, its quality, bank share, debt and (for growth) output.

A default leaves no banks for one quarter. Their leverage, net worth, assets and debt are then zero, and the spread
is what households expect on the capital they have had to buy. In the quarter after, nothing is owed, so `distance`
and `solvency` have no denominator and are set to one.
"""

from ..interface import POINTS, Columns

_columns = Columns()
YEARLY_POINTS = f"{POINTS} a year"

OUTPUT = _columns.add("output", "Output", "goods a quarter", relative=True)
OUTPUT_GROWTH = _columns.add("output_growth", "Output growth", "% a quarter", change_unit=POINTS)
INVESTMENT = _columns.add("investment", "Investment", "goods a quarter", relative=True)
CONSUMPTION = _columns.add("consumption", "Consumption", "goods a quarter", relative=True)
PRIVATE_DEMAND = _columns.add("private_demand", "Consumption plus investment", "goods a quarter", relative=True)
HOURS = _columns.add("hours", "Hours", "units of labour", relative=True)
CREDIT = _columns.add("credit", "Bank assets", "goods", relative=True)
LEVERAGE = _columns.add("leverage", "Leverage", "assets / equity", explosive=True)
NET_WORTH = _columns.add("net_worth", "Bank net worth", "goods", relative=True)
BANK_SHARE = _columns.add("bank_share", "Banks' share of assets", "%", change_unit=POINTS)
FRANCHISE = _columns.add("franchise_value", "Value of a bank", "share of its assets")
DEBT = _columns.add("debt", "Debt due per unit of bank capital", "goods", relative=True)
SPREAD = _columns.add("spread", "Credit spread", "% a year", change_unit=YEARLY_POINTS)
PRICE = _columns.add("capital_price", "Price of capital", "goods", relative=True)
PAYOFF = _columns.add("payoff", "Payoff to capital", "goods", relative=True)
POLICY_RATE = _columns.add("policy_rate", "Policy rate", "% a year", change_unit=YEARLY_POINTS)
REAL_RATE = _columns.add("real_rate", "Safe real rate", "% a year", change_unit=YEARLY_POINTS)
INFLATION = _columns.add("inflation", "Inflation", "% a year", change_unit=YEARLY_POINTS)
MARGINAL_COST = _columns.add("marginal_cost", "Marginal cost", "goods", relative=True)
CAPITAL = _columns.add("capital", "Capital at the end of the quarter", "units of capital", relative=True)
QUALITY = _columns.add("capital_quality", "Capital quality", "level", relative=True)
CONSTRAINT_BINDS = _columns.add("constraint_binds", "Incentive constraint binds", "0 or 1")
DISTANCE = _columns.add("distance", "Recovery ratio", "fire-sale assets / debt")
SOLVENCY = _columns.add("solvency", "Solvency ratio", "payoff / payoff needed")
ZONE = _columns.add("zone", "Zone", "0 safe, 1 fragile, 2 insolvent")
CRISIS = _columns.add("crisis", "Default", "0 or 1")
RUN = _columns.add("run", "Run", "0 or 1")
INSOLVENCY = _columns.add("insolvency", "Insolvency", "0 or 1")
OUTSIDE_GRID = _columns.add("outside_grid", "Outside the grid", "0 or 1")

VARIABLES = tuple(_columns)
OF_BANKS = CREDIT, LEVERAGE, NET_WORTH, BANK_SHARE, FRANCHISE, DEBT, CONSTRAINT_BINDS, DISTANCE, SOLVENCY
