"""Answers requests in the background, for a web server that must not wait."""

import atexit
import contextlib
import threading
import time
from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from .._errors import BadInput, NoSolution
from .._home import TEMPLATE, configured
from ..cache.jobs import Jobs
from ..cache.processes import Child, jobs_running, start_template
from ..cache.runner import Runner, Status
from ..data.dataset import Paths
from ..solvers.kernels import Progress
from ..solvers.parallel import cores, limit_threads
from . import compiling, engine
from .catalogue import MODELS, STRUCTURAL, find_view
from .request import Request

PATIENCE = 0.3  # seconds to wait for a job before reporting its progress instead
EXPECTED = BadInput, NoSolution


def perform(request: Request, progress: Progress) -> bytes:
    """A job, in its worker: on every core if it runs alone, and otherwise on its share."""
    with limit_threads(lambda: max(cores() // jobs_running(), 1)):
        compiling.ensure_compiled(request.model, progress)
        return engine.answer(request, progress)


def worker_count() -> int:
    """More than there are cores, so that a slider finds one free while slow jobs run."""
    return configured("RUNRISK_WORKERS", min(max(cores() + 2, 4), 10), least=2)


def compile_in_background() -> None:
    def attend() -> None:
        with contextlib.suppress(OSError, EOFError):  # jobs then compile what they need
            Child(None, compiling.compile_all).wait()

    if not all(map(compiling.is_compiled, STRUCTURAL)):
        threading.Thread(target=attend, daemon=True).start()


def _is_slow(request: Request) -> bool:
    return find_view(MODELS[request.model], request.view).slow


class Service:
    def __init__(self, data: Paths = ()) -> None:
        self.data = data
        self._jobs: Runner | None = None
        self._lock = threading.Lock()
        self._prefetch = configured("RUNRISK_PREFETCH", 1, least=0)

    def start(self) -> Runner:
        """Start the workers if they are not running. Not done on creation, which may come before a server forks."""
        with self._lock:
            if self._jobs is None:
                capacity, time_limit = configured("RUNRISK_QUEUE", 64, least=2), configured("RUNRISK_TIME_LIMIT", 300)
                engine.store()  # a damaged one is replaced before any worker opens it
                start_template(TEMPLATE)
                compile_in_background()
                self._jobs = Jobs(expected=EXPECTED, workers=worker_count(), capacity=capacity, time_limit=time_limit)
                atexit.register(self._jobs.close)
            return self._jobs

    def ask(self, requests: Sequence[Request], waiter: str | None = None) -> list[Status]:
        """How each request stands. A named `waiter` gives up whatever it asked for before. May raise QueueFull."""
        jobs, keys = self.start(), [request.key for request in requests]
        if waiter is not None:
            jobs.cancel(waiter, keep=frozenset(keys))
        stored = [engine.store().get(key) for key in keys]
        for key, request, value in zip(keys, requests, stored, strict=True):
            if value is None:
                jobs.submit(key, partial(perform, request), waiter or "", _is_slow(request))
        deadline = time.monotonic() + PATIENCE
        return [
            _with_preview(key, jobs.status(key, max(deadline - time.monotonic(), 0)))
            if value is None
            else Status(value=value)
            for key, value in zip(keys, stored, strict=True)
        ]

    def anticipate(self, requests: Sequence[Request]) -> None:
        """Compute these, the likeliest first, while no worker is needed. Returns at once, and skips slow views."""
        if self._prefetch:
            quick = {request.key: request for request in requests if not _is_slow(request)}
            new = {key: partial(perform, request) for key, request in quick.items() if engine.store().get(key) is None}
            self.start().anticipate(new)


def _with_preview(key: str, status: Status) -> Status:
    return status if status.finished else replace(status, preview=engine.store().get(engine.preview_key(key)))
