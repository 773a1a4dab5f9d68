"""Least squares within the unit cube, for residuals that are dear, a little noisy, and sometimes cannot be had.

Gauss–Newton steps within a trust region, on a finite-difference Jacobian that Broyden's rule keeps up to date.
"""

import itertools
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
import scipy

from ..types import Array, Flags

Residuals = Callable[[Sequence[Array]], Array]  # a row for each point, with NaN where there are none

DIFFERENCE = 0.05  # wide, so that the slope stands out from the noise
REACH = 0.35  # the longest step in any coordinate
RIDGE = 0.02  # keeps a step from going far where that gains next to nothing
SMALL_SHARE, SMALL_GAIN = 0.02, 0.002  # a step is not worth trying if it would gain less than both, in squares
MOST_STEPS, MOST_JACOBIANS = 30, 4


class Fit(NamedTuple):
    point: Array
    residuals: Array
    jacobian: Array  # the last that was measured by differences
    free: Flags


def _differences(residuals: Residuals, point: Array, at_point: Array, free: Flags) -> Array:
    """Towards the middle of the cube or, failing that, away. A coordinate that can move neither way has no slope."""
    jacobian, lacking = np.zeros((len(at_point), len(point))), np.flatnonzero(free)
    for side in 1, -1:
        moved = np.clip(point + side * np.where(point > 0.5, -DIFFERENCE, DIFFERENCE), 0, 1)
        lacking = lacking[moved[lacking] != point[lacking]]
        if len(lacking):
            found = residuals([np.where(np.arange(len(point)) == k, moved, point) for k in lacking])
            slopes, usable = (found - at_point).T / (moved - point)[lacking], np.isfinite(found).all(axis=1)
            jacobian[:, lacking[usable]], lacking = slopes[:, usable], lacking[~usable]
    return jacobian


def _step(jacobian: Array, at_point: Array, point: Array, free: Flags, reach: float, ridge: float = RIDGE) -> Array:
    step, count = np.zeros(len(point)), int(free.sum())
    matrix, wanted = np.vstack([jacobian[:, free], ridge * np.eye(count)]), np.append(-at_point, np.zeros(count))
    bounds = np.maximum(-point, -reach)[free], np.minimum(1 - point, reach)[free]
    step[free] = scipy.optimize.lsq_linear(matrix, wanted, bounds, method="bvls").x
    return np.where(np.abs(step) < 1e-9, 0, step)


def _fewest(jacobian: Array, at_point: Array, point: Array) -> Flags:
    """As many coordinates as residuals: those that would remove them with the least movement, were all linear."""

    def cost(free: Flags) -> float:
        step = _step(jacobian, at_point, point, free, 1)
        return float(np.sum((at_point + jacobian @ step) ** 2) + RIDGE**2 * step @ step)

    subsets = itertools.combinations(range(len(point)), min(len(at_point), len(point)))
    return min((np.isin(np.arange(len(point)), subset) for subset in itertools.islice(subsets, 500)), key=cost)


def fit(residuals: Residuals, start: Array, tolerances: Array, *, sparing: bool = False) -> Fit:
    """The best point that was seen. `sparing` moves only one coordinate for each residual, if that will do."""
    point, (at_point,), everything = start, residuals([start]), np.ones(len(start), dtype=bool)
    measured = _differences(residuals, point, at_point, everything)
    free = chosen = _fewest(measured, at_point, point) if sparing else everything
    jacobian, jacobians, reach, failures, measured_at = measured.copy(), 1, REACH, 0, point
    for _ in range(MOST_STEPS):
        if (np.abs(at_point) <= tolerances).all():
            break
        step, cost = _step(jacobian, at_point, point, free, reach), at_point @ at_point
        if failures >= 3 or cost - np.sum((at_point + jacobian @ step) ** 2) < min(SMALL_SHARE * cost, SMALL_GAIN):
            near, moved = (np.abs(at_point) <= 2 * tolerances).all(), np.abs(point - measured_at).max() > DIFFERENCE / 2
            if near or jacobians == MOST_JACOBIANS or (free.all() and not moved):
                break
            free = everything
            measured = _differences(residuals, point, at_point, free) if moved else measured
            jacobian, jacobians, reach, failures, measured_at = measured.copy(), jacobians + 1, REACH / 2, 0, point
            continue
        (found,), length = residuals([point + step]), np.abs(step).max()
        if np.isfinite(found).all():  # a short step says more about the noise than about the slope
            jacobian += np.outer(found - at_point - jacobian @ step, step) / (step @ step + (DIFFERENCE / 5) ** 2)
        if found @ found < cost:
            point, at_point, failures, reach = point + step, found, 0, min(max(reach, 2 * length), REACH)
        else:
            failures, reach = failures + 1, length / 2
    return Fit(point, at_point, measured, chosen | (np.abs(point - start) > 0))


def own_effects(jacobian: Array) -> Array:
    """For each coordinate, the length of the part of its slope that the others cannot reproduce."""
    effects = []
    for k, column in enumerate(jacobian.T):
        others = np.delete(jacobian, k, axis=1)
        effects.append(np.linalg.norm(column - others @ np.linalg.lstsq(others, column, rcond=1e-6)[0]))
    return np.array(effects)
