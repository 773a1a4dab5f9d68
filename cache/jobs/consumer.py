"""One host's Celery workers.

Celery keeps the solver processes, replaces one that dies, queues its job again and enforces the time limit. What it
has no means for is here: one run for equal jobs, and stopping a job without killing its process.
"""

import contextlib
import logging
import sys
import threading
import time
import uuid
from collections.abc import Iterator, Mapping
from multiprocessing.connection import Connection
from typing import Any

from celery import signals
from celery.utils.log import current_process_index
from kombu.exceptions import OperationalError
from redis.exceptions import RedisError

from ..._errors import Unavailable
from ..._redis import reaching
from ..shared_store import LEASE, try_lease
from .board import GUESS, PART, QUICK, SLOW, TASK, Board
from .processes import Child, Outbox, Slot, new_slots, occupy
from .runner import LOG_FORMAT, JobFailed, Status, Work, attempt, failure, log_job, sharing, slow_share, spare_cores

TRIES = 3  # Celery would queue for ever a job that kills its solvers
GLANCE = 0.025  # seconds between a running job's exchanges with Redis

log = logging.getLogger(__name__)


def run_workers(board: Board, count: int, cores: int, stop: threading.Event) -> None:
    """Until `stop` is set. Jobs that are under way then are taken up by other hosts.

    There are two pools of solvers, so that slow jobs cannot take them all.
    """
    slots, slow = new_slots(count), slow_share(count)
    pools = {
        range(slow): [SLOW, QUICK, PART] + [GUESS] * (count - slow < cores),
        range(slow, count): [QUICK, GUESS],
    }
    children = [Child(_consume, slots, own, queues, board, cores) for own, queues in pools.items()]
    identity = uuid.uuid4().hex
    try:
        while not stop.is_set():
            if ended := next((child for child in children if not child.is_alive()), None):
                raise Unavailable(f"A pool of solvers has stopped ({ended.ending()}), so this worker stops too.")
            with contextlib.suppress(Unavailable), reaching(board.address) as redis:
                # Tells the servers that there is a worker, and how many cores there are to keep busy.
                now, names = time.time(), [f"{identity}/{core}" for core in range(cores)]
                beat = redis.pipeline().zadd(board.name("cores"), dict.fromkeys(names, now))
                beat.zremrangebyscore(board.name("cores"), 0, now - LEASE).expire(board.name("cores"), LEASE).execute()
            stop.wait(LEASE / 5)
    finally:
        for child in children:
            child.stop()


def _consume(
    pipe: Connection, outbox: Outbox, slots: Any, own: range, queues: list[str], board: Board, cores: int
) -> None:
    logging.basicConfig(format=LOG_FORMAT, force=True)  # the pool's processes cannot share the pipe to our parent
    logging.getLogger().handlers[0].addFilter(_is_news)
    signals.setup_logging.connect(lambda **_: None, weak=False)  # or Celery would set up its own

    def index() -> int:
        return own[current_process_index(base=0) or 0]

    @signals.worker_process_init.connect(weak=False)
    def begin(**_: object) -> None:
        slots[index()] = Slot()  # its last holder may have died busy

    @board.celery.task(name=TASK, shared=False)
    def job(key: str, work: bytes, queue: str, sponsor: str, ticket: str, sent: float) -> None:
        occupy(slots, index())
        with contextlib.suppress(Unavailable), reaching(board.address) as redis:
            _Job(board, redis, slots, index(), cores, key, queue, sponsor).take(work, ticket, sent)

    board.celery.set_current()
    board.celery.WorkController(
        pool_cls="solo" if sys.platform == "win32" else "prefork",  # Celery has no pool of processes for Windows
        concurrency=1 if sys.platform == "win32" else len(own),
        queues=[board.name(queue) for queue in queues],
        without_gossip=True,
        without_mingle=True,
        without_heartbeat=True,
    ).start()


def _is_news(record: logging.LogRecord) -> bool:
    """Celery would report a lost connection at length, from each process. The parent says it once."""
    celerys = record.name.startswith(("celery", "kombu"))
    return not (celerys and isinstance(sys.exception(), RedisError | OperationalError))


class _Job:
    def __init__(
        self, board: Board, redis: Any, slots: Any, index: int, cores: int, key: str, queue: str, sponsor: str
    ) -> None:
        self._board, self._redis, self._slots, self._slot, self._cores = board, redis, slots, slots[index], cores
        self._key, self._queue, self._sponsor = key, queue, sponsor
        self._parts = board.name("parts", key)

    def take(self, work: bytes, ticket: str, sent: float) -> None:
        """A message that comes back has the same ticket, and so takes over the lease of the solver that died."""
        board, key, started = self._board, self._key, time.monotonic()
        waited = max(time.time() - sent, 0)
        with try_lease(board.address, board.name("lease", key), ticket) as mine:
            self._redis.delete(board.name(self._queue, key))  # from now on, a poll that finds no lease sends again
            if not mine or not self._is_due() or board.status(key).finished:
                return
            tries = board.name("tries", key)
            deaths = self._redis.pipeline().incr(tries).expire(tries, board.lifetime).execute()[0] - 1
            if deaths:
                log.warning("A solver stopped in the middle of job %s (%d of %d tries).", key, deaths, TRIES)
            if deaths >= TRIES:
                outcome = failure(f"The job's solver process stopped unexpectedly, {TRIES} times.")
            else:
                with self._watched(), sharing(self._share):
                    outcome = attempt(lambda report: board.decode(work)(report), self._slot.report, board.expected)
            self._finish(outcome)
        if self._queue == PART:
            log.debug("Part %s: queued %.2f s, ran %.2f s", key, waited, time.monotonic() - started)
        else:
            log_job(key, outcome, self._queue == GUESS and not self._slot.wanted, waited, time.monotonic() - started)

    def _is_due(self) -> bool:
        """Whether someone waits for the job or for the one that it is part of, or else a core is free to guess."""
        name, asking = self._board.name, self._redis.pipeline()
        asking.zcount(name("waiters", self._key), time.time(), "inf").zscore(self._sponsor, self._key)
        waiters, rank, queued = asking.exists(*map(name, (SLOW, QUICK, PART))).execute()
        self._slot.wanted = bool(waiters) or (self._queue == PART and rank is not None)
        jobs = sum(slot.busy and slot.wanted for slot in self._slots)
        return self._slot.wanted or (rank is not None and not queued and spare_cores(self._cores, jobs) > 0)

    @contextlib.contextmanager
    def _watched(self) -> Iterator[None]:
        """Meanwhile a thread passes on the job's progress, and cancels it when it is no longer due."""
        slot, ended = self._slot, threading.Event()

        def watch() -> None:
            told = None
            while not ended.wait(GLANCE):
                with contextlib.suppress(Unavailable), reaching(self._board.address) as redis:
                    slot.cancelled = not self._is_due()
                    if self._queue != PART:
                        redis.expire(self._parts, LEASE)
                        if (now := (slot.stage, slot.done, int(time.monotonic()))) != told:
                            self._board.record(self._key, Status(slot.stage.decode(errors="ignore"), slot.done))
                            told = now

        slot.cancelled, slot.busy = False, True
        slot.report("Starting", 0)
        watcher = threading.Thread(target=watch, daemon=True)
        watcher.start()
        try:
            yield
        finally:
            ended.set()
            watcher.join()
            slot.busy = False

    def _share(self, parts: Mapping[str, Work]) -> bool:
        if not self._slot.wanted or self._queue == PART:
            return False
        with contextlib.suppress(Unavailable), reaching(self._board.address) as redis:
            redis.pipeline().zadd(self._parts, dict.fromkeys(parts, 0)).expire(self._parts, LEASE).execute()
            for key, work in parts.items():
                self._board.send(redis, key, work, PART, self._parts)
        return True

    def _finish(self, outcome: Status) -> None:
        board, key = self._board, self._key
        ending = self._redis.pipeline().delete(board.name("tries", key), self._parts)
        if not outcome.finished:
            board.forget(key)
        elif self._queue != PART:  # whose value is in the store, and whose error its job will meet for itself
            guess_broke = isinstance(outcome.error, JobFailed) and not self._slot.wanted
            if guess_broke:  # so that it is not guessed again, but is tried when someone asks
                ending.set(board.name("broke", key), str(outcome.error), ex=board.lifetime)
            else:
                board.record(key, outcome)
            board.withdraw(ending.delete(board.name("waiters", key)), key)
        ending.execute()
