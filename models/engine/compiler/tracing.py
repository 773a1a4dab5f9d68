"""What the solver's and the simulator's kernels both need: the model, called with symbols."""

import itertools
import math
from collections.abc import Callable, Mapping, Sequence
from functools import cached_property
from types import ModuleType

from ....solvers.types import Array
from ..declarations import Equations, Parameters, Quarter, Value
from ..mistakes import mistake
from .modules import load
from .source import Source
from .symbols import Stage, Symbol, as_line, evaluate, named, symbol

MOST_POLYNOMIAL_NODES = 4  # of a shock
POINTS_PER_INTERVAL = 3  # at which policies that are smooth in net worth are tabulated


class Watched(Quarter):
    """A quarter whose variables are made by a function as they are read, which tells us what an equation reads."""

    def __init__(self, read: Callable[[str], Value]) -> None:
        self._read = read

    def __getattr__(self, name: str) -> Value:
        return self._read(name)


def symbolic_parameters(equations: Equations) -> Parameters:
    return Parameters(**{name: named(name, Stage.PARAMETER) for name in vars(equations.at({}))})


def pass_width(columns: int, widest: int) -> int:
    """How many columns `weigh_lanes` should take at once, to cover them in the fewest passes."""
    return 8 * math.ceil(columns / math.ceil(columns / widest) / 8)


class Traced:
    text: str  # of the generated module

    def __init__(self, equations: Equations) -> None:
        self.equations, self._source, self._p = equations, Source(), symbolic_parameters(equations)
        self.shocks = equations.shocks(self._p)
        if not self.shocks or not equations.states:
            raise mistake(equations.shocks, "A model needs at least one shock and one predetermined state.")
        *self.other_shocks, self.last_shock = self.shocks
        self.nodes = {name: each.nodes for axes in (self.shocks, equations.states) for name, each in axes.items()}
        self.splined = [name for name, each in self.shocks.items() if each.nodes > MOST_POLYNOMIAL_NODES]
        if self.splined not in ([], self.other_shocks[:1]):
            raise mistake(equations.shocks, "Only the first of several shocks may have more than four nodes.")
        if min(self.nodes.values()) < 2 + bool(equations.net_worth.coarse_nodes):
            raise mistake(equations.shocks, "Each shock and state needs two nodes, or three with a rough solve.")

    @cached_property
    def kernels(self) -> ModuleType:
        return load(self.text)

    def constants(self, p: Parameters, ranges: Array) -> Array:
        """The kernels' `c`, given the middle and reach of each axis."""
        values = dict(vars(p))
        for name, (middle, reach) in zip(self.nodes, ranges, strict=True):
            values |= {f"{name}.middle": middle, f"{name}.reach": reach}
        return evaluate(list(self._source.constants), values)

    def _quarter(self, values: Sequence[Value], banks: Value) -> Quarter:
        x = self.equations.quarter(self._p, values, banks if self.equations.pause_after_run else 1.0)
        for name in self.equations.states:
            if not hasattr(x, f"next_{name}"):
                raise mistake(self.equations.period, f"`{name}` is a state, so this must set x.next_{name}.")
        self._source.take_names(x)
        return x

    def _scaled(self, axis: str, value: Value) -> Value:
        """From −1 to 1 over the grid."""
        return (value - named(f"{axis}.middle", Stage.PARAMETER)) / named(f"{axis}.reach", Stage.PARAMETER)

    def _terms(self, values: Mapping[str, Value]) -> list[Value]:
        """Products of powers along these polynomial axes, the last running fastest."""
        powers = [
            [1.0, *(self._scaled(axis, value) ** k for k in range(1, self.nodes[axis]))]
            for axis, value in values.items()
        ]
        return [math.prod(each) for each in itertools.product(*powers)]

    def _balance_sheet(self, now: Quarter) -> tuple[str, list[Symbol]]:
        """The payoff's name; and the intercept and slope of next net worth in it, and where recovery is one."""
        payoff, read, lines = named("payoff", Stage.AHEAD), set(), []

        def note(name: str) -> Symbol:
            getattr(now, name)  # raises, if there is no such variable
            read.add(name)
            return payoff

        for function in self.equations.next_net_worth, self.equations.recovery_ratio:
            line = as_line(symbol(function(self._p, now, Watched(note))), payoff)
            if line is None or len(read) != 1 or line[1] is symbol(0):
                raise mistake(
                    function,
                    "Net worth and the recovery ratio must be linear in one and the same variable of next quarter.",
                )
            lines.append(line)
        net_worth, (intercept, slope) = lines
        return read.pop(), [*net_worth, (1 - intercept) / slope]
