"""What a row of the benchmark reports, and how it is timed."""

import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

from runrisk.models.spec.economy import Economy
from runrisk.models.spec.structural import StructuralModel
from runrisk.solvers.runtime.parallel import limit_threads
from runrisk.solvers.types import quiet

PEERS = Path(__file__).resolve().parents[1] / ".peers"  # made by `make peers`
RELEASED = PEERS / "released"  # holds the first release's package


@dataclass(frozen=True, kw_only=True)
class Row:
    """Two measurements of one job. Give `faster` for a peer that we must beat, or `within` for one we may trail."""

    work: str
    beside: str
    ours: float
    theirs: float
    unit: str = "CPU s"
    faster: float = 0
    within: float = 0
    sound: bool = True  # the condition on which the comparison rests, such as equal accuracy, held
    note: str = ""

    def cells(self) -> list[str]:
        ratio = self.theirs / self.ours if self.faster else self.ours / self.theirs
        met = self.sound and (ratio >= self.faster if self.faster else ratio <= self.within)
        target = f"at least {self.faster:g}×" if self.faster else f"at most {self.within:g}×"
        measured = (f"{float(format(each, '.3g')):,g} {self.unit}" for each in (self.ours, self.theirs))
        return [self.work, self.beside, *measured, f"{ratio:.3g}×", target, "met" if met else "**missed**"]


def best_of(
    repeats: int, jobs: Sequence[Callable[[], object]], clock: Callable[[], float] = time.process_time
) -> list[float]:
    """The least seconds for each job. They take turns, so that a busy spell on the machine falls on all alike."""
    best = [float("inf")] * len(jobs)
    for _ in range(repeats):
        for index, job in enumerate(jobs):
            start = clock()
            job()
            best[index] = min(best[index], clock() - start)
    return best


def on_threads(count: int, job: Callable[[], object]) -> object:
    with limit_threads(lambda: count):
        return job()


def solved(model: StructuralModel) -> Economy:
    """At its defaults. This also loads or compiles the kernels, so that no row times that."""
    return model.economy(model.defaults, model.solve(model.defaults, quiet))
