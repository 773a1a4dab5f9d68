"""The simulation and the filter on two threads beside one, by the wall clock. It needs two idle cores."""

import time
from functools import partial

import numpy as np
from timing import Row, best_of, on_threads
from workloads import WORKLOADS


def measure() -> list[Row]:
    rows = []
    for work, job in WORKLOADS.items():
        jobs = [partial(on_threads, count, job) for count in (2, 1)]
        same = np.array_equal(*(each() for each in jobs))
        two, one = best_of(7, jobs, time.perf_counter)
        note = "The numbers are identical." if same else "The numbers differ."
        rows.append(
            Row(
                work=f"{work}, two threads",
                beside="One thread",
                ours=two,
                theirs=one,
                unit="s",
                faster=1.6,
                sound=same,
                note=note,
            )
        )
    return rows
