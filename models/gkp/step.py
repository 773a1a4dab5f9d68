"""One quarter of the solved economy, and the chance of a default in the next. Economies go eight at a time."""

import math

import numpy as np

from ...solvers.approximation.interpolation import fill_products, quadratic_through, rising_root
from ...solvers.approximation.quadrature import normal_cdf
from ...solvers.runtime.kernels import kernel, lean_kernel
from ...solvers.simd.instructions import LANES
from ...solvers.simd.lane_memory import Rows, Workspace, rows, workspace
from ...solvers.simd.lanes import Lanes, any_lane, broadcast, where
from ...solvers.simd.weighted_sums import weigh_lanes
from ...solvers.types import Array, Flags
from ..spec.economy import FORCED, FRAGILE, SAFE
from . import variables as v
from .equations import (
    FRANCHISE,
    INFLATION,
    LOG_CONSUMPTION,
    LOG_PRICE,
    SHARE,
    bank_assets,
    debt_due,
    next_log_quality,
    next_net_worth,
    policy_rate,
    real_side,
    required_payoff,
    run_probability,
)
from .grid import QUALITY_REACH, Axes
from .parameters import Parameters
from .policies import DEPOSIT_RATE, EXCESS_RETURN, INTERPOLATED, SAFE_RATE, SLICES_AT_ONCE, TIGHTNESS, Policies


@kernel
def _locate(axes: Axes, log_capital: Lanes, log_quality: Lanes, weights: Workspace) -> Lanes:
    """Fill `weights` with the powers at this point, and say whether it is outside the grid."""
    x, y = (log_capital - axes.capital_middle) / axes.capital_reach, log_quality / axes.quality_sd
    fill_products(broadcast(1.0), x, y, axes.quality_nodes, weights)
    return (abs(x) > 1) | (abs(y) > QUALITY_REACH)


@kernel
def _highest_solution(
    p: Parameters, payoffs: Workspace, net_worths: Array, share: Lanes, debt: Lanes
) -> tuple[Lanes, Lanes, Lanes]:
    """Of (6), given that it has one: the slice below, the way to the next from 0 to 1, and net worth."""
    top, below = len(net_worths) - 1, broadcast(0.0)
    for j in range(top + 1):
        below = where(next_net_worth(p, payoffs[j], share, debt) >= net_worths[j], j, below)
    surplus = next_net_worth(p, payoffs[below], share, debt) - net_worths[below]
    shortfall = next_net_worth(p, payoffs[below + 1], share, debt) - net_worths[below + 1]
    rich = below == top  # such banks are unconstrained, so more net worth moves no price
    way = where(rich, 0.0, max(surplus, 0.0) / (surplus - shortfall))
    return below, way, net_worths[below] + where(rich, surplus, way * (net_worths[below + 1] - net_worths[below]))


@kernel
def _solvency(p: Parameters, payoffs: Workspace, net_worths: Array, share: Lanes, debt: Lanes) -> Lanes:
    """The best ratio, over net worth, of the payoff to the one that (6) needs. Below one, (6) has no solution."""
    best = broadcast(0.0), broadcast(1.0)
    for j in range(len(net_worths)):
        needed = required_payoff(p, net_worths[j], share, debt)
        best = where(payoffs[j] * best[1] > best[0] * needed, (payoffs[j], needed), best)
    return best[0] / best[1]


@kernel
def _report(
    p: Parameters, before: Rows, log_capital: Lanes, log_quality: Lanes, net_worth: Lanes, policy: Workspace, row: Rows
) -> None:
    """The columns that follow from the policies. `net_worth` is per unit of last quarter's capital."""
    real = real_side(p, log_capital, log_quality, policy[LOG_PRICE], policy[LOG_CONSUMPTION], policy[INFLATION])
    assets, equity = bank_assets(real, policy[SHARE]), net_worth * before[v.CAPITAL]
    row[v.OUTPUT] = real.output
    row[v.OUTPUT_GROWTH] = 100 * math.log(real.output / before[v.OUTPUT])
    row[v.INVESTMENT] = real.investment
    row[v.CONSUMPTION] = real.consumption
    row[v.PRIVATE_DEMAND] = real.consumption + real.investment
    row[v.HOURS] = math.exp(real.log_hours)
    row[v.CREDIT] = assets
    row[v.LEVERAGE] = where(equity > 0, assets / equity, 0.0)
    row[v.NET_WORTH] = equity
    row[v.BANK_SHARE] = 100 * policy[SHARE]
    row[v.FRANCHISE] = policy[FRANCHISE]
    row[v.DEBT] = where(equity > 0, debt_due(policy[DEPOSIT_RATE], real.price, assets / equity), 0.0)
    row[v.SPREAD] = 400 * policy[EXCESS_RETURN]
    row[v.PRICE] = real.price
    row[v.PAYOFF] = real.payoff
    row[v.POLICY_RATE] = 400 * (policy_rate(p, policy[INFLATION], real.marginal_cost) - 1)
    row[v.REAL_RATE] = 400 * (policy[SAFE_RATE] - 1)
    row[v.INFLATION] = 400 * policy[INFLATION]
    row[v.MARGINAL_COST] = real.marginal_cost
    row[v.CAPITAL] = real.next_capital
    row[v.QUALITY] = math.exp(log_quality)
    row[v.CONSTRAINT_BINDS] = policy[TIGHTNESS] > 0


@lean_kernel
def simulate_kernel(
    p: Parameters,
    policies: Policies,
    imposed: bool,
    start: Array,
    shocks: Array,
    sunspots: Flags,
    path: Array,
    low: int,
    high: int,
) -> None:
    """Fill in the chains of `path` from `low` up to `high`. `imposed` makes depositors run, equilibrium or not."""
    net_worths, count = policies.net_worth, len(policies.net_worth)
    weights, payoffs = workspace(len(policies.payoffs)), workspace(policies.payoffs.shape[1])
    policy = workspace(policies.choices.shape[1])

    for t in range(len(path)):
        for i in range(low, high, LANES):
            before, ahead = rows(path[t - 1] if t else start, i, high), rows(path[t], i, high)
            shock, sunspot = rows(shocks[t], i, high)[0], rows(sunspots[t], i, high)[0]
            share, debt, log_capital = before[v.BANK_SHARE] / 100, before[v.DEBT], math.log(before[v.CAPITAL])
            log_quality = next_log_quality(p, math.log(before[v.QUALITY]), shock)
            outside = _locate(policies.axes, log_capital, log_quality, weights)

            # Equations (6) and (7): which equilibrium, and with what net worth. After a default, new banks enter.
            banks, solution = share > 0, (broadcast(0.0), broadcast(0.0), broadcast(p.startup_funds))
            recovery = solvency = broadcast(1.0)
            if any_lane(banks):
                weigh_lanes(policies.payoffs, 0, weights, payoffs, SLICES_AT_ONCE)
                recovery = where(banks, payoffs[count] / debt, recovery)
                solvency = where(banks, _solvency(p, payoffs, net_worths, share, debt), solvency)
                solution = where(banks, _highest_solution(p, payoffs, net_worths, share, debt), solution)
            zone = where(solvency < 1, FORCED, where(recovery < 1, FRAGILE, SAFE))
            default = (zone == FORCED) | ((zone == FRAGILE) & sunspot) | imposed
            below, way, net_worth = where(default, (broadcast(count), broadcast(0.0), broadcast(0.0)), solution)

            weigh_lanes(policies.choices, below * len(weights), weights, policy, 24)
            for what in range(INTERPOLATED):
                policy[what] += way * (policy[INTERPOLATED + what] - policy[what])
            _report(p, before, log_capital, log_quality, net_worth, policy, ahead)
            ahead[v.DISTANCE] = recovery
            ahead[v.SOLVENCY] = solvency
            ahead[v.ZONE] = zone
            ahead[v.CRISIS] = default
            ahead[v.RUN] = default & ~(zone == FORCED)
            ahead[v.INSOLVENCY] = zone == FORCED
            ahead[v.OUTSIDE_GRID] = outside | (banks & (below == count - 1))


@lean_kernel
def default_probabilities(p: Parameters, policies: Policies, states: Array, chances: Array) -> None:
    """Fill in the `chances` (states, 2) of a run and of insolvency: normal masses below the two thresholds."""
    net_worths, count, width = policies.net_worth, len(policies.net_worth), policies.payoffs.shape[1]
    weights, payoffs = workspace(len(policies.payoffs)), (workspace(width), workspace(width), workspace(width))

    for i in range(0, len(states), LANES):
        now, chance = rows(states, i, len(states)), rows(chances, i, len(states))
        share, debt, log_capital = now[v.BANK_SHARE] / 100, now[v.DEBT], math.log(now[v.CAPITAL])
        log_quality = math.log(now[v.QUALITY])
        for k in range(3):
            _locate(policies.axes, log_capital, next_log_quality(p, log_quality, broadcast(k - 1)), weights)
            weigh_lanes(policies.payoffs, 0, weights, payoffs[k], SLICES_AT_ONCE)

        insolvent_below = landing = broadcast(np.inf)
        for j in range(count + 1):  # the last landing, on the slice without banks, is the run threshold
            insolvent_below = min(insolvent_below, landing)
            target = required_payoff(p, net_worths[j], share, debt) if j < count else debt
            landing = rising_root(target, quadratic_through(payoffs[0][j], payoffs[1][j], payoffs[2][j]))
        insolvency = normal_cdf(insolvent_below)
        chance[0] = where(share <= 0, 0.0, run_probability(p, insolvency, normal_cdf(landing)))
        chance[1] = where(share <= 0, 0.0, insolvency)
