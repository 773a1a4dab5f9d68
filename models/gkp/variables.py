"""The columns of a state. Next quarter depends on capital, its quality, bank share, debt and (for growth) output.

A default leaves no banks for one quarter. Their leverage, net worth, assets and debt are then zero, and the spread
is what households expect on the capital they have had to buy. In the quarter after, nothing is owed, so `distance`
and `solvency` have no denominator and are set to one.
"""

from ..interface import Variable

_declared: list[Variable] = []


def _column(name: str, label: str, unit: str, *, relative: bool = False, change_unit: str = "") -> int:
    _declared.append(Variable(name, label, unit, relative, change_unit))
    return len(_declared) - 1


POINTS = "percentage points"
YEARLY_POINTS = f"{POINTS} a year"

OUTPUT = _column("output", "Output", "goods a quarter", relative=True)
OUTPUT_GROWTH = _column("output_growth", "Output growth", "% a quarter", change_unit=POINTS)
INVESTMENT = _column("investment", "Investment", "goods a quarter", relative=True)
CONSUMPTION = _column("consumption", "Consumption", "goods a quarter", relative=True)
PRIVATE_DEMAND = _column("private_demand", "Consumption plus investment", "goods a quarter", relative=True)
HOURS = _column("hours", "Hours", "units of labour", relative=True)
CREDIT = _column("credit", "Bank assets", "goods", relative=True)
LEVERAGE = _column("leverage", "Leverage", "assets / equity")
NET_WORTH = _column("net_worth", "Bank net worth", "goods", relative=True)
BANK_SHARE = _column("bank_share", "Banks' share of assets", "%", change_unit=POINTS)
FRANCHISE = _column("franchise_value", "Value of a bank", "share of its assets")
DEBT = _column("debt", "Debt due per unit of bank capital", "goods", relative=True)
SPREAD = _column("spread", "Credit spread", "% a year", change_unit=YEARLY_POINTS)
PRICE = _column("capital_price", "Price of capital", "goods", relative=True)
PAYOFF = _column("payoff", "Payoff to capital", "goods", relative=True)
POLICY_RATE = _column("policy_rate", "Policy rate", "% a year", change_unit=YEARLY_POINTS)
REAL_RATE = _column("real_rate", "Safe real rate", "% a year", change_unit=YEARLY_POINTS)
INFLATION = _column("inflation", "Inflation", "% a year", change_unit=YEARLY_POINTS)
MARGINAL_COST = _column("marginal_cost", "Marginal cost", "goods", relative=True)
CAPITAL = _column("capital", "Capital at the end of the quarter", "units of capital", relative=True)
QUALITY = _column("capital_quality", "Capital quality", "level", relative=True)
CONSTRAINT_BINDS = _column("constraint_binds", "Incentive constraint binds", "0 or 1")
DISTANCE = _column("distance", "Recovery ratio", "fire-sale assets / debt")
SOLVENCY = _column("solvency", "Solvency ratio", "payoff / payoff needed")
ZONE = _column("zone", "Zone", "0 safe, 1 fragile, 2 insolvent")
CRISIS = _column("crisis", "Default", "0 or 1")
RUN = _column("run", "Run", "0 or 1")
INSOLVENCY = _column("insolvency", "Insolvency", "0 or 1")
OUTSIDE_GRID = _column("outside_grid", "Outside the grid", "0 or 1")

VARIABLES = tuple(_declared)
OF_BANKS = CREDIT, LEVERAGE, NET_WORTH, BANK_SHARE, FRANCHISE, DEBT, CONSTRAINT_BINDS, DISTANCE, SOLVENCY
