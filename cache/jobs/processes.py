"""Worker processes: how they start, and what they share with their parent.

A server has threads, and a fork of it could inherit a held lock. Workers are forked from a template process instead,
which has no threads and has done their imports once, so they start in milliseconds and share its memory.
"""

import contextlib
import ctypes
import importlib
import logging
import logging.handlers
import multiprocessing
import os
import signal
import sys
import threading
from collections.abc import Callable
from multiprocessing.connection import Connection
from typing import Any

Report = Callable[[str, float], None]

_slots: Any = None  # in a worker: its own and its siblings'
_index = 0
_template = ""  # the module whose import makes a worker ready


class Cancelled(Exception):
    """Raised from the progress report of a job that is no longer wanted."""


class Slot(ctypes.Structure):
    """A worker's state, in shared memory. It has no lock that a killed worker could leave held."""

    _fields_ = (
        ("stage", ctypes.c_char * 160),
        ("done", ctypes.c_double),
        ("busy", ctypes.c_bool),
        ("wanted", ctypes.c_bool),  # by someone, and not just a guess
        ("cancelled", ctypes.c_bool),
    )

    def report(self, stage: str, done: float) -> None:
        if self.cancelled:
            raise Cancelled
        self.stage, self.done = stage.encode()[:159], done


def new_slots(count: int) -> Any:
    return multiprocessing.RawArray(Slot, count)


def occupy(slots: Any, index: int) -> None:
    """Says which of its host's slots is this worker's."""
    global _slots, _index
    _slots, _index = slots, index


def jobs_running() -> int:
    """In a worker, how many jobs share this host's cores, its own included."""
    return max(sum(slot.busy and not slot.cancelled for slot in _slots or ()), 1)


def thread_share(cores: int) -> int:
    """In a worker. Guesses get one thread each, which does the most work in a given time, and jobs share the rest."""
    if _slots is None:
        return cores
    if not _slots[_index].wanted:
        return 1
    jobs = max(sum(slot.busy and slot.wanted and not slot.cancelled for slot in _slots), 1)
    return max((cores - (jobs_running() - jobs)) // jobs, 1)


def release_memory() -> None:
    """Return what has been freed to the system. The GNU C library keeps it otherwise."""
    if sys.platform == "linux":
        with contextlib.suppress(AttributeError):
            ctypes.CDLL(None).malloc_trim(0)


def start_template(module: str) -> None:
    """Returns at once, while the template process imports `module`. Only the first call counts.

    Where workers cannot be forked, each imports it as it starts, and so is as ready for its first job.
    """
    global _template
    _template = _template or module
    if sys.platform == "linux":
        multiprocessing.set_forkserver_preload([module])
        _context()


def _context() -> Any:
    if sys.platform == "linux":  # elsewhere the system's own libraries do not survive a fork
        from multiprocessing import forkserver

        with contextlib.suppress(OSError):  # its socket needs a writable temporary folder
            forkserver.ensure_running()
            return multiprocessing.get_context("forkserver")
    return multiprocessing.get_context("spawn")


class Outbox:
    """A worker's end of the pipe to its parent, which its threads share."""

    def __init__(self, pipe: Connection) -> None:
        self._pipe, self._lock = pipe, threading.Lock()

    def put_nowait(self, message: object) -> None:
        with self._lock:
            self._pipe.send(message)


class Child:
    """A process that runs `target(pipe, outbox, *arguments)`, logs through its parent and never outlives it."""

    def __init__(self, target: Callable[..., None], *arguments: object) -> None:
        self.pipe, theirs = multiprocessing.Pipe()
        level = logging.getLogger("runrisk").getEffectiveLevel()
        context = _context()
        preload = _template if context.get_start_method() == "spawn" else ""
        given = theirs, dict(os.environ), level, preload, target, *arguments
        self._process = context.Process(target=_begin, args=given, daemon=True)
        with theirs:
            self._process.start()

    def receive(self, seconds: float | None = None) -> Any:
        """Its next message, or None after logging a record of its. Raises TimeoutError, or EOFError if it has ended."""
        if not self.pipe.poll(seconds):
            raise TimeoutError
        message = self.pipe.recv()
        if not isinstance(message, logging.LogRecord):
            return message
        logging.getLogger(message.name).handle(message)
        return None

    def wait(self) -> None:
        with contextlib.suppress(EOFError, OSError):
            while True:
                self.receive()

    def is_alive(self) -> bool:
        return bool(self._process.is_alive())

    def ending(self) -> str:
        """How it ended, for the log."""
        self._process.join(1)
        code = self._process.exitcode
        return f"process {self._process.pid}, " + (f"signal {-code}" if code and code < 0 else f"exit status {code}")

    def stop(self) -> None:
        if self.is_alive():
            self._process.kill()


def _begin(
    pipe: Connection, environment: dict[str, str], level: int, preload: str, target: Callable[..., None], *rest: object
) -> None:
    os.environ.update(environment)
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl+C reaches the whole group, and is the parent's to handle
    threading.Thread(target=_leave_with_parent, daemon=True).start()
    outbox = Outbox(pipe)
    logging.getLogger().handlers = [logging.handlers.QueueHandler(outbox)]  # type: ignore[arg-type]
    logging.getLogger("runrisk").setLevel(level)
    if preload:
        importlib.import_module(preload)
    with contextlib.suppress(EOFError, BrokenPipeError):  # the parent has gone
        target(pipe, outbox, *rest)


def _leave_with_parent() -> None:
    parent = multiprocessing.parent_process()
    if parent is not None:
        parent.join()
        os._exit(1)
