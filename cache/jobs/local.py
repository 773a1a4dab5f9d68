"""The job runner for one machine: a queue in this process, and warm worker processes."""

import logging
import threading
import time
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from multiprocessing.connection import Connection
from queue import SimpleQueue
from typing import Any

from .processes import Child, Outbox, Slot, new_slots
from .runner import (
    GUESSES,
    QUEUED,
    Expected,
    JobFailed,
    Status,
    Work,
    attempt,
    check_room,
    failure,
    log_job,
    out_of_time,
    slow_share,
)

KEEP_FINISHED = 64  # answers held for those still to ask, since the disk may have refused them

log = logging.getLogger(__name__)


@dataclass(eq=False)
class _Job:
    key: str
    work: Work
    slow: bool = False
    guess: bool = True  # until someone asks for it
    waiting: set[str] = field(default_factory=set)
    since: float = field(default_factory=time.monotonic)
    worker: int | None = None
    outcome: Status | None = None
    finished: threading.Event = field(default_factory=threading.Event)


def _work(pipe: Connection, outbox: Outbox, slots: Any, index: int, expected: Expected) -> None:
    while True:
        outbox.put_nowait(attempt(pipe.recv(), slots[index].report, expected))


class Jobs:
    """A `Runner`. Each worker process has a thread here that hands it jobs and replaces it when it dies."""

    def __init__(self, *, expected: Expected, workers: int, capacity: int = 64, time_limit: float = 300) -> None:
        self._expected, self._capacity, self._time_limit = expected, capacity, time_limit
        self._slots = new_slots(workers)
        self._lock = threading.Lock()
        self._closed = False
        self._wanted: dict[str, _Job] = {}  # unfinished, in order of arrival
        self._guesses: dict[str, _Job] = {}  # the most urgent first
        self._finished: dict[str, _Job] = {}
        self._running: list[_Job | None] = [None] * workers
        self._children: list[Child | None] = [None] * workers
        self._inboxes: list[SimpleQueue[_Job | None]] = [SimpleQueue() for _ in range(workers)]
        for index in range(workers):
            threading.Thread(target=self._attend, args=[index], daemon=True).start()

    def submit(self, key: str, work: Work, waiter: str, slow: bool = False) -> None:
        with self._lock:
            if key in self._finished:
                return
            if key not in self._wanted:
                job = self._under_way(key)
                if job is None:
                    check_room(len(self._wanted), sum(job.slow for job in self._wanted.values()), slow, self._capacity)
                self._guesses.pop(key, None)
                self._wanted[key] = job or _Job(key, work, slow)
                self._wanted[key].guess = False
            self._wanted[key].waiting.add(waiter)
            self._schedule()

    def status(self, key: str, wait: float = 0) -> Status:
        with self._lock:
            job = self._wanted.get(key) or self._finished.get(key)
        if job is None:  # just cancelled; whoever still wants it will submit it again
            return Status(QUEUED)
        job.finished.wait(wait)
        with self._lock:
            if job.outcome is not None:
                if isinstance(job.outcome.error, JobFailed) and self._finished.get(key) is job:
                    del self._finished[key]  # so that asking again tries again
                return job.outcome
            if job.worker is None:
                return Status(QUEUED)
            slot = self._slots[job.worker]
            return Status(slot.stage.decode(errors="ignore") or "Starting the solver", slot.done)

    def cancel(self, waiter: str, keep: frozenset[str] = frozenset()) -> None:
        with self._lock:
            for key in self._wanted.keys() - keep:
                self._wanted[key].waiting.discard(waiter)
                if not self._wanted[key].waiting:
                    del self._wanted[key]
            self._schedule()

    def anticipate(self, guesses: Mapping[str, Work]) -> None:
        with self._lock:
            new = [key for key in guesses if key not in self._wanted and key not in self._finished]
            jobs = {key: self._under_way(key) or _Job(key, guesses[key]) for key in new} | self._guesses
            self._guesses = dict(list(jobs.items())[:GUESSES])
            self._schedule()

    def close(self) -> None:
        with self._lock:
            self._closed = True
        for inbox, child in zip(self._inboxes, self._children, strict=True):
            inbox.put(None)
            if child is not None:
                child.stop()

    def _under_way(self, key: str) -> _Job | None:
        return next((job for job in self._running if job and job.key == key), None)

    def _schedule(self) -> None:
        """Stops what should not be running and starts what should. Called, with the lock, after any change."""
        due = self._wanted or self._guesses
        for slot, job in zip(self._slots, self._running, strict=True):
            slot.cancelled = job is not None and job.key not in due
        for job in self._startable():
            job.worker = self._running.index(None)  # the first workers are the likeliest to have the model loaded
            self._running[job.worker], self._slots[job.worker] = job, Slot(busy=True)
            self._inboxes[job.worker].put(job)

    def _startable(self) -> Iterator[_Job]:
        workers = len(self._running)
        usable = workers if self._wanted else slow_share(workers)  # a real job must never wait for a guess to stop
        for job in (self._wanted or self._guesses).values():
            running = [each for each in self._running if each]
            if len(running) >= usable:
                return
            if job.worker is None and not (job.slow and sum(each.slow for each in running) >= slow_share(workers)):
                yield job

    def _attend(self, index: int) -> None:
        self._child(index)
        while job := self._inboxes[index].get():
            started = time.monotonic()
            outcome = self._run(index, job.work)
            if self._closed:
                return
            self._finish(index, job, outcome)
            log_job(job.key, outcome, job.guess, started - job.since, time.monotonic() - started)

    def _child(self, index: int) -> Child | None:
        child = self._children[index]
        if child is None or not child.is_alive():
            try:
                child = Child(self._slots, _work, self._slots, index, self._expected)
            except (OSError, EOFError) as error:
                child = None
                if not self._closed:
                    log.error("A solver process could not be started: %s", error)
            self._children[index] = child
        if child is not None and self._closed:
            child.stop()
        return child

    def _run(self, index: int, work: Work) -> Status:
        child = self._child(index)
        if child is None:
            return failure("No solver process could be started. The server's log has the details.")
        deadline, outcome = time.monotonic() + self._time_limit, None
        try:
            child.pipe.send(work)
            while outcome is None:
                outcome = child.receive(max(deadline - time.monotonic(), 0))
            return outcome
        except TimeoutError:
            outcome = out_of_time(self._time_limit)
        except (OSError, EOFError):
            outcome = failure("The solver process stopped unexpectedly. A new one has started, so try again.")
        except Exception:
            log.exception("A job could not be passed to its worker, or its answer back.")
            outcome = failure("The computation failed unexpectedly. The server's log has the details.")
        child.stop()
        self._children[index] = None
        return outcome

    def _finish(self, index: int, job: _Job, outcome: Status) -> None:
        with self._lock:
            self._running[index], self._slots[index], job.worker = None, Slot(), None
            if outcome.finished:  # a cancelled job that is wanted again has kept its place, and will start afresh
                job.outcome = outcome
                self._guesses.pop(job.key, None)
                if self._wanted.pop(job.key, None) or not isinstance(outcome.error, JobFailed):
                    self._finished[job.key] = job
                for key in list(self._finished)[:-KEEP_FINISHED]:
                    del self._finished[key]
                job.finished.set()
            self._schedule()
