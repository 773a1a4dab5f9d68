"""Symbols that record arithmetic: `a + b` computes nothing, and returns a symbol that means "add a and b"."""

from collections.abc import Callable, Iterable, Mapping
from enum import IntEnum
from typing import Any
from weakref import WeakValueDictionary

import numpy as np
from scipy.special import ndtr

from ....solvers.types import Array
from ..declarations import Value
from ..mistakes import Unsupported


class Stage(IntEnum):
    """When a value becomes known. An expression's stage is the latest of its arguments'."""

    NUMBER = 0
    PARAMETER = 1
    NOW = 2
    AHEAD = 3


# How NumPy computes each operation, and how a kernel spells it.
OPERATIONS: dict[str, tuple[Callable[..., Any], str]] = {
    "add": (np.add, "({} + {})"),
    "subtract": (np.subtract, "({} - {})"),
    "multiply": (np.multiply, "({} * {})"),
    "reciprocal": (np.reciprocal, "(1.0 / {})"),
    "exp": (np.exp, "math.exp({})"),
    "log": (np.log, "math.log({})"),
    "sqrt": (np.sqrt, "math.sqrt({})"),
    "ndtr": (ndtr, "normal_cdf({})"),
    "absolute": (np.absolute, "abs({})"),
    "maximum": (np.maximum, "max({}, {})"),
    "minimum": (np.minimum, "min({}, {})"),
    "less": (np.less, "({} < {})"),
    "less_equal": (np.less_equal, "({} <= {})"),
    "equal": (np.equal, "({} == {})"),
    "where": (np.where, "where({}, {}, {})"),
}
_ALLOWED = "arithmetic, comparisons, abs, and exp, log, sqrt, maximum, minimum, where and ndtr"

_made: WeakValueDictionary[object, "Symbol"] = WeakValueDictionary()


def _operator(name: str, reflected: bool = False) -> Any:
    return lambda a, b: apply(name, b, a) if reflected else apply(name, a, b)


def _refuse(sentence: str) -> Any:
    def refuse(*arguments: object) -> None:
        raise Unsupported(sentence)

    return refuse


class Symbol:
    """A number, an input, or an operation on other symbols.

    Equal expressions are the same object, so a kernel computes each once. `==` makes a symbol too: look symbols up in
    dicts and sets, never in lists.
    """

    operation: str
    arguments: tuple["Symbol", ...]
    value: Any  # of a number; for an input, the text that reads it
    stage: Stage

    def __new__(
        cls, operation: str, arguments: tuple["Symbol", ...] = (), value: Any = None, stage: Stage = Stage.NUMBER
    ) -> "Symbol":
        key = operation, tuple(map(id, arguments)), value, stage
        if (made := _made.get(key)) is None:
            made = _made[key] = super().__new__(cls)
            made.operation, made.arguments, made.value, made.stage = operation, arguments, value, stage
        return made

    __add__, __radd__ = _operator("add"), _operator("add", True)
    __sub__, __rsub__ = _operator("subtract"), _operator("subtract", True)
    __mul__, __rmul__ = _operator("multiply"), _operator("multiply", True)
    __truediv__, __rtruediv__ = _operator("divide"), _operator("divide", True)
    __pow__, __rpow__ = _operator("power"), _operator("power", True)
    __lt__, __gt__ = _operator("less"), _operator("less", True)
    __le__, __ge__ = _operator("less_equal"), _operator("less_equal", True)
    __hash__ = object.__hash__

    __bool__ = _refuse("An equation cannot use `if`, `and`, `or`, `min` or `max`. Use where, minimum or maximum.")
    __float__ = _refuse("An equation cannot use `math` or `float`. Use NumPy's function of the same name.")
    __and__ = __rand__ = __or__ = __ror__ = __invert__ = _refuse(
        "An equation cannot use `&`, `|` or `~`. A comparison is 0 or 1, so use a product, maximum, or 1 - it."
    )

    def __eq__(self, other: object) -> Any:
        if isinstance(other, str) and self.operation == "input":  # a setting that is a choice among words
            return named(f"{self.value}={other}", Stage.PARAMETER)
        return apply("equal", self, other)

    def __ne__(self, other: object) -> Any:
        return 1 - (self == other)

    def __neg__(self) -> "Symbol":
        return apply("multiply", -1, self)

    def __pos__(self) -> "Symbol":
        return self

    def __abs__(self) -> "Symbol":
        return apply("absolute", self)

    # NumPy hands its functions over to these two when an argument is a symbol.
    def __array_ufunc__(self, function: Any, method: str, *arguments: Value) -> "Symbol":
        return apply(function.__name__, *arguments)

    def __array_function__(self, function: Any, types: Any, arguments: Any, keywords: Any) -> "Symbol":
        return apply(function.__name__, *arguments)


def named(text: str, stage: Stage) -> Symbol:
    """An input: a parameter by its name, or what a kernel reads as `text`."""
    return Symbol("input", value=text, stage=stage)


def entries(array: str, count: int, stage: Stage = Stage.NOW) -> list[Symbol]:
    """The inputs array[0], array[1] and so on."""
    return [named(f"{array}[{k}]", stage) for k in range(count)]


def symbol(value: Value) -> Symbol:
    return value if isinstance(value, Symbol) else Symbol("number", value=float(value))


def apply(operation: str, *values: Value) -> Symbol:
    arguments = tuple(map(symbol, values))
    stage = max(each.stage for each in arguments)
    if (simpler := _simplified(operation, *arguments)) is not None:
        return symbol(simpler)
    if operation not in OPERATIONS:
        raise Unsupported(f"An equation cannot use {operation}. It may use {_ALLOWED}.")
    if stage == Stage.NUMBER:
        return symbol(OPERATIONS[operation][0](*(each.value for each in arguments)))
    return Symbol(operation, arguments, stage=stage)


def _simplified(operation: str, a: Symbol, b: Value = None, c: Value = None, *others: Symbol) -> Value:
    """The same value in fewer kinds of operation or with less work, or None."""
    x, y = (each.value if each is not None and each.stage == Stage.NUMBER else None for each in (a, b))
    match operation:
        case "divide":  # so that a reciprocal can be shared, or taken at an earlier stage
            return a * apply("reciprocal", b)
        case "power" if y in (1, 2, 3, 4):
            return a if y == 1 else a ** (y - 1) * a
        case "power":
            return apply("exp", b * apply("log", a))
        case "greater":
            return b < a
        case "greater_equal":
            return b <= a
        case "add" | "subtract" if y == 0:
            return a
        case "add" if x == 0:
            return b
        case "multiply" if x == 0 or y == 0:
            return 0
        case "multiply" if x == 1 or y == 1:
            return b if x == 1 else a
        case "where" if x is not None:
            return b if x else c
        case "log" if a.operation == "exp":
            return a.arguments[0]
        case "reciprocal" if a.operation == "reciprocal":
            return a.arguments[0]
    return None


def in_order(outputs: Iterable[Value], known: Callable[[Symbol], bool] = lambda each: False) -> list[Symbol]:
    """Every symbol that `outputs` need, each after its arguments. The arguments of a `known` one are not needed."""
    seen: dict[Symbol, None] = {}

    def visit(each: Symbol) -> None:
        if each not in seen:
            for argument in () if known(each) else each.arguments:
                visit(argument)
            seen[each] = None

    for output in outputs:
        visit(symbol(output))
    return list(seen)


def inputs_of(outputs: Iterable[Value], stage: Stage) -> set[Symbol]:
    return {each for each in in_order(outputs) if each.operation == "input" and each.stage == stage}


def substitute(output: Value, replacements: Mapping[Symbol, Value]) -> Symbol:
    found = dict(replacements)
    for each in in_order([output], replacements.__contains__):
        if each not in found:
            found[each] = apply(each.operation, *map(found.get, each.arguments)) if each.arguments else each
    return symbol(found[symbol(output)])


def evaluate(outputs: list[Symbol], inputs: Mapping[str, Any]) -> Array:
    """With NumPy, given each input's value by name. A side of `where` that is not taken may be NaN."""
    found: dict[Symbol, Any] = {}
    with np.errstate(all="ignore"):
        for each in in_order(outputs):
            if each.operation == "number":
                found[each] = each.value
            elif each.operation == "input":
                name, _, word = each.value.partition("=")
                found[each] = np.float64(inputs[name] == word if word else inputs[name])
            else:
                found[each] = np.float64(OPERATIONS[each.operation][0](*map(found.get, each.arguments)))
    return np.array([found[output] for output in outputs], dtype=float)


def as_line(expression: Symbol, x: Symbol) -> tuple[Symbol, Symbol] | None:
    """The intercept and slope in `x`, which is the only input of the latest stage. None if it is not linear."""
    if expression is x:
        return symbol(0), symbol(1)
    if expression.stage < x.stage:
        return expression, symbol(0)
    if expression.operation in ("add", "subtract"):
        left, right = (as_line(each, x) for each in expression.arguments)
        if left and right:
            return apply(expression.operation, left[0], right[0]), apply(expression.operation, left[1], right[1])
    if expression.operation == "multiply":
        factor, other = sorted(expression.arguments, key=lambda each: each.stage)
        if factor.stage < x.stage and (line := as_line(other, x)):
            return factor * line[0], factor * line[1]
    return None


def undone(expression: Symbol, value: Symbol) -> dict[Symbol, Symbol]:
    """What else is known once `expression` has `value`: given 400 × (r − 1), both r − 1 and r."""
    numbers = [each for each in expression.arguments if each.stage == Stage.NUMBER]
    unknowns = [each for each in expression.arguments if each.stage != Stage.NUMBER]
    match expression.operation:
        case "exp":
            inner = apply("log", value)
        case "log":
            inner = apply("exp", value)
        case "reciprocal":
            inner = 1 / value
        case "multiply" if numbers:
            inner = value / numbers[0]
        case "add" if numbers:
            inner = value - numbers[0]
        case "subtract" if numbers:
            inner = numbers[0] - value if expression.arguments[0] is numbers[0] else value + numbers[0]
        case _:
            return {}
    return {unknowns[0]: inner} | undone(unknowns[0], inner)
