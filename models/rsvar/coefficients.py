"""Gibbs steps for the coefficients and the shocks' scales, given a path of the regimes.

`moments` is the sum of u u' over the months in each state and `months` their number, both times the temperature.
"""

import math

import numpy as np

from ...solvers.elimination import cholesky, solve_lower, solve_transposed
from ...solvers.kernels import Array, Flags, batch_kernel, kernel
from ...solvers.von_mises import draw_angle
from .likelihood import solve_contemporaneous

METROPOLIS_STEPS = 3


@batch_kernel
def draw_rows(
    rows: Array, shares: Array, free: Flags, prior: Array, moments: Array, months: float, random: np.random.Generator
) -> None:
    """Draw one regime's A0 with A+ integrated out, and then A+. `moments` is for its two variance regimes."""
    count, length = rows.shape
    past = length - count
    factors, schur = np.empty((count, length, length)), np.empty((count, count, count))
    for j in range(count):
        factor, share = factors[j], shares[j]
        for i in range(length):
            for k in range(length):
                factor[i, k] = prior[i, k] + share * moments[0, i, k] + (1 - share) * moments[1, i, k]
        cholesky(factor, past)
        for i in range(count):
            for k in range(i + 1):  # an entry held at zero gets a row of the identity, and so stays apart
                value = factor[past + i, past + k] if free[j, i] and free[j, k] else 1.0 if i == k else 0.0
                schur[j, i, k] = schur[j, k, i] = value

    scratch = np.empty((count + 2, count))
    for j in range(count):
        _draw_contemporaneous(rows, j, free[j], schur[j], months, scratch, random)
    for i in range(count):
        for j in range(i):
            if _alike(free[i], free[j]):
                _rotate(rows[i, past:], rows[j, past:], schur[i], schur[j], random)
    for j in range(count):
        for k in range(past):
            rows[j, k] = random.standard_normal()
        solve_transposed(factors[j], rows[j], past)


@batch_kernel
def _draw_contemporaneous(
    rows: Array, j: int, free: Flags, schur: Array, months: float, scratch: Array, random: np.random.Generator
) -> None:
    """Row j of A0, whose density is |det A0|^months × exp(−a'Sa / 2), after Waggoner and Zha (2003)."""
    count, length = rows.shape
    root, direction, drawn = scratch[:count], scratch[count], scratch[count + 1]
    for i in range(count):
        direction[i] = 1.0 if i == j else 0.0
    solve_contemporaneous(rows, root, direction)  # the determinant is proportional to a'direction
    for i in range(count):
        direction[i], drawn[i] = (direction[i], random.standard_normal()) if free[i] else (0.0, 0.0)
        for k in range(count):
            root[i, k] = schur[i, k]
    cholesky(root, count)
    solve_lower(root, direction)

    square = along = 0.0
    for i in range(count):
        square += direction[i] ** 2
        along += direction[i] * drawn[i]
    wanted = math.copysign(math.sqrt(2 * random.standard_gamma((months + 1) / 2) * square), random.random() - 0.5)
    for i in range(count):
        drawn[i] += (wanted - along) / square * direction[i]
    solve_transposed(root, drawn, count)
    for i in range(count):
        rows[j, length - count + i] = drawn[i]


@kernel
def _alike(first: Flags, second: Flags) -> bool:
    differences = 0
    for i in range(len(first)):
        differences += first[i] != second[i]
    return differences == 0


@kernel
def _form(left: Array, matrix: Array, right: Array) -> float:
    total = 0.0
    for i in range(len(left)):
        for k in range(len(right)):
            total += left[i] * matrix[i, k] * right[k]
    return total


@batch_kernel
def _rotate(a: Array, b: Array, schur_a: Array, schur_b: Array, random: np.random.Generator) -> None:
    """Turn two rows of A0 together. Only heteroskedasticity pins the angle, so one row at a time moves it slowly."""
    on_cosine = on_sine = 0.0
    for i in range(len(a)):
        for k in range(len(a)):
            difference = schur_a[i, k] - schur_b[i, k]
            on_cosine += difference * (b[i] * b[k] - a[i] * a[k]) / 4
            on_sine -= difference * a[i] * b[k] / 2
    angle = draw_angle(on_cosine, on_sine, random) / 2
    cosine, sine = math.cos(angle), math.sin(angle)
    for i in range(len(a)):
        a[i], b[i] = a[i] * cosine + b[i] * sine, b[i] * cosine - a[i] * sine


@batch_kernel
def draw_shares(
    rows: Array, shares: Array, free: Flags, prior: Array, moments: Array, months: Array, random: np.random.Generator
) -> None:
    """Draw each w with its equation's scale integrated out, and then that scale. Apart, each would pin the other."""
    _, count, length = rows.shape
    first, second = months[0] + months[2], months[1] + months[3]
    step = 2.4 * math.sqrt(2 / (first + 2) + 2 / (second + 2))
    for j in range(count):
        shape, in_first, in_second = (first + second) / 2 + length - count, 0.0, 0.0
        for regime in range(2):
            row = rows[regime, j]
            penalty = _form(row, prior, row)
            in_first += penalty + _form(row, moments[2 * regime], row)
            in_second += penalty + _form(row, moments[2 * regime + 1], row)
            for i in range(count):
                shape += 0.5 if free[regime, j, i] else 0.0

        share, level = shares[j], -math.inf
        for attempt in range(METROPOLIS_STEPS + 1):  # the first only measures the density where w stands
            odds = share / (1 - share) * math.exp(step * random.standard_normal() if attempt else 0.0)
            tried = odds / (1 + odds)
            density = (first / 2 + 1) * math.log(tried) + (second / 2 + 1) * math.log(1 - tried)
            density -= shape * math.log(tried * in_first + (1 - tried) * in_second)
            if density - level > math.log(random.random()):
                share, level = tried, density
        shares[j] = share
        scale = math.sqrt(2 * random.standard_gamma(shape) / (share * in_first + (1 - share) * in_second))
        for regime in range(2):
            for k in range(length):
                rows[regime, j, k] *= scale
