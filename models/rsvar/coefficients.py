"""Gibbs steps for the coefficients and the shocks' scales, given a path of the regimes.

`moments` holds, for each state, the prior's D'D plus the sum of u u' over the state's months, and `months` their
number. The temperature multiplies that sum and that number. Matrices are padded as `aligned_rows` pads them.
"""

import math
from typing import NamedTuple

import numpy as np

from ...solvers.estimation.elimination import cholesky, solve_transposed, solve_upper
from ...solvers.estimation.von_mises import draw_angle
from ...solvers.filtering.hamilton import STATES
from ...solvers.runtime.kernels import kernel, lean_kernel
from ...solvers.simd.weighted_sums import aligned_rows, weigh_rows
from ...solvers.types import Array, Flags, Indices
from .likelihood import solve_contemporaneous
from .problem import Parameters, Problem

METROPOLIS_STEPS = 3


class Work(NamedTuple):
    """What `draw_coefficients` needs beside the draws."""

    free: Flags
    prior: Array  # flattened
    totals: Array  # running sums of u u', flattened, from zero. A spell's sum is then one subtraction.
    moments: Array
    months: Array
    factors: Array  # for each equation, of the precision of its b
    flat_moments: Array  # the same memory, for loops that vectorise better when long
    flat_factors: Array
    schur: Array  # for each equation, S: the precision of its row of A0 with A+ integrated out
    wide: Array  # two rows as wide as `factors`
    root: Array  # as large as one S
    narrow: Array  # four rows as wide as that


def prepare(problem: Problem, prior: Array) -> Work:
    def blank(*shape: int) -> Array:
        return aligned_rows(np.zeros((math.prod(shape[:-1]), shape[-1]))).reshape(*shape[:-1], -1)

    length, count = len(problem.data), problem.free.shape[1]
    rows = np.vstack([np.zeros(length), problem.data.T])
    products = (rows[:, :, None] * aligned_rows(rows)[:, None]).reshape(len(rows), -1)
    moments, factors = blank(STATES, length, length), blank(count, length, length)
    return Work(
        free=problem.free,
        prior=aligned_rows(prior).ravel(),
        totals=aligned_rows(np.cumsum(products, axis=0)),
        moments=moments,
        months=np.zeros(STATES),
        factors=factors,
        flat_moments=moments.reshape(STATES, -1),
        flat_factors=factors.reshape(count, -1),
        schur=np.zeros((count, count, count)),
        wide=blank(2, length),
        root=blank(count, count),
        narrow=blank(4, count),
    )


@lean_kernel
def draw_coefficients(
    draws: Parameters, paths: Indices, temperature: float, work: Work, random: np.random.Generator
) -> None:
    """Draw A0 with A+ integrated out, then A+, then the scales, in place."""
    total, _, count, length = draws.rows.shape
    past, free, moments, months = length - count, work.free, work.moments, work.months
    for draw in range(total):
        shares = draws.shares[draw]
        _sum_by_state(work.prior, work.totals, paths[draw], temperature, work.flat_moments, months)
        for regime in range(2):
            rows = draws.rows[draw, regime]
            first, second = work.flat_moments[2 * regime], work.flat_moments[2 * regime + 1]
            for j in range(count):
                precision, share = work.flat_factors[j], shares[j]
                for k in range(len(precision)):
                    precision[k] = share * first[k] + (1 - share) * second[k]
                cholesky(work.factors[j], length, past, work.wide)
                _restrict(work.factors[j], free[regime, j], work.schur[j])
                _draw_row(rows, j, free[regime, j], months[2 * regime] + months[2 * regime + 1], work, random)
            for i in range(count):
                for j in range(i):
                    if _alike(free[regime, i], free[regime, j]):
                        _rotate(rows[i, past:], rows[j, past:], work.schur[i], work.schur[j], random)
            for j in range(count):  # A+ is normal, given A0
                for k in range(past):
                    rows[j, k] = random.standard_normal()
                solve_upper(work.factors[j], rows[j], past)
        for j in range(count):
            shares[j] = _draw_scale(draws.rows[draw], j, shares[j], free, moments, months, work.wide[0], random)


@kernel
def _sum_by_state(
    prior: Array, totals: Array, path: Indices, temperature: float, moments: Array, months: Array
) -> None:
    for state in range(STATES):
        months[state] = 0.0
        for k in range(len(prior)):
            moments[state, k] = prior[k]
    start = 0
    for end in range(1, len(path) + 1):
        if end == len(path) or path[end] != path[start]:
            target, upper, lower = moments[path[start]], totals[end], totals[start]
            for k in range(len(target)):
                target[k] += temperature * (upper[k] - lower[k])
            months[path[start]] += temperature * (end - start)
            start = end


@kernel
def _restrict(factor: Array, free: Flags, schur: Array) -> None:
    """Copy out the trailing block. An entry held at zero gets a row of the identity, and so stays apart."""
    past = len(factor) - len(free)
    for i in range(len(free)):
        for k in range(len(free)):
            schur[i, k] = factor[past + i, past + k] if free[i] and free[k] else 1.0 if i == k else 0.0


@kernel
def _draw_row(rows: Array, j: int, free: Flags, months: float, work: Work, random: np.random.Generator) -> None:
    """Row j of A0, whose density is |det A0|^months × exp(−a'Sa / 2), after Waggoner and Zha (2003)."""
    count, length = rows.shape
    direction, drawn = work.narrow[2, :count], work.narrow[3, :count]
    for i in range(count):
        direction[i] = 1.0 if i == j else 0.0
    solve_contemporaneous(rows, work.root, direction)  # the determinant is proportional to a'direction
    for i in range(count):
        direction[i], drawn[i] = (direction[i], random.standard_normal()) if free[i] else (0.0, 0.0)
        for k in range(count):
            work.root[i, k] = work.schur[j, i, k]
    cholesky(work.root, count, count, work.narrow)
    solve_transposed(work.root, direction)

    square = along = 0.0
    for i in range(count):
        square += direction[i] * direction[i]
        along += direction[i] * drawn[i]
    wanted = math.copysign(math.sqrt(2 * random.standard_gamma((months + 1) / 2) * square), random.random() - 0.5)
    for i in range(count):
        drawn[i] += (wanted - along) / square * direction[i]
    solve_upper(work.root, drawn, count)
    for i in range(count):
        rows[j, length - count + i] = drawn[i]


@kernel
def _alike(first: Flags, second: Flags) -> bool:
    i = 0
    while i < len(first) and first[i] == second[i]:
        i += 1
    return i == len(first)


@kernel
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


@kernel
def _draw_scale(
    rows: Array,
    j: int,
    share: float,
    free: Flags,
    moments: Array,
    months: Array,
    product: Array,
    random: np.random.Generator,
) -> float:
    """Draw and return w with equation j's scale integrated out, then that scale. Apart, each would pin the other."""
    _, count, length = rows.shape
    first, second = months[0] + months[2], months[1] + months[3]
    shape, in_first, in_second = (first + second) / 2 + length - count, 0.0, 0.0
    for state in range(STATES):
        row, square = rows[state >> 1, j], 0.0
        weigh_rows(moments[state], 0, row, product)
        for k in range(length):
            square += row[k] * product[k]
        in_first, in_second = (in_first, in_second + square) if state & 1 else (in_first + square, in_second)
    for i in range(count):
        shape += 0.5 * free[0, j, i] + 0.5 * free[1, j, i]

    step, level = 2.4 * math.sqrt(2 / (first + 2) + 2 / (second + 2)), -math.inf
    for attempt in range(METROPOLIS_STEPS + 1):  # on the log odds; the first only measures the density where w stands
        odds = share / (1 - share) * (math.exp(step * random.standard_normal()) if attempt else 1.0)
        tried = odds / (1 + odds)
        density = (first / 2 + 1) * math.log(tried) + (second / 2 + 1) * math.log(1 - tried)
        density -= shape * math.log(tried * in_first + (1 - tried) * in_second)
        if density - level > math.log(random.random()):
            share, level = tried, density
    scale = math.sqrt(2 * random.standard_gamma(shape) / (share * in_first + (1 - share) * in_second))
    for regime in range(2):
        for k in range(length):
            rows[regime, j, k] *= scale
    return share
