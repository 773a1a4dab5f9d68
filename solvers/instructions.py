"""Vector instructions as Python expressions, and exp, log and erfc written with them.

The C library's versions take one number at a time, and a single call to one keeps a whole loop from vectorising.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from llvmlite import ir
from numba.core import cgutils
from scipy.special import erfcx

from .vector import LANES

REALS, WHOLES, BITS = (ir.VectorType(kind, LANES) for kind in (ir.DoubleType(), ir.IntType(64), ir.IntType(1)))


def repeat(builder: Any, scalar: Any) -> Any:
    """The scalar in every lane."""
    kind, index = ir.VectorType(scalar.type, LANES), ir.IntType(32)
    first = builder.insert_element(kind(ir.Undefined), scalar, index(0))
    return builder.shuffle_vector(first, first, ir.VectorType(index, LANES)(None))


def call(builder: Any, name: str, returns: Any, *arguments: Any) -> Any:
    kind = ir.FunctionType(returns, [each.type for each in arguments])
    return builder.call(cgutils.get_or_insert_function(builder.module, kind, f"llvm.{name}"), arguments)


@dataclass(frozen=True)
class Vector:
    """LANES numbers in code that is being generated. Arithmetic on it emits instructions. True is 1 and false is 0."""

    builder: Any
    value: Any

    def of(self, other: "Vector | float") -> Any:
        return other.value if isinstance(other, Vector) else REALS([float(other)] * LANES)

    def emit(self, operation: str, other: "Vector | float") -> "Vector":
        # Without flags of their own these would be given the kernel's, which allow reordering and so spoil `exp`.
        value = getattr(self.builder, operation)(self.value, self.of(other), flags=["contract", "arcp"])
        return Vector(self.builder, value)

    def __add__(self, other: "Vector | float") -> "Vector":
        return self.emit("fadd", other)

    def __sub__(self, other: "Vector | float") -> "Vector":
        return self.emit("fsub", other)

    def __mul__(self, other: "Vector | float") -> "Vector":
        return self.emit("fmul", other)

    def __truediv__(self, other: "Vector | float") -> "Vector":
        return self.emit("fdiv", other)

    def apply(self, function: str) -> "Vector":
        return Vector(self.builder, call(self.builder, f"{function}.v{LANES}f64", REALS, self.value))

    def test(self, relation: str, other: "Vector | float") -> Any:
        """One bit a lane, which is clear where either side is NaN."""
        return self.builder.fcmp_ordered(relation, self.value, self.of(other))

    def unless(self, bits: Any, other: "Vector | float") -> "Vector":
        return Vector(self.builder, self.builder.select(bits, self.of(other), self.value))

    def within(self, low: "Vector | float", high: "Vector | float") -> "Vector":
        """NaN becomes `low`, so the result is safe to turn into an integer."""
        raised = Vector(self.builder, self.of(low)).unless(self.test(">", low), self)
        return raised.unless(raised.test(">", high), high)

    def wholes(self) -> Any:
        return self.builder.sext(self.builder.fptosi(self.value, ir.VectorType(ir.IntType(32), LANES)), WHOLES)


def _polynomial(x: Vector, coefficients: Sequence[float]) -> Vector:
    """In rising powers. Estrin's scheme pairs the terms off, so that few operations wait for one another."""
    terms = [Vector(x.builder, x.of(each)) for each in coefficients]
    while len(terms) > 1:
        terms = [terms[i] + terms[i + 1] * x if i + 1 < len(terms) else terms[i] for i in range(0, len(terms), 2)]
        x = x * x
    return terms[0]


def _whole(value: int) -> Any:
    return WHOLES([value] * LANES)


_FRACTION_BITS, _BIAS = 52, 1023
_LN2_HIGH = round(math.log(2) * 2**32) / 2**32  # short enough for its multiples to be exact
_LN2_LOW = -4.2009150726810846e-11  # ln 2 less that
_LARGEST_EXPONENT = 708.0


def exp(x: Vector) -> Vector:
    """2ᵏ·eʳ with |r| ≤ ½ ln 2. It is zero below −708 and infinite above 708."""
    builder = x.builder
    k = (x.within(-_LARGEST_EXPONENT, _LARGEST_EXPONENT) * (1 / math.log(2)) + 0.5).apply("floor")
    r = x - k * _LN2_HIGH - k * _LN2_LOW
    power = builder.bitcast(builder.shl(builder.add(k.wholes(), _whole(_BIAS)), _whole(_FRACTION_BITS)), REALS)
    value = (_polynomial(r, [1 / math.factorial(n) for n in range(1, 14)]) * r + 1) * Vector(builder, power)
    return value.unless(x.test("<", -_LARGEST_EXPONENT), 0).unless(x.test(">", _LARGEST_EXPONENT), math.inf)


def log(x: Vector) -> Vector:
    """k ln 2 + 2 artanh((m − 1)/(m + 1)), where x = 2ᵏ·m and m is within √2 of one. Subnormals count as zero."""
    builder = x.builder
    bits = builder.bitcast(x.value, WHOLES)
    k = builder.ashr(builder.sub(bits, _whole(int(np.sqrt(0.5).view(np.int64)))), _whole(_FRACTION_BITS))
    m = Vector(builder, builder.bitcast(builder.sub(bits, builder.shl(k, _whole(_FRACTION_BITS))), REALS))
    s = (m - 1) / (m + 1)
    value = s * _polynomial(s * s, [2 / n for n in range(1, 22, 2)])
    value += Vector(builder, builder.sitofp(k, REALS)) * math.log(2)
    value = value.unless(x.test("<", float(np.finfo(float).tiny)), -math.inf).unless(x.test("<", 0), math.nan)
    return x.unless(x.test("<", math.inf), value)


def _scaled_erfc(u: Any) -> Any:
    """(x + 4)·exp(x²)·erfc(x) at u = (x − 4)/(x + 4), which is smooth over all of x ≥ 0."""
    x = 4 * (1 + u) / (1 - u)
    return (x + 4) * erfcx(x)


_SCALED_ERFC = np.polynomial.chebyshev.cheb2poly(np.polynomial.chebyshev.chebinterpolate(_scaled_erfc, 20)).tolist()


def erfc(x: Vector) -> Vector:
    size = x.apply("fabs")
    inverse = Vector(x.builder, x.of(1)) / (size + 4)
    tail = _polynomial(inverse * -8 + 1, _SCALED_ERFC) * inverse * exp(size * size * -1)
    return tail.unless(x.test("<", 0), tail * -1 + 2)
