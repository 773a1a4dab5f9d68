"""A weighted sum of table rows in vector registers.

Tensor-product interpolation spends its time here. The rows are too short for the compiler to vectorise a plain
loop well, so the instructions are spelled out. LLVM fits them to whatever the processor has.
"""

from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

from .kernels import Array, kernel

LANES = 8
_VECTOR = ir.VectorType(ir.DoubleType(), LANES)
_FLAGS = ["contract", "reassoc", "nsz"]


def padded(width: int) -> int:
    """The least multiple of LANES that holds `width` numbers."""
    return -(-width // LANES) * LANES


@kernel
def weigh_rows(table: Array, row: int, column: int, weights: Array, out: Array) -> None:
    """out[k] = Σᵢ weights[i] · table[row + i, column + k].

    The arrays are C-contiguous, and the length of `out` is a multiple of LANES. Nothing checks bounds.
    """
    for start in range(0, len(out), LANES):
        _weigh_lanes(table, row, column + start, weights, out, start)


@intrinsic
def _weigh_lanes(typing_context: Any, table: Any, row: Any, column: Any, weights: Any, out: Any, start: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        def array(position: int) -> Any:
            return context.make_array(signature.args[position])(context, builder, arguments[position])

        def address(position: int, indices: list[Any], kind: Any) -> Any:
            item = cgutils.get_item_pointer(context, builder, signature.args[position], array(position), indices)
            return builder.bitcast(item, kind.as_pointer())

        total = cgutils.alloca_once_value(builder, _VECTOR([0.0] * LANES))
        with cgutils.for_range(builder, array(3).nitems) as loop:
            values = builder.load(address(0, [builder.add(arguments[1], loop.index), arguments[2]], _VECTOR), align=8)
            weight = builder.load(address(3, [loop.index], ir.DoubleType()))
            repeated = _VECTOR(ir.Undefined)
            for lane in range(LANES):
                repeated = builder.insert_element(repeated, weight, ir.IntType(32)(lane))
            product = builder.fmul(repeated, values, flags=_FLAGS)
            builder.store(builder.fadd(builder.load(total), product, flags=_FLAGS), total)
        builder.store(builder.load(total), address(4, [arguments[5]], _VECTOR), align=8)

    if all(array.layout == "C" and array.dtype == types.float64 for array in (table, weights, out)):
        return types.void(table, types.intp, types.intp, weights, out, types.intp), generate
    return None
