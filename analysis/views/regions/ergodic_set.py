"""What the maps of safe and fragile states share: the ergodic set, and the typical path into a crisis."""

from collections.abc import Mapping

import numpy as np
import scipy

from ....models.spec.settings import Setting
from ....models.spec.structural import StructuralModel
from ....solvers.types import Array
from ...result import ResultBuilder
from ...simulation.ergodic import simulation_settings

QUARTERS = 100_000
RUN_UP = 12  # quarters of the path into a crisis
FEWEST_PATHS = 10


def map_simulation_settings(model: StructuralModel) -> tuple[Setting, ...]:
    return tuple(each for each in simulation_settings(model) if each.name != "quarters")


def ergodic_set(x: Array, y: Array, x_axis: Array, y_axis: Array) -> Array:
    """For each cell, the percent of quarters spent in cells that are visited at least as often."""

    def edges(centres: Array) -> Array:  # with an open cell at each end, for whatever falls off the map
        half = (centres[-1] - centres[0]) / (len(centres) - 1) / 2
        return np.concatenate(
            [[-np.inf], np.linspace(centres[0] - half, centres[-1] + half, len(centres) + 1), [np.inf]]
        )

    counts = np.histogram2d(x.ravel(), y.ravel(), [edges(x_axis), edges(y_axis)])[0][1:-1, 1:-1]
    order = np.argsort(-scipy.ndimage.gaussian_filter(counts, 2.5), axis=None, kind="stable")
    share = np.empty(counts.size)
    share[order] = 100 * np.cumsum(counts.ravel()[order]) / x.size
    return share


def tabulate_path(draft: ResultBuilder, crises: Array, places: Mapping[str, Array], units: Mapping[str, str]) -> None:
    """The median place on the map in each quarter up to a crisis, over those with no other in the run-up."""
    quarters, chains = np.nonzero(crises[RUN_UP:] > 0)
    window = quarters + np.arange(RUN_UP + 1)[:, None], chains
    first = ~crises[window][:-1].any(axis=0)
    draft.meta["paths"] = int(first.sum())
    if first.sum() >= FEWEST_PATHS:
        draft.column("path", "quarter", np.arange(-RUN_UP, 1), "quarters from the crisis")
        for name, unit in units.items():
            draft.column("path", name, np.median(places[name][window][:, first], axis=1), unit)
