"""Answers requests in the background, for a web server that must not wait."""

import atexit
import threading
import time
from collections.abc import Sequence
from dataclasses import replace

from ..._home import configured
from ...cache.jobs.runner import Runner, Status
from ...data.sources.paths import Paths
from ..catalogue import MODELS, find_view
from . import compute
from .request import Request
from .workers import start_runner, work_of

PATIENCE = 0.3  # seconds to wait for a job before reporting its progress instead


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
                self._jobs = start_runner()
                atexit.register(self._jobs.close)
            return self._jobs

    def ask(self, requests: Sequence[Request], waiter: str | None = None) -> list[Status]:
        """How each request stands. A named `waiter` gives up whatever it asked for before. May raise QueueFull."""
        jobs, keys = self.start(), [request.key for request in requests]
        if waiter is not None:
            jobs.cancel(waiter, keep=frozenset(keys))
        stored = [compute.store().get(key) for key in keys]
        for key, request, value in zip(keys, requests, stored, strict=True):
            if value is None:
                jobs.submit(key, work_of(request), waiter or "", _is_slow(request))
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
            new = {key: work_of(request) for key, request in quick.items() if compute.store().get(key) is None}
            self.start().anticipate(new)


def _with_preview(key: str, status: Status) -> Status:
    return status if status.finished else replace(status, preview=compute.store().get(compute.preview_key(key)))
