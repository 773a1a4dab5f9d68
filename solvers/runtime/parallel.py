"""Independent pieces of work on threads. Kernels release the interpreter's lock, so these run side by side.

Results never depend on the number of threads: work whose rows affect each other is always cut into the same pieces.
"""

import contextlib
import math
import os
import threading
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from contextvars import ContextVar, copy_context
from functools import cache
from pathlib import Path
from typing import Generic, Self, TypeVar

Piece = TypeVar("Piece")
Value = TypeVar("Value")


def cores() -> int:
    """Those that this process may use, and no more than its container's quota pays for."""
    visible = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    return math.ceil(min(visible, cpu_quota()))


@cache
def cpu_quota(root: Path = Path("/")) -> float:
    """In cores: the tightest limit on this process's control group or on one above it. Infinite if there is none."""
    groups, limits = [Path()], [math.inf]
    with contextlib.suppress(OSError):
        for line in (root / "proc/self/cgroup").read_text().splitlines():
            _, controllers, name = line.split(":", 2)
            if not controllers or "cpu" in controllers.split(","):
                own = Path(name.lstrip("/"))
                groups += [own, *own.parents]
    mount = root / "sys/fs/cgroup"
    for group in groups:
        version_1 = [mount / "cpu" / group / name for name in ("cpu.cfs_quota_us", "cpu.cfs_period_us")]
        for files in [mount / group / "cpu.max"], version_1:
            with contextlib.suppress(OSError, ValueError):  # no limit is "max", or −1 in version 1
                quota, period = map(int, " ".join(file.read_text() for file in files).split())
                limits.append(quota / period if quota > 0 else math.inf)
    return min(limits)


_allowance: ContextVar[Callable[[], int]] = ContextVar("allowance", default=cores)


@contextlib.contextmanager
def limit_threads(allowance: Callable[[], int]) -> Iterator[None]:
    """`allowance` is asked anew for each parallel stretch, so a job can give way when others start."""
    token = _allowance.set(allowance)
    try:
        yield
    finally:
        _allowance.reset(token)


@cache
def _helpers(process: int) -> ThreadPoolExecutor:
    """Threads are made only when none is idle, and kept. A forked process inherits none, so it needs its own pool."""
    return ThreadPoolExecutor(max_workers=4 * cores(), thread_name_prefix="runrisk")


class BackgroundMap(Generic[Piece, Value]):
    """Work that spare threads start on at once, leaving this one free until it asks for the `results`.

    Use it in a `with` statement: on leaving, pieces not yet started are dropped and the others are waited for.
    """

    def __init__(self, work: Callable[[Piece], Value], pieces: Sequence[Piece], busy: bool = True) -> None:
        """`busy` says that the caller has something else to do first, so even a single piece is worth handing over."""
        allowed = _allowance.get()()
        threads = max(min(allowed, len(pieces) + busy), 1)
        self._work, self._waiting, self._lock = work, enumerate(pieces), threading.Lock()
        self._share = (lambda: allowed // threads) if threads > 1 else _allowance.get()
        self._values: dict[int, Value] = {}
        self._errors: dict[int, BaseException] = {}
        self._stopped = False
        self._helping = [_helpers(os.getpid()).submit(copy_context().run, self._drain) for _ in range(threads - 1)]

    def _drain(self) -> None:
        with limit_threads(self._share):
            while not self._stopped:
                with self._lock:
                    taken = next(self._waiting, None)
                if taken is None:
                    return
                try:
                    self._values[taken[0]] = self._work(taken[1])
                except BaseException as error:
                    self._errors[taken[0]], self._stopped = error, True

    def results(self) -> list[Value]:
        """Join in until all is done. If pieces fail, the earliest one's error is raised, as on one thread."""
        self._drain()
        self.__exit__()
        if self._errors:
            raise self._errors[min(self._errors)]
        return [self._values[index] for index in range(len(self._values))]

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._stopped = True
        wait([helper for helper in self._helping if not helper.cancel()])


def in_parallel(work: Callable[[Piece], Value], pieces: Sequence[Piece]) -> list[Value]:
    """`work` on each piece, in order. Within a piece, further parallel stretches share out what is left."""
    if len(pieces) == 1:
        return [work(pieces[0])]
    with BackgroundMap(work, pieces, busy=False) as begun:
        return begun.results()


def spans(count: int, size: int) -> list[range]:
    """Pieces of `size` that cover range(count)."""
    return [range(start, min(start + size, count)) for start in range(0, count, size)]


def by_rows(work: Callable[[slice], Value], count: int, least: int) -> list[Value]:
    """`work` on a share of range(count) for each thread, of at least `least`. Only for rows that are independent."""
    shares = max(min(_allowance.get()(), count // least), 1)
    return in_parallel(work, [slice(k * count // shares, (k + 1) * count // shares) for k in range(shares)])
