"""The likelihood of equation (4), and the regimes' probabilities of equations (5) to (7).

A state is 2c + v, for the coefficient regime c and the variance regime v.
"""

import math

import numpy as np

from ...solvers.estimation.elimination import solve
from ...solvers.filtering.hamilton import STATES, draw_path, forward, smooth
from ...solvers.runtime.kernels import batch_kernel, kernel
from ...solvers.simd.elementary import exponential
from ...solvers.types import Array, Indices
from .problem import Parameters, Problem

LEAST_LOG = -300.0  # smaller densities count as zero: their products would be subnormal, on which processors crawl
LARGEST_LOGIT = 35.0  # beyond, a probability would round to one and make some data impossible


@kernel
def odds_against(logits: Array, drivers: Array, odds: Array) -> None:
    """exp(−γ'z) for as many months as `odds` holds. In equation (2), the probability of staying is 1 / (1 + that)."""
    for t in range(len(odds)):
        odds[t] = 0.0
    for k in range(len(logits)):
        slope, driver = logits[k], drivers[k]
        for t in range(len(odds)):
            odds[t] -= slope * driver[t]
    for t in range(len(odds)):
        odds[t] = exponential(min(max(odds[t], -LARGEST_LOGIT), LARGEST_LOGIT))


@kernel
def solve_contemporaneous(rows: Array, scratch: Array, vector: Array) -> float:
    """vector ← A0⁻¹ vector, for one regime's rows. Returns |det A0|."""
    count, length = rows.shape
    for i in range(count):
        for j in range(count):
            scratch[i, j] = rows[i, length - count + j]
    return solve(scratch, vector)


@kernel
def _log_densities(
    rows: Array, shares: Array, residuals: Array, ruled_out: Indices, scratch: Array, logs: Array
) -> float:
    """Fill `logs` (STATES, months) with the log density of y_t less each month's largest. Returns the sum of those."""
    count, months = len(shares), logs.shape[1]
    first_height = second_height = 1.0
    for j in range(count):
        first_height *= shares[j] / (2 * math.pi)
        second_height *= (1 - shares[j]) / (2 * math.pi)
    for regime in range(2):
        determinant = solve_contemporaneous(rows[regime], scratch, scratch[count])
        first, second = logs[2 * regime], logs[2 * regime + 1]
        first_log, second_log = (
            math.log(determinant * math.sqrt(first_height)),
            math.log(determinant * math.sqrt(second_height)),
        )
        for t in range(months):
            first[t], second[t] = first_log, second_log
        for j in range(count):
            share, errors = shares[j], residuals[regime * count + j]
            for t in range(months):
                half_square = errors[t] * errors[t] / 2
                first[t] -= share * half_square
                second[t] -= (1 - share) * half_square
    for index in range(len(ruled_out)):
        regime, month = ruled_out[index, 0], ruled_out[index, 1]
        logs[2 * regime, month] = logs[2 * regime + 1, month] = -math.inf
    total, first, second, third, fourth = 0.0, logs[0], logs[1], logs[2], logs[3]
    for t in range(months):
        largest = max(max(first[t], second[t]), max(third[t], fourth[t]))
        first[t] -= largest
        second[t] -= largest
        third[t] -= largest
        fourth[t] -= largest
        total += largest
    return total


@batch_kernel
def _filter_draws(problem: Problem, draws: Parameters, temperatures: Array, filtered: Array, leave: Array) -> Array:
    """Log likelihoods as (temperatures, draws), with the densities of y_t raised to each power, all above zero.

    `filtered`, at the last of them, and `leave` have a row for each draw, or one row that all overwrite.
    """
    (total, _, count, length), months = draws.rows.shape, problem.data.shape[1]
    logs, densities = np.empty((STATES, months)), np.empty((STATES, months))
    residuals, scratch = np.empty((2 * count, months)), np.zeros((count + 1, count))
    values = np.empty((len(temperatures), total))
    # Ruling months out keeps one of two namings of the regimes, which the prior holds equally likely.
    conditioning = math.log(2) if len(problem.ruled_out) else 0.0
    for draw in range(total):
        slot, rows = draw % len(filtered), draws.rows[draw]
        for regime in range(2):
            probability = leave[slot, regime]
            odds_against(draws.logits[draw, regime], problem.drivers, probability)
            for t in range(months):
                probability[t] /= 1 + probability[t]
        np.dot(rows.reshape(2 * count, length), problem.data, residuals)
        peaks = _log_densities(rows, draws.shares[draw], residuals, problem.ruled_out, scratch, logs)
        for index in range(len(temperatures)):
            power = temperatures[index]
            for state in range(STATES):
                source, target = logs[state], densities[state]
                for t in range(months):
                    target[t] = exponential(power * source[t]) if power * source[t] > LEAST_LOG else 0.0
            value = power * peaks + forward(densities, leave[slot], draws.switch[draw], filtered[slot]) + conditioning
            values[index, draw] = -math.inf if math.isnan(value) else value
    return values


def log_likelihood(problem: Problem, draws: Parameters, temperature: float = 1.0) -> Array:
    months = problem.data.shape[1]
    filtered, leave = np.empty((1, months, STATES)), np.empty((1, 2, months))
    return _filter_draws(problem, draws, np.array([temperature], float), filtered, leave)[0]


class Filter:
    """What the data say of the states in each of `count` draws. One instance serves every sweep of a sampler."""

    def __init__(self, problem: Problem, count: int) -> None:
        self._problem, months = problem, problem.data.shape[1]
        self._filtered, self._leave = np.empty((count, months, STATES)), np.empty((count, 2, months))

    def run(self, draws: Parameters, *temperatures: float) -> Array:
        """Log likelihoods as (temperatures, draws). The other methods then speak of the last temperature."""
        self._switch = draws.switch.copy()
        return _filter_draws(self._problem, draws, np.array(temperatures, float), self._filtered, self._leave)

    def probabilities(self) -> tuple[Array, Array]:
        """Filtered and smoothed, as (draws, months, STATES)."""
        filtered, smoothed = self._filtered.copy(), np.empty_like(self._filtered)
        _smooth_draws(filtered, self._leave, self._switch, smoothed)
        return filtered, smoothed

    def paths(self, random: np.random.Generator) -> Indices:
        """One history of the states for each draw."""
        paths = np.empty(self._filtered.shape[:2], dtype=np.int8)
        _draw_paths(self._filtered, self._leave, self._switch, random.random((len(paths), paths.shape[1])), paths)
        return paths


@batch_kernel
def _smooth_draws(filtered: Array, leave: Array, switch: Array, smoothed: Array) -> None:
    for draw in range(len(filtered)):
        smooth(filtered[draw], leave[draw], switch[draw], smoothed[draw])


@batch_kernel
def _draw_paths(filtered: Array, leave: Array, switch: Array, uniforms: Array, paths: Indices) -> None:
    for draw in range(len(filtered)):
        draw_path(filtered[draw], leave[draw], switch[draw], uniforms[draw], paths[draw])
