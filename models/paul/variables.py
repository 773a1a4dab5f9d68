"""The columns of a state.

Next quarter depends on TFP, capital, credit, loan risk, debt, the interest rate, `collapsed` and (for growth) output.
"""

from ..interface import POINTS, Columns

_columns = Columns()

OUTPUT = _columns.add("output", "Output", "units of output", relative=True)
OUTPUT_GROWTH = _columns.add("output_growth", "Output growth", "% a quarter", change_unit=POINTS)
LEVERAGE = _columns.add("leverage", "Leverage", "debt / assets")
CREDIT = _columns.add("credit", "Stock of loans", "face value", relative=True)
SPREAD = _columns.add("spread", "Credit spread", "% over a loan's life", change_unit=POINTS)
INVESTMENT = _columns.add("investment", "Investment", "units of output", relative=True)
CONSUMPTION = _columns.add("consumption", "Consumption", "units of output", relative=True)
HOURS = _columns.add("hours", "Hours", "units of labour", relative=True)
CAPITAL = _columns.add("capital", "Capital at the end of the quarter", "units of capital", relative=True)
CAPITAL_PRICE = _columns.add("capital_price", "Price of capital", "units of output", relative=True)
CAPITAL_PAYOFF = _columns.add("capital_payoff", "Payoff to capital", "units of output", relative=True)
NET_WORTH = _columns.add("net_worth", "New entrepreneurs' net worth", "units of output", relative=True)
NEW_LENDING = _columns.add("new_lending", "New lending", "units of output", relative=True)
LOAN_TO_CAPITAL = _columns.add("loan_to_capital", "Loan-to-capital ratio of new loans", "ratio", relative=True)
LOAN_RISK = _columns.add("loan_risk", "Loan risk indicator", "loans × loan-to-capital ratio", relative=True)
DEFAULT_THRESHOLD = _columns.add("default_threshold", "Default threshold", "twice the default rate", relative=True)
LOAN_PRICE = _columns.add("loan_price", "Price of loans", "units of output", relative=True)
LOAN_PAYOFF = _columns.add("loan_payoff", "Payoff to loans", "units of output", relative=True)
DIVIDENDS = _columns.add("dividends", "Bank dividends", "units of output", relative=True)
DEBT = _columns.add("debt", "Bank debt", "units of output", relative=True)
INTEREST_RATE = _columns.add("interest_rate", "Interest rate", "% a year", change_unit=f"{POINTS} a year")
TFP = _columns.add("tfp", "TFP", "level", relative=True)
INNOVATION = _columns.add("innovation", "TFP innovation", "standard deviations")
RUN_LEVERAGE = _columns.add("run_leverage", "Leverage at the start of the quarter", "net debt / unmatured loans")
LIQUIDATED = _columns.add("liquidated", "Loans liquidated", "% of loans", change_unit=POINTS)
DISTANCE = _columns.add("distance", "Distance to a run", "κ / opening leverage")
ZONE = _columns.add("zone", "Zone", "0 safe, 2 forced")
CRISIS = _columns.add("crisis", "Crisis", "0 or 1")
OUTSIDE_GRID = _columns.add("outside_grid", "Outside the grid", "0 or 1")
COLLAPSED = _columns.add("collapsed", "Collapsed in a liquidation spiral", "0 or 1")
GAP_NOT_CLOSED = _columns.add("gap_not_closed", "Liquidation cannot avert the run", "0 or 1")
VOLUNTARY_LIQUIDATION = _columns.add("voluntary_liquidation", "Banks would liquidate by choice", "0 or 1")

VARIABLES = tuple(_columns)
