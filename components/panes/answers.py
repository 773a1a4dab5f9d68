"""Asks the service for results and their baselines, on behalf of a page that keeps asking until they are ready."""

import zlib
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from ...analysis.catalogue import MODELS
from ...analysis.result import Result
from ...analysis.service.background import Service
from ...analysis.service.request import Request
from ...cache.jobs.runner import QueueFull, Status
from ..figures.parts.comparison import Comparison


@dataclass(frozen=True)
class Answer:
    """A request's result and its baseline's, still as JSON. Equal answers are drawn alike."""

    request: Request = field(compare=False)
    pinned: tuple[tuple[str, Any], ...]
    scenario: bytes
    baseline: bytes | None = None
    baseline_failure: str = ""

    @classmethod
    def to(cls, request: Request, scenario: bytes, baseline: Status | None = None) -> "Answer":
        pinned = tuple(request.pinned.items())
        return cls(request, pinned, scenario, *((baseline.value, str(baseline.error or "")) if baseline else ()))

    def comparison(self) -> Comparison[Any]:
        scenario = Result.from_json(self.scenario)
        if self.baseline_failure:
            scenario.warnings.append(f"There is no baseline to compare with. {self.baseline_failure}")
        baseline = Result.from_json(self.baseline) if self.baseline else None
        return Comparison(
            MODELS[self.request.model], scenario, baseline, self.request.pinned, bool(self.baseline_failure)
        )

    @property
    def version(self) -> int:
        return zlib.crc32(self.scenario)


class Pending(Exception):
    def __init__(self, stage: str, done: float = 0, pause: float = 0, preview: Answer | None = None) -> None:
        self.reply, self.preview = {"stage": stage, "done": done, "pause": pause}, preview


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
    for status in statuses[: len(requests)]:
        if status.error is not None:
            raise Failed(str(status.error))
    for index, status in enumerate(statuses):
        if not status.finished:
            preview = Answer.to(requests[0], status.preview) if status.preview and index == 0 else None
            raise Pending(status.stage + " for the baseline" * (index >= len(requests)), status.done, preview=preview)
    of_baselines = iter(statuses[len(requests) :])
    return [
        Answer.to(request, status.value or b"", next(of_baselines) if baseline else None)
        for request, baseline, status in zip(requests, baselines, statuses, strict=False)
    ]
