"""What a model tells the engine.

Its functions are called both with NumPy arrays and with symbols that record arithmetic, so they cannot branch on a
value: they use `where`, `minimum` and `maximum` in place of `if`.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from types import SimpleNamespace
from typing import Any, Literal, Self, TypeAlias

import numpy as np

Value: TypeAlias = Any  # a number, an array of them, or a symbol
Expectation = Callable[[Value], Value]  # over next quarter's shocks and sunspot


class Parameters(SimpleNamespace):
    """Every setting and fixed parameter, by name."""

    def changed(self, changes: Mapping[str, Any]) -> Self:
        return type(self)(**vars(self) | dict(changes))


class Quarter(SimpleNamespace):
    """One quarter's variables, by name."""


def smooth_max(value: Value, band: float) -> Value:
    """max(value, 0), with its corner rounded between −band and band so that Newton's method can pass it."""
    return np.where(value > band, value, np.maximum(value + band, 0) ** 2 / (4 * band))


@dataclass(frozen=True)
class AR1:
    """A shock. Policies are polynomials in it, or a spline if it is the first of several and has over four nodes."""

    mean: Value
    persistence: Value
    sd: Value  # of the innovation
    nodes: int = 3
    reach: float = 3.5  # of the grid, in unconditional standard deviations
    trusted: float = 1.0  # times the reach, beyond which a quarter counts as outside the grid
    label: str = ""
    adverse: Literal[-1, 1] = -1  # the sign that brings a crisis nearer
    reported_as: str = ""  # the variable that shows it, if that has another name

    def next(self, value: Value, innovation: Value) -> Value:
        return self.mean + self.persistence * (value - self.mean) + self.sd * innovation


@dataclass(frozen=True)
class State:
    """A predetermined state, in which policies are polynomials. `period` must set next_<its name>."""

    guess: float  # of its steady state
    nodes: int
    span: Callable[[Parameters, float], tuple[float, float]]  # the grid's ends, given its steady state


@dataclass(frozen=True)
class NetWorth:
    """The state that a run destroys. It is not predetermined, since it depends on this quarter's payoff."""

    guess: float
    nodes: int
    reach: float  # of the grid, in multiples of its steady state
    crowding: float  # of the nodes towards the lowest: 0 spaces them evenly, and 1 evenly in logs
    smooth: bool  # policies are splines in it. Otherwise they are linear between nodes, and may have kinks.
    coarse_nodes: int = 0  # of a rough solve that comes first, if any


@dataclass(frozen=True)
class Policy:
    """An unknown, solved for at every node."""

    guess: float  # of its steady state
    step: float  # the most that one iteration may move it


class Complementary(tuple[Value, ...]):
    """The condition min(bounds) = 0. It comes last, and every bound must fall as the last policy rises.

    The first bound is the one that binds in the deterministic steady state.
    """

    def __new__(cls, *bounds: Value) -> Self:
        return super().__new__(cls, bounds)


@dataclass(frozen=True)
class SteadyValue:
    """A parameter that is a variable's value in the risky steady state, with some settings at their defaults."""

    variable: str
    without: tuple[str, ...]
    needed_by: tuple[str, ...]  # settings. Unless all are moved, it is left at zero, which saves a solve.


@dataclass(frozen=True, kw_only=True, eq=False)
class Equations:
    parameters: Mapping[str, Any]  # the fixed ones. A `RunModel` adds its settings' defaults.
    shocks: Callable[[Parameters], Mapping[str, AR1]]  # a run follows a low value of the last
    states: Mapping[str, State]
    net_worth: NetWorth
    policies: Mapping[str, Policy]

    # Sets on the quarter whatever its states and policies imply.
    period: Callable[[Parameters, Quarter], None]
    entry_net_worth: Callable[[Parameters], Value]  # what new banks start with, which is the lowest node
    # Given this quarter and the next. Both must be linear in one and the same variable of the next: the payoff.
    next_net_worth: Callable[[Parameters, Quarter, Quarter], Value]
    recovery_ratio: Callable[[Parameters, Quarter, Quarter], Value]
    # The probability that depositors run where a run would succeed.
    panic_probability: Callable[[Parameters], float] = lambda p: p.sunspot_probability
    # A residual for each policy. Next quarter is read inside the expectation, and its `crisis` is 0 or 1.
    # Whatever this sets on the present quarter, such as an expected return, is interpolated and can be reported.
    conditions: Callable[[Parameters, Quarter, Quarter, Expectation], Mapping[str, Value]]
    # What a simulation keeps, given last quarter and this one. It must include all that the next depends on.
    report: Callable[[Parameters, Quarter, Quarter], Mapping[str, Value]]

    pause_after_run: bool = False  # a run leaves one quarter in which `banks` is 0
    steady_values: Mapping[str, SteadyValue] = field(default_factory=dict)
    restate: Callable[[Parameters, Quarter], None] = lambda p, x: None  # amends a simulated quarter before `report`

    # Help for the solver.
    steady_without: tuple[str, ...] = ()  # settings left at their defaults in the steady state that centres the grid
    first_guess: Callable[[Parameters, Quarter, Quarter], None] | None = None  # given that, amends the linear guess
    phased_in: Mapping[str, float] = field(default_factory=dict)  # settings, and their largest rise per rough solve
    refusal: Callable[[Parameters], str] = lambda p: ""  # why there is no solution, where that is known beforehand

    def at(self, settings: Mapping[str, Any]) -> Parameters:
        """The parameters under these settings."""
        values = {name: settings.get(name, default) for name, default in self.parameters.items()}
        return Parameters(**values, **dict.fromkeys(self.steady_values, 0.0))

    def without(self, p: Parameters, names: Sequence[str]) -> Parameters:
        return p.changed({name: self.parameters[name] for name in names})

    def state_names(self, p: Parameters) -> list[str]:
        return [*self.shocks(p), *self.states, "net_worth"]

    def quarter(self, p: Parameters, values: Sequence[Value], banks: Value = 1.0) -> Quarter:
        """All of a quarter's variables, from its states and then its policies."""
        x = Quarter(**dict(zip([*self.state_names(p), *self.policies], values, strict=True)), banks=banks)
        self.period(p, x)
        return x

    def row(self, p: Parameters, before: Quarter, x: Quarter) -> dict[str, Value]:
        """What `report` gives, and then the shocks and the four variables that every model has."""
        shocks = [shock.reported_as or name for name, shock in self.shocks(p).items()]
        row = dict(self.report(p, before, x))
        others = [name for name in (*shocks, "distance", "zone", "crisis", "outside_grid") if name not in row]
        return row | {name: getattr(x, name) for name in others}


def residuals_of(conditions: Mapping[str, Value]) -> list[Value]:
    """With the bounds of a `Complementary` one by one."""
    *others, last = conditions.values()
    return [*others, *last] if isinstance(last, Complementary) else [*others, last]
