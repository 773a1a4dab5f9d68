"""How lanes are read from arrays, written to them and interpolated in tables.

An index that is itself lanes is held within its array, so a NaN in one economy cannot reach outside it.
"""

import operator
from typing import Any, TypeAlias

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.core.typing.templates import AbstractTemplate, infer_global
from numba.extending import intrinsic, lower_builtin, models, register_model

from .instructions import BITS, REALS, WHOLES, Vector, call, repeat
from .lanes import LANES_TYPE, LanesType
from .vector import LANES

Rows: TypeAlias = Any  # from `rows`
Workspace: TypeAlias = Any  # from `workspace`

_EACH_LANE, _ALL = WHOLES(list(range(LANES))), BITS([1] * LANES)
_WORKSPACE = types.Array(LANES_TYPE, 1, "C")


class RowsType(types.Type):
    """The addresses of one row for each lane."""

    def __init__(self, dtype: Any) -> None:
        self.dtype = dtype
        super().__init__(f"Rows({dtype})")


register_model(RowsType)(lambda manager, kind: models.PrimitiveModel(manager, kind, WHOLES))


def _addresses(builder: Any, array: Any, indices: Any) -> Any:
    """Of these entries along the array's first axis."""
    start, stride = builder.ptrtoint(array.data, WHOLES.element), builder.extract_value(array.strides, 0)
    return builder.add(repeat(builder, start), builder.mul(indices, repeat(builder, stride)))


def _bounded(builder: Any, indices: Any, last: Any) -> Any:
    return Vector(builder, indices).within(0, Vector(builder, repeat(builder, builder.sitofp(last, REALS.element))))


def _gather(builder: Any, addresses: Any, dtype: Any) -> Any:
    """One load at a time. The instruction made for this is slower on most processors."""
    element = ir.IntType(8) if dtype == types.boolean else REALS.element
    values = ir.VectorType(element, LANES)(ir.Undefined)
    for lane in map(WHOLES.element, range(LANES)):
        pointer = builder.inttoptr(builder.extract_element(addresses, lane), element.as_pointer())
        values = builder.insert_element(values, builder.load(pointer), lane)
    return builder.uitofp(values, REALS) if dtype == types.boolean else values


def _rows(typing: Any, array: Any, first: Any, stop: Any) -> Any:
    """Rows `first` onwards, one to a lane, to be indexed by column. Lanes that would reach `stop` repeat the last."""
    if array.layout != "C" or array.dtype not in (types.float64, types.boolean):
        return None

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        wanted = builder.add(repeat(builder, arguments[1]), _EACH_LANE)
        last = repeat(builder, builder.sub(arguments[2], WHOLES.element(1)))
        indices = builder.select(builder.icmp_signed("<", wanted, last), wanted, last)
        return _addresses(builder, context.make_array(array)(context, builder, arguments[0]), indices)

    return RowsType(array.dtype)(array, types.intp, types.intp), generate


def _workspace(typing: Any, count: Any) -> Any:
    """An array of `count` lanes on the stack. Make it outside any loop, and do not return it."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        array, size = context.make_array(_WORKSPACE)(context, builder), WHOLES.element(8 * LANES)
        data = builder.alloca(REALS, size=arguments[0])
        context.populate_array(array, data=data, shape=[arguments[0]], strides=[size], itemsize=size, meminfo=None)
        return array._getvalue()

    return _WORKSPACE(types.intp), generate


@infer_global(operator.getitem)
class _Read(AbstractTemplate):
    def generic(self, given: Any, named: Any) -> Any:
        source, index = given
        if source == LANES_TYPE and isinstance(index, types.Integer):
            return types.float64(source, types.intp)
        if isinstance(source, RowsType) and isinstance(index, types.Integer):
            return LANES_TYPE(source, types.intp)
        if isinstance(source, types.Array) and source.ndim == 1 and index == LANES_TYPE:
            return LANES_TYPE(source, index) if source.dtype in (types.float64, LANES_TYPE) else None
        return None


@infer_global(operator.setitem)
class _Write(AbstractTemplate):
    def generic(self, given: Any, named: Any) -> Any:
        return types.void(given[0], types.intp, LANES_TYPE) if given[0] == RowsType(types.float64) else None


def _column(builder: Any, kind: Any, arguments: Any) -> Any:
    size = WHOLES.element(1 if kind.dtype == types.boolean else 8)
    return builder.add(arguments[0], repeat(builder, builder.mul(arguments[1], size)))


@lower_builtin(operator.getitem, LanesType, types.Integer)
def _read_lane(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    return builder.extract_element(*arguments)


@lower_builtin(operator.getitem, RowsType, types.Integer)
def _read_column(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    return _gather(builder, _column(builder, signature.args[0], arguments), signature.args[0].dtype)


@lower_builtin(operator.setitem, RowsType, types.Integer, LanesType)
def _write_column(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    addresses = _column(builder, signature.args[0], arguments)
    pointers = builder.inttoptr(addresses, ir.VectorType(REALS.element.as_pointer(), LANES))
    name = f"masked.scatter.v{LANES}f64.v{LANES}p0"
    call(builder, name, ir.VoidType(), arguments[2], pointers, ir.IntType(32)(1), _ALL)
    return context.get_dummy_value()


@lower_builtin(operator.getitem, types.Array, LanesType)
def _read_entries(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    array = context.make_array(signature.args[0])(context, builder, arguments[0])
    indices = _bounded(builder, arguments[1], builder.sub(array.nitems, WHOLES.element(1))).wholes()
    addresses = _addresses(builder, array, indices)
    if signature.args[0].dtype == LANES_TYPE:  # each lane reads its own
        addresses = builder.add(addresses, WHOLES([8 * lane for lane in range(LANES)]))
    return _gather(builder, addresses, types.float64)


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
    if (table.layout, table.dtype, weights, out) != ("C", types.float64, _WORKSPACE, _WORKSPACE):
        return None
    whole, blocks = WHOLES.element, range(width.literal_value // LANES)
    together = {1: 8, 2: 4, 3: 2, 4: 2}.get(len(blocks), 1)  # lanes: as many as keep about eight sums in registers

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        source, factors, target = (
            context.make_array(signature.args[place])(context, builder, arguments[place]) for place in (0, 2, 3)
        )
        height, columns = cgutils.unpack_tuple(builder, source.shape)
        firsts = _bounded(builder, arguments[1], builder.sub(height, factors.nitems)).wholes()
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
                    weight = Vector(builder, repeat(builder, builder.load(at(by_lane, first_lane, lane))))
                    product = weight * Vector(builder, builder.load(values, align=8))
                    builder.store((product + Vector(builder, builder.load(total))).value, total)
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


rows: Any = intrinsic(_rows)
workspace: Any = intrinsic(_workspace)
weigh_lanes: Any = intrinsic(prefer_literal=True)(_weigh_lanes)
