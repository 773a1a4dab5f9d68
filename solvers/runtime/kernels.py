"""How functions are compiled."""

import contextlib
import functools
from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numpy.typing import NDArray

from .kernel_cache import KernelCache

Function = TypeVar("Function", bound=Callable[..., Any])

KERNELS: list[Any] = []

if getattr(numba.config, "DISABLE_JIT", False):
    raise SystemExit(
        "runrisk cannot run with NUMBA_DISABLE_JIT set, because its kernels use vector instructions that exist only "
        "in compiled code. Unset it."
    )


def as_batch(values: NDArray[Any]) -> NDArray[Any]:
    """The array as kernels take it. Any other memory layout would make numba compile them again."""
    return values if values.flags.carray else np.array(values, order="C")


def kernel(function: Function) -> Function:
    """Compile a building block. It cannot allocate arrays, and so spends no time counting references to them."""
    return cast(Function, _BuildingBlock(function))


class _BuildingBlock:
    """Other kernels get a version with no way in from Python, which would take longer to compile than its body."""

    def __init__(self, function: Callable[..., Any]) -> None:
        functools.update_wrapper(self, function)
        self._from_python = _compile(function, _nrt=False)
        self._from_kernels = _jit(function, _nrt=False, forceinline=True, no_cpython_wrapper=True)
        self._numba_type_ = numba.typeof(self._from_kernels)

    def __call__(self, *arguments: Any, **named: Any) -> Any:
        return self._from_python(*arguments, **named)


def batch_kernel(function: Function) -> Function:
    """Compile a loop that Python calls, which may allocate its output and its workspace."""
    return _compile(function, nogil=True)


def lean_kernel(function: Function) -> Function:
    """Compile a loop that Python calls, which only fills arrays that it is given, and so counts no references."""
    return _compile(function, nogil=True, _nrt=False)


def _jit(function: Callable[..., Any], **options: Any) -> Any:
    """Sums may be reordered, which lets them vectorise; NaN and infinity keep their meaning."""
    liberties = {"contract", "reassoc", "nsz", "arcp"}
    options["no_cfunc_wrapper"] = True
    KERNELS.append(numba.njit(error_model="numpy", fastmath=liberties, **options)(function))
    return KERNELS[-1]


def _compile(function: Function, **options: Any) -> Function:
    """Compile on first use, and keep the machine code under RUNRISK_HOME."""
    compiled = _jit(function, **options)
    with contextlib.suppress(OSError):  # typed at a prompt, so there is no file to name its folder after
        compiled._cache = KernelCache(function)
    return cast(Function, compiled)
