"""Ten times the quarters or particles beside the usual number: time, and the peak of the memory that they add."""

import re
from collections.abc import Callable
from functools import partial
from pathlib import Path

from timing import Row, best_of, on_threads
from workloads import WORKLOADS

from runrisk.cache.jobs.processes import release_memory


def _megabytes(field: str) -> float:
    return int(re.findall(rf"{field}:\s*(\d+)", Path("/proc/self/status").read_text())[0]) / 1000


def peak_megabytes(job: Callable[[], object]) -> float:
    """Resident, on Linux. A count of allocations would include room that is set aside and never touched."""
    release_memory()
    Path("/proc/self/clear_refs").write_text("5")  # which resets the peak
    before = _megabytes("VmRSS")
    job()
    return _megabytes("VmHWM") - before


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
