"""Finds the shock that brings a given outcome."""

from collections.abc import Callable

import numpy as np

from ...models.spec.economy import Economy
from ...models.spec.structural import StructuralModel
from ...solvers.types import Array
from .paths import equal_shocks


def after_shocks(
    model: StructuralModel,
    economy: Economy,
    state: Array,
    shock: int,
    sizes: Array,
    quarters: int = 1,
    sunspot: bool = False,
) -> Array:
    """The state after `quarters` equal innovations, for each of `sizes`. A sunspot, if any, is in the last."""
    return equal_shocks(model, economy, state, shock, sizes, quarters, sunspot)[-1]


def _falls_below_one(ratio: Callable[[Array], Array], adverse: int, limit: float) -> float:
    """The size nearest zero, within ±`limit`, beyond which `ratio` is below one. NaN if there is none."""
    direction = 1 if ratio(np.zeros(1))[0] >= 1 else -1
    sizes = direction * adverse * np.linspace(0, limit, 49)
    for _ in range(3):  # each pass narrows the bracket 48-fold
        crossed = np.flatnonzero((ratio(sizes) < 1) == (direction > 0))
        if len(crossed) == 0:
            return np.nan
        sizes = np.linspace(sizes[max(crossed[0] - 1, 0)], sizes[crossed[0]], 49)
    return first_crossing(sizes[::direction], ratio(sizes[::direction]))


def threshold(
    model: StructuralModel, economy: Economy, state: Array, shock: int, limit: float, quarters: int = 1
) -> float:
    """The size of the equal innovations after which a crisis is just possible."""

    def distance(sizes: Array) -> Array:
        return after_shocks(model, economy, state, shock, sizes, quarters)[:, model.column["distance"]]

    return _falls_below_one(distance, model.shocks[shock].adverse, limit)


def match(model: StructuralModel, economy: Economy, name: str, targets: Array, limit: float) -> tuple[Array, Array]:
    """Innovations to the first shock that take a variable along `targets`, and the states that they lead to.

    Targets are log deviations from the risky steady state, and the variable must fall on bad news. A quarter with no
    target gets no shock; one that is out of reach gets the largest allowed.
    """
    column, adverse = model.column[name], model.shocks[0].adverse
    sizes, states = [], [economy.risky_steady_state]
    for wanted in economy.risky_steady_state[column] * np.exp(targets):

        def ratio(tried: Array, wanted: float = wanted) -> Array:
            return after_shocks(model, economy, states[-1], 0, tried)[:, column] / wanted

        size = 0.0 if np.isnan(wanted) else _falls_below_one(ratio, adverse, limit)
        sizes.append(adverse * limit * np.sign(ratio(np.zeros(1))[0] - 1) if np.isnan(size) else size)
        states.append(after_shocks(model, economy, states[-1], 0, np.array(sizes[-1:]))[0])
    return np.array(sizes), np.array(states[1:])


def first_crossing(positions: Array, distances: Array) -> float:
    """The first position at which the distance to a run falls below one, or NaN if it never does."""
    below = np.flatnonzero(distances < 1)
    if len(below) == 0:
        return np.nan
    pair = [below[0], max(below[0] - 1, 0)]
    return float(np.interp(1, distances[pair], positions[pair]))
