"""What a structural model offers. Views use this and nothing else.

A *state* is one row of numbers: an economy at the end of a quarter, with a column for each of the model's
variables. It holds whatever the next quarter depends on as well as what is reported, so the model's own state
variables stay its own business. A batch of states has shape (economies, variables).

Every model has the columns `output` (the first), `output_growth`, `investment`, `credit` and `leverage`, and these
four:

- `distance`: how far the quarter was from the run threshold. It is below one where a crisis was possible.
- `zone`: SAFE; FRAGILE, where a sunspot brings a crisis; or FORCED, where one comes regardless.
- `crisis`: 1 if one happened, else 0.
- `outside_grid`: 1 if the solution had to be extrapolated, else 0.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal, Protocol

from ..solvers.kernels import Array, Flags, Progress
from .designs import (
    Crises,
    EpisodeHistory,
    Events,
    FedHistory,
    FilteredHistory,
    Lab,
    Regions,
    Responses,
    SectorRegions,
    Spiral,
    Statistic,
    Welfare,
)
from .model import Model
from .settings import Settings
from .vocabulary import Variable

SAFE, FRAGILE, FORCED = 0, 1, 2
Advance = Callable[[Array, Array, Flags], Array]  # as in `Economy`


@dataclass(frozen=True)
class Shock:
    name: str  # also the variable that it moves
    label: str
    adverse: Literal[-1, 1]  # the sign that brings a crisis nearer


@dataclass(frozen=True)
class Solution:
    """What a converged solve found, in a form that can be stored."""

    arrays: Mapping[str, Array]
    diagnostics: Mapping[str, float]


class Economy(Protocol):
    """A solved model."""

    @property
    def sunspot_probability(self) -> float: ...

    @property
    def resting_point(self) -> Array:
        """The state where the economy settles when shocks are expected but none arrives."""

    def advance(self, states: Array, shocks: Array, sunspots: Flags) -> Array:
        """The states one quarter on, given standard normal innovations (economies, shocks) and sunspots."""

    def crisis_probability(self, states: Array) -> Array:
        """The chance, from 0 to 1, of a crisis next quarter."""

    def equation_errors(self, states: Array) -> Mapping[str, Array]:
        """Unit-free errors by equation, from an integration that the solver does not use. The main one is first."""


@dataclass(frozen=True, kw_only=True, eq=False)
class StructuralModel(Model):
    policy: tuple[str, ...] = ()  # settings that were not in force in the data, so history is replayed under them
    shocks: tuple[Shock, ...]
    variables: tuple[Variable, ...]  # the columns of a state, in order
    charted: tuple[str, ...]  # the variables worth a chart, most telling first
    statistics: tuple[Statistic, ...]
    crises: Crises = field(default_factory=Crises)
    burn_in: int = 200  # quarters from rest until the long-run distribution is reached
    spiral: Spiral | None = None
    responses: Responses
    events: Events = field(default_factory=Events)
    regions: Regions | SectorRegions
    history: FilteredHistory | FedHistory | EpisodeHistory | None = None
    lab: Lab
    welfare: Welfare

    solve: Callable[[Settings, Progress], Solution]  # raises NoSolution
    economy: Callable[[Settings, Solution], Economy]

    @cached_property
    def column(self) -> Mapping[str, int]:
        return {variable.name: index for index, variable in enumerate(self.variables)}

    def variable(self, name: str) -> Variable:
        return self.variables[self.column[name]]

    def without_policy(self, settings: Settings) -> Settings:
        return {**settings, **{name: self.defaults[name] for name in self.policy}}

    def shock_index(self, name: str) -> int:
        return [shock.name for shock in self.shocks].index(name)
