"""The equilibrium conditions, numbered as in `explanation.md`. A prime there is `next_` here."""

import math
from typing import NamedTuple

from ...solvers.runtime.kernels import kernel
from ...solvers.simd.lanes import where
from ...solvers.types import Triple
from .parameters import Parameters


class State(NamedTuple):
    """What a quarter starts with."""

    log_tfp: float  # a
    capital: float  # K
    loans: float  # L
    loan_risk: float  # x
    debt_due: float  # R₋B₋


class Quarter(NamedTuple):
    output: float  # Y
    investment: float  # I
    consumption: float  # C
    surplus: float  # c: consumption less the disutility of work
    dividends: float  # D
    capital_price: float  # Qᴷ
    capital_payoff: float  # P
    default_threshold: float  # ω̄
    net_worth: float  # N
    new_loans: float  # Lⁿ
    loan_price: float  # Q
    loan_payoff: float  # V
    debt: float  # B
    interest_rate: float  # R
    next_capital: float  # K′
    next_loans: float  # L′
    next_loan_risk: float  # x′


@kernel
def next_log_tfp(p: Parameters, log_tfp: float, shock: float) -> float:
    """Equation (1)."""
    return p.tfp_persistence * log_tfp + p.tfp_shock_sd * shock


@kernel
def repayment(threshold: float) -> float:
    """Equation (5). The paper has only the first branch, which fails once every borrower defaults."""
    return where(threshold <= 2, 1 - threshold / 4, 1 / threshold)


@kernel
def quarter(p: Parameters, state: State, choices: Triple, resold_capital: float, proceeds: float) -> Quarter:
    """Equations (2) to (8), given the choices (Qᴷ, log D, R).

    In a crisis `state` is what survives the liquidation, which also leaves capital to resell and proceeds for banks.
    """
    alpha, delta, gamma, phi = p.capital_share, p.depreciation, p.loan_survival, p.inverse_frisch
    capital, loans = state.capital, state.loans
    capital_price, dividends, interest_rate = choices[0], math.exp(choices[1]), choices[2]

    labour_elasticity = (1 - alpha) / (1 + phi)
    log_scale = state.log_tfp + alpha * math.log(capital) + labour_elasticity * math.log((1 - alpha) / p.labour_weight)
    output = math.exp(log_scale / (1 - labour_elasticity))

    base, growth = capital + resold_capital, (capital_price - 1) / p.adjustment_cost
    next_capital, investment = base * (1 + growth), base * (delta + growth)
    consumption = output - dividends - investment - base * p.adjustment_cost * growth * growth / 2
    surplus = consumption - labour_elasticity * output

    capital_payoff = (1 - delta) * capital_price + alpha * output / capital
    default_threshold = state.loan_risk / (capital_payoff * loans)
    repaid = repayment(default_threshold)

    net_worth = (1 - gamma) * (capital_payoff * capital - repaid * loans)
    new_capital = next_capital - gamma * capital
    new_loans = p.loan_to_value * capital_price * new_capital
    loan_price = (capital_price * new_capital - net_worth) / new_loans
    next_loans = new_loans + gamma * loans
    next_loan_risk = new_loans * new_loans / new_capital + gamma * state.loan_risk

    loan_payoff = gamma * loan_price + (1 - gamma) * repaid
    debt = dividends + loan_price * next_loans + state.debt_due - loan_payoff * loans - proceeds
    return Quarter(
        output, investment, consumption, surplus, dividends, capital_price, capital_payoff, default_threshold,
        net_worth, new_loans, loan_price, loan_payoff, debt, interest_rate, next_capital, next_loans, next_loan_risk,
    )  # fmt: skip


@kernel
def next_state(p: Parameters, state: State, now: Quarter, shock: float) -> State:
    """The stocks that `now` leaves."""
    log_tfp = next_log_tfp(p, state.log_tfp, shock)
    return State(log_tfp, now.next_capital, now.next_loans, now.next_loan_risk, now.interest_rate * now.debt)


@kernel
def euler_weights(p: Parameters, now: Quarter) -> Triple:
    """What stands outside the expectation in (9), (10) and (11)."""
    return (
        p.household_discount * now.interest_rate * now.surplus,
        p.bank_discount * (now.interest_rate + p.debt_premium * now.debt) * now.dividends,
        p.bank_discount * now.dividends / now.loan_price,
    )


@kernel
def euler_payoffs(ahead: Quarter) -> Triple:
    """What stands inside it."""
    return 1 / ahead.surplus, 1 / ahead.dividends, ahead.loan_payoff / ahead.dividends


@kernel
def run_leverage(p: Parameters, state: State, calm: Quarter) -> float:
    """Equation (12), at the prices of the quarter without a crisis."""
    maturing = (1 - p.loan_survival) * repayment(calm.default_threshold)
    return (state.debt_due / state.loans - maturing) / (p.loan_survival * calm.loan_price)


@kernel
def run_value(p: Parameters, kappa: float, calm: Quarter) -> float:
    """v in (13): what a loan would fetch in depositors' hands."""
    return calm.loan_payoff - (1 - kappa) * p.loan_survival * calm.loan_price


@kernel
def liquidation_threshold(p: Parameters, mu: float, state: State, capital_price: float) -> float:
    """ω̄*: the luck below which a borrower whose loan is called in early defaults."""
    return state.loan_risk / (mu * (1 - p.depreciation) * capital_price * state.loans)


@kernel
def liquidation_value(p: Parameters, mu: float, state: State, capital_price: float) -> float:
    """r in (13): what a loan pays when it is called in early."""
    return repayment(liquidation_threshold(p, mu, state, capital_price))


@kernel
def liquidated_share(state: State, in_a_run: float, called_in: float) -> float:
    """τ in (13), given v and r."""
    return min((state.debt_due / state.loans - in_a_run) / (called_in - in_a_run), 1.0)


@kernel
def crisis_quarter(p: Parameters, mu: float, state: State, share: float, choices: Triple) -> Quarter:
    """Equation (14) with τ = `share`."""
    return liquidating(p, mu, state, share, choices, liquidation_value(p, mu, state, choices[0]))


@kernel
def liquidating(p: Parameters, mu: float, state: State, share: float, choices: Triple, called_in: float) -> Quarter:
    """The same, given r."""
    kept = 1 - share
    left = State(state.log_tfp, kept * state.capital, kept * state.loans, kept * state.loan_risk, state.debt_due)
    return quarter(p, left, choices, mu * share * state.capital, share * state.loans * called_in)
