"""The job runner for one machine: a queue in this process, and warm worker processes."""

import logging
import threading
import time
from collections.abc import Mapping
from dataclasses import dataclass, field
from multiprocessing.connection import Connection
from queue import SimpleQueue
from typing import Any

from .processes import Child, Outbox, Slot, new_slots, occupy
from .runner import (
    BROKEN,
    PRESENCE,
    QUEUED,
    SILENCE,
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
    spare_cores,
)

KEEP_FINISHED = 64  # answers held for those still to ask, since the disk may have refused them
ROUND = 0.25  # seconds between looks for waiters who have lapsed

log = logging.getLogger(__name__)


@dataclass(eq=False)
class _Job:
    key: str
    work: Work
    slow: bool = False
    guess: bool = True  # until someone asks for it
    waiting: dict[str, float] = field(default_factory=dict)  # when each waiter lapses
    listeners: int = 0  # calls of `status` that have yet to return
    since: float = field(default_factory=time.monotonic)
    worker: int | None = None
    outcome: Status | None = None
    finished: threading.Event = field(default_factory=threading.Event)


@dataclass
class _Guesses:
    work: dict[str, Work]  # the most urgent first
    until: float
    served: float = 0  # when one of them was last started


def _work(pipe: Connection, outbox: Outbox, slots: Any, index: int, expected: Expected) -> None:
    occupy(slots, index)
    while True:
        outbox.put_nowait(attempt(pipe.recv(), slots[index].report, expected))


class Jobs:
    """A `Runner`. Each worker process has a thread here that hands it jobs and replaces it when it dies."""

    def __init__(
        self, *, expected: Expected, workers: int, cores: int = 1, capacity: int = 64, time_limit: float = 300
    ) -> None:
        self._expected, self._cores, self._capacity, self._time_limit = expected, cores, capacity, time_limit
        self._slots = new_slots(workers)
        self._lock = threading.Lock()
        self._closed = False
        self._wanted: dict[str, _Job] = {}  # unfinished, in order of arrival
        self._guesses: dict[str, _Guesses] = {}  # by waiter
        self._finished: dict[str, _Job] = {}
        self._running: list[_Job | None] = [None] * workers
        self._children: list[Child | None] = [None] * workers
        self._inboxes: list[SimpleQueue[_Job | None]] = [SimpleQueue() for _ in range(workers)]
        for index in range(workers):
            threading.Thread(target=self._attend, args=[index], daemon=True).start()
        threading.Thread(target=self._drop_lapsed, daemon=True).start()

    def submit(self, key: str, work: Work, waiter: str, slow: bool = False, silence: float = SILENCE) -> None:
        with self._lock:
            if ended := self._finished.get(key):
                if not (ended.guess and ended.outcome and isinstance(ended.outcome.error, JobFailed)):
                    return
                del self._finished[key]
            if key not in self._wanted:
                job = self._under_way(key)
                if job is None:
                    check_room(len(self._wanted), sum(job.slow for job in self._wanted.values()), slow, self._capacity)
                self._wanted[key] = job or _Job(key, work)
            job = self._wanted[key]
            job.guess, job.slow = False, slow
            job.waiting[waiter] = max(job.waiting.get(waiter, 0), time.monotonic() + silence)
            self._schedule()

    def status(self, key: str, wait: float = 0) -> Status:
        with self._lock:
            job = self._wanted.get(key) or self._finished.get(key)
            if job is None:  # just cancelled; whoever still wants it will submit it again
                return Status(QUEUED)
            job.listeners += 1
        job.finished.wait(wait)
        with self._lock:
            job.listeners -= 1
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
                self._wanted[key].waiting.pop(waiter, None)
                if not self._wanted[key].waiting:
                    del self._wanted[key]
            self._schedule()

    def anticipate(self, guesses: Mapping[str, Work], waiter: str) -> dict[str, Status]:
        with self._lock:
            ended = {key: job.outcome for key, job in self._finished.items() if key in guesses and job.outcome}
            own = self._guesses.setdefault(waiter, _Guesses({}, 0))
            own.work = {key: work for key, work in guesses.items() if key not in ended}
            own.until = time.monotonic() + PRESENCE
            self._schedule()
            return ended

    def close(self) -> None:
        with self._lock:
            self._closed = True
        for inbox, child in zip(self._inboxes, self._children, strict=True):
            inbox.put(None)
            if child is not None:
                child.stop()

    def _under_way(self, key: str) -> _Job | None:
        return next((job for job in self._running if job and job.key == key), None)

    def _drop_lapsed(self) -> None:
        while not self._closed:
            time.sleep(ROUND)
            with self._lock:
                now = time.monotonic()
                self._guesses = {waiter: own for waiter, own in self._guesses.items() if own.until > now}
                for job in self._wanted.values():
                    if not job.listeners:
                        job.waiting = {waiter: until for waiter, until in job.waiting.items() if until > now}
                self._wanted = {key: job for key, job in self._wanted.items() if job.waiting}
                self._schedule()

    def _schedule(self) -> None:
        """Stops what should not be running and starts what should. Called, with the lock, after any change."""
        # A worker is kept free, so that a job need not wait for a guess to stop.
        room = min(spare_cores(self._cores, len(self._wanted)), len(self._running) - len(self._wanted) - 1)
        for slot, job in zip(self._slots, self._running, strict=True):
            if job is not None:
                slot.wanted = job.key in self._wanted
                guessed = not slot.wanted and any(job.key in own.work for own in self._guesses.values())
                slot.cancelled = not (slot.wanted or (guessed and room > 0))
                room -= guessed
        for job in self._wanted.values():
            slow_jobs = sum(each.slow for each in self._running if each)
            held_back = job.slow and slow_jobs >= slow_share(len(self._running))
            if job.worker is None and None in self._running and not held_back:
                self._start(job)
        while room > 0 and None in self._running and (guess := self._next_guess()):
            self._start(guess)
            room -= 1

    def _next_guess(self) -> _Job | None:
        """The most urgent one of the waiter who has gone longest without a turn."""
        for own in sorted(self._guesses.values(), key=lambda own: own.served):
            for key, work in own.work.items():
                if key not in self._wanted and not self._under_way(key):
                    own.served = time.perf_counter()
                    return _Job(key, work)
        return None

    def _start(self, job: _Job) -> None:
        job.worker = self._running.index(None)  # the first workers are the likeliest to have the model loaded
        self._running[job.worker], self._slots[job.worker] = job, Slot(busy=True, wanted=not job.guess)
        self._inboxes[job.worker].put(job)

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
            if child is not None and not self._closed:
                log.warning("An idle solver had stopped (%s).", child.ending())
            try:
                child = Child(_work, self._slots, index, self._expected)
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
            if not self._closed:
                log.warning("A solver stopped in the middle of a job (%s). Is memory short?", child.ending())
            outcome = failure("The solver process stopped unexpectedly. A new one has started, so try again.")
        except Exception:
            log.exception("A job could not be passed to its worker, or its answer back.")
            outcome = failure(BROKEN)
        child.stop()
        self._children[index] = None
        return outcome

    def _finish(self, index: int, job: _Job, outcome: Status) -> None:
        with self._lock:
            self._running[index], self._slots[index], job.worker = None, Slot(), None
            if outcome.finished:  # a cancelled job that is wanted again has kept its place, and will start afresh
                job.outcome = outcome
                for own in self._guesses.values():
                    own.work.pop(job.key, None)
                job.guess = self._wanted.pop(job.key, None) is None
                self._finished[job.key] = job
                for key in list(self._finished)[:-KEEP_FINISHED]:
                    del self._finished[key]
                job.finished.set()
            self._schedule()
