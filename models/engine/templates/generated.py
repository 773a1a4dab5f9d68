"""What the compiler writes for each model. `c` holds the constants, and `now` is laid out as `layout` says."""

from collections.abc import Callable

KEPT: int  # values in `now`
TERMS: int  # products of powers of the states
PAUSE: bool  # one more point of net worth, the last, is the quarter without banks

# For the solver.
SUMS: int  # expectations, of which the first is the probability of a crisis
TABULATED: int  # variables that the conditions read of next quarter, of which the first is the payoff
DEGREE: int  # of the table in the last innovation
TABLE_PASS: int  # this and the other passes are columns that `weigh_lanes` takes at once
table_entries: Callable[..., None]  # the tabulated variables at a node
open_node: Callable[..., None]  # what a node's conditions need of this quarter, and the terms of next quarter's states
add_calm: Callable[..., None]  # adds an outcome without a crisis to every expectation
add_crisis: Callable[..., None]
close_node: Callable[..., None]  # the residuals and forecasts, from the expectations

# For the simulation.
COLUMNS: int
INTERPOLATED: int  # policies and forecasts
SHOCKS: int
SPLINE_NODES: int  # of the first shock, or zero if it is a polynomial
LAST_NODES: int  # of the last shock
PAYOFF_PASS: int
POLICY_PASS: int
RISK_PASS: int
SMOOTH: bool
SOLVENCY: bool  # is reported, and so must be computed
open_quarter: Callable[..., None]  # the states other than net worth, from the last row and the innovations
report: Callable[..., None]  # this quarter's row
report_primitives: Callable[..., None]  # after the row, its states, policies and forecasts
