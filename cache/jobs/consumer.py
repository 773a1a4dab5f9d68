"""One host's Celery workers. Each is a process that takes a message only when it is free, and runs the job itself."""

import contextlib
import logging
import os
import sys
import threading
import time
from collections.abc import Callable
from multiprocessing.connection import Connection
from typing import Any

from kombu.exceptions import OperationalError
from redis.exceptions import RedisError

from ..._errors import Unavailable
from ..._redis import reaching
from ..shared_store import LEASE, try_lease
from .board import GUESS, QUEUES, QUICK, SLOW, TASK, UNPOLLED, Board
from .processes import Child, Outbox, Slot, new_slots, occupy
from .runner import QUEUED, JobFailed, Status, Work, attempt, failure, log_job, out_of_time, slow_share

Decode = Callable[[bytes], Work]

TRIES = 3  # a job that has outlived this many workers is probably what kills them
GLANCE = 0.02  # seconds between a running job's exchanges with Redis

log = logging.getLogger(__name__)


def run_workers(board: Board, decode: Decode, count: int, stop: threading.Event) -> None:
    """Until `stop` is set. Jobs that are under way then are taken up by other hosts."""
    slots, children = new_slots(count), dict[int, Child]()

    def keep_running(index: int) -> None:
        while not stop.is_set():
            try:
                with reaching(board.address) as redis:
                    redis.ping()
                slots[index] = Slot()
                children[index] = Child(_consume, slots, index, board, decode)
                children[index].wait()
                slots[index] = Slot()
            except Unavailable:
                pass
            except (OSError, EOFError) as error:
                log.error("A solver process could not be started: %s", error)
            stop.wait(1)

    for index in range(count):
        threading.Thread(target=keep_running, args=[index], daemon=True).start()
    stop.wait()
    for child in list(children.values()):
        child.stop()


def _consume(pipe: Connection, outbox: Outbox, slots: Any, index: int, board: Board, decode: Decode) -> None:
    occupy(slots, index)
    solver = _Solver(board, decode, slots, index)

    @board.celery.task(name=TASK, shared=False)
    def job(key: str, queue: str, sent: float) -> None:
        solver.take(key, queue, sent)

    board.celery.set_current()
    queues = QUEUES if index < slow_share(len(slots)) else [QUICK]
    logging.getLogger().handlers[0].addFilter(_is_news)
    board.celery.WorkController(
        pool_cls="solo",
        concurrency=1,
        queues=[board.name(queue) for queue in queues],
        without_gossip=True,
        without_mingle=True,
        without_heartbeat=True,
        ready_callback=lambda consumer: threading.Thread(target=solver.beat, daemon=True).start(),
    ).start()


def _is_news(record: logging.LogRecord) -> bool:
    """Celery would report a lost connection at length, from each process. The parent says it once."""
    return not (record.name.startswith("celery") and isinstance(sys.exception(), RedisError | OperationalError))


class _Solver:
    def __init__(self, board: Board, decode: Decode, slots: Any, index: int) -> None:
        self._board, self._decode, self._slots, self._slot = board, decode, slots, slots[index]

    def beat(self) -> None:
        """Tells the servers that there is a worker."""
        while True:
            try:
                with reaching(self._board.address) as redis:
                    redis.set(self._board.name("workers"), 1, ex=LEASE)
            except Unavailable:
                if not self._slot.busy:  # Celery could wait for ever on a connection that broke without a word
                    os._exit(1)
            time.sleep(LEASE / 5)

    def take(self, key: str, queue: str, sent: float) -> None:
        board, started = self._board, time.monotonic()
        with contextlib.suppress(Unavailable), reaching(board.address) as redis:
            redis.delete(board.name(queue, key))  # from now on, a poll that finds no lease sends again
            with try_lease(board.address, board.name("lease", key)) as mine:
                if not mine:
                    return
                work, waited = redis.get(board.name("work", key)), max(time.time() - sent, 0)
                if work is None or redis.exists(board.name("outcome", key)) or not self._is_due(redis, key, queue):
                    return
                tries = board.name("tries", key)
                if redis.pipeline().incr(tries).expire(tries, board.lifetime).execute()[0] > TRIES:
                    outcome = failure(f"The job's solver process stopped unexpectedly, {TRIES} times.")
                else:
                    outcome = self._run(key, queue, work, waited)
                self._finish(key, queue, outcome, waited, time.monotonic() - started)

    def _is_due(self, redis: Any, key: str, queue: str) -> bool:
        """Whether someone waits for the job or, if it is a guess, nobody waits for this host."""
        name = self._board.name
        asking = redis.pipeline().exists(name("waiters", key)).exists(name(SLOW), name(QUICK))
        self._slot.wanted, queued = asking.execute()
        others = any(slot.busy and slot.wanted for slot in self._slots)
        return self._slot.wanted or (queue == GUESS and not queued and not others)

    def _run(self, key: str, queue: str, work: bytes, waited: float) -> Status:
        board, slot, ended = self._board, self._slot, threading.Event()
        deadline = time.monotonic() + board.time_limit

        def watch() -> None:
            while not ended.wait(GLANCE):
                if time.monotonic() > deadline:
                    self._finish(key, queue, out_of_time(board.time_limit), waited, board.time_limit)
                    os._exit(1)  # the job may be inside a kernel, which nothing else can stop
                with contextlib.suppress(Unavailable), reaching(board.address) as redis:
                    redis.set(board.name("progress", key), b"%f %s" % (slot.done, slot.stage), ex=LEASE)
                    slot.cancelled = not self._is_due(redis, key, queue)

        slot.cancelled, slot.busy = False, True
        slot.report("Starting", 0)
        watcher = threading.Thread(target=watch, daemon=True)
        watcher.start()
        outcome = attempt(lambda report: self._decode(work)(report), slot.report, board.expected)
        ended.set()
        watcher.join()
        slot.busy = False
        return outcome

    def _finish(self, key: str, queue: str, outcome: Status, waited: float, ran: float) -> None:
        name, wanted = self._board.name, self._slot.wanted
        try:
            with reaching(self._board.address) as redis:
                ending = redis.pipeline().delete(name("tries", key), name("progress", key))
                if outcome.finished and (wanted or not isinstance(outcome.error, JobFailed)):
                    self._board.withdraw(ending.delete(name("waiters", key), name("work", key)), key)
                    ending.rpush(name("outcome", key), self._board.pack(outcome)).expire(name("outcome", key), UNPOLLED)
                ending.execute()
        except Unavailable:
            outcome = Status(QUEUED)
        log_job(key, outcome, queue == GUESS and not wanted, waited, ran)
