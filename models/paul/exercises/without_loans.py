"""The two models in which banks hold capital themselves (appendix A.5.10 to A.5.12), to first order as in the paper.

Hours are one and there are no crises. In model I capital is fixed at one and does not wear out.
"""

from collections.abc import Mapping
from functools import partial
from typing import NamedTuple

import numpy as np
import scipy

from ...._errors import NoSolution
from ....solvers.equilibrium.linearisation import Period, linearise
from ....solvers.types import Array
from ...spec.exercises import Exercise, Findings, Line, Measured, Part, Plot, Role, Tools
from ..parameters import Parameters, parameters
from .responses import AFTER, HORIZON

DEBT_PREMIUM = {"I": 0.0005, "II": 0.000625}  # ψ, as printed
OTHER_DISCOUNTS: Mapping[float, Role] = {0.9875: "second", 0.99: "reference", 0.9925: "crisis"}  # βF; ours
CHARTED = {
    "I": ("leverage", "output", "dividends", "debt", "capital_price"),
    "II": ("leverage", "output", "capital", "debt", "capital_price"),
}
TITLES = {"capital_price": "Price of capital"}


def quarter(p: Parameters, fixed: bool, states: Array, choices: Array) -> tuple[Period, dict[str, Array]]:
    """States are log TFP, the debt due and, unless it is `fixed`, capital. Choices are Qᴷ, D and R."""
    log_tfp, debt_due = states.T[:2]
    price, dividends, rate = choices.T
    capital = np.ones(len(states)) if fixed else states[:, 2]
    depreciation, growth = (0.0, 0.0) if fixed else (p.depreciation, (price - 1) / p.adjustment_cost)

    output = np.exp(log_tfp) * capital**p.capital_share
    payoff = (1 - depreciation) * price + p.capital_share * output / capital
    next_capital = (1 + growth) * capital
    consumption = output - dividends - capital * (depreciation + growth + p.adjustment_cost * growth**2 / 2)
    debt = dividends + price * next_capital + debt_due - payoff * capital  # (75)

    next_states = [p.tfp_persistence * log_tfp, rate * debt, next_capital][: states.shape[1]]
    weights = [  # households' saving, (76) and (77)
        p.household_discount * rate * consumption,
        p.bank_discount * (rate + p.debt_premium * debt) * dividends,
        p.bank_discount * dividends / price,
    ]
    payoffs = [1 / consumption, 1 / dividends, payoff / dividends]
    shown = {"leverage": debt / (price * next_capital), "output": output, "dividends": dividends, "debt": debt}
    shown |= {"capital": next_capital, "capital_price": price}
    return Period(*(np.column_stack(each) for each in (next_states, weights, payoffs))), shown


def steady_state(p: Parameters, fixed: bool) -> tuple[Array, Array]:
    rate, impatience = 1 / p.household_discount, 1 / p.bank_discount - 1
    debt = (1 / p.bank_discount - rate) / p.debt_premium
    price = p.capital_share / impatience if fixed else 1.0
    capital = 1.0 if fixed else (p.capital_share / (impatience + p.depreciation)) ** (1 / (1 - p.capital_share))
    dividends = impatience * price * capital - (rate - 1) * debt
    return np.array([0, rate * debt, capital][: 3 - fixed]), np.array([price, dividends, rate])


class Solved(NamedTuple):
    responses: dict[str, Array]  # 100 × the change in each level, as in the paper
    leverage: float  # debt / assets, in the steady state
    cyclicality: float


def solve(p: Parameters, fixed: bool) -> Solved:
    state, choices = steady_state(p, fixed)
    system = partial(quarter, p, fixed)
    linear = linearise(lambda *point: system(*point)[0], state, choices) if choices[1] > 0 else None
    if linear is None:
        raise NoSolution("The models without loans have no single stable steady state at these settings.")
    moves = 1e-6 * np.vstack([np.zeros(len(state)), np.eye(len(state))])
    levels = system(state + moves, choices + moves @ linear.policy.T)[1]
    slopes = {name: (values[1:] - values[0]) / 1e-6 for name, values in levels.items()}

    impact = p.tfp_shock_sd * np.eye(len(state))[0]
    path = np.array([np.linalg.matrix_power(linear.transition, t) @ impact for t in range(HORIZON + 1)])
    pair = np.array([slopes["output"], slopes["leverage"]])
    covariance = pair @ scipy.linalg.solve_discrete_lyapunov(linear.transition, np.outer(impact, impact)) @ pair.T
    with np.errstate(invalid="ignore"):  # leverage is always zero where banks are as patient as households
        cyclicality = covariance[0, 1] / np.sqrt(covariance[0, 0] * covariance[1, 1])
    return Solved({name: 100 * path @ slope for name, slope in slopes.items()}, levels["leverage"][0], cyclicality)


def _compute(tools: Tools) -> Findings:
    parts, figures = [], {}

    def plot(title: str, lines: list[Line]) -> Plot:
        return Plot(title, "100 × change in the level", AFTER, np.arange(HORIZON + 1), lines)

    for name, premium in DEBT_PREMIUM.items():
        p, fixed = parameters(tools.settings)._replace(debt_premium=premium), name == "I"
        found, own = solve(p, fixed), f"βF = {p.bank_discount:g}"
        plots = [plot(TITLES.get(each, each.title()), [Line(own, found.responses[each])]) for each in CHARTED[name]]
        others = [
            Line(f"βF = {discount:g}", solve(p._replace(bank_discount=discount), fixed).responses["leverage"], role)
            for discount, role in OTHER_DISCOUNTS.items()
        ]
        plots.append(plot("Leverage, by βF", [Line(own, found.responses["leverage"]), *others]))
        title = f"Model {name}: " + ("fixed capital" if fixed else "capital grows")
        parts.append(
            Part(title, f"One good TFP shock of one standard deviation, to first order. ψ is {premium}.", plots)
        )
        figures[f"cyclicality_{name.lower()}"] = Measured(
            found.cyclicality, f"Model {name}: leverage with output", "correlation"
        )
        figures[f"leverage_{name.lower()}"] = Measured(
            1 / (1 - found.leverage), f"Model {name}: leverage", "assets / equity"
        )
    return Findings(
        f"Leverage and output correlate at {figures['cyclicality_i'].value:+.2f} with fixed capital, "
        f"and {figures['cyclicality_ii'].value:+.2f} when it can grow",
        parts,
        figures,
        dict.fromkeys(figures, 2),
    )


WITHOUT_LOANS = Exercise(name="without_loans", title="The two models without loans", compute=_compute)
