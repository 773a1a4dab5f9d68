"""How lanes are read from arrays and written to them.

An index that is itself lanes is held within its array, so a NaN in one economy cannot reach outside it.
"""

import operator
from typing import Any, TypeAlias

from llvmlite import ir
from numba import types
from numba.core.typing.templates import AbstractTemplate, infer_global
from numba.extending import intrinsic, lower_builtin, models, register_model

from .instructions import BITS, LANES, REALS, WHOLES, Vector, call, repeat
from .lanes import LANES_TYPE, LanesType

Rows: TypeAlias = Any  # from `rows`
Workspace: TypeAlias = Any  # from `workspace`

_EACH_LANE, _ALL = WHOLES(list(range(LANES))), BITS([1] * LANES)
WORKSPACE_TYPE = types.Array(LANES_TYPE, 1, "C")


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


def bounded(builder: Any, indices: Any, last: Any) -> Any:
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
        array, size = context.make_array(WORKSPACE_TYPE)(context, builder), WHOLES.element(8 * LANES)
        data = builder.alloca(REALS, size=arguments[0])
        context.populate_array(array, data=data, shape=[arguments[0]], strides=[size], itemsize=size, meminfo=None)
        return array._getvalue()

    return WORKSPACE_TYPE(types.intp), generate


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
    indices = bounded(builder, arguments[1], builder.sub(array.nitems, WHOLES.element(1))).wholes()
    addresses = _addresses(builder, array, indices)
    if signature.args[0].dtype == LANES_TYPE:  # each lane reads its own
        addresses = builder.add(addresses, WHOLES([8 * lane for lane in range(LANES)]))
    return _gather(builder, addresses, types.float64)


rows: Any = intrinsic(_rows)
workspace: Any = intrinsic(_workspace)
