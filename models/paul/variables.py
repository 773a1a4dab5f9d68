"""The columns of a state.

Next quarter depends on TFP, capital, credit, loan risk, debt, the interest rate, `collapsed` and (for growth) output.
"""

from ..interface import Variable

_declared: list[Variable] = []


def _column(name: str, label: str, unit: str, *, relative: bool = False, change_unit: str = "") -> int:
    _declared.append(Variable(name, label, unit, relative, change_unit))
    return len(_declared) - 1


POINTS = "percentage points"

OUTPUT = _column("output", "Output", "units of output", relative=True)
OUTPUT_GROWTH = _column("output_growth", "Output growth", "% a quarter", change_unit=POINTS)
LEVERAGE = _column("leverage", "Leverage", "debt / assets")
CREDIT = _column("credit", "Stock of loans", "face value", relative=True)
SPREAD = _column("spread", "Credit spread", "% over a loan's life", change_unit=POINTS)
INVESTMENT = _column("investment", "Investment", "units of output", relative=True)
CONSUMPTION = _column("consumption", "Consumption", "units of output", relative=True)
HOURS = _column("hours", "Hours", "units of labour", relative=True)
CAPITAL = _column("capital", "Capital at the end of the quarter", "units of capital", relative=True)
CAPITAL_PRICE = _column("capital_price", "Price of capital", "units of output", relative=True)
CAPITAL_PAYOFF = _column("capital_payoff", "Payoff to capital", "units of output", relative=True)
NET_WORTH = _column("net_worth", "New entrepreneurs' net worth", "units of output", relative=True)
NEW_LENDING = _column("new_lending", "New lending", "units of output", relative=True)
LOAN_TO_CAPITAL = _column("loan_to_capital", "Loan-to-capital ratio of new loans", "ratio", relative=True)
LOAN_RISK = _column("loan_risk", "Loan risk indicator", "loans × loan-to-capital ratio", relative=True)
DEFAULT_THRESHOLD = _column("default_threshold", "Default threshold", "twice the default rate", relative=True)
LOAN_PRICE = _column("loan_price", "Price of loans", "units of output", relative=True)
LOAN_PAYOFF = _column("loan_payoff", "Payoff to loans", "units of output", relative=True)
DIVIDENDS = _column("dividends", "Bank dividends", "units of output", relative=True)
DEBT = _column("debt", "Bank debt", "units of output", relative=True)
INTEREST_RATE = _column("interest_rate", "Interest rate", "% a year", change_unit=f"{POINTS} a year")
TFP = _column("tfp", "TFP", "level", relative=True)
INNOVATION = _column("innovation", "TFP innovation", "standard deviations")
RUN_LEVERAGE = _column("run_leverage", "Leverage at the start of the quarter", "net debt / unmatured loans")
LIQUIDATED = _column("liquidated", "Loans liquidated", "% of loans", change_unit=POINTS)
DISTANCE = _column("distance", "Distance to a run", "run threshold / opening leverage")
ZONE = _column("zone", "Zone", "0 safe, 2 forced")
CRISIS = _column("crisis", "Crisis", "0 or 1")
OUTSIDE_GRID = _column("outside_grid", "Outside the grid", "0 or 1")
COLLAPSED = _column("collapsed", "Collapsed in a liquidation spiral", "0 or 1")
GAP_NOT_CLOSED = _column("gap_not_closed", "Liquidation cannot avert the run", "0 or 1")
VOLUNTARY_LIQUIDATION = _column("voluntary_liquidation", "Banks would liquidate by choice", "0 or 1")

VARIABLES = tuple(_declared)
