"""Keeps compiled kernels under RUNRISK_HOME, and nowhere else.

numba notices edits to a kernel's own file but not to those it calls, so the folder is named after all the code that
the kernel's module imports. Left to itself, numba would turn from a folder that it cannot write to one of its own,
which has no such name, and there run the machine code of an older release.
"""

import contextlib
from collections.abc import Callable
from functools import cached_property, partial
from pathlib import Path
from typing import Any

from numba.core import caching

from ..._fingerprints import code_fingerprint, in_package
from ..._home import home


class KernelCache(caching.NullCache):
    """Looks for its folder at the kernel's first use. One that is read-only or full is still read."""

    def __init__(self, function: Callable[..., Any]) -> None:
        self._function, self._home = function, home("kernels")
        self._file = Path(function.__code__.co_filename)
        self._fingerprint = None if in_package(self._file) else code_fingerprint(self._file)

    @cached_property
    def _stored(self) -> Any:
        folder = self._home / (self._fingerprint or code_fingerprint(self._file))
        return _FunctionCache(self._function, folder)

    @property
    def cache_path(self) -> str:
        return str(self._stored.cache_path)

    def load_overload(self, signature: Any, context: Any) -> Any:
        with contextlib.suppress(OSError):
            return self._stored.load_overload(signature, context)

    def save_overload(self, signature: Any, compiled: Any) -> None:
        with contextlib.suppress(OSError):  # numba would fail the call that compiled
            self._home.mkdir(mode=0o700, parents=True, exist_ok=True)
            self._stored.save_overload(signature, compiled)


class _Locator(caching._CacheLocator):
    def __init__(self, function: Callable[..., Any], folder: Path) -> None:
        self._code, self._folder = function.__code__, folder

    def get_cache_path(self) -> str:
        # Generated source lies among the kernels, and a copy of them elsewhere, as in the container, must still serve.
        if Path(self._code.co_filename).is_relative_to(self._folder.parent.resolve()):
            return str(self._folder)
        return str(self._folder / self.get_suitable_cache_subpath(self._code.co_filename))

    def get_source_stamp(self) -> str:
        return self._folder.name

    def get_disambiguator(self) -> str:
        return str(self._code.co_firstlineno)


class _Files(caching.CompileResultCacheImpl):
    def __init__(self, function: Callable[..., Any], folder: Path) -> None:
        """numba's own would search a list of places, which its environment variables can change."""
        self._lineno, self._locator = function.__code__.co_firstlineno, _Locator(function, folder)
        module = Path(function.__code__.co_filename).stem
        self._filename_base = self.get_filename_base(f"{module}.{function.__qualname__}", "")


class _FunctionCache(caching.FunctionCache):
    def __init__(self, function: Callable[..., Any], folder: Path) -> None:
        self._impl_class: Any = partial(_Files, folder=folder)
        super().__init__(function)
