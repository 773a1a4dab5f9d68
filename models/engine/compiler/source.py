"""Writes symbols out as the source of kernels, with one assignment for each value that is named or used twice."""

from collections import Counter
from collections.abc import Iterable, Mapping

from ..declarations import Quarter, Value
from .symbols import OPERATIONS, Stage, Symbol, in_order, symbol

Statement = tuple[str, Value]  # a line with {} in it, and the expression that goes there


def filling(array: str, values: Iterable[Value]) -> list[Statement]:
    return [(f"{array}[{k}] = {{}}", value) for k, value in enumerate(values)]


class Source:
    """Kernels that share `constants`: expressions in the parameters alone, which they read from the array `c`."""

    def __init__(self) -> None:
        self.constants: dict[Symbol, int] = {}
        self.kernels: list[str] = []
        self._names: dict[Symbol, str] = {}

    def take_names(self, x: Quarter) -> None:
        """So that the generated text reads like the model."""
        self._names |= {value: name for name, value in vars(x).items() if isinstance(value, Symbol)}

    def kernel(self, signature: str, statements: list[Statement], known: Mapping[Symbol, str] | None = None) -> None:
        """`known` expressions are not computed, but read by the text that is given for them."""
        known, outputs = known or {}, [symbol(value) for _, value in statements]

        def given(each: Symbol) -> bool:
            return each in known or each.stage <= Stage.PARAMETER

        needed = in_order(outputs, given)
        uses = Counter([*outputs, *(argument for each in needed if not given(each) for argument in each.arguments)])
        text: dict[Symbol, str] = {}
        lines: list[str] = []
        for each in needed:
            if each.stage == Stage.NUMBER:
                text[each] = repr(each.value)
            elif each.stage == Stage.PARAMETER:
                text[each] = f"c[{self.constants.setdefault(each, len(self.constants))}]"
            elif each in known or not each.arguments:
                text[each] = known.get(each, each.value)
            else:
                text[each] = OPERATIONS[each.operation][1].format(*map(text.get, each.arguments))
            if each.stage > Stage.PARAMETER and (uses[each] > 1 or (each in self._names and each.arguments)):
                name = f"{self._names.get(each, 't')}_{len(lines)}"
                lines.append(f"{name} = {text[each]}")
                text[each] = name
        lines += [form.format(text[output]) for (form, _), output in zip(statements, outputs, strict=True)]
        self.kernels.append(f"@kernel\ndef {signature}:\n" + "".join(f"    {line}\n" for line in lines))
