"""The solver's expectations over next quarter, and the residuals that follow from them.

Next quarter is tabulated along net worth as a level and a slope in the TFP innovation. The fixed point (6) can
then be inverted: each table point has one innovation that lands banks on it. That gives the run thresholds
directly, so TFP is integrated zone by zone with exact normal masses and the run probability is smooth.
"""

import math
from typing import NamedTuple

import numpy as np

from ...solvers.interpolation import quadratic_weights
from ...solvers.kernels import Array, Indices, batch_kernel, kernel
from ...solvers.quadrature import tail_moments, zone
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
    real_side,
    residuals,
)
from .grid import Axes
from .parameters import Parameters

# What is tabulated: P, 1/C, 1/(CΠ), (Π − 1)ΠY/C and Ω.
PAYOFF, MARGINAL_UTILITY, NOMINAL_UTILITY, PRICE_PRESSURE, BANKER_WEIGHT = range(5)
TABULATED = 5
LEVEL, SLOPE = 0, 1

NOTHING, EVERYTHING = (0.0, 0.0, 0.0), (1.0, 0.0, 1.0)  # tail moments at −∞ and +∞


class Tomorrow(NamedTuple):
    # Axes: today's volatility node, volatility innovation, today's TFP node, level or slope, next capital node,
    # what is tabulated, net-worth point.
    table: Array
    net_worth: Array  # at the table's points
    innovations: Array  # of volatility
    chances: Array


@batch_kernel
def tabulate(p: Parameters, nodes: Array, policies: Array) -> Array:
    """What earlier quarters need to know about each node."""
    values = np.empty((len(nodes), TABULATED))
    for i in range(len(nodes)):
        inflation = policies[i, INFLATION]
        real = real_side(p, nodes[i, 2], nodes[i, 1], policies[i, LOG_PRICE], policies[i, LOG_CONSUMPTION], inflation)
        values[i, PAYOFF] = real.payoff
        values[i, MARGINAL_UTILITY] = 1 / real.consumption
        values[i, NOMINAL_UTILITY] = 1 / (real.consumption * (1 + inflation))
        values[i, PRICE_PRESSURE] = inflation * (1 + inflation) * real.output / real.consumption
        values[i, BANKER_WEIGHT] = p.bank_survival * math.exp(policies[i, LOG_VALUE]) + 1 - p.bank_survival
    return values


@kernel
def _read(table: Array, capital: tuple[float, float, float], part: int, point: int, what: int) -> float:
    return (
        capital[0] * table[part, 0, what, point]
        + capital[1] * table[part, 1, what, point]
        + capital[2] * table[part, 2, what, point]
    )


@kernel
def _landing(landings: Array, shock: float) -> tuple[int, float]:
    """The highest net worth that `shock` supports: the table point below it, and how far it is to the next."""
    point = len(landings) - 2
    while point > 0 and landings[point] > shock:
        point -= 1
    return point, (shock - landings[point]) / (landings[point + 1] - landings[point])


@kernel
def _add_outcome(
    p: Parameters,
    sums: Array,
    ahead: Array,
    chance: float,
    run: bool,
    consumption: float,
    debt: float,
    next_volatility: float,
) -> None:
    """Add one outcome to `sums`, which is laid out as `Expectations`."""
    payoff, weight = ahead[PAYOFF], chance * p.discount * consumption
    discount = weight * ahead[MARGINAL_UTILITY]
    threshold = debt / payoff
    put = limited_liability(p, threshold, next_volatility)
    bad_mean = math.exp(-p.bad_security_loss / 2)

    sums[0] += discount * payoff
    sums[1] += weight * ahead[NOMINAL_UTILITY]
    sums[2] += weight * ahead[PRICE_PRESSURE]
    if run:
        sums[3] += discount / threshold
        sums[4] -= discount * payoff * (bad_mean - threshold + put)
        sums[5] += discount * payoff
        sums[7] += chance
    else:
        bankers_discount = discount * ahead[BANKER_WEIGHT]
        sums[3] += discount
        sums[4] += bankers_discount * payoff * (1 - bad_mean - put)
        sums[5] += bankers_discount * payoff
        sums[6] += bankers_discount * (payoff - debt)


@kernel
def _outcomes(
    p: Parameters, landings: Array
) -> tuple[tuple[float, float], tuple[float, float], tuple[float, float], tuple[float, float], tuple[float, float]]:
    """Chance and TFP innovation of the run, of two safe outcomes, and of two fragile ones with no sunspot."""
    lowest = landings[0]
    for landing in landings:
        lowest = min(lowest, landing)
    run_tail, forced_tail = tail_moments(landings[0]), tail_moments(lowest)
    forced, forced_mean, _ = zone(NOTHING, forced_tail)
    fragile, fragile_mean, fragile_sd = zone(forced_tail, run_tail)
    safe, safe_mean, safe_sd = zone(run_tail, EVERYTHING)

    panic = p.sunspot_probability * fragile
    run, spared = forced + panic, fragile - panic
    return (
        (run, (forced * forced_mean + panic * fragile_mean) / max(run, 1e-300)),
        (safe / 2, safe_mean - safe_sd),
        (safe / 2, safe_mean + safe_sd),
        (spared / 2, fragile_mean - fragile_sd),
        (spared / 2, fragile_mean + fragile_sd),
    )


@batch_kernel
def node_residuals(
    p: Parameters, axes: Axes, grid_nodes: Array, tomorrow: Tomorrow, policies: Array, nodes: Indices
) -> tuple[Array, Array]:
    """Residuals of (9) to (14), and the run probability, for one row of `policies` at each of `nodes`."""
    errors, run_probability = np.empty((len(nodes), 6)), np.empty(len(nodes))
    landings, ahead, sums = np.empty(len(tomorrow.net_worth)), np.empty(TABULATED), np.empty(8)
    per_tfp_node = len(grid_nodes) // (3 * axes.volatility_nodes)

    for row in range(len(nodes)):
        node = nodes[row]
        volatility, tfp, capital = grid_nodes[node, 0], grid_nodes[node, 1], grid_nodes[node, 2]
        inflation, leverage = policies[row, INFLATION], 1 / policies[row, EQUITY_RATIO]
        debt = math.exp(policies[row, LOG_DEBT])
        real = real_side(p, capital, tfp, policies[row, LOG_PRICE], policies[row, LOG_CONSUMPTION], inflation)
        share = bank_share(real, capital, grid_nodes[node, 3], leverage)
        at_capital = quadratic_weights((real.next_capital - axes.capital_middle) / axes.capital_reach)
        expected_volatility = p.volatility_mean + p.volatility_persistence * (volatility - p.volatility_mean)

        sums[:] = 0
        for j in range(len(tomorrow.innovations)):
            table = tomorrow.table[node // (3 * per_tfp_node), j, node // per_tfp_node % 3]
            next_volatility = expected_volatility + p.volatility_shock_sd * tomorrow.innovations[j]
            for point in range(len(landings)):  # equation (6), solved for the TFP innovation
                needed = debt + (tomorrow.net_worth[point] - tomorrow.net_worth[0]) / (p.bank_survival * share)
                level = _read(table, at_capital, LEVEL, point, PAYOFF)
                landings[point] = (needed - level) / _read(table, at_capital, SLOPE, point, PAYOFF)

            run = True
            for chance, shock in _outcomes(p, landings):
                if chance > 0:
                    point, onward = (0, 0.0) if run else _landing(landings, shock)
                    _interpolate(table, at_capital, point, onward, shock, ahead)
                    weight = tomorrow.chances[j] * chance
                    _add_outcome(p, sums, ahead, weight, run, real.consumption, debt, next_volatility)
                run = False

        expected = Expectations(sums[0], sums[1], sums[2], sums[3], sums[4], sums[5], sums[6], sums[7])
        conditions = residuals(p, real, inflation, leverage, share, debt, policies[row, LOG_VALUE], expected)
        for k in range(6):
            errors[row, k] = conditions[k]
        run_probability[row] = expected.run_probability
    return errors, run_probability


@kernel
def _interpolate(
    table: Array, capital: tuple[float, float, float], point: int, onward: float, shock: float, ahead: Array
) -> None:
    for what in range(TABULATED):
        below = _read(table, capital, LEVEL, point, what) + shock * _read(table, capital, SLOPE, point, what)
        above = _read(table, capital, LEVEL, point + 1, what) + shock * _read(table, capital, SLOPE, point + 1, what)
        ahead[what] = below + onward * (above - below)
