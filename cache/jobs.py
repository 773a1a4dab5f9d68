"""Jobs in warm worker processes, behind `submit`, `status` and `cancel`.

A job is named by a key, and equal keys share one job. It runs while anyone is waiting for it. Cancelling raises
from the job's next progress report, which keeps the worker and its compiled code; only a time-out kills one.
"""

import contextlib
import ctypes
import logging
import multiprocessing
import os
import signal
import threading
import time
from collections.abc import Callable
from concurrent.futures import Future
from dataclasses import dataclass, field
from functools import partial
from typing import Any

from pebble import ProcessExpired, ProcessPool

Report = Callable[[str, float], None]
Work = Callable[[Report], bytes]  # must pickle: a module's function, or a partial of one

KEEP_FINISHED = 64  # answers held for those still to ask, since the disk may have refused them

log = logging.getLogger(__name__)


class QueueFull(RuntimeError):
    """Too many different jobs are waiting."""


class JobFailed(RuntimeError):
    """A job was lost or broke, for a reason that may not recur."""


class _Cancelled(Exception):
    pass


@dataclass(frozen=True)
class Status:
    """Finished if it has a value or an error."""

    stage: str = ""
    done: float = 0.0
    value: bytes | None = None
    error: Exception | None = None
    preview: bytes | None = None  # what is ready of the value


class _Slot(ctypes.Structure):
    """A job's line to its worker, in shared memory. It has no lock that a killed worker could leave held."""

    _fields_ = (("stage", ctypes.c_char * 160), ("done", ctypes.c_double), ("cancelled", ctypes.c_bool))

    def report(self, stage: str, done: float) -> None:
        if self.cancelled:
            raise _Cancelled
        self.stage, self.done = stage.encode()[:159], done


_slots: Any = None  # in a worker: one slot per job, then one for warming up


def _start_worker(slots: Any, warm_up: Callable[[Report], None]) -> None:
    global _slots
    _slots = slots
    signal.signal(signal.SIGTERM, signal.SIG_DFL)  # a Python handler would wait for a kernel to return
    threading.Thread(target=_leave_with_parent, daemon=True).start()
    try:
        warm_up(slots[-1].report)
    except Exception:
        log.exception("A worker could not warm up.")
    slots[-1].report("", 0)


def _leave_with_parent() -> None:
    parent = multiprocessing.parent_process()
    if parent is not None:
        parent.join()
        os._exit(1)


def _run(slot: int, work: Work) -> bytes:
    _slots[slot].report("Starting", 0)
    return work(_slots[slot].report)


@dataclass
class _Job:
    slot: int
    waiting: set[str] = field(default_factory=set)
    outcome: Status | None = None
    finished: threading.Event = field(default_factory=threading.Event)


class Jobs:
    def __init__(
        self,
        warm_up: Callable[[Report], None],
        *,
        expected: tuple[type[Exception], ...],
        workers: int,
        capacity: int = 32,
        time_limit: float = 300,
    ) -> None:
        """Errors of the `expected` kinds are a job's answer. Any other is logged and reported as `JobFailed`."""
        context: Any = multiprocessing.get_context("spawn")  # a fork would inherit locks held by other threads
        self._slots = context.RawArray(_Slot, capacity + 1)
        self._slots[-1].report("Starting the solver", 0)
        self._free = list(range(capacity))
        self._jobs: dict[str, _Job] = {}
        self._lock = threading.RLock()
        self._expected, self._time_limit = expected, time_limit
        self._pool = ProcessPool(workers, initializer=_start_worker, initargs=[self._slots, warm_up], context=context)
        _ = self._pool.active  # starts the workers now, not at the first job

    def submit(self, key: str, work: Work, waiter: str) -> None:
        """Start the job, or join it if it exists."""
        with self._lock:
            if key not in self._jobs:
                if not self._free:
                    raise QueueFull("The server has too many jobs waiting. Try again in a few seconds.")
                job = self._jobs[key] = _Job(self._free.pop())
                self._slots[job.slot] = _Slot()
                future = self._pool.schedule(_run, args=[job.slot, work], timeout=self._time_limit)
                future.add_done_callback(partial(self._finish, key, job, time.monotonic()))
            self._jobs[key].waiting.add(waiter)

    def status(self, key: str, wait: float = 0) -> Status:
        """How the job stands, after waiting up to `wait` seconds for it to finish."""
        job = self._jobs.get(key)
        if job is None:  # just cancelled; whoever still wants it will submit it again
            return Status("Waiting for a free solver")
        job.finished.wait(wait)
        with self._lock:
            if job.outcome is None:
                slot = self._slots[job.slot] if self._slots[job.slot].stage else self._slots[-1]
                return Status(slot.stage.decode(errors="ignore") or "Waiting for a free solver", slot.done)
            if isinstance(job.outcome.error, JobFailed) and self._jobs.get(key) is job:
                del self._jobs[key]  # so that asking again tries again
            return job.outcome

    def cancel(self, waiter: str, keep: frozenset[str] = frozenset()) -> None:
        """Withdraw `waiter` from all jobs but those in `keep`, and stop any that nobody else is waiting for."""
        with self._lock:
            for key, job in list(self._jobs.items()):
                if key not in keep and waiter in job.waiting:
                    job.waiting.remove(waiter)
                    if not job.waiting and job.outcome is None:
                        self._slots[job.slot].cancelled = True
                        del self._jobs[key]

    def close(self) -> None:
        self._pool.stop()
        with contextlib.suppress(TimeoutError):
            self._pool.join(timeout=10)

    def _finish(self, key: str, job: _Job, submitted: float, future: Future[bytes]) -> None:
        outcome, word = self._outcome(future)
        log.info("Job %s %s after %.2f s", key, word, time.monotonic() - submitted)
        with self._lock:
            job.outcome = outcome
            self._free.append(job.slot)
            finished = [name for name, other in self._jobs.items() if other.outcome is not None]
            for name in finished[:-KEEP_FINISHED]:
                del self._jobs[name]
        job.finished.set()

    def _outcome(self, future: Future[bytes]) -> tuple[Status, str]:
        try:
            return Status(value=future.result()), "done"
        except _Cancelled:
            return Status("Waiting for a free solver"), "cancelled"
        except self._expected as error:
            return Status(error=error), "refused"
        except TimeoutError:
            message = f"The job was stopped after {self._time_limit:g} seconds. Ask for fewer quarters or particles."
        except ProcessExpired:
            message = "The solver process stopped unexpectedly. A new one has started, so try again."
        except Exception:
            log.exception("A job failed.")
            message = "The computation failed unexpectedly. The server's log has the details."
        return Status(error=JobFailed(message)), "failed"
