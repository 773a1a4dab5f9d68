"""Answers requests in the background, for a web server that must not wait."""

import atexit
import threading
import time
from collections.abc import Sequence
from dataclasses import replace

from cachetools import LRUCache

from ..._home import configured
from ...cache.jobs.runner import QUEUED, SILENCE, Runner, Status
from ...data.sources.paths import Paths
from ..catalogue import MODELS, find_view
from . import compute
from .request import Request
from .workers import start_runner, work_of

PATIENCE = 0.3  # seconds to wait for a job before reporting its progress instead
REMEMBERED_BYTES = 24 * 2**20  # of anticipated outcomes, which a page asks about several times a second


def _is_slow(request: Request) -> bool:
    return find_view(MODELS[request.model], request.view).slow


class Service:
    def __init__(self, data: Paths = ()) -> None:
        self.data = data
        self._jobs: Runner | None = None
        self._lock = threading.Lock()
        self._prefetch = configured("RUNRISK_PREFETCH", 1, least=0)
        self._outcomes = LRUCache[str, Status](REMEMBERED_BYTES, lambda status: len(status.value or b"") + 1000)
        self._asked = LRUCache[tuple[str, str], tuple[float, float]](4096)  # when last, and the silence allowed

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
                jobs.submit(key, work_of(request), waiter or "", _is_slow(request), self._silence(waiter or "", key))
        deadline = time.monotonic() + PATIENCE
        return [
            _with_preview(key, jobs.status(key, max(deadline - time.monotonic(), 0)))
            if value is None
            else Status(value=value)
            for key, value in zip(keys, stored, strict=True)
        ]

    def _silence(self, waiter: str, key: str) -> float:
        """Whoever comes back after a long pause is allowed twice as long, or a script that seldom asks would see its
        job dropped every time."""
        now = time.monotonic()
        with self._lock:
            last, allowed = self._asked.get((waiter, key), (now, SILENCE))
            allowed = max(allowed, 2 * (now - last))
            self._asked[waiter, key] = now, allowed
        return allowed

    def anticipate(self, requests: Sequence[Request], waiter: str) -> list[Status]:
        """How each request stands, at once. Idle cores compute the unfinished ones, the first first.

        The list replaces `waiter`'s last, and stands for a few seconds. What has failed is not tried again here.
        """
        keys, store = [request.key for request in requests], compute.store()
        with self._lock:
            known = {key: status for key in keys if (status := self._outcomes.get(key))}
        unread = store.present([key for key in keys if key not in known or known[key].value is None])
        news = {key: Status(value=value) for key in unread if (value := store.get(key)) is not None}
        if self._prefetch:
            guesses = {each.key: work_of(each) for each in requests if each.key not in known and each.key not in news}
            news |= self.start().anticipate(guesses, waiter)
        with self._lock:
            self._outcomes.update({key: each for key, each in news.items() if len(each.value or b"") < 2**20})
        return [news.get(key) or known.get(key) or Status(QUEUED) for key in keys]


def _with_preview(key: str, status: Status) -> Status:
    return status if status.finished else replace(status, preview=compute.store().get(compute.preview_key(key)))
