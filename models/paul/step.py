"""One quarter of the solved economy, and the shock that would bring a crisis in the next."""

import math

import numpy as np

from ...solvers.kernels import Array, batch_kernel, kernel
from ..interface import FORCED, SAFE
from . import variables as v
from .crisis import crisis_quarter
from .equations import Quarter, State, liquidation_value, quarter, run_leverage, run_value
from .parameters import CrisisRule, Parameters
from .policies import Policies, choose

COLLAPSE = 0.5  # of log capital from its steady state
LEAST_LEVERAGE = 0.01  # banks whose maturing loans cover their debt are far from a run, not at a negative distance
FURTHEST_SHOCK = 15.0  # standard deviations


@kernel
def _opening(p: Parameters, row: Array, shock: float) -> State:
    log_tfp = p.tfp_persistence * math.log(row[v.TFP]) + p.tfp_shock_sd * shock
    return State(
        log_tfp, row[v.CAPITAL], row[v.CREDIT], row[v.LOAN_RISK], row[v.DEBT] * (1 + row[v.INTEREST_RATE] / 400)
    )


@kernel
def _is_economy(now: Quarter) -> bool:
    """False where the algebra goes through but means nothing, and for NaN."""
    positive = (now.surplus > 0) & (now.capital_price > 0) & (now.new_loans > 0) & (now.loan_price > 0)
    return positive & (now.dividends > 0) & (now.interest_rate > 0) & math.isfinite(now.debt)


@kernel
def _record(p: Parameters, state: State, now: Quarter, last_output: float, row: Array) -> None:
    row[v.OUTPUT] = now.output
    row[v.OUTPUT_GROWTH] = 100 * math.log(now.output / last_output)
    row[v.LEVERAGE] = now.debt / (now.loan_price * now.next_loans)
    row[v.CREDIT] = now.next_loans
    row[v.SPREAD] = 100 * (1 / now.loan_price - math.exp(math.log(now.interest_rate) / (1 - p.loan_survival)))
    row[v.INVESTMENT] = now.investment
    row[v.CONSUMPTION] = now.consumption
    row[v.HOURS] = math.exp(math.log((1 - p.capital_share) * now.output / p.labour_weight) / (1 + p.inverse_frisch))
    row[v.CAPITAL] = now.next_capital
    row[v.CAPITAL_PRICE] = now.capital_price
    row[v.CAPITAL_PAYOFF] = now.capital_payoff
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
def _record_breakdown(last: Array, row: Array) -> None:
    """A quarter that has no prices even without a liquidation. Last quarter's figures stand in."""
    for column in range(len(row)):
        row[column] = last[column]
    row[v.OUTPUT_GROWTH] = row[v.INNOVATION] = row[v.LIQUIDATED] = row[v.DISTANCE] = 0.0
    row[v.GAP_NOT_CLOSED] = row[v.VOLUNTARY_LIQUIDATION] = 0.0
    row[v.CRISIS] = row[v.COLLAPSED] = row[v.OUTSIDE_GRID] = 1.0
    row[v.ZONE] = FORCED


@batch_kernel
def advance(p: Parameters, rule: CrisisRule, policies: Policies, rest: Array, states: Array, shocks: Array) -> Array:
    """A collapsed economy starts again from `rest`. A crisis that cannot be solved is recorded at calm prices."""
    ahead = np.empty(states.shape)
    terms, errors = np.empty(len(policies.basis.factors)), np.empty((4, 3))
    lowest, highest = math.exp(policies.basis.centre[1] - COLLAPSE), math.exp(policies.basis.centre[1] + COLLAPSE)

    for i in range(len(states)):
        last, row = rest if states[i, v.COLLAPSED] else states[i], ahead[i]
        state = _opening(p, last, shocks[i, 0])
        choices, outside = choose(policies, state, terms)
        now = quarter(p, state, choices, 0.0, 0.0)
        if not _is_economy(now):
            _record_breakdown(last, row)
            continue

        leverage = run_leverage(p, state, now)
        crisis, solved, share, unclosed, voluntary = leverage > rule.kappa, True, 0.0, False, False
        if crisis:  # equation (13), and the two conditions of the paper's footnote 13
            in_a_run, called_in = run_value(p, rule.kappa, now), liquidation_value(p, rule.mu, state, now.capital_price)
            unclosed, voluntary = called_in <= in_a_run, called_in >= now.loan_payoff
            share = 1.0 if unclosed else min((state.debt_due / state.loans - in_a_run) / (called_in - in_a_run), 1.0)
            after, converged = crisis_quarter(p, policies, rule.mu, state, share, choices, terms, errors)
            solved = converged & _is_economy(after)
            if solved:
                now = after

        _record(p, state, now, last[v.OUTPUT], row)
        row[v.INNOVATION] = shocks[i, 0]
        row[v.RUN_LEVERAGE] = leverage
        row[v.LIQUIDATED] = 100 * share
        row[v.DISTANCE] = rule.kappa / max(leverage, LEAST_LEVERAGE)
        row[v.ZONE] = FORCED if crisis else SAFE
        row[v.CRISIS] = crisis
        row[v.OUTSIDE_GRID] = outside
        row[v.COLLAPSED] = not (solved and lowest <= now.next_capital <= highest)
        row[v.GAP_NOT_CLOSED] = unclosed
        row[v.VOLUNTARY_LIQUIDATION] = voluntary
    return ahead


@batch_kernel
def threshold_shock(p: Parameters, rule: CrisisRule, policies: Policies, rest: Array, states: Array) -> Array:
    """The innovation below which next quarter is a crisis, held within ±FURTHEST_SHOCK.

    The secant method works on what a run would leave unpaid per loan. That has the root of Lev* = κ, and is
    nearly linear in the shock.
    """
    thresholds, terms = np.empty(len(states)), np.empty(len(policies.basis.factors))
    for i in range(len(states)):
        last = rest if states[i, v.COLLAPSED] else states[i]
        shock, before, unpaid_before = 0.0, 0.0, 0.0
        for attempt in range(30):
            state = _opening(p, last, shock)
            calm = quarter(p, state, choose(policies, state, terms)[0], 0.0, 0.0)
            unpaid = state.debt_due / state.loans - run_value(p, rule.kappa, calm)
            # Good news raises the price of loans. Where extrapolation says otherwise, just go the right way.
            slope = (unpaid - unpaid_before) / (shock - before)
            move = -unpaid / slope if attempt > 0 and slope < 0 else -1.0 if unpaid < 0 else 1.0
            before, unpaid_before = shock, unpaid
            shock = min(max(shock + move, -FURTHEST_SHOCK), FURTHEST_SHOCK)
            if abs(shock - before) < 1e-7:
                break
        thresholds[i] = shock
    return thresholds
