"""What a job runner offers, on one machine (`local.py`) or on many (`broker.py`).

A job is named by a key, and equal keys share one job. It runs while anyone is waiting for it, and a waiter who stops
asking lapses. Cancelling raises from the job's next progress report, which keeps the worker and its compiled code; only
a time-out kills one. A guess is a job that nobody has asked for yet, run on a core that would be idle.
"""

import contextlib
import logging
import time
from collections.abc import Callable, Iterator, Mapping
from contextvars import ContextVar
from dataclasses import dataclass
from typing import Protocol

from .processes import Cancelled, Report, release_memory

Work = Callable[[Report], bytes]  # must pickle: a module's function, or a partial of one
Expected = tuple[type[Exception], ...]  # errors that are a job's answer; any other is logged and becomes JobFailed

QUEUED = "Waiting for a free solver"
BROKEN = "The computation failed unexpectedly. The server's log has the details."
LOG_FORMAT = "[%(asctime)s] [%(levelname)s] %(message)s"
SILENCE = 30.0  # seconds after which a waiter who has not asked again lapses
PRESENCE = 3.0  # seconds for which a list of guesses stands
CORES_PER_JOB = 4  # left free of guesses for each job that someone waits for

log = logging.getLogger(__name__)


class QueueFull(RuntimeError):
    """Too many different jobs are waiting."""


class JobFailed(RuntimeError):
    """A job was lost or broke, for a reason that may not recur."""


@dataclass(frozen=True)
class Status:
    """Finished if it has a value or an error."""

    stage: str = ""
    done: float = 0.0
    value: bytes | None = None
    error: Exception | None = None
    preview: bytes | None = None  # what is ready of the value

    @property
    def finished(self) -> bool:
        return self.value is not None or self.error is not None


class Runner(Protocol):
    def submit(self, key: str, work: Work, waiter: str, slow: bool = False, silence: float = SILENCE) -> None:
        """Start the job, or join it if it exists, as its waiter for the next `silence` seconds. May raise QueueFull."""

    def status(self, key: str, wait: float = 0) -> Status:
        """How the job stands, as soon as it finishes or after `wait` seconds."""

    def cancel(self, waiter: str, keep: frozenset[str] = frozenset()) -> None:
        """Withdraw `waiter` from all jobs but those in `keep`, and stop any that nobody else is waiting for."""

    def anticipate(self, guesses: Mapping[str, Work], waiter: str) -> dict[str, Status]:
        """Replace `waiter`'s guesses, the most urgent first, and return the outcomes of any that have finished.

        Waiters take turns. `submit` makes a guess a job like any other.
        """

    def close(self) -> None: ...


_share: ContextVar[Callable[[Mapping[str, Work]], bool]] = ContextVar("share", default=lambda parts: False)


@contextlib.contextmanager
def sharing(offer: Callable[[Mapping[str, Work]], bool]) -> Iterator[None]:
    token = _share.set(offer)
    try:
        yield
    finally:
        _share.reset(token)


def share(parts: Mapping[str, Work]) -> bool:
    """In a job: offers parts of it to other workers, if there is a broker. The job must do any that they leave."""
    return bool(parts) and _share.get()(parts)


def slow_share(places: int) -> int:
    """How many workers, or places in the queue, slow jobs may take."""
    return max(places // 2, 1)


def spare_cores(cores: int, jobs: int) -> int:
    """How many guesses may run on a host beside this many jobs."""
    return max(cores - CORES_PER_JOB * jobs, 0)


def check_room(jobs: int, slow_jobs: int, slow: bool, capacity: int) -> None:
    if jobs >= capacity or (slow and slow_jobs >= slow_share(capacity)):
        raise QueueFull("The server has too many jobs waiting. Try again in a few seconds.")


def attempt(work: Work, report: Report, expected: Expected) -> Status:
    """In a worker. The status is unfinished if the job was cancelled."""
    started = time.monotonic()
    try:
        report("Starting", 0)
        return Status(value=work(report))
    except Cancelled:
        return Status(QUEUED)
    except expected as error:
        return Status(error=error)
    except Exception:
        log.exception("A job failed.")
        return failure(BROKEN)
    finally:
        if time.monotonic() > started + 2:  # after a short job it is not worth the time to fetch it again
            release_memory()


def failure(message: str) -> Status:
    return Status(error=JobFailed(message))


def out_of_time(seconds: float) -> Status:
    return failure(f"The job was stopped after {seconds:g} seconds. Ask for fewer quarters, particles or points.")


def log_job(key: str, outcome: Status, guess: bool, queued: float, ran: float) -> None:
    if outcome.error is not None:
        word = "failed" if isinstance(outcome.error, JobFailed) else "refused"
    else:
        word = "cancelled" if not outcome.finished else "anticipated" if guess else "done"
    level = logging.DEBUG if guess and not outcome.finished else logging.INFO  # a guess may yield many times
    log.log(level, "Job %s %s: queued %.2f s, ran %.2f s", key, word, queued, ran)
