"""What the maps of safe and fragile states share: where a simulated economy spends its time."""

import numpy as np
from scipy.ndimage import gaussian_filter

from ....models.spec.settings import Setting
from ....models.spec.structural import StructuralModel
from ....solvers.types import Array
from ...simulation.ergodic import simulation_settings

QUARTERS = 100_000


def map_simulation_settings(model: StructuralModel) -> tuple[Setting, ...]:
    return tuple(each for each in simulation_settings(model) if each.name != "quarters")


def ergodic_set(x: Array, y: Array, x_axis: Array, y_axis: Array) -> Array:
    """For each cell, the percent of quarters spent in cells that are visited at least as often."""

    def edges(centres: Array) -> Array:  # with an open cell at each end, for whatever falls off the map
        half = (centres[-1] - centres[0]) / (len(centres) - 1) / 2
        return np.concatenate(
            [[-np.inf], np.linspace(centres[0] - half, centres[-1] + half, len(centres) + 1), [np.inf]]
        )

    counts = np.histogram2d(x, y, [edges(x_axis), edges(y_axis)])[0][1:-1, 1:-1]
    order = np.argsort(-gaussian_filter(counts, 2.5), axis=None, kind="stable")
    share = np.empty(counts.size)
    share[order] = 100 * np.cumsum(counts.ravel()[order]) / len(x)
    return share
