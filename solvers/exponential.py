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
# Even and odd terms of the Taylor series, highest first. Summed apart, they need not wait for each other.
_TAYLOR = tuple((1 / math.factorial(power), 1 / math.factorial(power + 1)) for power in range(10, -1, -2))


def _from_bits(typing: Any, bits: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.bitcast(arguments[0], ir.DoubleType())

    return types.float64(types.int64), generate


_as_float: Any = intrinsic(_from_bits)


@kernel
def exponential(x: float) -> float:
    """exp(x) to thirteen digits for x up to 700, as 2ᵏ × exp(x − k log 2)."""
    bounded = x if x > LEAST_EXPONENT else LEAST_EXPONENT
    doublings = np.floor(bounded / _LOG_TWO + 0.5)
    rest, even, odd = bounded - doublings * _LOG_TWO, 0.0, 0.0
    square = rest * rest
    for on_even, on_odd in _TAYLOR:
        even, odd = even * square + on_even, odd * square + on_odd
    value = (even + rest * odd) * _as_float((np.int64(np.int32(doublings)) + 1023) << 52)
    return 0.0 if x < LEAST_EXPONENT else value
