"""Answers requests in the background, for a web server that must not wait."""

import atexit
import os
import threading
import time
from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from .._errors import BadInput, NoSolution
from ..cache.jobs import Jobs, Status
from ..data.dataset import Paths
from . import engine
from .request import Request

PATIENCE = 0.3  # seconds to wait for a job before reporting its progress instead


class Service:
    def __init__(self, data: Paths = ()) -> None:
        self.data = data
        self._jobs: Jobs | None = None
        self._lock = threading.Lock()

    def start(self) -> Jobs:
        """Start the workers if they are not running. Not done on creation, which may come before a server forks."""
        with self._lock:
            if self._jobs is None:
                workers = min(max(os.cpu_count() or 2, 2), 4)
                self._jobs = Jobs(engine.warm_up, expected=(BadInput, NoSolution), workers=workers)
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
                jobs.submit(key, partial(engine.answer, request), waiter or "")
        deadline = time.monotonic() + PATIENCE
        return [
            _with_preview(key, jobs.status(key, max(deadline - time.monotonic(), 0)))
            if value is None
            else Status(value=value)
            for key, value in zip(keys, stored, strict=True)
        ]


def _with_preview(key: str, status: Status) -> Status:
    running = status.value is None and status.error is None
    return replace(status, preview=engine.store().get(engine.preview_key(key))) if running else status
