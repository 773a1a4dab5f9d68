"""Asks the service for results and their baselines, on behalf of a page that keeps asking until they are ready."""

import zlib
from collections.abc import Sequence
from typing import Any, NamedTuple

from ..analysis.catalogue import MODELS
from ..analysis.request import Request
from ..analysis.result import Result
from ..analysis.service import Service
from ..cache.jobs import QueueFull
from .figures.chart import Comparison


class Answer(NamedTuple):
    """A request's result and its baseline's, still as JSON."""

    request: Request
    scenario: bytes
    baseline: bytes | None = None

    def comparison(self) -> Comparison[Any]:
        baseline = Result.from_json(self.baseline) if self.baseline else None
        return Comparison(MODELS[self.request.model], Result.from_json(self.scenario), baseline, self.request.pinned)

    @property
    def version(self) -> int:
        return zlib.crc32(self.scenario)


class Pending(Exception):
    def __init__(self, stage: str, done: float = 0, pause: float = 0, preview: Answer | None = None) -> None:
        self.reply, self.preview = {"pending": True, "stage": stage, "done": done, "pause": pause}, preview


class Failed(Exception):
    pass


def answers(service: Service, requests: Sequence[Request], waiter: str) -> list[Answer]:
    """One for each request, once all are ready. Until then raises Pending, with any preview of the first."""
    baselines = [request.baseline() for request in requests]
    asked = [*requests, *filter(None, baselines)]
    try:
        statuses = service.ask(asked, waiter)
    except QueueFull:
        raise Pending("Waiting for room in the server's queue", pause=1) from None
    for status in statuses:
        if status.error is not None:
            raise Failed(str(status.error))
    for index, status in enumerate(statuses):
        if status.value is None:
            preview = Answer(requests[0], status.preview) if status.preview and index == 0 else None
            raise Pending(status.stage + " for the baseline" * (index >= len(requests)), status.done, preview=preview)
    of_baselines = iter(statuses[len(requests) :])
    return [
        Answer(request, status.value or b"", next(of_baselines).value if baseline else None)
        for request, baseline, status in zip(requests, baselines, statuses, strict=False)
    ]
