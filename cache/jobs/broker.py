"""The job runner for many machines: jobs are kept in Redis, and Celery calls a worker to each.

A Celery message only names a job, and may be lost or doubled. A worker runs the job if it can take its lease. Whoever
polls a job that has no lease sends the message again, so a job outlives its worker and a restart of Redis. Celery's
own remedies do not fit: a visibility time-out must exceed the longest job, and revoking cannot stop a running one.
"""

import contextlib
import logging
import time
from collections.abc import Callable, Mapping
from typing import Any

from kombu.exceptions import OperationalError
from redis.exceptions import ResponseError

from ..._errors import Unavailable
from ..._redis import TIMEOUT, reaching
from ..shared_store import LEASE
from .board import GUESS, QUICK, SLOW, TASK, UNPOLLED, Board
from .runner import QUEUED, SILENCE, JobFailed, Status, Work, check_room

NO_WORKER = "No worker of this release is running (runrisk worker)."

log = logging.getLogger(__name__)


class Broker:
    """A `Runner`. While Redis or the workers are away a job is pending, and after `grace` seconds it is an error."""

    def __init__(self, board: Board, encode: Callable[[Work], bytes], capacity: int = 64, grace: float = 60) -> None:
        self._board, self._encode, self._capacity, self._grace = board, encode, capacity, grace
        self._trouble: tuple[float, float] | None = None  # when it was first and last seen
        self._refusal: Unavailable | None = None  # of the latest submission, which `status` reports
        with contextlib.suppress(Unavailable), reaching(board.address) as redis, contextlib.suppress(ResponseError):
            if redis.info("memory")["maxmemory_policy"].startswith("allkeys"):
                log.warning("Redis may evict uploads. Set its maxmemory-policy to noeviction.")

    def submit(self, key: str, work: Work, waiter: str, slow: bool = False, silence: float = SILENCE) -> None:
        board, queue = self._board, SLOW if slow else QUICK
        try:
            with reaching(board.address) as redis:
                if self._admit(redis, key, queue):
                    joining = redis.pipeline().zadd(board.name("open", queue), {key: time.time()})
                    for name, member in (board.name("waiters", key), waiter), (board.name("asked", waiter), key):
                        if name != board.name("asked", ""):  # one with no name never cancels
                            joining.sadd(name, member).expire(name, board.lifetime)
                    joining.execute()
                    self._call(redis, key, work, queue)
            self._refusal = None
        except Unavailable as error:
            self._refusal = error

    def _admit(self, redis: Any, key: str, queue: str) -> bool:
        """False if the job has finished. Servers that admit at the same instant may pass the limit by a job each."""
        name, asking = self._board.name, redis.pipeline()
        for each in SLOW, QUICK:
            asking.zremrangebyscore(name("open", each), 0, time.time() - UNPOLLED).zcard(name("open", each))
        asking.zscore(name("open", queue), key).exists(name("lease", key)).exists(name("outcome", key))
        _, slow_jobs, _, quick_jobs, admitted, running, finished = asking.execute()
        if not (admitted or running or finished):
            check_room(slow_jobs + quick_jobs, slow_jobs, queue == SLOW, self._capacity)
        return not finished

    def _call(self, redis: Any, key: str, work: Work, queue: str) -> None:
        """Sends for a worker, unless one has the job or was sent for lately."""
        board = self._board
        if redis.exists(board.name("lease", key)) or not redis.set(board.name(queue, key), 1, nx=True, ex=LEASE):
            return
        redis.set(board.name("work", key), self._encode(work), ex=board.lifetime)
        try:
            board.celery.send_task(TASK, [key, queue, time.time()], queue=board.name(queue))
        except OperationalError as error:
            raise ConnectionError(error) from None

    def status(self, key: str, wait: float = 0) -> Status:
        deadline = time.monotonic() + wait
        try:
            if self._refusal is not None:
                raise Unavailable(*self._refusal.args)
            status = self._look(key, wait)
        except Unavailable as error:
            time.sleep(max(deadline - time.monotonic(), 0))  # or the page would ask as fast as it can
            return self._waiting_for(error)
        self._trouble = None
        return status

    def _look(self, key: str, wait: float) -> Status:
        name, deadline = self._board.name, time.monotonic() + wait
        with reaching(self._board.address) as redis:
            packed = redis.lindex(name("outcome", key), 0)
            while packed is None and (left := deadline - time.monotonic()) > 0.01:
                # Moving the outcome onto its own list leaves it there, and wakes everyone who waits.
                packed = redis.blmove(name("outcome", key), name("outcome", key), min(left, TIMEOUT / 2))
            if packed is not None:
                outcome = self._board.unpack(packed)
                if isinstance(outcome.error, JobFailed):
                    redis.delete(name("outcome", key))  # so that asking again tries again
                return outcome
            progress, workers = redis.mget(name("progress", key), name("workers"))
        if progress is not None:
            done, _, stage = progress.decode(errors="ignore").partition(" ")
            return Status(stage, float(done))
        if workers is None:
            raise Unavailable(NO_WORKER)
        return Status(QUEUED)

    def _waiting_for(self, error: Unavailable) -> Status:
        now = time.monotonic()
        first, last = self._trouble or (now, now)
        if now - last > 2 * LEASE:  # nobody has asked meanwhile, so this may be another outage
            first = now
        self._trouble = first, now
        if now - first < self._grace:
            return Status(f"{str(error).rstrip('.')}. Trying again")
        return Status(error=Unavailable(f"{error} Tell whoever runs this server, or try again later."))

    def cancel(self, waiter: str, keep: frozenset[str] = frozenset()) -> None:
        name = self._board.name
        with contextlib.suppress(Unavailable), reaching(self._board.address) as redis:
            for key in {each.decode() for each in redis.smembers(name("asked", waiter))} - keep:
                leaving = redis.pipeline().srem(name("asked", waiter), key).srem(name("waiters", key), waiter)
                if not leaving.scard(name("waiters", key)).execute()[-1]:
                    self._board.withdraw(redis, key)

    def anticipate(self, guesses: Mapping[str, Work], waiter: str) -> dict[str, Status]:
        found = {}
        with contextlib.suppress(Unavailable), reaching(self._board.address) as redis:
            for key in list(guesses)[:8]:
                if packed := redis.lindex(self._board.name("outcome", key), 0):
                    found[key] = self._board.unpack(packed)
                else:
                    self._call(redis, key, guesses[key], GUESS)
        return found

    def close(self) -> None:
        self._board.celery.close()
