"""A quadrature rule for next quarter, which follows the economy down an equity path.

Next quarter is tabulated as a quadratic in the innovation, so the fixed point can be inverted: each point of an equity
path has one innovation that lands the economy on it. Integrands are linear between these shocks and get exact normal
weights. Probabilities therefore move continuously with today's choices, even where prices jump as shadow banks fail.
"""

from typing import NamedTuple

import numpy as np

from ...solvers.approximation.interpolation import rising_root
from ...solvers.approximation.quadrature import NOTHING, place_pair, tail_moments, upper_weight
from ...solvers.runtime.kernels import batch_kernel, kernel
from ...solvers.simd.instructions import LANES
from ...solvers.simd.weighted_sums import weigh_rows
from ...solvers.types import Array, Triple
from .equity_path import EquityPath
from .grid import Axes, retail_weights

# What is tabulated: X, λ, λ/π, λ(π − 1)πY, λΩN/S for each sector, and any two quantities that are to be forecast.
# They are NumPy's integers because numba would compile `at` afresh for each of Python's.
PAYOFF, MARGINAL_UTILITY, NOMINAL_UTILITY, PRICE_PRESSURE, SHADOW_WORTH, RETAIL_WORTH, FORECAST = np.arange(7)
TABULATED = 8

# The outcomes that follow an equity path's own: a pair above its first point, and a pair below its last.
ABOVE, BELOW, BEYOND = 0, 2, 4

NEGLIGIBLE = 5.5  # standard deviations


class Rule(NamedTuple):
    """By outcome, but for the last three, which are room to work in."""

    ahead: Array  # power of ε × what is tabulated
    shocks: Array
    probabilities: Array
    tails: Array  # E[1], E[ε] and E[ε²] below each such shock
    powers: Array  # of next quarter's capital
    weights: Array


@batch_kernel
def empty_rule(points: int, capital_nodes: int) -> Rule:
    room, powers = points + BEYOND, np.empty(capital_nodes)
    ahead, tails = np.empty((room, 3 * TABULATED)), np.empty((3, room + LANES))
    return Rule(ahead, np.zeros(room + LANES), np.empty(room), tails, powers, np.empty(4 * capital_nodes))


@kernel
def at(ahead: Array, what: np.intp, shock: float) -> float:
    return ahead[what] + shock * (ahead[TABULATED + what] + shock * ahead[2 * TABULATED + what])


@kernel
def find_shocks(axes: Axes, table: Array, today: int, equity_path: EquityPath, count: int, rule: Rule) -> int:
    """Tabulate next quarter at each point, and find the innovation that leads there. Returns how many are in reach.

    The rows of `table` are today's quality node × slice × spline coefficient × power of capital.
    """
    ahead, powers, start = rule.ahead, np.uintp(len(rule.powers)), today * len(axes.slices) * (axes.retail_nodes + 2)
    for k in range(np.uintp(count)):  # unsigned, which spares the checks for negative indices
        row, spline = retail_weights(axes, equity_path.slices[k], equity_path.retail_equity[k])
        for j in range(4):
            for power in range(powers):
                rule.weights[np.uintp(j) * powers + power] = spline[j] * rule.powers[power]
        weigh_rows(table, (start + row) * len(rule.powers), rule.weights, ahead[k])
        if at(ahead[k], PAYOFF, -NEGLIGIBLE) > equity_path.payoffs[k]:
            count = int(k) + 1
            break
    for k in range(np.uintp(count)):
        level, slope, curvature = ahead[k, PAYOFF], ahead[k, TABULATED + PAYOFF], ahead[k, 2 * TABULATED + PAYOFF]
        rule.shocks[k] = rising_root(equity_path.payoffs[k], (level, slope, curvature))
    mass, first, second = rule.tails[0], rule.tails[1], rule.tails[2]
    for k in range(np.uintp(-(-count // LANES) * LANES)):  # whole vectors are quicker than a remainder
        mass[k], first[k], second[k] = tail_moments(rule.shocks[k])
    return count


@kernel
def weigh(rule: Rule, count: int, threshold: float, taken: Triple, share: float, whole: Triple) -> None:
    """Give each such shock its probability, and place the pairs beyond them.

    The equity path has a `share` of the normal density below `threshold`. Above it, it has all that panics have not
    `taken`, and its moments come to `whole`.
    """
    shocks, probabilities, tails = rule.shocks, rule.probabilities, rule.tails
    least, upper, highest = np.inf, whole, whole
    for k in range(count):
        probabilities[k] = 0.0
        if k and not shocks[k] < least:  # a shock that fits several points goes to the highest
            continue
        least = shocks[k]
        if least <= threshold:
            lower = share * tails[0, k], share * tails[1, k], share * tails[2, k]
        else:
            lower = tails[0, k] - taken[0], tails[1, k] - taken[1], tails[2, k] - taken[2]
        if k:
            mass = upper[0] - lower[0]
            passed_up = upper_weight(mass, upper[1] - lower[1], least, shocks[k - 1] - least)
            probabilities[k - 1], probabilities[k] = probabilities[k - 1] + passed_up, mass - passed_up
        else:
            highest = lower
        upper = lower
    place_pair(shocks, probabilities, count + ABOVE, highest, whole)
    place_pair(shocks, probabilities, count + BELOW, NOTHING, upper)
