"""Independent parts of a view, such as a sweep's points, for any worker to compute. See `Context.distribute`."""

import threading
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any, TypeVar

from ..cache.store import Arrays, Store, pack, unpack
from ..data.dataset import Dataset
from ..models.spec.settings import Settings
from ..solvers.runtime.parallel import in_parallel
from ..solvers.types import Progress

Function = TypeVar("Function", bound=Callable[[Any, Any], Arrays])

TASKS: dict[str, Callable[[Any, Any], Arrays]] = {}  # a worker calls nothing else, whatever a message names
_PAUSE = 0.01  # seconds between looks at what other workers have finished


def task(function: Function) -> Function:
    """Marks a module's function of a context and one argument, made of numbers, text, tuples and dictionaries."""
    TASKS[task_name(function)] = function
    return function


def task_name(function: Callable[..., object]) -> str:
    return f"{function.__module__}.{function.__qualname__}"


@dataclass(frozen=True)
class Part:
    """One call of a task, with all that another host needs to rebuild its context."""

    key: str
    task: str
    argument: Any
    model: str
    settings: Settings
    baseline: Settings
    dataset: Dataset


def gather(
    store: Store,
    parts: Sequence[Part],
    compute: Callable[[Part, Progress], Arrays],
    at_once: int,
    report: Callable[[int, float], None],
    finished: Callable[[int, Arrays], None],
) -> list[Arrays]:
    """Each part's arrays. This process computes, in order, whichever no other has begun, so it never waits on a queue.

    `report` is told how many have finished, and the share of the work that is done.
    """
    found: dict[int, Arrays] = {}
    done, lock, failed = [0.0] * len(parts), threading.Lock(), threading.Event()

    def progress(index: int, stage: str = "", share: float = 0) -> None:
        done[index] = max(done[index], share)
        report(len(found), sum(done) / len(done))

    def attempt(index: int) -> bool:
        if index in found:
            return False
        progress(index)
        stored = store.try_once(parts[index].key, lambda: pack(compute(parts[index], partial(progress, index))))
        with lock:
            if stored is not None and index not in found:
                found[index], done[index] = unpack(stored), 1
                finished(index, found[index])
        return stored is not None

    def work(thread: int) -> None:
        try:
            while len(found) < len(parts) and not failed.is_set():
                if not any(map(attempt, range(len(parts)))):
                    if thread > 0:  # one is enough to wait
                        return
                    time.sleep(_PAUSE)
        except BaseException:
            failed.set()
            raise

    in_parallel(work, range(min(at_once, len(parts))))
    return [found[index] for index in range(len(parts))]
