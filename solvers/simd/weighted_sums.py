"""Weighted sums of a table's rows, for one economy (`weigh_rows`) or for eight (`weigh_lanes`).

Tensor-product interpolation spends its time here. The rows are too short for the compiler to vectorise a plain
loop well, so the instructions are spelled out. LLVM fits them to whatever the processor has.
"""

from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

from ..runtime.kernels import kernel
from ..types import Array
from .instructions import LANES, REALS, WHOLES, Vector, repeat
from .lane_memory import WORKSPACE_TYPE, bounded
from .lanes import LANES_TYPE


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


def _accumulate(builder: Any, total: Any, weight: Any, values: Any) -> None:
    """total += weight × values, where the first and the last are addresses."""
    product = Vector(builder, weight) * Vector(builder, builder.load(values, align=8))
    builder.store((product + Vector(builder, builder.load(total))).value, total)


def _weigh_columns(typing: Any, table: Any, row: Any, weights: Any, out: Any, start: Any, width: Any) -> Any:
    """`weigh_rows` for out[start : start + width], where `width` is a constant."""
    if not all(array.layout == "C" and array.dtype == types.float64 for array in (table, weights, out)):
        return None
    offsets = range(0, width.literal_value, LANES)

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        def array(position: int) -> Any:
            return context.make_array(signature.args[position])(context, builder, arguments[position])

        def address(position: int, indices: list[Any], kind: Any) -> Any:
            item = cgutils.get_item_pointer(context, builder, signature.args[position], array(position), indices)
            return builder.bitcast(item, kind.as_pointer())

        columns = [builder.add(arguments[4], arguments[4].type(offset)) for offset in offsets]
        totals = [cgutils.alloca_once_value(builder, REALS(None)) for _ in offsets]
        with cgutils.for_range(builder, array(2).nitems) as loop:
            weight = repeat(builder, builder.load(address(2, [loop.index], REALS.element)))
            for column, total in zip(columns, totals, strict=True):
                _accumulate(builder, total, weight, address(0, [builder.add(arguments[1], loop.index), column], REALS))
        for column, total in zip(columns, totals, strict=True):
            builder.store(builder.load(total), address(3, [column], REALS), align=8)

    return types.void(table, types.intp, weights, out, types.intp, width), generate


_weigh: Any = intrinsic(prefer_literal=True)(_weigh_columns)


def _transposed(builder: Any, vectors: list[Any]) -> list[Any]:
    half, order = LANES // 2, ir.VectorType(ir.IntType(32), LANES)
    zips = [order([start + i // 2 + LANES * (i % 2) for i in range(LANES)]) for start in (0, half)]
    for _ in range(half.bit_length()):  # each perfect shuffle moves one bit of the row's index to the column's
        vectors = [builder.shuffle_vector(vectors[i], vectors[i + half], each) for i in range(half) for each in zips]
    return vectors


def _weigh_lanes(typing: Any, table: Any, row: Any, weights: Any, out: Any, width: Any) -> Any:
    """out[k] = Σᵢ weights[i] · table[row + i, k], where each lane has its own row and weights.

    `table` comes from `aligned_rows`. `weights` and `out` are workspace, and `out` is as long as a row. Columns are
    taken `width` at a time: a constant multiple of LANES that divides their number. Wider passes read less.
    """
    if (table.layout, table.dtype, weights, out) != ("C", types.float64, WORKSPACE_TYPE, WORKSPACE_TYPE):
        return None
    whole, blocks = WHOLES.element, range(width.literal_value // LANES)
    together = {1: 8, 2: 4, 3: 2, 4: 2}.get(len(blocks), 1)  # lanes: as many as keep about eight sums in registers

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        source, factors, target = (
            context.make_array(signature.args[place])(context, builder, arguments[place]) for place in (0, 2, 3)
        )
        height, columns = cgutils.unpack_tuple(builder, source.shape)
        firsts = bounded(builder, arguments[1], builder.sub(height, factors.nitems)).wholes()
        totals = {(lane, block): cgutils.alloca_once(builder, REALS) for lane in range(together) for block in blocks}

        def at(pointer: Any, *offsets: Any) -> Any:
            for offset in offsets:
                pointer = builder.gep(pointer, [whole(offset) if isinstance(offset, int) else offset])
            return pointer

        def weigh(column: Any, first_lane: Any) -> None:
            starts = [builder.extract_element(firsts, builder.add(first_lane, whole(i))) for i in range(together)]
            for total in totals.values():
                builder.store(REALS(None), total)
            with cgutils.for_range(builder, factors.nitems) as term:
                by_lane = builder.bitcast(at(factors.data, term.index), source.data.type)
                for (lane, block), total in totals.items():
                    offsets = builder.mul(starts[lane], columns), column, builder.mul(term.index, columns)
                    values = builder.bitcast(at(source.data, *offsets, block * LANES), REALS.as_pointer())
                    _accumulate(builder, total, repeat(builder, builder.load(at(by_lane, first_lane, lane))), values)
            for (lane, block), total in totals.items():
                builder.store(builder.load(total), at(target.data, column, first_lane, block * LANES + lane))

        # A lane's sums run along its own row of the table, and are then turned to run across the lanes.
        with (
            cgutils.for_range_slice(builder, whole(0), target.nitems, whole(width.literal_value)) as (column, _),
            cgutils.for_range_slice(builder, whole(0), whole(LANES), whole(together)) as (first_lane, _),
        ):
            weigh(column, first_lane)
        with cgutils.for_range_slice(builder, whole(0), target.nitems, whole(LANES)) as (column, _):
            square = [at(target.data, column, lane) for lane in range(LANES)]
            for place, sums in zip(square, _transposed(builder, [builder.load(each) for each in square]), strict=True):
                builder.store(sums, place)

    return types.void(table, LANES_TYPE, weights, out, width), generate


weigh_lanes: Any = intrinsic(prefer_literal=True)(_weigh_lanes)
