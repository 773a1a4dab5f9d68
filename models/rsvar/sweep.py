"""One Gibbs sweep, at a temperature that powers only the density of the data given the regimes."""

from typing import NamedTuple

import numpy as np

from ...solvers.hamilton import STATES, draw_path
from ...solvers.kernels import Array, Indices, batch_kernel, kernel
from .coefficients import draw_rows, draw_shares
from .likelihood import chance_of_leaving, log_densities, tempered_filter
from .problem import Parameters, Problem
from .transitions import draw_logits, draw_switch


class Totals(NamedTuple):
    """Running sums of outer products, from zero before the first month. A spell's sum is then one subtraction."""

    data: Array
    drivers: Array


def running_totals(problem: Problem) -> Totals:
    def running(columns: Array) -> Array:
        rows = np.vstack([np.zeros(len(columns)), columns.T])
        return np.ascontiguousarray(np.cumsum(rows[:, :, None] * rows[:, None, :], axis=0))

    return Totals(running(problem.data), running(problem.drivers))


@kernel
def _sum_by_state(running: Array, path: Indices, weight: float, sums: Array) -> None:
    size, start = running.shape[1], 0
    for state in range(STATES):
        for i in range(size):
            for k in range(size):
                sums[state, i, k] = 0.0
    for end in range(1, len(path) + 1):
        if end == len(path) or path[end] != path[start]:
            target, upper, lower = sums[path[start]], running[end], running[start]
            for i in range(size):
                for k in range(size):
                    target[i, k] += weight * (upper[i, k] - lower[i, k])
            start = end


@batch_kernel
def _count_moves(path: Indices) -> Array:
    """(chain, regime, whether it left), for the coefficients' chain and then the variances'."""
    moves, start = np.zeros((2, 2, 2)), 0
    for end in range(1, len(path)):
        before, changed = path[start], path[start] ^ path[end]
        if changed or end == len(path) - 1:
            for chain, bit in enumerate((1, 0)):
                moves[chain, before >> bit & 1, 0] += end - start - 1
                moves[chain, before >> bit & 1, changed >> bit & 1] += 1
            start = end
    return moves


@batch_kernel
def sweep(
    problem: Problem,
    totals: Totals,
    prior: Array,
    draws: Parameters,
    last: float,
    temperature: float,
    random: np.random.Generator,
) -> Array:
    """Move every draw in place. Returns the log ratio of its likelihoods, before the move, at `temperature` and `last`."""
    (length, count), drivers = problem.data.shape, len(problem.drivers)
    logs, densities, filtered = np.empty((STATES, count)), np.empty((STATES, count)), np.empty((count, STATES))
    leave, uniforms, path = np.empty((2, count)), np.empty(count), np.empty(count, dtype=np.int64)
    moments, driver_moments = np.empty((STATES, length, length)), np.empty((STATES, drivers, drivers))
    months, gains = np.empty(STATES), np.empty(len(draws.rows))
    for draw in range(len(gains)):
        rows, shares, switch, logits = draws.rows[draw], draws.shares[draw], draws.switch[draw], draws.logits[draw]
        chance_of_leaving(logits, problem.drivers, leave)
        gains[draw] = (temperature - last) * log_densities(problem, rows, shares, logs)
        gains[draw] -= tempered_filter(logs, last, leave, switch, densities, filtered)
        gains[draw] += tempered_filter(logs, temperature, leave, switch, densities, filtered)

        for t in range(count):
            uniforms[t] = random.random()
        draw_path(filtered, leave, switch, uniforms, path)
        _sum_by_state(totals.data, path, temperature, moments)
        _sum_by_state(totals.drivers, path, 1.0, driver_moments)
        for state in range(STATES):
            months[state] = temperature * driver_moments[state, 0, 0]  # the first driver is a constant one

        for regime in range(2):
            own, spent = moments[2 * regime : 2 * regime + 2], months[2 * regime] + months[2 * regime + 1]
            draw_rows(rows[regime], shares, problem.free[regime], prior, own, spent, random)
        draw_shares(rows, shares, problem.free, prior, moments, months, random)
        moves = _count_moves(path)
        draw_logits(logits, problem.drivers, leave, path, moves[0], driver_moments, random)
        draw_switch(switch, moves[1], random)
    return gains
