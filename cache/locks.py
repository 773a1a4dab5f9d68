"""Named locks between the threads and processes of one host.

Each is one byte of an empty file, so the system releases it when its holder dies and nothing is left to tidy.
"""

import contextlib
import errno
import hashlib
import os
import sys
import threading
from collections.abc import Iterator
from functools import cache
from pathlib import Path

_guard = threading.Lock()
_held: set[tuple[Path, int]] = set()  # the system would grant a process its own lock again


@cache
def _descriptor(path: Path) -> int:
    """Never closed, as that would release all of this process's locks on the file."""
    path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
    return os.open(path, os.O_RDWR | os.O_CREAT, 0o600)


def _set(descriptor: int, byte: int, locked: bool) -> None:
    if sys.platform == "win32":
        import msvcrt

        os.lseek(descriptor, byte, os.SEEK_SET)
        msvcrt.locking(descriptor, msvcrt.LK_NBLCK if locked else msvcrt.LK_UNLCK, 1)
    else:
        import fcntl

        fcntl.lockf(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB if locked else fcntl.LOCK_UN, 1, byte)


def _take(path: Path, byte: int) -> bool:
    if (path, byte) in _held:
        return False
    with contextlib.suppress(OSError):  # on a disk that allows no lock, work may be done twice but is done
        descriptor = _descriptor(path)
        try:
            _set(descriptor, byte, True)
        except OSError as error:
            if error.errno in (errno.EACCES, errno.EAGAIN):
                return False
    _held.add((path, byte))
    return True


@contextlib.contextmanager
def try_lock(path: Path, name: str) -> Iterator[bool]:
    """Yields at once, with whether the lock was free and is now held."""
    byte = int.from_bytes(hashlib.sha256(name.encode()).digest()[:5])
    with _guard:
        taken = _take(path, byte)
    try:
        yield taken
    finally:
        if taken:
            with _guard, contextlib.suppress(OSError):
                _held.remove((path, byte))
                _set(_descriptor(path), byte, False)
