"""exp, log and erfc by arithmetic alone.

The C library's take one number at a time, and a single call to one keeps a whole loop from vectorising.
"""

import math
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from numba import types
from numba.extending import intrinsic
from scipy.special import erfcx

from .instructions import Vector


def _polynomial(x: Vector, coefficients: Sequence[float]) -> Vector:
    """In rising powers. Estrin's scheme pairs the terms off, so that few operations wait for one another."""
    terms = [Vector(x.builder, x.of(each)) for each in coefficients]
    while len(terms) > 1:
        terms = [terms[i] + terms[i + 1] * x if i + 1 < len(terms) else terms[i] for i in range(0, len(terms), 2)]
        x = x * x
    return terms[0]


_FRACTION_BITS, _BIAS = 52, 1023
_LN2_HIGH = round(math.log(2) * 2**32) / 2**32  # short enough for its multiples to be exact
_LN2_LOW = -4.2009150726810846e-11  # ln 2 less that
_LARGEST_EXPONENT = 708.0


def exp(x: Vector) -> Vector:
    """2ᵏ·eʳ with |r| ≤ ½ ln 2. It is zero below −708 and infinite above 708."""
    builder, whole = x.builder, x.integer_type()
    k = (x.within(-_LARGEST_EXPONENT, _LARGEST_EXPONENT) * (1 / math.log(2)) + 0.5).apply("floor")
    r = x - k * _LN2_HIGH - k * _LN2_LOW
    power = builder.bitcast(builder.shl(builder.add(k.wholes(), whole(_BIAS)), whole(_FRACTION_BITS)), x.value.type)
    value = (_polynomial(r, [1 / math.factorial(n) for n in range(1, 14)]) * r + 1) * Vector(builder, power)
    return value.unless(x.test("<", -_LARGEST_EXPONENT), 0).unless(x.test(">", _LARGEST_EXPONENT), math.inf)


def log(x: Vector) -> Vector:
    """k ln 2 + 2 artanh((m − 1)/(m + 1)), where x = 2ᵏ·m and m is within √2 of one. Subnormals count as zero."""
    builder, whole = x.builder, x.integer_type()
    bits = builder.bitcast(x.value, whole)
    k = builder.ashr(builder.sub(bits, whole(int(np.sqrt(0.5).view(np.int64)))), whole(_FRACTION_BITS))
    m = Vector(builder, builder.bitcast(builder.sub(bits, builder.shl(k, whole(_FRACTION_BITS))), x.value.type))
    s = (m - 1) / (m + 1)
    value = s * _polynomial(s * s, [2 / n for n in range(1, 22, 2)])
    value += Vector(builder, builder.sitofp(k, x.value.type)) * math.log(2)
    value = value.unless(x.test("<", float(np.finfo(float).tiny)), -math.inf).unless(x.test("<", 0), math.nan)
    return x.unless(x.test("<", math.inf), value)


def _smooth_erfc(u: Any) -> Any:
    """(x + 4)·exp(x²)·erfc(x) at u = (x − 4)/(x + 4), which is smooth over all of x ≥ 0."""
    x = 4 * (1 + u) / (1 - u)
    return (x + 4) * erfcx(x)


_SMOOTH_ERFC = np.polynomial.chebyshev.cheb2poly(np.polynomial.chebyshev.chebinterpolate(_smooth_erfc, 20)).tolist()


def _scaled_erfc(x: Vector) -> Vector:
    """exp(x²)·erfc(x), for x ≥ 0."""
    inverse = Vector(x.builder, x.of(1)) / (x + 4)
    return _polynomial(inverse * -8 + 1, _SMOOTH_ERFC) * inverse


def erfc(x: Vector) -> Vector:
    tail = _scaled_erfc(x.apply("fabs")) * exp(x * x * -1)
    return tail.unless(x.test("<", 0), tail * -1 + 2)


def _for_kernels(emit: Callable[[Vector], Vector]) -> Any:
    """As a function of a float or of lanes. Lanes reach the three above through `math` too; see `lanes.py`."""

    def typed(typing: Any, x: Any) -> Any:
        kind = types.float64 if isinstance(x, types.Number) else x
        return kind(kind), lambda context, builder, signature, arguments: emit(Vector(builder, arguments[0])).value

    return intrinsic(typed)


exponential, scaled_erfc = _for_kernels(exp), _for_kernels(_scaled_erfc)
