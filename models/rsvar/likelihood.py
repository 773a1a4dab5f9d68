"""The likelihood of equation (4), and the regimes' probabilities of equations (5) to (7).

A state is 2c + v, for the coefficient regime c and the variance regime v.
"""

import math

import numpy as np

from ...solvers.elimination import solve
from ...solvers.exponential import exponential
from ...solvers.hamilton import STATES, draw_path, forward, smooth
from ...solvers.kernels import Array, Indices, batch_kernel, kernel
from .problem import NO_ANCHOR, Parameters, Problem

LARGEST_LOGIT = 35.0  # beyond, a probability would round to one and make some data impossible


@kernel
def chance_of_leaving(logits: Array, drivers: Array, leave: Array) -> None:
    """One minus equation (2), for each coefficient regime and month."""
    for regime in range(2):
        row = leave[regime]
        for t in range(len(row)):
            row[t] = 0.0
        for k in range(len(drivers)):
            slope = logits[regime, k]
            for t in range(len(row)):
                row[t] += slope * drivers[k, t]
        for t in range(len(row)):
            row[t] = 1 / (1 + exponential(min(max(row[t], -LARGEST_LOGIT), LARGEST_LOGIT)))


@kernel
def solve_contemporaneous(rows: Array, scratch: Array, vector: Array) -> float:
    """vector ← A0⁻¹ vector, for one regime's rows. Returns |det A0|."""
    count, length = rows.shape
    for i in range(count):
        for j in range(count):
            scratch[i, j] = rows[i, length - count + j]
    return solve(scratch, vector)


@batch_kernel
def log_densities(problem: Problem, rows: Array, shares: Array, logs: Array) -> float:
    """Fill `logs` (STATES, months) with the log density of y_t less each month's largest. Returns the sum of those."""
    count, months = len(shares), logs.shape[1]
    residuals = np.dot(rows.reshape(2 * count, rows.shape[2]), problem.data)
    scratch = np.zeros((count + 1, count))
    for regime in range(2):
        determinant = solve_contemporaneous(rows[regime], scratch, scratch[count])
        for variance in range(2):
            row, product = logs[2 * regime + variance], 1.0
            for j in range(count):
                product *= (1 - shares[j] if variance else shares[j]) / (2 * math.pi)
            height = math.log(determinant * math.sqrt(product))
            for t in range(months):
                row[t] = height
            for j in range(count):
                half_precision, errors = (1 - shares[j] if variance else shares[j]) / 2, residuals[regime * count + j]
                for t in range(months):
                    row[t] -= half_precision * errors[t] * errors[t]
    if problem.anchor != NO_ANCHOR:
        logs[2, problem.anchor] = logs[3, problem.anchor] = -math.inf
    total, first, second, third, fourth = 0.0, logs[0], logs[1], logs[2], logs[3]
    for t in range(months):
        largest = max(max(first[t], second[t]), max(third[t], fourth[t]))
        first[t] -= largest
        second[t] -= largest
        third[t] -= largest
        fourth[t] -= largest
        total += largest
    return total


@kernel
def tempered_filter(
    logs: Array, temperature: float, leave: Array, switch: Array, densities: Array, filtered: Array
) -> float:
    """Hamilton's filter on the densities raised to a power above zero."""
    for state in range(STATES):
        source, target = logs[state], densities[state]
        for t in range(len(source)):
            target[t] = exponential(temperature * source[t])
    return forward(densities, leave, switch, filtered)


@batch_kernel
def filter_draws(problem: Problem, draws: Parameters, temperature: float, filtered: Array, leave: Array) -> Array:
    """Each draw's log likelihood. `filtered` and `leave` have a row for each draw, or one row that all overwrite."""
    logs, densities = np.empty((STATES, problem.data.shape[1])), np.empty((STATES, problem.data.shape[1]))
    values = np.empty(len(draws.rows))
    for draw in range(len(values)):
        row = draw % len(filtered)
        chance_of_leaving(draws.logits[draw], problem.drivers, leave[row])
        value = temperature * log_densities(problem, draws.rows[draw], draws.shares[draw], logs)
        value += tempered_filter(logs, temperature, leave[row], draws.switch[draw], densities, filtered[row])
        # Given the anchor, whose prior chance is a half because the prior treats the two chains of regimes alike.
        value += 0.0 if problem.anchor == NO_ANCHOR else math.log(2)
        values[draw] = -math.inf if math.isnan(value) else value
    return values


def log_likelihood(problem: Problem, draws: Parameters, temperature: float = 1.0) -> Array:
    months = problem.data.shape[1]
    return filter_draws(problem, draws, temperature, np.empty((1, months, STATES)), np.empty((1, 2, months)))


class Regimes:
    """What the data say of the states, draw by draw. Probabilities are (draws, months, STATES)."""

    def __init__(self, problem: Problem, draws: Parameters) -> None:
        count, months = len(draws.rows), problem.data.shape[1]
        self.filtered, self.smoothed = np.empty((2, count, months, STATES))
        self._leave, self._switch = np.empty((count, 2, months)), draws.switch
        self.log_likelihood = filter_draws(problem, draws, 1.0, self.filtered, self._leave)
        _smooth_draws(self.filtered, self._leave, self._switch, self.smoothed)

    def paths(self, random: np.random.Generator) -> Indices:
        """One history of the states for each draw."""
        paths = np.empty(self.filtered.shape[:2], dtype=np.int64)
        _draw_paths(self.filtered, self._leave, self._switch, random.random(paths.shape), paths)
        return paths


@batch_kernel
def _smooth_draws(filtered: Array, leave: Array, switch: Array, smoothed: Array) -> None:
    for draw in range(len(filtered)):
        smooth(filtered[draw], leave[draw], switch[draw], smoothed[draw])


@batch_kernel
def _draw_paths(filtered: Array, leave: Array, switch: Array, uniforms: Array, paths: Indices) -> None:
    for draw in range(len(filtered)):
        draw_path(filtered[draw], leave[draw], switch[draw], uniforms[draw], paths[draw])
