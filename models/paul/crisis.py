"""A quarter in which banks liquidate loans.

Nobody expects a second crisis, so the calm policies describe next quarter, and (9) to (11) are three equations in
this quarter's three choices. Newton's method solves them afresh each time: nothing is kept between economies.
"""

from ...solvers.estimation.elimination import solve_three
from ...solvers.runtime.kernels import kernel
from ...solvers.simd.lane_memory import Workspace
from ...solvers.simd.lanes import Lanes, broadcast, lane_numbers
from ...solvers.types import Triple
from .equations import Quarter, State, crisis_quarter, euler_payoffs, euler_weights, next_state, quarter
from .expectations import NODES, WEIGHTS
from .parameters import Parameters
from .policies import Policies, choose

TOLERANCE = 1e-10
STEPS = 20
NUDGE = 1e-7


@kernel
def crisis_choices(
    p: Parameters,
    policies: Policies,
    mu: float,
    states: tuple[Lanes, ...],
    shares: Lanes,
    calm: tuple[Lanes, Lanes, Lanes],
    lane: int,
    terms: Workspace,
) -> tuple[Triple, bool]:
    """The choices in one lane's crisis, and whether they were found.

    Crises are too rare to fill the lanes, so these are put to another use: lane 0 holds the errors at the present
    choices, and lanes 1 to 3 those after a nudge to each.
    """
    a, capital, loans, risk, due = states
    state = State(
        broadcast(a[lane]),
        broadcast(capital[lane]),
        broadcast(loans[lane]),
        broadcast(risk[lane]),
        broadcast(due[lane]),
    )
    choices, nudged = (calm[0][lane], calm[1][lane], calm[2][lane]), lane_numbers()
    for _ in range(STEPS):
        trial = (
            choices[0] + NUDGE * (nudged == 1),
            choices[1] + NUDGE * (nudged == 2),
            choices[2] + NUDGE * (nudged == 3),
        )
        errors = _euler_errors(p, policies, state, crisis_quarter(p, mu, state, broadcast(shares[lane]), trial), terms)
        here = errors[0][0], errors[1][0], errors[2][0]
        if abs(here[0]) + abs(here[1]) + abs(here[2]) < TOLERANCE:
            return choices, True
        move = solve_three(_slope(errors, 1), _slope(errors, 2), _slope(errors, 3), here)
        choices = choices[0] - move[0], choices[1] - move[1], choices[2] - move[2]
    return choices, False


@kernel
def _euler_errors(
    p: Parameters, policies: Policies, state: State, now: Quarter, terms: Workspace
) -> tuple[Lanes, Lanes, Lanes]:
    saving = borrowing = lending = none = broadcast(0.0)
    for node in range(len(NODES)):
        ahead = next_state(p, state, now, NODES[node])
        payoffs = euler_payoffs(quarter(p, ahead, choose(policies, ahead, terms)[0], none, none))
        saving += WEIGHTS[node] * payoffs[0]
        borrowing += WEIGHTS[node] * payoffs[1]
        lending += WEIGHTS[node] * payoffs[2]
    weights = euler_weights(p, now)
    return weights[0] * saving - 1, weights[1] * borrowing - 1, weights[2] * lending - 1


@kernel
def _slope(errors: tuple[Lanes, Lanes, Lanes], lane: int) -> Triple:
    saving, borrowing, lending = errors
    return (
        (saving[lane] - saving[0]) / NUDGE,
        (borrowing[lane] - borrowing[0]) / NUDGE,
        (lending[lane] - lending[0]) / NUDGE,
    )
