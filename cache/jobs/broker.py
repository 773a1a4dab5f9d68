"""The job runner for many machines: each job is a Celery task, whose id is its key.

Whoever polls a job that no worker holds sends it again, so a job outlives its host and a restart of Redis. Celery would
notice a lost host only after its visibility time-out, which must exceed the longest job.
"""

import contextlib
import logging
import time
from collections.abc import Mapping
from typing import Any

from redis.exceptions import ResponseError

from ..._errors import Unavailable
from ..._redis import reaching
from ..shared_store import LEASE
from .board import GUESS, QUICK, SLOW, UNPOLLED, Board
from .runner import PRESENCE, QUEUED, SILENCE, JobFailed, Status, Work, check_room, failure

GLANCE = 0.015  # seconds between looks at a job that is being waited for
GUESSES_PER_CORE = 3  # queued for each waiter: enough to last until the next poll, and few enough to take turns
NO_WORKER = "No worker of this release is running (runrisk worker)."

log = logging.getLogger(__name__)


class Broker:
    """A `Runner`. While Redis or the workers are away a job is pending, and after `grace` seconds it is an error."""

    def __init__(self, board: Board, capacity: int = 64, grace: float = 60) -> None:
        self._board, self._capacity, self._grace = board, capacity, grace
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
                    waiters, asked = board.name("waiters", key), board.name("asked", waiter)
                    joining = redis.pipeline().zadd(board.name("open", queue), {key: time.time()})
                    joining.zadd(waiters, {waiter: time.time() + silence}, gt=True).expire(waiters, board.lifetime)
                    if waiter:  # one with no name never cancels
                        joining.sadd(asked, key).expire(asked, board.lifetime)
                    joining.execute()
                    board.send(redis, key, work, queue)
            self._refusal = None
        except Unavailable as error:
            self._refusal = error

    def _admit(self, redis: Any, key: str, queue: str) -> bool:
        """False if the job has finished. Servers that admit at the same instant may pass the limit by a job each."""
        name, asking = self._board.name, redis.pipeline()
        for each in SLOW, QUICK:
            asking.zremrangebyscore(name("open", each), 0, time.time() - UNPOLLED).zcard(name("open", each))
        asking.zscore(name("open", queue), key).exists(name("lease", key))
        _, slow_jobs, _, quick_jobs, admitted, running = asking.execute()
        if self._board.status(key).finished:
            return False
        if not (admitted or running):
            check_room(slow_jobs + quick_jobs, slow_jobs, queue == SLOW, self._capacity)
        return True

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
        board, deadline = self._board, time.monotonic() + wait
        with reaching(board.address) as redis:
            while not (status := board.status(key)).finished and time.monotonic() < deadline:
                time.sleep(GLANCE)
            if isinstance(status.error, JobFailed):  # so that asking again tries again
                board.forget(key)
                board.withdraw(redis, key)
                redis.delete(board.name("tries", key), board.name("lease", key))
            if status.finished or (status.stage and redis.exists(board.name("lease", key))):
                return status
            if not redis.exists(board.name("cores")):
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
                leaving = redis.pipeline().srem(name("asked", waiter), key).zrem(name("waiters", key), waiter)
                if not leaving.zcount(name("waiters", key), time.time(), "inf").execute()[-1]:
                    self._board.withdraw(redis, key)

    def anticipate(self, guesses: Mapping[str, Work], waiter: str) -> dict[str, Status]:
        board, ended = self._board, {}
        sponsor = board.name("guesses", waiter)
        with contextlib.suppress(Unavailable), reaching(board.address) as redis:
            listing = redis.pipeline().delete(sponsor)
            if guesses:
                listing.zadd(sponsor, dict.fromkeys(guesses, 0)).pexpire(sponsor, int(1000 * PRESENCE))
            cores = listing.zcard(board.name("cores")).execute()[-1]
            for key in list(guesses)[: GUESSES_PER_CORE * cores]:
                if broke := redis.get(board.name("broke", key)):
                    ended[key] = failure(broke.decode())
                elif (status := board.status(key)).finished:
                    ended[key] = status
                else:
                    board.send(redis, key, guesses[key], GUESS, sponsor)
        return ended

    def close(self) -> None:
        self._board.celery.close()
