"""What a structural model offers. Views use this and nothing else.

A *state* is one row of numbers: an economy at the end of a quarter, with a column for each of the model's
variables. It holds whatever the next quarter depends on as well as what is reported, so the model's own state
variables stay its own business. A batch of states has shape (economies, variables).

Every model has the columns `output`, `output_growth` and `leverage`, and these four:

- `distance`: how far the quarter was from the run threshold. It is below one where a crisis was possible.
- `zone`: SAFE; FRAGILE, where a sunspot brings a crisis; or FORCED, where one comes regardless.
- `crisis`: 1 if one happened, else 0.
- `outside_grid`: 1 if the solution had to be extrapolated, else 0.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Literal, Protocol

from ..solvers.kernels import Array, Flags, Progress
from .settings import Setting, Settings

SAFE, FRAGILE, FORCED = 0, 1, 2


@dataclass(frozen=True)
class Variable:
    name: str
    label: str
    unit: str
    relative: bool = False  # compared in percent; otherwise by difference
    change_unit: str = ""  # of a difference, where that is not `unit`


@dataclass(frozen=True)
class Shock:
    name: str  # also the variable that it moves
    label: str
    adverse: Literal[-1, 1]  # the sign that brings a crisis nearer


@dataclass(frozen=True)
class Statistic:
    """A long-run moment: `scale` times the mean or the standard deviation of a variable."""

    name: str
    label: str
    unit: str
    variable: str
    moment: Literal["mean", "sd"]
    decimals: int
    scale: float = 1.0
    headline: bool = False


@dataclass(frozen=True)
class Preset:
    label: str
    settings: Settings


@dataclass(frozen=True, kw_only=True)
class Boom:
    """A spell of equal, favourable innovations to one shock."""

    shock: str
    size: float  # standard deviations each quarter
    quarters: int


@dataclass(frozen=True, kw_only=True)
class Published:
    """A paper's figures for one view, to be shown as the comparison when the settings are the paper's."""

    view: str
    settings: Settings  # those that differ from the defaults
    figures: Mapping[str, float]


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
class StructuralModel:
    name: str
    title: str
    citation: str
    mechanism: str  # one sentence
    calibration: str  # where the defaults come from, and why
    explanation: str  # Markdown, with the equations

    settings: tuple[Setting, ...]
    policy: tuple[str, ...]  # settings that were not in force in the data, so history is replayed under them
    presets: tuple[Preset, ...]
    shocks: tuple[Shock, ...]
    variables: tuple[Variable, ...]  # the columns of a state, in order
    charted: tuple[str, ...]  # the variables worth a chart, most telling first
    statistics: tuple[Statistic, ...]
    boom: Boom
    published: tuple[Published, ...]
    fitted: tuple[str, ...] = ()  # statistics to whose published values we fitted the defaults

    solve: Callable[[Settings, Progress], Solution]  # raises NoSolution
    economy: Callable[[Settings, Solution], Economy]

    @cached_property
    def column(self) -> Mapping[str, int]:
        return {variable.name: index for index, variable in enumerate(self.variables)}

    @cached_property
    def defaults(self) -> Settings:
        return {setting.name: setting.parse(setting.default) for setting in self.settings}

    def variable(self, name: str) -> Variable:
        return self.variables[self.column[name]]

    def shock_index(self, name: str) -> int:
        return [shock.name for shock in self.shocks].index(name)

    def published_figures(self, view: str, settings: Settings) -> Mapping[str, float]:
        chosen = {name: settings[name] for name in self.defaults}
        for published in self.published:
            if published.view == view and chosen == {**self.defaults, **published.settings}:
                return published.figures
        return {}
