"""A disk cache of bytes. Any trouble with it is a miss, never an error or a wrong answer."""

import contextlib
import io
import logging
import shutil
import sqlite3
import zlib
from collections.abc import Mapping
from functools import cache
from pathlib import Path
from typing import Any

import diskcache
import numpy as np
from diskcache.core import MODE_PICKLE, UNKNOWN
from numpy.typing import NDArray

Arrays = Mapping[str, NDArray[Any]]

SIZE_LIMIT = 2**30
_TROUBLE = OSError, sqlite3.Error, diskcache.Timeout

log = logging.getLogger(__name__)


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


class Store:
    def __init__(self, folder: Path) -> None:
        self._folder, self._warned = folder, False
        self._cache: diskcache.Cache | None = None
        try:
            try:
                self._cache = self._open()
            except sqlite3.DatabaseError as error:
                if isinstance(error, sqlite3.OperationalError):  # busy or read-only, not damaged
                    raise
                self._warn(f"was damaged and has been emptied ({error})")
                shutil.rmtree(folder)
                self._cache = self._open()
        except _TROUBLE as error:
            self._warn(f"cannot be opened, so results will not be kept ({error})")

    def _open(self) -> diskcache.Cache:
        self._folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        return diskcache.Cache(
            str(self._folder),
            timeout=5,
            disk=_BytesOnly,
            size_limit=SIZE_LIMIT,
            eviction_policy="least-recently-used",
            cull_limit=2,
        )

    def _warn(self, what: str) -> None:
        if not self._warned:
            log.warning("The cache in %s %s.", self._folder, what)
        self._warned = True

    def get(self, key: str) -> bytes | None:
        stored = None
        if self._cache is not None:
            with contextlib.suppress(*_TROUBLE):
                stored = self._cache.get(key)
        if not isinstance(stored, bytes):
            return None
        if stored[:4] != _checksum(stored[4:]):  # diskcache returns a truncated file without complaint
            self._warn("held a damaged entry, which will be computed again")
            return None
        return stored[4:]

    def put(self, key: str, value: bytes) -> None:
        if self._cache is None:
            return
        try:
            self._cache.set(key, _checksum(value) + value)
        except _TROUBLE as error:
            self._warn(f"cannot be written, so results will not be kept ({error})")

    def get_arrays(self, key: str) -> Arrays | None:
        stored = self.get(key)
        if stored is None:
            return None
        with np.load(io.BytesIO(stored), allow_pickle=False) as archive:
            return dict(archive)

    def put_arrays(self, key: str, arrays: Arrays) -> None:
        buffer = io.BytesIO()
        np.savez(buffer, allow_pickle=False, **arrays)
        self.put(key, buffer.getvalue())


@cache
def open_store(folder: Path) -> Store:
    """One store per folder and process."""
    return Store(folder)
