"""Ten times the quarters or particles beside the usual number: time, and the peak of the memory that is allocated."""

import tracemalloc
from collections.abc import Callable
from functools import partial

from timing import Row, best_of, on_threads
from workloads import WORKLOADS


def peak_megabytes(job: Callable[[], object]) -> float:
    tracemalloc.start()
    try:
        job()
        return tracemalloc.get_traced_memory()[1] / 1e6
    finally:
        tracemalloc.stop()


def measure() -> list[Row]:
    rows = []
    for work, job in WORKLOADS.items():
        job()
        jobs, row = (
            [partial(on_threads, 1, partial(job, scale)) for scale in (10, 1)],
            partial(Row, beside="The usual size"),
        )
        (large, usual), (most, usual_most) = best_of(3, jobs), map(peak_megabytes, jobs)
        rows.append(row(work=f"{work}, ten times the size", ours=large, theirs=usual, within=11))
        rows.append(row(work="The same, peak memory", ours=most, theirs=usual_most, unit="MB", within=10))
    return rows
