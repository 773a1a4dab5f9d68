"""Independent pieces of work on threads. Kernels release the interpreter's lock, so these run side by side.

Results never depend on the number of threads: callers cut their work into the same pieces however many there are.
"""

import contextlib
import os
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextvars import ContextVar, copy_context
from typing import TypeVar

Piece = TypeVar("Piece")
Value = TypeVar("Value")


def cores() -> int:
    """Those that this process may use."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


_allowance: ContextVar[Callable[[], int]] = ContextVar("allowance", default=cores)


@contextlib.contextmanager
def limit_threads(allowance: Callable[[], int]) -> Iterator[None]:
    """`allowance` is asked anew for each parallel stretch, so a job can give way when others start."""
    token = _allowance.set(allowance)
    try:
        yield
    finally:
        _allowance.reset(token)


def in_parallel(work: Callable[[Piece], Value], pieces: Sequence[Piece]) -> list[Value]:
    """`work` on each piece, in order. Within a piece, further parallel stretches share out what is left."""
    allowed = _allowance.get()()
    threads = min(allowed, len(pieces))
    if threads <= 1:
        return [work(piece) for piece in pieces]

    def with_its_share(piece: Piece) -> Value:
        with limit_threads(lambda: allowed // threads):
            return work(piece)

    pool = ThreadPoolExecutor(threads)
    try:
        futures = [pool.submit(copy_context().run, with_its_share, piece) for piece in pieces]
        return [future.result() for future in futures]
    finally:
        pool.shutdown(cancel_futures=True)
