"""Whether a bank would do better at a lower leverage than the equilibrium's (the paper's section 6.5).

The first-order conditions cannot say, because a bank with little debt survives a systemic default. What its equity is
then worth is an assumption, and the model needs the stronger of the paper's two.
"""

from typing import NamedTuple

import numpy as np

from ...solvers.approximation.quadrature import gauss_hermite
from ...solvers.types import Array
from ..engine.declarations import Quarter
from ..engine.economy import SolvedModel
from ..spec.exercises import Exercise, Findings, Line, Measured, Part, Plot, Tools

WAY = np.linspace(0, 1, 41)  # from no debt to the equilibrium's leverage
STATES = 200
TOLERANCE = 2e-3  # of a bank's value, which is about the largest error in the solution


class BankValues(NamedTuple):
    """Each is (states, leverages), per unit of equity."""

    leverage: Array
    owed: Array
    paying_out: Array  # the value, if a bank that survives a systemic default must pay out its equity
    reopening: Array  # or if it may hold capital for a quarter and then reopen


def _discount(economy: SolvedModel, now: Quarter, ahead: Quarter) -> Array:
    return np.asarray(economy.p.discount * (now.consumption / ahead.consumption) ** economy.p.risk_aversion)


def _weight(economy: SolvedModel, value: Array) -> Array:
    """Ω, given a bank's value per unit of equity."""
    return np.asarray(1 - economy.p.bank_survival + economy.p.bank_survival * value)


def _after_waiting(economy: SolvedModel, defaults: Array) -> Array:
    """The value of equity that is held in capital through a default, and put into a bank in the quarter after."""
    now, total = economy.named(defaults), np.zeros(len(defaults))
    for shock, probability in zip(*gauss_hermite(5), strict=True):
        shocks = np.full((len(defaults), 1), shock)
        ahead = economy.named(economy.advance(defaults, shocks, np.zeros(len(defaults), dtype=bool)))
        worth = _discount(economy, now, ahead) * _weight(economy, ahead.franchise_value * ahead.leverage)
        total += probability * worth * ahead.payoff / now.capital_price
    return total


def bank_values(economy: SolvedModel, states: Array) -> BankValues:
    """One bank departs from the rest, and its deposits are priced for its own risk, by the paper's (82)."""
    outcomes = economy.outcomes(states)
    rows = np.moveaxis(outcomes.ahead, 0, -1)
    now, ahead, expected = economy.named(states[:, None]), economy.named(rows), outcomes.expected
    discount, returns, default = _discount(economy, now, ahead), ahead.payoff / now.capital_price, ahead.crisis > 0
    paying_out = np.where(default, 1, _weight(economy, ahead.franchise_value * ahead.leverage))
    reopening = paying_out.copy()
    reopening[default] = _weight(economy, _after_waiting(economy, rows[default]))

    found = []
    for way in WAY:
        leverage = 1 + way * (now.leverage - 1)
        assets, owed = leverage * returns, (leverage - 1) / expected(discount)
        for _ in range(6):  # Newton's method, on a concave function
            owed += (leverage - 1 - expected(discount * np.minimum(owed, assets))) / expected(
                discount * (assets > owed)
            )
        equity = discount * np.maximum(assets - owed, 0)
        found.append([leverage, owed, expected(paying_out * equity), expected(reopening * equity)])
    return BankValues(*np.array(found)[..., 0].transpose(1, 2, 0))


def beaten(values: Array) -> float:
    """The percent of states in which some lower leverage is worth more."""
    return float(100 * np.mean(values.max(axis=1) > (1 + TOLERANCE) * values[:, -1]))


def _thresholds(economy: SolvedModel, own: BankValues) -> Plot:
    """Figure A1: the shocks below which this bank fails, from the risky steady state."""
    shocks = np.linspace(-12, 2, 281)
    start = np.tile(economy.risky_steady_state, (len(shocks), 1))
    calm = economy.named(economy.advance(start, shocks[:, None], np.zeros(len(shocks), dtype=bool)))
    run = economy.named(economy.impose_run(start, shocks[:, None]))
    needed = own.owed[0] / own.leverage[0] * economy.named(start[0]).capital_price
    alone, in_a_run = (np.interp(needed, each.payoff, shocks, left=np.nan) for each in (calm, run))
    lines = [Line("With no sunspot", alone), Line("With one", in_a_run, "crisis")]
    return Plot("The shock at which it fails", "standard deviations", "its leverage", own.leverage[0], lines)


def _compute(tools: Tools) -> Findings:
    economy = tools.economy()
    paths = tools.simulate(list(economy.column), quarters=20_000)
    visited = np.stack([paths[name].ravel() for name in economy.column], axis=1)
    visited = visited[economy.named(visited).crisis == 0]
    values = bank_values(economy, np.vstack([economy.risky_steady_state, visited[:: len(visited) // STATES]]))
    strong, weak = beaten(values.paying_out[1:]), beaten(values.reopening[1:])
    lines = [
        Line("If a survivor pays out", values.paying_out[0]),
        Line("If it may reopen", values.reopening[0], "second"),
    ]
    plot = Plot("A bank's value", "per unit of equity", "its leverage", values.leverage[0], lines)
    caption = (
        "One bank chooses less leverage than the rest, and its deposits are repriced. The charts are for the risky "
        f"steady state, and the shares are of {len(values.owed) - 1} simulated states. The model assumes that a bank "
        "which survives a systemic default must pay out its equity. Any capital requirement is ignored."
    )
    return Findings(
        f"Less leverage pays in {strong:.0f}% of states if survivors must pay out, and {weak:.0f}% if they may reopen",
        [Part("The bank's optimum", caption, [plot, _thresholds(economy, values)])],
        {
            "beaten_paying_out": Measured(strong, "Less leverage pays, if survivors pay out", "% of states"),
            "beaten_reopening": Measured(weak, "Less leverage pays, if they may reopen", "% of states"),
        },
        {"beaten_paying_out": 0, "beaten_reopening": 0},
    )


OPTIMUM = Exercise(name="optimum", title="The bank's optimum", compute=_compute)
