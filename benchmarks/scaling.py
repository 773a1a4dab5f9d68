"""Ten times the quarters or particles beside the usual number: time, and the peak of the memory that they add."""

import re
import secrets
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path

from timing import Row, best_of, on_threads
from workloads import WORKLOADS

from runrisk.analysis.catalogue import STRUCTURAL
from runrisk.analysis.service import compute
from runrisk.analysis.service.request import validate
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


def view_at(model: str, view: str, scale: int) -> None:
    """Past the slider's end if need be, and with nothing stored."""
    request = validate(model, view, {})
    settings = {**request.settings, "quarters": scale * request.settings["quarters"], "seed": secrets.randbits(32)}
    compute.answer(replace(request, settings=settings))


def memory_row(view: str) -> Row:
    """Of the model whose ratio is the worst."""
    peaks = {}
    for model in STRUCTURAL:
        view_at(model, view, 1)
        peaks[model] = [peak_megabytes(partial(view_at, model, view, scale)) for scale in (10, 1)]
    large, usual = max(peaks.values(), key=lambda pair: pair[0] / pair[1])
    note = ", ".join(f"`{model}` {pair[0]:.0f} MB against {pair[1]:.0f}" for model, pair in peaks.items())
    work = f"Memory of `{view}`, ten times the quarters"
    return Row(work=work, beside="The usual size", ours=large, theirs=usual, unit="MB", within=3, note=f"{note}.")


def measure() -> list[Row]:
    rows = [memory_row("moments"), memory_row("events")]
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
