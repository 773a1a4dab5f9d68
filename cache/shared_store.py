"""The store and its locks in Redis, for servers on many hosts."""

import contextlib
import threading
import uuid
from collections.abc import Iterator, Sequence
from functools import cache
from typing import Any
from urllib.parse import urlsplit

from .._errors import Unavailable
from .._redis import reaching
from .store import Store, Usage

LEASE = 5  # seconds that a lock outlasts a holder who has died

# The store evicts for itself. Redis's own policies cannot tell a result from an upload.
_KEYS = "runrisk:results", "runrisk:results:used", "runrisk:results:bytes"
_READ = """
local value = redis.call('HGET', KEYS[1], ARGV[1])
local now = redis.call('TIME')
if value then redis.pcall('ZADD', KEYS[2], now[1] + now[2] / 1e6, ARGV[1]) end
return value
"""
_WRITE = """
local growth = #ARGV[2] - redis.call('HSTRLEN', KEYS[1], ARGV[1])
local now = redis.call('TIME')
redis.call('HSET', KEYS[1], ARGV[1], ARGV[2])
redis.call('ZADD', KEYS[2], now[1] + now[2] / 1e6, ARGV[1])
local size = redis.call('INCRBY', KEYS[3], growth)
while size > tonumber(ARGV[3]) do
    local oldest = redis.call('ZPOPMIN', KEYS[2])[1]
    if not oldest then break end
    size = redis.call('DECRBY', KEYS[3], redis.call('HSTRLEN', KEYS[1], oldest))
    redis.call('HDEL', KEYS[1], oldest)
end
"""
_TAKE = """
if (redis.call('GET', KEYS[1]) or ARGV[1]) == ARGV[1] then return redis.call('SET', KEYS[1], ARGV[1], 'EX', ARGV[2]) end
"""
_EXPIRE_IF_MINE = "if redis.call('GET', KEYS[1]) == ARGV[1] then redis.call('EXPIRE', KEYS[1], ARGV[2]) end"


@contextlib.contextmanager
def try_lease(address: str, name: str, token: str = "") -> Iterator[bool]:
    """Yields at once, with whether the lock was free and is now held. A thread renews it until it is released.

    A lock is also free to whoever brings the `token` with which it was taken.
    """
    token, released = token or uuid.uuid4().hex, threading.Event()

    def expire_in(seconds: int) -> None:
        with contextlib.suppress(Unavailable), reaching(address) as redis:
            redis.eval(_EXPIRE_IF_MINE, 1, name, token, seconds)

    def renew() -> None:
        while not released.wait(LEASE / 5):
            expire_in(LEASE)

    with reaching(address) as redis:
        taken = bool(redis.eval(_TAKE, 1, name, token, LEASE))
    if taken:
        threading.Thread(target=renew, daemon=True).start()
    try:
        yield taken
    finally:
        if taken:
            released.set()
            expire_in(0)


class SharedStore(Store):
    def __init__(self, address: str) -> None:
        super().__init__("Redis at " + urlsplit(address).netloc.rpartition("@")[2])
        self._address = address

    def _run(self, script: str, *arguments: object) -> Any:
        with reaching(self._address) as redis:
            return redis.eval(script, len(_KEYS), *_KEYS, *arguments)

    def _read(self, key: str) -> object:
        with contextlib.suppress(Unavailable):
            return self._run(_READ, key)
        return None

    def _write(self, key: str, value: bytes) -> None:
        try:
            self._run(_WRITE, key, value, self.size_limit)
        except Unavailable as error:
            self._warn(f"cannot be written, so results will not be kept ({error})")

    @contextlib.contextmanager
    def _try_lock(self, key: str) -> Iterator[bool]:
        with contextlib.ExitStack() as stack:
            try:
                mine = stack.enter_context(try_lease(self._address, f"runrisk:lock:{key}"))
            except Unavailable:  # work may be done twice, but is done
                mine = True
            yield mine

    def present(self, keys: Sequence[str]) -> list[str]:
        with contextlib.suppress(Unavailable), reaching(self._address) as redis:
            used = redis.zmscore(_KEYS[1], keys) if keys else []
            return [key for key, time in zip(keys, used, strict=True) if time is not None]
        return []

    def usage(self) -> Usage:
        with reaching(self._address) as redis:
            return Usage(redis.hlen(_KEYS[0]), int(redis.get(_KEYS[2]) or 0))

    def clear(self) -> None:
        with reaching(self._address) as redis:
            redis.unlink(*_KEYS)


@cache
def open_shared_store(address: str) -> Store:
    return SharedStore(address)
