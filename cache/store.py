"""A cache of bytes. Any trouble with it is a miss, never an error or a wrong answer."""

import contextlib
import io
import logging
import shutil
import sqlite3
import threading
import time
import zlib
from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

import diskcache
import numpy as np
from diskcache.core import MODE_PICKLE, UNKNOWN
from numpy.typing import NDArray

from .._home import configured
from .locks import try_lock
from .processes import Report

Arrays = Mapping[str, NDArray[Any]]

SHARING = "Waiting for the same work in another job"
_PAUSE = 0.003  # seconds between tries at a lock
_TROUBLE = OSError, sqlite3.Error, diskcache.Timeout

log = logging.getLogger(__name__)

# NumPy reads an array's header with `ast`, which in some releases of Python 3.11 fails on two threads at once.
_unpacking = threading.Lock()


class _BytesOnly(diskcache.Disk):
    """diskcache unpickles whatever is marked as a pickle, so whoever can write its folder could run code."""

    def store(self, value: Any, read: bool, key: Any = UNKNOWN) -> Any:
        if not isinstance(value, bytes):
            raise TypeError("The store holds bytes only.")
        return super().store(value, read, key)

    def fetch(self, mode: int, filename: str, value: Any, read: bool) -> Any:
        return None if mode == MODE_PICKLE else super().fetch(mode, filename, value, read)

    def get(self, key: Any, raw: bool) -> Any:
        return super().get(key, raw) if raw else None


def _checksum(value: bytes) -> bytes:
    return zlib.crc32(value).to_bytes(4)


_warned: set[str] = set()


def _first_warning(record: logging.LogRecord) -> bool:
    """One for each place. Workers' records pass through their parent, so that is one for a whole server."""
    place = getattr(record, "place", None)
    if place is None:
        return True
    first = place not in _warned
    _warned.add(place)
    return first


log.addFilter(_first_warning)


class Usage(NamedTuple):
    entries: int
    size: int  # bytes


class Store(ABC):
    """Beyond its size limit, the entries that have gone unread the longest are dropped."""

    def __init__(self, place: str) -> None:
        self.place, self.size_limit = place, configured("RUNRISK_CACHE_MB", 1024) * 2**20

    @abstractmethod
    def _read(self, key: str) -> object: ...

    @abstractmethod
    def _write(self, key: str, value: bytes) -> None: ...

    @abstractmethod
    def _try_lock(self, key: str) -> contextlib.AbstractContextManager[bool]: ...

    @abstractmethod
    def usage(self) -> Usage: ...

    @abstractmethod
    def clear(self) -> None: ...

    def _warn(self, what: str) -> None:
        log.warning("The cache in %s %s.", self.place, what, extra={"place": self.place})

    def get(self, key: str) -> bytes | None:
        stored = self._read(key)
        if not isinstance(stored, bytes):
            return None
        if stored[:4] != _checksum(stored[4:]):  # diskcache returns a truncated file without complaint
            self._warn("held a damaged entry, which will be computed again")
            return None
        return stored[4:]

    def put(self, key: str, value: bytes) -> None:
        self._write(key, _checksum(value) + value)

    def once(self, key: str, compute: Callable[[], bytes], report: Report) -> bytes:
        """The stored value, or else `compute`'s. Of all who ask at the same time, one computes and the rest wait."""
        value = self.get(key)
        while value is None:
            with self._try_lock(key) as mine:
                if mine and (value := self.get(key)) is None:
                    value = compute()
                    self.put(key, value)
                    log.debug("Computed %s", key)
            if value is None:
                report(SHARING, 0)  # raises if this job has been cancelled
                time.sleep(_PAUSE)
        return value

    def arrays_once(self, key: str, compute: Callable[[], Arrays], report: Report) -> Arrays:
        def packed() -> bytes:
            buffer = io.BytesIO()
            np.savez(buffer, allow_pickle=False, **compute())
            return buffer.getvalue()

        stored = self.once(key, packed, report)
        with _unpacking, np.load(io.BytesIO(stored), allow_pickle=False) as archive:
            return dict(archive)


class DiskStore(Store):
    def __init__(self, folder: Path) -> None:
        super().__init__(str(folder))
        self._folder, self._next_try = folder, 0.0
        self._cache: diskcache.Cache | None = None
        self._connect()

    def _connect(self) -> None:
        """Tried again now and then, since a full disk may have been given room."""
        if self._cache is not None or time.monotonic() < self._next_try:
            return
        self._next_try = time.monotonic() + 5
        try:
            try:
                self._cache = self._open()
            except sqlite3.DatabaseError as error:
                if isinstance(error, sqlite3.OperationalError):  # busy or read-only, not damaged
                    raise
                self._warn(f"was damaged and has been emptied ({error})")
                shutil.rmtree(self._folder)
                self._cache = self._open()
        except _TROUBLE as error:
            self._warn(f"cannot be opened, so results will not be kept ({error})")

    def _open(self) -> diskcache.Cache:
        self._folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        return diskcache.Cache(
            str(self._folder),
            timeout=5,
            disk=_BytesOnly,
            size_limit=self.size_limit,
            eviction_policy="least-recently-used",
            cull_limit=2,
        )

    def _read(self, key: str) -> object:
        self._connect()
        with contextlib.suppress(*_TROUBLE):
            return None if self._cache is None else self._cache.get(key)
        return None

    def _write(self, key: str, value: bytes) -> None:
        if self._cache is None:
            return
        try:
            self._cache.set(key, value)
        except _TROUBLE as error:
            self._warn(f"cannot be written, so results will not be kept ({error})")

    def _try_lock(self, key: str) -> contextlib.AbstractContextManager[bool]:
        return try_lock(self._folder / "locks", key)

    def usage(self) -> Usage:
        return Usage(0, 0) if self._cache is None else Usage(len(self._cache), self._cache.volume())

    def clear(self) -> None:
        if self._cache is not None:
            self._cache.clear(retry=True)


@cache
def open_store(folder: Path) -> Store:
    """One store per folder and process."""
    return DiskStore(folder)
