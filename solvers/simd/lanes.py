"""Eight economies at once: a number for kernels that holds one value for each, in a vector register.

Arithmetic, comparisons, `&`, `|`, `~`, `abs`, `min`, `max`, `int` and `math`'s exp, log, sqrt and erfc work on it lane
by lane, so an equation written for floats serves unchanged. Only `if` cannot: use `where`, and `any_lane` to skip work
that no lane needs. True is 1 and false is 0.

Every lane meets the same instructions, so an economy's numbers never depend on its neighbours.
"""

import math
import operator
from collections.abc import Callable
from typing import Any, TypeAlias

from llvmlite import ir
from numba import types
from numba.core.typeconv import Conversion
from numba.core.typing.templates import AbstractTemplate, infer_global
from numba.extending import intrinsic, lower_builtin, lower_cast, models, register_model

from . import elementary
from .instructions import LANES, REALS, Vector, repeat

Lanes: TypeAlias = Any  # to the type checker; it exists only inside kernels
_SCALARS = types.Float, types.Integer, types.Boolean


class LanesType(types.Type):
    def __init__(self) -> None:
        super().__init__("Lanes")

    def unify(self, typing: Any, other: Any) -> Any:
        return self if isinstance(other, _SCALARS) else None

    def can_convert_from(self, typing: Any, other: Any) -> Any:
        return Conversion.safe if isinstance(other, _SCALARS) else None


LANES_TYPE = LanesType()
register_model(LanesType)(lambda manager, kind: models.PrimitiveModel(manager, kind, REALS))


def _from_scalar(context: Any, builder: Any, given: Any, wanted: Any, value: Any) -> Any:
    return repeat(builder, context.cast(builder, value, given, types.float64))


for _scalar in _SCALARS:
    lower_cast(_scalar, LanesType)(_from_scalar)


def _define(function: Any, count: int, emit: Callable[..., Vector]) -> None:
    """Teach numba `function` of `count` arguments, of which any may be a scalar as long as one is not."""

    def generic(self: Any, given: Any, named: Any) -> Any:
        fits = len(given) == count and all(isinstance(each, (LanesType, *_SCALARS)) for each in given)
        return LANES_TYPE(*[LANES_TYPE] * count) if fits and LANES_TYPE in given else None

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return emit(*(Vector(builder, each) for each in arguments)).value

    infer_global(function)(type("OnLanes", (AbstractTemplate,), {"generic": generic}))
    lower_builtin(function, *[LanesType] * count)(generate)


def _truth(like: Vector, bits: Any) -> Vector:
    return Vector(like.builder, like.builder.uitofp(bits, REALS))


def _comparison(relation: str) -> Callable[[Vector, Vector], Vector]:
    return lambda a, b: _truth(a, a.test(relation, b))


def _power(base: Vector, exponent: Vector) -> Vector:
    """A square is a product, so its base may be negative. With a constant exponent the other case is compiled away."""
    return elementary.exp(elementary.log(base) * exponent).unless(exponent.test("==", 2), base * base)


_UNARY: dict[Any, Callable[[Vector], Vector]] = {
    operator.neg: lambda a: a * -1,
    operator.invert: lambda a: _truth(a, a.test("==", 0)),
    abs: lambda a: a.apply("fabs"),
    int: lambda a: a.apply("trunc"),
    math.sqrt: lambda a: a.apply("sqrt"),
    math.exp: elementary.exp,
    math.log: elementary.log,
    math.erfc: elementary.erfc,
}
_BINARY: dict[Any, Callable[[Vector, Vector], Vector]] = {
    **{getattr(operator, i + name): getattr(operator, name) for name in ("add", "sub", "mul") for i in ("", "i")},
    operator.truediv: operator.truediv,
    operator.pow: _power,
    operator.lt: _comparison("<"),
    operator.le: _comparison("<="),
    operator.gt: _comparison(">"),
    operator.ge: _comparison(">="),
    operator.eq: _comparison("=="),
    operator.and_: lambda a, b: _truth(a, a.builder.and_(a.test("!=", 0), b.test("!=", 0))),
    operator.or_: lambda a, b: _truth(a, a.builder.or_(a.test("!=", 0), b.test("!=", 0))),
    min: lambda a, b: a.unless(b.test("<", a), b),
    max: lambda a, b: a.unless(b.test(">", a), b),
}
for _count, _table in (1, _UNARY), (2, _BINARY):
    for _function, _emit in _table.items():
        _define(_function, _count, _emit)


def _broadcast(typing: Any, value: Any) -> Any:
    """The value in every lane."""
    return LANES_TYPE(LANES_TYPE), lambda context, builder, signature, arguments: arguments[0]


def _lane_numbers(typing: Any) -> Any:
    """0, 1, 2, …"""
    return LANES_TYPE(), lambda context, builder, signature, arguments: REALS([float(each) for each in range(LANES)])


def _where(typing: Any, condition: Any, then: Any, otherwise: Any) -> Any:
    """`then if condition else otherwise`, for scalars, lanes, tuples of lanes, or rows. Both sides are computed."""
    by_lane = condition == LANES_TYPE
    kind = LANES_TYPE if by_lane and isinstance(then, _SCALARS) else typing.unify_types(then, otherwise)

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        bits = Vector(builder, arguments[0]).test("!=", 0) if by_lane else arguments[0]
        if not isinstance(kind, types.BaseTuple):
            return builder.select(bits, *arguments[1:])
        parts = [[builder.extract_value(side, index) for side in arguments[1:]] for index in range(len(kind))]
        return context.make_tuple(builder, kind, [builder.select(bits, *pair) for pair in parts])

    return kind(LANES_TYPE if by_lane else types.boolean, kind, kind), generate


def _any_lane(typing: Any, condition: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        bits = builder.bitcast(Vector(builder, arguments[0]).test("!=", 0), ir.IntType(LANES))
        return builder.icmp_unsigned("!=", bits, ir.IntType(LANES)(0))

    return types.boolean(LANES_TYPE), generate


broadcast: Any = intrinsic(_broadcast)
lane_numbers: Any = intrinsic(_lane_numbers)
where: Any = intrinsic(_where)
any_lane: Any = intrinsic(_any_lane)
