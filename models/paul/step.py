"""One quarter of the solved economy, and the shock that would bring a crisis in the next. Eight go at a time."""

import math

from ...solvers.runtime.kernels import kernel, lean_kernel
from ...solvers.simd.instructions import LANES
from ...solvers.simd.lane_memory import Rows, Workspace, rows, workspace
from ...solvers.simd.lanes import Lanes, any_lane, broadcast, lane_numbers, where
from ...solvers.types import Array, Triple
from ..spec.economy import FORCED, SAFE
from . import variables as v
from .crisis import crisis_choices
from .equations import (
    Quarter,
    State,
    crisis_quarter,
    liquidated_share,
    liquidation_value,
    next_log_tfp,
    quarter,
    run_leverage,
    run_value,
)
from .parameters import CrisisRule, Parameters
from .policies import Policies, choose

COLLAPSE = 0.5  # of log capital from its steady state
LEAST_LEVERAGE = 0.01  # banks whose maturing loans cover their debt are far from a run, not at a negative distance
FURTHEST_SHOCK = 15.0  # standard deviations

COLUMNS = len(v.VARIABLES)
BREAKDOWN = (
    *((column, 0) for column in (v.OUTPUT_GROWTH, v.INNOVATION, v.LIQUIDATED, v.DISTANCE)),
    *((column, 0) for column in (v.GAP_NOT_CLOSED, v.VOLUNTARY_LIQUIDATION)),
    *((column, 1) for column in (v.CRISIS, v.COLLAPSED, v.OUTSIDE_GRID)),
    (v.ZONE, FORCED),
)


@kernel
def _opening(p: Parameters, row: Rows, shock: Lanes) -> State:
    log_tfp = next_log_tfp(p, math.log(row[v.TFP]), shock)
    return State(
        log_tfp, row[v.CAPITAL], row[v.CREDIT], row[v.LOAN_RISK], row[v.DEBT] * (1 + row[v.INTEREST_RATE] / 400)
    )


@kernel
def _is_economy(now: Quarter) -> Lanes:
    """False where the algebra goes through but means nothing, and for NaN."""
    positive = (now.surplus > 0) & (now.capital_price > 0) & (now.new_loans > 0) & (now.loan_price > 0)
    return positive & (now.dividends > 0) & (now.interest_rate > 0) & (abs(now.debt) < math.inf)


@kernel
def record(p: Parameters, state: State, now: Quarter, last_output: Lanes, row: Rows) -> None:
    row[v.OUTPUT] = now.output
    row[v.OUTPUT_GROWTH] = 100 * math.log(now.output / last_output)
    row[v.LEVERAGE] = now.debt / (now.loan_price * now.next_loans)
    row[v.CREDIT] = now.next_loans
    row[v.SPREAD] = 100 * (1 / now.loan_price - math.exp(math.log(now.interest_rate) / (1 - p.loan_survival)))
    row[v.INVESTMENT] = now.investment
    row[v.CONSUMPTION] = now.consumption
    row[v.HOURS] = math.exp(math.log((1 - p.capital_share) * now.output / p.labour_weight) / (1 + p.inverse_frisch))
    row[v.CAPITAL] = now.next_capital
    row[v.PRICE] = now.capital_price
    row[v.PAYOFF] = now.capital_payoff
    row[v.NET_WORTH] = now.net_worth
    row[v.NEW_LENDING] = now.loan_price * now.new_loans
    row[v.LOAN_TO_CAPITAL] = p.loan_to_value * now.capital_price
    row[v.LOAN_RISK] = now.next_loan_risk
    row[v.DEFAULT_THRESHOLD] = now.default_threshold
    row[v.LOAN_PRICE] = now.loan_price
    row[v.LOAN_PAYOFF] = now.loan_payoff
    row[v.DIVIDENDS] = now.dividends
    row[v.DEBT] = now.debt
    row[v.INTEREST_RATE] = 400 * (now.interest_rate - 1)
    row[v.TFP] = math.exp(state.log_tfp)


@kernel
def _record_breakdown(broken: Lanes, last: Rows, row: Rows) -> None:
    """A quarter that has no prices even without a liquidation. Last quarter's figures stand in."""
    for column in range(COLUMNS):
        row[column] = where(broken, last[column], row[column])
    for column, value in BREAKDOWN:
        row[column] = where(broken, value, row[column])


@kernel
def _last(states: Array, rest: Array, first: int, stop: int) -> Rows:
    """A collapsed economy starts again from `rest`."""
    last = rows(states, first, stop)
    return where(last[v.COLLAPSED], rows(rest, 0, 1), last)


@kernel
def _liquidate(
    p: Parameters,
    mu: float,
    policies: Policies,
    state: State,
    share: Lanes,
    calm: Triple,
    crisis: Lanes,
    terms: Workspace,
) -> tuple[Quarter, Lanes]:
    """The quarter in the lanes that have a `crisis`, and whether it was solved."""
    choices, converged = calm, broadcast(False)
    for lane in range(LANES):
        if crisis[lane]:
            found, settled = crisis_choices(p, policies, mu, state, share, calm, lane, terms)
            choices = where(
                lane_numbers() == lane, (broadcast(found[0]), broadcast(found[1]), broadcast(found[2])), choices
            )
            converged = where(lane_numbers() == lane, settled, converged)
    after = crisis_quarter(p, mu, state, share, choices)
    return after, converged & _is_economy(after)


@lean_kernel
def simulate_kernel(
    p: Parameters,
    rule: CrisisRule,
    policies: Policies,
    rest: Array,
    start: Array,
    shocks: Array,
    path: Array,
    low: int,
    high: int,
) -> None:
    """Fill in the chains of `path` from `low` up to `high`. An unsolved crisis is recorded at calm prices."""
    terms, none = workspace(len(policies.basis.factors)), broadcast(0.0)
    lowest, highest = math.exp(policies.basis.centre[1] - COLLAPSE), math.exp(policies.basis.centre[1] + COLLAPSE)

    for t in range(len(path)):
        for i in range(low, high, LANES):
            last, row = _last(path[t - 1] if t else start, rest, i, high), rows(path[t], i, high)
            shock = rows(shocks[t], i, high)[0]
            state = _opening(p, last, shock)
            choices, outside = choose(policies, state, terms)
            now = quarter(p, state, choices, none, none)
            leverage, sound = run_leverage(p, state, now), _is_economy(now)

            crisis = sound & (leverage > rule.kappa)
            solved = share = unclosed = voluntary = none
            if any_lane(crisis):  # equation (13), and the two conditions of the paper's footnote 13
                in_a_run = run_value(p, rule.kappa, now)
                called_in = liquidation_value(p, rule.mu, state, now.capital_price)
                unclosed, voluntary = crisis & (called_in <= in_a_run), crisis & (called_in >= now.loan_payoff)
                share = where(unclosed, 1.0, where(crisis, liquidated_share(state, in_a_run, called_in), 0.0))
                after, solved = _liquidate(p, rule.mu, policies, state, share, choices, crisis, terms)
                now = where(solved, after, now)

            record(p, state, now, last[v.OUTPUT], row)
            row[v.INNOVATION] = shock
            row[v.RUN_LEVERAGE] = leverage
            row[v.LIQUIDATED] = 100 * share
            row[v.DISTANCE] = rule.kappa / max(leverage, LEAST_LEVERAGE)
            row[v.ZONE] = where(crisis, FORCED, SAFE)
            row[v.CRISIS] = crisis
            row[v.OUTSIDE_GRID] = outside
            row[v.COLLAPSED] = (crisis & ~solved) | (now.next_capital < lowest) | (now.next_capital > highest)
            row[v.GAP_NOT_CLOSED] = unclosed
            row[v.VOLUNTARY_LIQUIDATION] = voluntary
            if any_lane(~sound):
                _record_breakdown(~sound, last, row)


@lean_kernel
def threshold_shock(
    p: Parameters, rule: CrisisRule, policies: Policies, rest: Array, states: Array, thresholds: Array
) -> None:
    """Fill in the innovation below which next quarter is a crisis, held within ±FURTHEST_SHOCK.

    The secant method works on what a run would leave unpaid per loan. That has the root of Lev* = κ, and is
    nearly linear in the shock.
    """
    terms, none = workspace(len(policies.basis.factors)), broadcast(0.0)
    for i in range(0, len(states), LANES):
        last = _last(states, rest, i, len(states))
        shock = before = unpaid_before = settled = none
        for attempt in range(30):
            state = _opening(p, last, shock)
            calm = quarter(p, state, choose(policies, state, terms)[0], none, none)
            unpaid = state.debt_due / state.loans - run_value(p, rule.kappa, calm)
            # Good news raises the price of loans. Where extrapolation says otherwise, just go the right way.
            slope = (unpaid - unpaid_before) / (shock - before)
            move = where((slope < 0) & (attempt > 0), -unpaid / slope, where(unpaid < 0, -1.0, 1.0))
            before, unpaid_before = shock, unpaid
            shock = where(settled, shock, min(max(shock + move, -FURTHEST_SHOCK), FURTHEST_SHOCK))
            settled = abs(shock - before) < 1e-7
            if not any_lane(~settled):
                break
        rows(thresholds, i, len(states))[0] = shock
