"""One quarter of the solved economy, and the probability of a panic in the next. Eight economies go at a time."""

import math
from typing import NamedTuple

from ...solvers.approximation.interpolation import fill_products, quadratic_through, rising_root
from ...solvers.runtime.kernels import kernel, lean_kernel
from ...solvers.simd.instructions import LANES
from ...solvers.simd.lane_memory import Rows, Workspace, rows, workspace
from ...solvers.simd.lanes import Lanes, any_lane, broadcast, where
from ...solvers.simd.weighted_sums import weigh_lanes
from ...solvers.types import Array, Flags
from ..spec.economy import FRAGILE, SAFE
from . import equations as eq
from . import variables as v
from .equations import Books
from .equity_path import Outline, outline, point, points_above
from .grid import CAPITAL_REACH, CAPITAL_SCALE, QUALITY_REACH, Axes, retail_weights
from .parameters import Parameters
from .policies import AAA, BAA, PASS, TIGHTNESS, WHOLESALE_RATE, Policies

# Less equity all but always means a lower payoff. The search for the fixed point allows for this much the other way.
PERVERSE_RISE = 0.002


class Room(NamedTuple):
    """To work in."""

    powers: Workspace  # of capital × quality
    spline: Workspace
    by_power: Workspace


@kernel
def _locate(p: Parameters, axes: Axes, state: Rows, shock: Lanes, powers: Workspace) -> tuple[Lanes, Lanes, Lanes]:
    """Next quarter's log S and log Z by (1), and whether they are outside the grid. Fills `powers` for them."""
    log_capital, log_quality = math.log(state[v.CAPITAL]), eq.next_log_quality(p, math.log(state[v.QUALITY]), shock)
    x, y = (log_capital - axes.capital_middle) / CAPITAL_SCALE, log_quality / axes.quality_sd
    fill_products(broadcast(1.0), x, y, axes.quality_nodes, powers)
    return log_capital, log_quality, (abs(x) > CAPITAL_REACH) | (abs(y) > QUALITY_REACH)


@kernel
def _books(p: Parameters, state: Rows) -> Books:
    retail_share = state[v.RETAIL_SHARE] / 100 * p.constrained
    return Books(
        state[v.SHADOW_SHARE] / 100, state[v.DEBT], retail_share, state[v.WHOLESALE_DUE], state[v.DEPOSITS_DUE]
    )


@kernel
def _payoff(policies: Policies, slice_: Lanes, retail_equity: Lanes, room: Room) -> Lanes:
    first, spline = retail_weights(policies.axes, slice_, retail_equity)
    room.spline[0], room.spline[1], room.spline[2], room.spline[3] = spline
    weigh_lanes(policies.payoffs, first, room.spline, room.by_power, LANES)
    total = broadcast(0.0)
    for k in range(len(room.powers)):
        total += room.powers[k] * room.by_power[k]
    return total


@kernel
def _panic_payoff(policies: Policies, books: Books, room: Room) -> Lanes:
    """X* of (10): in a panic, were wholesale lenders just repaid."""
    return _payoff(policies, broadcast(len(policies.axes.slices) - 1), eq.next_equity(books, books.debt)[2], room)


@kernel
def _highest_equilibrium(policies: Policies, books: Books, path: Outline, room: Room) -> tuple[Lanes, Lanes, Lanes]:
    """The point at or below it, the way from there to the one above from 0 to 1, and the payoff."""
    axes, last = policies.axes, path.points - 1
    k = shortfall = broadcast(0.0)
    while True:
        slice_, needed, retail_equity = point(axes, books, path, k)
        payoff = _payoff(policies, slice_, retail_equity, room)
        surplus = payoff - needed
        short = (surplus < 0) & (k < last)
        if not any_lane(short):
            break
        beyond = points_above(axes, books, path, payoff + PERVERSE_RISE) - 1
        k, shortfall = where(short, min(max(k + 1, beyond), last), k), where(short, surplus, shortfall)
    # Beyond an end of the path, equity no longer moves the payoff.
    within = (k > 0) & (surplus >= 0)
    way = where(within, surplus / (surplus - shortfall), 0.0)
    return k, way, where(within, needed + way * (point(axes, books, path, k - 1)[1] - needed), payoff)


@kernel
def _interpolate(
    policies: Policies, books: Books, path: Outline, below: Lanes, way: Lanes, powers: Workspace,
    weights: Workspace, part: Workspace, policy: Workspace,
) -> Lanes:  # fmt: skip
    """Fill in the policies at this place on the equity path, and return the grid's least retail equity there."""
    terms, floor = len(powers), broadcast(0.0)
    for what in range(len(policy)):
        policy[what] = floor
    for k, share in (max(below - 1, 0), way), (below, 1 - way):
        slice_, _, retail_equity = point(policies.axes, books, path, k)
        first, spline = retail_weights(policies.axes, slice_, retail_equity)
        for j in range(4):
            for term in range(terms):
                weights[j * terms + term] = spline[j] * powers[term]
        weigh_lanes(policies.choices, first * terms, weights, part, PASS)
        for what in range(len(policy)):
            policy[what] += share * part[what]
        floor += share * policies.axes.floors[slice_]
    return floor


@kernel
def _report(
    p: Parameters, before: Rows, real: eq.RealSide, panic: Lanes, shadow_equity: Lanes, retail_equity: Lanes,
    policy: Workspace, row: Rows,
) -> None:  # fmt: skip
    """The columns that follow from the policies."""
    capital, shadow = before[v.CAPITAL] * real.growth, eq.net_worth(p, p.shadow_exit, shadow_equity, real.quality)
    borrowed = real.price - shadow / real.growth / policy[eq.SHADOW_SHARE]
    policy[eq.DEBT] = policy[WHOLESALE_RATE] * where(panic, 1.0, borrowed)
    banks = eq.balance_sheets(p, real, shadow_equity, retail_equity, policy, panic)
    shadow_assets = real.price * banks.books.shadow_share

    row[v.OUTPUT], row[v.OUTPUT_GROWTH] = real.output, 100 * math.log(real.output / before[v.OUTPUT])
    row[v.INVESTMENT], row[v.CONSUMPTION], row[v.HOURS] = real.investment, real.consumption, math.exp(real.log_hours)
    row[v.INFLATION], row[v.MARGINAL_COST] = 400 * policy[eq.INFLATION], real.marginal_cost
    row[v.CAPITAL], row[v.QUALITY], row[v.PRICE], row[v.PAYOFF] = capital, real.quality, real.price, real.payoff

    row[v.CREDIT] = (shadow_assets + real.price * policy[eq.RETAIL_SHARE]) * capital
    row[v.SHADOW_NET_WORTH] = banks.shadow_net_worth * capital
    row[v.RETAIL_NET_WORTH] = banks.retail_net_worth * capital
    row[v.LEVERAGE] = where(panic, 0.0, shadow_assets / banks.shadow_net_worth)
    row[v.RETAIL_LEVERAGE] = banks.retail_assets / banks.retail_net_worth
    row[v.RETAIL_VALUE] = (policy[eq.FRANCHISE] if p.constrained else banks.retail_net_worth) * capital
    row[v.SHADOW_SHARE], row[v.RETAIL_SHARE] = 100 * banks.books.shadow_share, 100 * policy[eq.RETAIL_SHARE]
    row[v.FACILITY], row[v.DEBT] = 100 * banks.facility / real.price, banks.books.debt
    row[v.WHOLESALE_DUE], row[v.DEPOSITS_DUE] = banks.books.wholesale_due, banks.books.deposits_due

    row[v.POLICY_RATE] = 400 * (eq.policy_rate(p, policy[eq.INFLATION], real.marginal_cost) - 1)
    row[v.DEPOSIT_RATE] = 400 * (policy[eq.DEPOSIT_RATE] - 1)
    row[v.TED] = 400 * (banks.wholesale_rate - policy[eq.DEPOSIT_RATE])
    row[v.AAA], row[v.BAA] = 400 * policy[AAA], 400 * policy[BAA]
    row[v.TIGHTNESS], row[v.CONSTRAINT_BINDS] = policy[TIGHTNESS], policy[TIGHTNESS] > 0


@lean_kernel
def simulate_kernel(
    p: Parameters, policies: Policies, start: Array, shocks: Array, sunspots: Flags, path: Array, low: int, high: int
) -> None:
    """Fill in the chains of `path` from `low` up to `high`."""
    axes, terms = policies.axes, policies.axes.capital_nodes * policies.axes.quality_nodes
    room = Room(workspace(terms), workspace(4), workspace(policies.payoffs.shape[1]))
    weights, part, policy = workspace(4 * terms), workspace(PASS), workspace(BAA + 1)
    for t in range(len(path)):
        for i in range(low, high, LANES):
            before, row = rows(path[t - 1] if t else start, i, high), rows(path[t], i, high)
            books = _books(p, before)
            log_capital, log_quality, outside = _locate(p, axes, before, rows(shocks[t], i, high)[0], room.powers)
            distance = where(books.shadow_share > 0, _panic_payoff(policies, books, room) / books.debt, 1.0)
            panic = (distance < 1) & rows(sunspots[t], i, high)[0]

            equity_path = outline(axes, books, panic)
            below, way, payoff = _highest_equilibrium(policies, books, equity_path, room)
            floor = _interpolate(policies, books, equity_path, below, way, room.powers, weights, part, policy)
            recovery, shadow_equity, retail_equity = eq.next_equity(books, payoff)
            real = eq.real_side(p, log_capital, log_quality, policy)
            entering = where(books.shadow_share > 0, shadow_equity, p.startup_funds)
            _report(p, before, real, panic, entering, retail_equity, policy, row)

            row[v.DISTANCE], row[v.ZONE], row[v.CRISIS] = distance, where(distance < 1, FRAGILE, SAFE), panic
            row[v.RECOVERY], row[v.INSOLVENCY] = 100 * recovery, (recovery < 1) & ~panic
            row[v.RETAIL_FAILURE] = (retail_equity == 0) & p.constrained
            inside = (retail_equity >= floor) & (retail_equity <= floor + axes.search_nodes[-1])
            row[v.OUTSIDE_GRID] = outside | (shadow_equity > axes.slices[-2]) | ~inside


@lean_kernel
def panic_probabilities(p: Parameters, policies: Policies, states: Array, probabilities: Array) -> None:
    terms, payoffs = policies.axes.capital_nodes * policies.axes.quality_nodes, workspace(3)
    room = Room(workspace(terms), workspace(4), workspace(policies.payoffs.shape[1]))
    for i in range(0, len(states), LANES):
        state = rows(states, i, len(states))
        books = _books(p, state)
        for k in range(3):
            _locate(p, policies.axes, state, broadcast(k - 1.0), room.powers)
            payoffs[k] = _panic_payoff(policies, books, room)
        threshold = rising_root(books.debt, quadratic_through(payoffs[0], payoffs[1], payoffs[2]))
        rows(probabilities, i, len(states))[0] = where(books.shadow_share > 0, eq.panic_probability(p, threshold), 0.0)
