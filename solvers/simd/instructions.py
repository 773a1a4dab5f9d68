"""Machine instructions as Python expressions, for the few loops that numba cannot be left to vectorise."""

from dataclasses import dataclass
from typing import Any

from llvmlite import ir
from numba.core import cgutils

LANES = 8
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
    """One number or LANES of them, in code that is being generated. Arithmetic on it emits instructions."""

    builder: Any
    value: Any

    def of(self, other: "Vector | float") -> Any:
        return other.value if isinstance(other, Vector) else self.value.type(float(other))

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
        kind = f"v{LANES}f64" if self.value.type == REALS else "f64"
        return Vector(self.builder, call(self.builder, f"{function}.{kind}", self.value.type, self.value))

    def test(self, relation: str, other: "Vector | float") -> Any:
        """One bit a lane, which is clear where either side is NaN."""
        return self.builder.fcmp_ordered(relation, self.value, self.of(other))

    def unless(self, bits: Any, other: "Vector | float") -> "Vector":
        return Vector(self.builder, self.builder.select(bits, self.of(other), self.value))

    def within(self, low: "Vector | float", high: "Vector | float") -> "Vector":
        """NaN becomes `low`, so the result is safe to turn into an integer."""
        raised = Vector(self.builder, self.of(low)).unless(self.test(">", low), self)
        return raised.unless(raised.test(">", high), high)

    def integer_type(self, bits: int = 64) -> Any:
        return ir.VectorType(ir.IntType(bits), LANES) if self.value.type == REALS else ir.IntType(bits)

    def wholes(self) -> Any:
        return self.builder.sext(self.builder.fptosi(self.value, self.integer_type(32)), self.integer_type())
