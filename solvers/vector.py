"""A weighted sum of table rows in vector registers.

Tensor-product interpolation spends its time here. The rows are too short for the compiler to vectorise a plain
loop well, so the instructions are spelled out. LLVM fits them to whatever the processor has.
"""

from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

from .kernels import Array, kernel

LANES = 8


def aligned_rows(table: Array, multiple: int = LANES) -> Array:
    """A copy for `weigh_rows`: padded with zeros to a `multiple` of columns, each row starting on a cache line."""
    rows, width = len(table), -(-table.shape[1] // multiple) * multiple
    memory = np.zeros(rows * width + LANES)
    start = -(memory.ctypes.data // memory.itemsize) % LANES
    aligned = memory[start : start + rows * width].reshape(rows, width)
    aligned[:, : table.shape[1]] = table
    return aligned


@kernel
def weigh_rows(table: Array, row: int, weights: Array, out: Array) -> None:
    """out[k] = Σᵢ weights[i] · table[row + i, k].

    `table` comes from `aligned_rows`, and `out` is as long as one of its rows. Nothing checks bounds.
    """
    done = 0
    while len(out) - done >= 24:  # the wider the pass, the less each addition waits for the one before
        _weigh(table, row, weights, out, done, 24)
        done += 24
    if len(out) - done == 16:
        _weigh(table, row, weights, out, done, 16)
    elif len(out) - done == 8:
        _weigh(table, row, weights, out, done, 8)


def _weigh_lanes(typing: Any, table: Any, row: Any, weights: Any, out: Any, start: Any, width: Any) -> Any:
    """`weigh_rows` for out[start : start + width], where `width` is a constant."""
    if not all(array.layout == "C" and array.dtype == types.float64 for array in (table, weights, out)):
        return None
    offsets = range(0, width.literal_value, LANES)
    vector, flags = ir.VectorType(ir.DoubleType(), LANES), ["contract"]

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        def array(position: int) -> Any:
            return context.make_array(signature.args[position])(context, builder, arguments[position])

        def address(position: int, indices: list[Any], kind: Any) -> Any:
            item = cgutils.get_item_pointer(context, builder, signature.args[position], array(position), indices)
            return builder.bitcast(item, kind.as_pointer())

        columns = [builder.add(arguments[4], arguments[4].type(offset)) for offset in offsets]
        totals = [cgutils.alloca_once_value(builder, vector([0.0] * LANES)) for _ in offsets]
        with cgutils.for_range(builder, array(2).nitems) as loop:
            weight, repeated = builder.load(address(2, [loop.index], ir.DoubleType())), vector(ir.Undefined)
            for lane in range(LANES):
                repeated = builder.insert_element(repeated, weight, ir.IntType(32)(lane))
            for column, total in zip(columns, totals, strict=True):
                values = builder.load(address(0, [builder.add(arguments[1], loop.index), column], vector), align=8)
                product = builder.fmul(repeated, values, flags=flags)
                builder.store(builder.fadd(builder.load(total), product, flags=flags), total)
        for column, total in zip(columns, totals, strict=True):
            builder.store(builder.load(total), address(3, [column], vector), align=8)

    return types.void(table, types.intp, weights, out, types.intp, width), generate


_weigh: Any = intrinsic(prefer_literal=True)(_weigh_lanes)
