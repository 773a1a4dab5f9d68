"""An exponential that the compiler can vectorise. The C library's takes one number at a time."""

import math
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.extending import intrinsic

from .kernels import kernel

# Smaller results count as zero. Products of them would be subnormal numbers, on which processors crawl.
LEAST_EXPONENT = -300.0

_LOG_TWO = math.log(2)
_TAYLOR = tuple(1 / math.factorial(power) for power in range(12, -1, -1))


def _from_bits(typing: Any, bits: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.bitcast(arguments[0], ir.DoubleType())

    return types.float64(types.int64), generate


_as_float: Any = intrinsic(_from_bits)


@kernel
def exponential(x: float) -> float:
    """exp(x) to thirteen digits for x up to 700, as 2ᵏ × exp(x − k log 2)."""
    bounded = max(x, LEAST_EXPONENT)
    doublings = np.floor(bounded / _LOG_TWO + 0.5)
    rest, series = bounded - doublings * _LOG_TWO, 0.0
    for coefficient in _TAYLOR:
        series = series * rest + coefficient
    value = series * _as_float((np.int64(np.int32(doublings)) + 1023) << 52)
    return 0.0 if x < LEAST_EXPONENT else value
