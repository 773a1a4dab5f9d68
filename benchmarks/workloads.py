"""The simulation and the filter that several rows time."""

from functools import cache

import numpy as np
from timing import solved

from runrisk.analysis.service.request import validate
from runrisk.analysis.simulation.ergodic import QUARTERS
from runrisk.analysis.simulation.paths import ByVariable, long_run
from runrisk.analysis.simulation.statistics import Tally
from runrisk.analysis.views.history import observations
from runrisk.analysis.views.history.filtering import run_filter
from runrisk.models.rottner import ROTTNER
from runrisk.models.spec.economy import Economy
from runrisk.solvers.types import Array, quiet

PARTICLES = 10_000


@cache
def economy() -> Economy:
    return solved(ROTTNER)


@cache
def history() -> tuple[observations.Observations, str]:
    """120 quarters, and what they are: 1985 to 2014 if RUNRISK_DATA holds leverage, and otherwise simulated."""
    request = validate("rottner", "history", {"sample_start": "1985Q1", "sample_end": "2014Q4"})
    if "leverage" in request.dataset.series:
        return observations.from_data(
            ROTTNER.measurement, request.dataset, request.settings
        ), "US growth and leverage, 1985 to 2014"
    return observations.simulated(ROTTNER, economy(), request.settings), "a simulated history with a run"


def simulate(scale: int = 1) -> Array:
    """The long-run statistics."""
    tally = Tally(ROTTNER.statistics)
    for block in long_run(ROTTNER, economy(), scale * int(QUARTERS.default), 0, quiet):
        tally.add(ByVariable(ROTTNER, block.states))
    return np.array([tally.estimate(each, 0)[0] for each in ROTTNER.statistics])


def filter_history(scale: int = 1, seed: int = 0) -> Array:
    """The log-likelihood, and then each quarter's weight on a run."""
    filtered = run_filter(ROTTNER, economy(), history()[0], scale * PARTICLES, seed, quiet)
    return np.append(filtered.log_likelihood, filtered.run_weight)


WORKLOADS = {"Simulate `rottner`": simulate, "Filter `rottner`": filter_history}
