"""The columns of a state.

Next quarter depends on TFP, capital, credit, loan risk, debt, the interest rate, `collapsed` and (for growth) output.
"""

from ..spec.variables import FLOW, POINTS, YEARLY, YEARLY_POINTS, Columns

_columns = Columns()

OUTPUT = _columns.shared("output")
OUTPUT_GROWTH = _columns.shared("output_growth")
LEVERAGE = _columns.shared("leverage", unit="debt / assets")
CREDIT = _columns.shared("credit", unit="face value")
SPREAD = _columns.shared("spread", unit="% over a loan's life", change_unit=POINTS)
INVESTMENT = _columns.shared("investment")
CONSUMPTION = _columns.shared("consumption")
HOURS = _columns.shared("hours")
CAPITAL = _columns.shared("capital")
PRICE = _columns.shared("capital_price")
PAYOFF = _columns.shared("payoff")
NET_WORTH = _columns.add("net_worth", "New entrepreneurs' net worth", "goods", relative=True)
NEW_LENDING = _columns.add("new_lending", "New lending", FLOW, relative=True)
LOAN_TO_CAPITAL = _columns.add("loan_to_capital", "Loan-to-capital ratio of new loans", "ratio", relative=True)
LOAN_RISK = _columns.add("loan_risk", "Loan risk indicator", "loans × loan-to-capital ratio", relative=True)
DEFAULT_THRESHOLD = _columns.add("default_threshold", "Default threshold", "twice the default rate", relative=True)
LOAN_PRICE = _columns.add("loan_price", "Price of loans", "goods", relative=True)
LOAN_PAYOFF = _columns.add("loan_payoff", "Payoff to loans", "goods", relative=True)
DIVIDENDS = _columns.add("dividends", "Bank dividends", FLOW, relative=True)
DEBT = _columns.add("debt", "Bank debt", "goods", relative=True)
INTEREST_RATE = _columns.add("interest_rate", "Interest rate", YEARLY, change_unit=YEARLY_POINTS)
TFP = _columns.shared("tfp")
INNOVATION = _columns.add("innovation", "TFP innovation", "standard deviations")
RUN_LEVERAGE = _columns.add("run_leverage", "Leverage at the start of the quarter", "net debt / unmatured loans")
LIQUIDATED = _columns.add("liquidated", "Loans liquidated", "% of loans", change_unit=POINTS)
DISTANCE = _columns.add("distance", "Distance to a run", "κ / opening leverage")
ZONE = _columns.shared("zone")
CRISIS = _columns.shared("crisis", label="Crisis")
OUTSIDE_GRID = _columns.shared("outside_grid")
COLLAPSED = _columns.add("collapsed", "Collapsed in a liquidation spiral", "0 or 1")
GAP_NOT_CLOSED = _columns.add("gap_not_closed", "Liquidation cannot avert the run", "0 or 1")
VOLUNTARY_LIQUIDATION = _columns.add("voluntary_liquidation", "Banks would liquidate by choice", "0 or 1")

VARIABLES = tuple(_columns)
