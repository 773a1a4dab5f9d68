"""CPU time of each model's cold solve and long simulation, beside a yardstick measured in the same run.

The yardstick is scipy's tensor-product spline, of the shape that Rottner's policies have, evaluated at 500,000
points: one policy read once a quarter, with no equilibrium to find.
"""

import platform
import time
from collections import deque
from collections.abc import Callable
from functools import partial

import numpy as np
from scipy.interpolate import NdBSpline
from threadpoolctl import threadpool_limits

from runrisk.analysis.catalogue import MODELS
from runrisk.analysis.engine import warm_up
from runrisk.analysis.simulation import long_run
from runrisk.models.interface import Economy, StructuralModel
from runrisk.solvers.kernels import quiet

QUARTERS, REPEATS = 500_000, 7


def yardstick() -> Callable[[], object]:
    random, degrees, sizes = np.random.default_rng(0), (3, 2, 2, 3), (11, 3, 3, 14)
    knots = tuple(np.arange(-k, size + 1) / (size - k) for k, size in zip(degrees, sizes, strict=True))
    return partial(NdBSpline(knots, random.random(sizes), degrees), random.random((QUARTERS, 4)))


def simulate(model: StructuralModel, economy: Economy) -> None:
    deque(long_run(model, economy, QUARTERS, 0, quiet), maxlen=0)


def main() -> None:
    work = {"scipy yardstick": yardstick()}
    for name, model in MODELS.items():
        warm_up(quiet, name)
        economy = model.economy(model.defaults, model.solve(model.defaults, quiet))
        work[f"{name}: cold solve"] = partial(model.solve, model.defaults, quiet)
        work[f"{name}: {QUARTERS:,} quarters"] = partial(simulate, model, economy)

    seconds: dict[str, list[float]] = {name: [] for name in work}
    for _ in range(REPEATS):  # in turn, so that a busy spell on the machine falls on all alike
        for name, job in work.items():
            start = time.process_time()
            job()
            seconds[name].append(time.process_time() - start)

    print(f"{platform.platform()}, Python {platform.python_version()}, one thread, {REPEATS} repeats\n")
    print(f"{'':30}{'best CPU s':>12}{'median CPU s':>14}{'median / yardstick':>20}")
    for name, times in seconds.items():
        ratio = np.median(times) / np.median(seconds["scipy yardstick"])
        print(f"{name:30}{min(times):12.3f}{np.median(times):14.3f}{ratio:20.2f}")


if __name__ == "__main__":
    with threadpool_limits(1):
        main()
