"""What a worker does with a request, and how workers are started on this machine or for a team."""

import contextlib
import logging
import os
import threading
from collections.abc import Sequence
from functools import partial
from typing import TYPE_CHECKING

from ..._errors import BadInput, NoSolution
from ..._home import TEMPLATE, configured
from ..._redis import broker, client
from ...cache.jobs.local import Jobs
from ...cache.jobs.processes import Child, start_template, thread_share
from ...cache.jobs.runner import LOG_FORMAT, Runner, Work, share
from ...solvers.runtime.parallel import cores, limit_threads
from ...solvers.types import Progress
from ..catalogue import require_revision
from ..context import cache_key
from ..tasks import Part
from . import compiling, compute, serialisation
from .request import Request

if TYPE_CHECKING:  # Celery is optional, and slow to import
    from ...cache.jobs.board import Board

EXPECTED = BadInput, NoSolution


def work_of(request: Request, part: Part | None = None) -> Work:
    return partial(_perform, request, part)


def _perform(request: Request, part: Part | None, progress: Progress) -> bytes:
    """On every core if the job runs alone, and otherwise on its share."""
    require_revision(request.model, request.revision)
    with limit_threads(lambda: thread_share(cores())):
        compiling.ensure_compiled(part.model if part else request.model, progress)
        if part is None:
            return compute.answer(request, progress, _offer)
        compute.answer_part(request, part, progress)
        return b""


def _offer(request: Request, parts: Sequence[Part]) -> bool:
    return share({part.key: work_of(request, part) for part in parts})


def _encode(work: Work) -> bytes:
    assert isinstance(work, partial)
    return serialisation.encode(*work.args)


def _decode(message: bytes) -> Work:
    return work_of(*serialisation.decode(message))


def start_runner() -> Runner:
    _start_logging()
    capacity = configured("RUNRISK_QUEUE", 64, least=2)
    if broker():
        board = _board()
        from ...cache.jobs.broker import Broker

        return Broker(board, capacity)
    workers, time_limit = _count(), _time_limit()
    compute.store()  # a damaged one is replaced before any worker opens it
    _prepare_host()
    return Jobs(expected=EXPECTED, workers=workers, cores=cores(), capacity=capacity, time_limit=time_limit)


def serve_team(stop: threading.Event) -> None:
    """Take jobs from the broker until `stop` is set."""
    _start_logging()
    board, count = _board(), _count()
    from ...cache.jobs.consumer import run_workers

    _prepare_host()
    logging.getLogger(__name__).info("Taking jobs from %s, %d at a time.", compute.store().place, count)
    run_workers(board, count, cores(), stop)


def _count() -> int:
    """More than there are cores, so that a slider finds one free while slow jobs run."""
    return configured("RUNRISK_WORKERS", min(max(cores() + 2, 4), 10), least=2)


def _time_limit() -> int:
    return configured("RUNRISK_TIME_LIMIT", 300)


def _board() -> "Board":
    client(broker())  # which explains a missing package or a mistyped address
    from ...cache.jobs.board import Board

    return Board(broker(), cache_key("jobs")[:17], EXPECTED, _time_limit(), _encode, _decode)


def _start_logging() -> None:
    level = os.environ.get("RUNRISK_LOG") or "info"
    if level.lower() not in ("debug", "info", "warning"):
        raise BadInput(f"RUNRISK_LOG must be debug, info or warning, not {level!r}.")
    logging.basicConfig(format=LOG_FORMAT)  # unless the caller has a log already
    logging.getLogger("runrisk").setLevel(level.upper())


def _prepare_host() -> None:
    def compile_behind() -> None:
        # Even asking what is compiled traces each model's equations, which would hold up the server's start.
        with contextlib.suppress(OSError, EOFError):  # jobs then compile what they need
            Child(compiling.compile_all).wait()

    start_template(TEMPLATE)
    threading.Thread(target=compile_behind, daemon=True).start()
