"""One quarter of the solved economy, and the probability of a panic in the next.

Economies go one at a time, not eight, as each searches an equity path of its own length.
"""

import math
from typing import NamedTuple

import numpy as np

from ...solvers.approximation.interpolation import fill_products, quadratic_through, rising_root
from ...solvers.runtime.kernels import batch_kernel, kernel
from ...solvers.simd.weighted_sums import weigh_rows
from ...solvers.types import Array, Flags
from ..spec.economy import FRAGILE, SAFE
from . import equations as eq
from . import variables as v
from .equations import Books
from .equity_path import EquityPath, empty_equity_path, fill_equity_path
from .grid import CAPITAL_REACH, CAPITAL_SCALE, QUALITY_REACH, Axes, retail_weights
from .parameters import Parameters
from .policies import AAA, BAA, TIGHTNESS, WHOLESALE_RATE, Policies

# Less equity all but always means a lower payoff. The search for the fixed point allows for this much the other way.
PERVERSE_RISE = 0.002


class Room(NamedTuple):
    """To work in."""

    powers: Array  # of capital × quality
    weights: Array
    part: Array
    policy: Array


@kernel
def _locate(p: Parameters, axes: Axes, state: Array, shock: float, powers: Array) -> tuple[float, float, bool]:
    """Next quarter's log S and log Z by (1), and whether they are outside the grid. Fills `powers` for them."""
    log_capital, log_quality = math.log(state[v.CAPITAL]), eq.next_log_quality(p, math.log(state[v.QUALITY]), shock)
    x, y = (log_capital - axes.capital_middle) / CAPITAL_SCALE, log_quality / axes.quality_sd
    fill_products(1.0, x, y, axes.quality_nodes, powers)
    return log_capital, log_quality, abs(x) > CAPITAL_REACH or abs(y) > QUALITY_REACH


@kernel
def _books(p: Parameters, state: Array) -> Books:
    retail_share = state[v.RETAIL_SHARE] / 100 * p.constrained
    return Books(
        state[v.SHADOW_SHARE] / 100, state[v.DEBT], retail_share, state[v.WHOLESALE_DUE], state[v.DEPOSITS_DUE]
    )


@kernel
def _payoff(policies: Policies, slice_: int, retail_equity: float, powers: Array) -> float:
    row, w = retail_weights(policies.axes, slice_, retail_equity)
    total, c = 0.0, policies.payoffs
    for k in range(len(powers)):
        total += powers[k] * (w[0] * c[row, k] + w[1] * c[row + 1, k] + w[2] * c[row + 2, k] + w[3] * c[row + 3, k])
    return total


@kernel
def _panic_payoff(policies: Policies, books: Books, powers: Array) -> float:
    """X* of (10): in a panic, were wholesale lenders just repaid."""
    return _payoff(policies, len(policies.axes.slices) - 1, eq.next_equity(books, books.debt)[2], powers)


@kernel
def _highest_equilibrium(
    policies: Policies, equity_path: EquityPath, count: int, powers: Array
) -> tuple[int, float, float]:
    """The point at or below it, the way from there to the one above from 0 to 1, and the payoff."""
    k, shortfall = 0, 0.0
    while True:
        payoff = _payoff(policies, equity_path.slices[k], equity_path.retail_equity[k], powers)
        surplus = payoff - equity_path.payoffs[k]
        if surplus >= 0 or k == count - 1:
            break
        k, shortfall = k + 1, surplus
        while k < count - 1 and equity_path.payoffs[k + 1] > payoff + PERVERSE_RISE:
            k += 1
    if k == 0 or surplus < 0:  # beyond an end of the equity path, where equity no longer moves the payoff
        return k, 0.0, payoff
    way = surplus / (surplus - shortfall)
    return k, way, equity_path.payoffs[k] + way * (equity_path.payoffs[k - 1] - equity_path.payoffs[k])


@kernel
def _report(
    p: Parameters, before: Array, real: eq.RealSide, books: Books, payoff: float, policy: Array, row: Array
) -> None:
    """The columns that follow from the policies, given those of `row` that say whether there is a panic."""
    panic, capital = row[v.CRISIS] > 0, before[v.CAPITAL] * real.growth
    recovery, shadow_equity, retail_equity = eq.next_equity(books, payoff)
    shadow_equity = shadow_equity if books.shadow_share > 0 else p.startup_funds
    if not panic:
        shadow = eq.net_worth(p, p.shadow_exit, shadow_equity, real.quality) / real.growth
        policy[eq.DEBT] = policy[WHOLESALE_RATE] * (real.price - shadow / policy[eq.SHADOW_SHARE])
    banks = eq.balance_sheets(p, real, shadow_equity, retail_equity, policy, panic)
    shadow_assets = real.price * banks.books.shadow_share

    row[v.OUTPUT], row[v.OUTPUT_GROWTH] = real.output, 100 * math.log(real.output / before[v.OUTPUT])
    row[v.INVESTMENT], row[v.CONSUMPTION], row[v.HOURS] = real.investment, real.consumption, math.exp(real.log_hours)
    row[v.INFLATION], row[v.MARGINAL_COST] = 400 * policy[eq.INFLATION], real.marginal_cost
    row[v.CAPITAL], row[v.QUALITY], row[v.PRICE], row[v.PAYOFF] = capital, real.quality, real.price, real.payoff

    row[v.CREDIT] = (shadow_assets + real.price * policy[eq.RETAIL_SHARE]) * capital
    row[v.SHADOW_NET_WORTH] = banks.shadow_net_worth * capital
    row[v.RETAIL_NET_WORTH] = banks.retail_net_worth * capital
    row[v.LEVERAGE] = 0.0 if panic else shadow_assets / banks.shadow_net_worth
    row[v.RETAIL_LEVERAGE] = banks.retail_assets / banks.retail_net_worth
    row[v.RETAIL_VALUE] = policy[eq.FRANCHISE] * capital if p.constrained else row[v.RETAIL_NET_WORTH]
    row[v.SHADOW_SHARE], row[v.RETAIL_SHARE] = 100 * banks.books.shadow_share, 100 * policy[eq.RETAIL_SHARE]
    row[v.FACILITY], row[v.DEBT] = 100 * banks.facility / real.price, banks.books.debt
    row[v.WHOLESALE_DUE], row[v.DEPOSITS_DUE] = banks.books.wholesale_due, banks.books.deposits_due

    row[v.POLICY_RATE] = 400 * (eq.policy_rate(p, policy[eq.INFLATION], real.marginal_cost) - 1)
    row[v.DEPOSIT_RATE] = 400 * (policy[eq.DEPOSIT_RATE] - 1)
    row[v.TED] = 400 * (banks.wholesale_rate - policy[eq.DEPOSIT_RATE])
    row[v.AAA], row[v.BAA] = 400 * policy[AAA], 400 * policy[BAA]
    row[v.TIGHTNESS], row[v.CONSTRAINT_BINDS] = policy[TIGHTNESS], policy[TIGHTNESS] > 0
    row[v.RECOVERY], row[v.INSOLVENCY] = 100 * recovery, recovery < 1 and not panic
    row[v.RETAIL_FAILURE] = p.constrained and retail_equity == 0


@kernel
def _interpolate(policies: Policies, equity_path: EquityPath, below: int, way: float, room: Room) -> None:
    """Fill in the policies at this place on the equity path."""
    powers, weights, part, policy = room
    terms = len(powers)
    policy[:] = 0.0
    for k in range(below - (way > 0), below + 1):
        share = 1 - way if k == below else way
        first, spline = retail_weights(policies.axes, equity_path.slices[k], equity_path.retail_equity[k])
        for term in range(terms):
            for j in range(4):
                weights[j * terms + term] = spline[j] * powers[term]
        weigh_rows(policies.choices, first * terms, weights, part)
        for what in range(len(policy)):
            policy[what] += share * part[what]


@kernel
def _advance(
    p: Parameters,
    policies: Policies,
    before: Array,
    shock: float,
    sunspot: bool,
    row: Array,
    equity_path: EquityPath,
    room: Room,
) -> None:
    axes, books, powers = policies.axes, _books(p, before), room.powers
    log_capital, log_quality, outside = _locate(p, axes, before, shock, powers)
    distance = _panic_payoff(policies, books, powers) / books.debt if books.shadow_share > 0 else 1.0
    panic = distance < 1 and sunspot
    below, way, payoff = _highest_equilibrium(
        policies, equity_path, fill_equity_path(axes, books, panic, equity_path), powers
    )
    _interpolate(policies, equity_path, below, way, room)

    row[v.DISTANCE], row[v.ZONE], row[v.CRISIS] = distance, FRAGILE if distance < 1 else SAFE, panic
    _report(p, before, eq.real_side(p, log_capital, log_quality, room.policy), books, payoff, room.policy, row)
    _, shadow_equity, retail_equity = eq.next_equity(books, payoff)
    floor = (1 - way) * axes.floors[equity_path.slices[below]] + way * axes.floors[
        equity_path.slices[max(below - 1, 0)]
    ]
    inside = 0 <= retail_equity - floor <= axes.search_nodes[-1]
    row[v.OUTSIDE_GRID] = outside or shadow_equity > axes.slices[-2] or not inside


@batch_kernel
def simulate_kernel(
    p: Parameters, policies: Policies, start: Array, shocks: Array, sunspots: Flags, path: Array, low: int, high: int
) -> None:
    """Fill in the chains of `path` from `low` up to `high`."""
    terms, width, equity_path = policies.payoffs.shape[1], policies.choices.shape[1], empty_equity_path(policies.axes)
    room = Room(np.empty(terms), np.empty(4 * terms), np.empty(width), np.empty(width))
    for t in range(len(path)):
        before = path[t - 1] if t else start
        for i in range(low, high):
            _advance(p, policies, before[i], shocks[t, i, 0], sunspots[t, i], path[t, i], equity_path, room)


@batch_kernel
def panic_probabilities(p: Parameters, policies: Policies, states: Array) -> Array:
    probabilities, powers, payoffs = np.zeros(len(states)), np.empty(policies.payoffs.shape[1]), np.empty(3)
    for i in range(len(states)):
        books = _books(p, states[i])
        if books.shadow_share > 0:
            for k in range(3):
                _locate(p, policies.axes, states[i], k - 1.0, powers)
                payoffs[k] = _panic_payoff(policies, books, powers)
            threshold = rising_root(books.debt, quadratic_through(payoffs[0], payoffs[1], payoffs[2]))
            probabilities[i] = eq.panic_probability(p, threshold)
    return probabilities
