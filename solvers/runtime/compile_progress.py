"""Tells a person that they are waiting for the compiler, and how far it has come."""

import contextlib
from collections.abc import Iterator
from typing import Any

from numba.core import event

from ..types import Progress
from .kernels import KERNELS


class _Reporter(event.Listener):
    def __init__(self, progress: Progress) -> None:
        self._progress, self._done = progress, 0.0

    def on_start(self, started: event.Event) -> None:
        def folder(compiled: Any) -> str:
            return compiled.py_func.__module__.rpartition(".")[0]

        peers = [compiled for compiled in KERNELS if folder(compiled) == folder(started.data["dispatcher"])]
        if peers and folder(peers[0]) != __package__:
            ready = {compiled.py_func for compiled in peers if compiled.overloads}
            self._done = max(self._done, len(ready) / len({compiled.py_func for compiled in peers}))
        if peers:
            with contextlib.suppress(Exception):  # numba would remember an abandoned compilation as a failed one
                self._progress("Compiling the model, which is needed only once", self._done)

    def on_end(self, ended: event.Event) -> None:
        """Only starts are reported."""


@contextlib.contextmanager
def reporting_compilation(progress: Progress) -> Iterator[None]:
    """Tell `progress` whenever a kernel has to be compiled. Loading one from disk is not reported."""
    with event.install_listener("numba:compile", _Reporter(progress)):
        yield
