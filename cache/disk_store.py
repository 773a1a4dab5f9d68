"""The store in a folder, for the processes of one host."""

import contextlib
import shutil
import sqlite3
import time
from collections.abc import Sequence
from functools import cache
from pathlib import Path
from typing import Any

import diskcache
from diskcache.core import MODE_PICKLE, UNKNOWN

from .locks import try_lock
from .store import Store, Usage

_TROUBLE = OSError, sqlite3.Error, diskcache.Timeout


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

    def present(self, keys: Sequence[str]) -> list[str]:
        self._connect()
        with contextlib.suppress(*_TROUBLE):
            return [key for key in keys if self._cache is not None and key in self._cache]
        return []

    def usage(self) -> Usage:
        return Usage(0, 0) if self._cache is None else Usage(len(self._cache), self._cache.volume())

    def clear(self) -> None:
        if self._cache is not None:
            self._cache.clear(retry=True)


@cache
def open_store(folder: Path) -> Store:
    """One store per folder and process."""
    return DiskStore(folder)
