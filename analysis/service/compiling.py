"""Sees that each structural model is compiled by one process of a host, while any other that needs it waits."""

import contextlib
import hashlib
import inspect
import os
import platform
import time
from functools import lru_cache
from pathlib import Path

import numba
from llvmlite import binding

from ..._errors import NoSolution
from ..._fingerprints import code_fingerprint
from ..._home import SOURCE, home
from ...cache.locks import try_lock
from ...models.spec.structural import StructuralModel
from ...solvers.types import Progress, quiet
from ..catalogue import STRUCTURAL
from . import compute

FIRST = next(iter(STRUCTURAL))  # the model that the page opens with

_used: set[Path] = set()


@lru_cache(maxsize=32)
def _identity(model: StructuralModel) -> str:
    """Changes with whatever makes numba compile again. If it ever misses a cause, several processes compile at once."""
    source = code_fingerprint(Path(inspect.getfile(model.solve)), Path(inspect.getfile(model.economy)))
    processor = os.environ.get("NUMBA_CPU_NAME"), binding.get_host_cpu_name(), binding.get_host_cpu_features().flatten()
    facts = source, model.kernel_identity(), str(SOURCE), processor, numba.__version__, platform.python_version()
    return hashlib.sha256(repr(facts).encode()).hexdigest()[:16]


def _note(name: str) -> Path:
    return home("kernels") / f"{name}-{_identity(STRUCTURAL[name])}"


def _share_done(name: str) -> float:
    try:
        return float(_note(name).read_text())
    except (OSError, ValueError):
        return 0.0


def _record(name: str, done: float) -> None:
    with contextlib.suppress(OSError):
        _note(name).write_text(str(done))


def is_compiled(name: str) -> bool:
    return _share_done(name) == 1


def ensure_compiled(name: str, progress: Progress = quiet) -> None:
    """Does nothing for an empirical model, whose kernels are compiled within its own slow jobs."""

    def share(stage: str, done: float) -> None:
        _record(name, min(done, 0.99))
        progress(stage, done)

    while name in STRUCTURAL and _note(name) not in _used and not is_compiled(name):
        with try_lock(home("kernels") / "locks", _note(name).name) as mine:
            if mine and not is_compiled(name):
                with contextlib.suppress(NoSolution):  # a person's own model may have none at its defaults
                    compute.warm_up(share, name)
                _record(name, 1)
                _used.add(_note(name))  # the disk may have refused the note
            elif not mine:
                progress("Compiling the model, which is needed only once", _share_done(name))
                time.sleep(0.05)


def compile_all(*channels: object) -> None:
    """For a process of its own, which holds up no worker and, after the first model, gives way to them."""
    for name in STRUCTURAL:
        if name == FIRST or _share_done(FIRST):  # or else nothing can be kept, and the work would be of use to nobody
            ensure_compiled(name)
        if name == FIRST and hasattr(os, "nice"):
            os.nice(5)
