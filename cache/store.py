"""A cache of bytes. Any trouble with it is a miss, never an error or a wrong answer."""

import contextlib
import io
import logging
import time
import zlib
from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._fingerprints import PARSING
from .._home import configured
from .jobs.processes import Report, release_memory

Arrays = Mapping[str, NDArray[Any]]

SHARING = "Waiting for the same work in another job"
_LARGE = 20 * 2**20  # bytes
_PAUSE = 0.003  # seconds between tries at a lock

log = logging.getLogger(__name__)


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
    def present(self, keys: Sequence[str]) -> list[str]:
        """Those that seem to be stored, found far faster than by reading them."""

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
        value = stored[4:]
        if stored[:4] != _checksum(value):  # diskcache returns a truncated file without complaint
            self._warn("held a damaged entry, which will be computed again")
            return None
        return value

    def put(self, key: str, value: bytes) -> None:
        self._write(key, _checksum(value) + value)

    def once(self, key: str, compute: Callable[[], bytes], report: Report) -> bytes:
        """The stored value, or else `compute`'s. Of all who ask at the same time, one computes and the rest wait."""
        while (value := self.try_once(key, compute)) is None:
            report(SHARING, 0)  # raises if this job has been cancelled
            time.sleep(_PAUSE)
        return value

    def try_once(self, key: str, compute: Callable[[], bytes]) -> bytes | None:
        """The same without the wait: None while another computes it."""
        if (value := self.get(key)) is None:
            with self._try_lock(key) as mine:
                if mine and (value := self.get(key)) is None:
                    value = compute()
                    self.put(key, value)
                    log.debug("Computed %s", key)
        return value

    def arrays_once(self, key: str, compute: Callable[[], Arrays], report: Report) -> Arrays:
        return unpack(self.once(key, lambda: pack(compute()), report))


def pack(arrays: Arrays) -> bytes:
    if sum(each.nbytes for each in arrays.values()) > _LARGE:
        release_memory()  # that of the computation, which would otherwise lie idle beside this copy
    buffer = io.BytesIO()
    np.savez(buffer, allow_pickle=False, **arrays)
    return buffer.getvalue()


def unpack(stored: bytes) -> Arrays:
    with PARSING, np.load(io.BytesIO(stored), allow_pickle=False) as archive:  # NumPy parses each array's header
        return dict(archive)
