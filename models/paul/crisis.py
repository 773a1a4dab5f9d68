"""A quarter in which banks liquidate loans.

Nobody expects a second crisis, so the calm policies describe next quarter, and (9) to (11) are three equations in
this quarter's three choices. Newton's method solves them afresh each time: nothing is kept between economies.
"""

from ...solvers.cramer import Triple, solve_three
from ...solvers.kernels import Array, kernel
from .equations import Quarter, State, euler_payoffs, euler_weights, liquidation_value, next_state, quarter
from .parameters import Parameters
from .policies import Policies, choose
from .solve import CHANCES, NODES

TOLERANCE = 1e-10
STEPS = 20
NUDGE = 1e-7


@kernel
def crisis_quarter(
    p: Parameters, policies: Policies, mu: float, state: State, share: float, guess: Triple, terms: Array, errors: Array
) -> tuple[Quarter, bool]:
    """Equation (14) with τ = `share`, and whether it was solved. `terms` and `errors` (4, 3) are workspace."""
    kept = 1 - share
    left = State(state.log_tfp, kept * state.capital, kept * state.loans, kept * state.loan_risk, state.debt_due)
    choices = guess
    for _ in range(STEPS):
        # The errors at `choices` go in row 0, and those after a nudge to each choice in rows 1 to 3.
        for row in range(4):
            trial = choices[0] + NUDGE * (row == 1), choices[1] + NUDGE * (row == 2), choices[2] + NUDGE * (row == 3)
            proceeds = share * state.loans * liquidation_value(p, mu, state, trial[0])
            now = quarter(p, left, trial, mu * share * state.capital, proceeds)
            errors[row, 0], errors[row, 1], errors[row, 2] = _euler_errors(p, policies, left, now, terms)
            if row == 0 and abs(errors[0, 0]) + abs(errors[0, 1]) + abs(errors[0, 2]) < TOLERANCE:
                return now, True
        here = errors[0, 0], errors[0, 1], errors[0, 2]
        move = solve_three(_slope(errors, 1), _slope(errors, 2), _slope(errors, 3), here)
        choices = choices[0] - move[0], choices[1] - move[1], choices[2] - move[2]
    return now, False


@kernel
def _euler_errors(p: Parameters, policies: Policies, state: State, now: Quarter, terms: Array) -> Triple:
    saving = borrowing = lending = 0.0
    for node in range(len(NODES)):
        ahead = next_state(p, state, now, NODES[node])
        payoffs = euler_payoffs(quarter(p, ahead, choose(policies, ahead, terms)[0], 0.0, 0.0))
        saving += CHANCES[node] * payoffs[0]
        borrowing += CHANCES[node] * payoffs[1]
        lending += CHANCES[node] * payoffs[2]
    weights = euler_weights(p, now)
    return weights[0] * saving - 1, weights[1] * borrowing - 1, weights[2] * lending - 1


@kernel
def _slope(errors: Array, row: int) -> Triple:
    return (
        (errors[row, 0] - errors[0, 0]) / NUDGE,
        (errors[row, 1] - errors[0, 1]) / NUDGE,
        (errors[row, 2] - errors[0, 2]) / NUDGE,
    )
