"""The solver's expectations over next quarter, and the residuals that follow from them.

Next quarter is tabulated along net worth as a level and a slope in the TFP innovation. The fixed point (6) can
then be inverted: each table point has one innovation that lands banks on it. That gives the run thresholds
directly, so TFP is integrated zone by zone with exact normal masses and the run probability is smooth.
"""

import math
from typing import NamedTuple

from ...solvers.approximation.interpolation import quadratic_weights
from ...solvers.approximation.quadrature import tail_moments, zone
from ...solvers.runtime.kernels import kernel, lean_kernel
from ...solvers.simd.instructions import LANES
from ...solvers.simd.lane_memory import Workspace, rows, workspace
from ...solvers.simd.lanes import Lanes, any_lane, broadcast, where
from ...solvers.simd.weighted_sums import weigh_lanes
from ...solvers.types import Array, Indices
from .equations import (
    EQUITY_RATIO,
    INFLATION,
    LOG_CONSUMPTION,
    LOG_DEBT,
    LOG_PRICE,
    LOG_VALUE,
    Expectations,
    bank_share,
    limited_liability,
    next_volatility,
    real_side,
    required_payoff,
    residuals,
    run_probability,
)
from .grid import Axes
from .parameters import Parameters

# What is tabulated: P, 1/C, 1/(CΠ), (Π − 1)ΠY/C and Ω.
PAYOFF, MARGINAL_UTILITY, NOMINAL_UTILITY, PRICE_PRESSURE, BANKER_WEIGHT = range(5)
TABULATED = 5
# What is summed: the fields of `Expectations`, in order.
E_PAYOFF, E_BOND, E_PRICES, E_DEPOSIT, E_INCENTIVE, E_SCALE, E_PROFIT, E_RUN = range(8)
LEVEL, SLOPE = 0, 3 * TABULATED  # where each starts in a row of the table

# These put (9) to (14) on one scale: the incentive constraint is flat in leverage, the value of net worth steep.
RESIDUAL_WEIGHTS = 1.0, 1.0, 3.0, 1.0, 5.0, 0.01

Triple = tuple[Lanes, Lanes, Lanes]


class Tomorrow(NamedTuple):
    # Rows: today's volatility node × volatility innovation × today's TFP node × net-worth point.
    # Columns: level or slope × next capital node × what is tabulated.
    table: Array
    net_worth: Array  # at the table's points
    innovations: Array  # of volatility
    chances: Array


@lean_kernel
def tabulate(p: Parameters, nodes: Array, policies: Array, values: Array) -> None:
    """Fill `values` with what earlier quarters need to know about each node."""
    for i in range(0, len(nodes), LANES):
        node, policy, value = rows(nodes, i, len(nodes)), rows(policies, i, len(nodes)), rows(values, i, len(nodes))
        inflation = policy[INFLATION]
        real = real_side(p, node[2], node[1], policy[LOG_PRICE], policy[LOG_CONSUMPTION], inflation)
        value[PAYOFF] = real.payoff
        value[MARGINAL_UTILITY] = 1 / real.consumption
        value[NOMINAL_UTILITY] = 1 / (real.consumption * (1 + inflation))
        value[PRICE_PRESSURE] = inflation * (1 + inflation) * real.output / real.consumption
        value[BANKER_WEIGHT] = p.bank_survival * math.exp(policy[LOG_VALUE]) + 1 - p.bank_survival


@kernel
def _read(row: Array | Workspace, capital: Triple, column: int) -> Lanes:
    return capital[0] * row[column] + capital[1] * row[column + TABULATED] + capital[2] * row[column + 2 * TABULATED]


@kernel
def _landing(landings: Workspace, shock: Lanes) -> tuple[Lanes, Lanes]:
    """The highest net worth that `shock` supports: the table point below it, and how far it is to the next."""
    point = broadcast(0.0)
    for higher in range(1, len(landings) - 1):
        point = where(landings[higher] > shock, point, higher)
    return point, (shock - landings[point]) / (landings[point + 1] - landings[point])


@kernel
def _add_outcome(
    p: Parameters,
    sums: Workspace,
    ahead: Workspace,
    chance: Lanes,
    run: bool,
    consumption: Lanes,
    debt: Lanes,
    volatility: float,
) -> None:
    """Add one outcome to `sums`. `volatility` is next quarter's."""
    payoff = where(chance > 0, ahead[PAYOFF], debt)  # an outcome with no chance may have a payoff with no logarithm
    weight = chance * p.discount * consumption
    discount = weight * ahead[MARGINAL_UTILITY]
    threshold = debt / payoff
    put = limited_liability(p, threshold, volatility)
    bad_mean = math.exp(-p.bad_security_loss / 2)

    sums[E_PAYOFF] += discount * payoff
    sums[E_BOND] += weight * ahead[NOMINAL_UTILITY]
    sums[E_PRICES] += weight * ahead[PRICE_PRESSURE]
    if run:
        sums[E_DEPOSIT] += discount / threshold
        sums[E_INCENTIVE] -= discount * payoff * (bad_mean - threshold + put)
        sums[E_SCALE] += discount * payoff
        sums[E_RUN] += chance
    else:
        bankers_discount = discount * ahead[BANKER_WEIGHT]
        sums[E_DEPOSIT] += discount
        sums[E_INCENTIVE] += bankers_discount * payoff * (1 - bad_mean - put)
        sums[E_SCALE] += bankers_discount * payoff
        sums[E_PROFIT] += bankers_discount * (payoff - debt)


@kernel
def _outcomes(p: Parameters, landings: Workspace) -> tuple[tuple[Lanes, Lanes], ...]:
    """Chance and TFP innovation of the run, of two safe outcomes, and of two fragile ones with no sunspot."""
    lowest = landings[0]
    for point in range(len(landings)):
        lowest = min(lowest, landings[point])
    run_tail, forced_tail = tail_moments(landings[0]), tail_moments(lowest)
    none, whole = broadcast(0.0), broadcast(1.0)
    forced, forced_mean, _ = zone((none, none, none), forced_tail)
    fragile, fragile_mean, fragile_sd = zone(forced_tail, run_tail)
    safe, safe_mean, safe_sd = zone(run_tail, (whole, none, whole))

    panic = p.sunspot_probability * fragile
    run, spared = run_probability(p, forced, fragile), fragile - panic
    return (
        (run, (forced * forced_mean + panic * fragile_mean) / max(run, 1e-300)),
        (safe / 2, safe_mean - safe_sd),
        (safe / 2, safe_mean + safe_sd),
        (spared / 2, fragile_mean - fragile_sd),
        (spared / 2, fragile_mean + fragile_sd),
    )


@lean_kernel
def node_residuals(
    p: Parameters,
    axes: Axes,
    tomorrow: Tomorrow,
    lines: Indices,
    nodes: Array,
    policies: Array,
    errors: Array,
    jacobian_triggers: Array,
) -> None:
    """For each row of `nodes` and `policies`: the `errors` in (9) to (14), and the Jacobian's triggers.

    `lines` numbers each row's volatility × TFP. Neighbours that agree on it read the same part of the table together.
    """
    table, points, shocks = tomorrow.table, len(tomorrow.net_worth), len(tomorrow.innovations)
    landings, ends, between = workspace(points), workspace(2), workspace(table.shape[1])
    ahead, sums = workspace(TABULATED), workspace(E_RUN + 1)

    stop = 0
    while stop < len(nodes):
        i = stop
        while stop < min(i + LANES, len(nodes)) and lines[stop] == lines[i]:
            stop += 1
        node, policy = rows(nodes, i, stop), rows(policies, i, stop)
        inflation, leverage, debt = policy[INFLATION], 1 / policy[EQUITY_RATIO], math.exp(policy[LOG_DEBT])
        real = real_side(p, node[2], node[1], policy[LOG_PRICE], policy[LOG_CONSUMPTION], inflation)
        share = bank_share(real, node[2], node[3], leverage)
        at_capital = quadratic_weights((real.next_capital - axes.capital_middle) / axes.capital_reach)

        for k in range(len(sums)):
            sums[k] = broadcast(0.0)
        for j in range(shocks):
            first = ((lines[i] // 3 * shocks + j) * 3 + lines[i] % 3) * points
            volatility = next_volatility(p, nodes[i, 0], tomorrow.innovations[j])
            for k in range(points):  # equation (6), solved for the TFP innovation
                needed = required_payoff(p, tomorrow.net_worth[k], share, debt)
                level = _read(table[first + k], at_capital, LEVEL + PAYOFF)
                landings[k] = (needed - level) / _read(table[first + k], at_capital, SLOPE + PAYOFF)

            run = True
            for chance, shock in _outcomes(p, landings):
                if any_lane(chance > 0):
                    point, onward = (broadcast(0.0), broadcast(0.0)) if run else _landing(landings, shock)
                    ends[0], ends[1] = 1 - onward, onward
                    weigh_lanes(table, first + point, ends, between, 32)
                    for k in range(TABULATED):
                        ahead[k] = _read(between, at_capital, LEVEL + k) + shock * _read(between, at_capital, SLOPE + k)
                    weight = tomorrow.chances[j] * chance
                    _add_outcome(p, sums, ahead, weight, run, real.consumption, debt, volatility)
                run = False

        expected = Expectations(sums[0], sums[1], sums[2], sums[3], sums[4], sums[5], sums[6], sums[7])
        conditions = residuals(p, real, inflation, leverage, share, debt, policy[LOG_VALUE], expected)
        error, mark = rows(errors, i, stop), rows(jacobian_triggers, i, stop)
        for k in range(len(conditions)):
            error[k] = RESIDUAL_WEIGHTS[k] * conditions[k]
        mark[0], mark[1] = expected.run_probability, policy[EQUITY_RATIO]
