"""What a structural model declares. Views use this and its solved `Economy`, and nothing else."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal

from ...solvers.types import Progress
from .economy import Economy, Solution
from .instruments import Tool, tools_of
from .model import Model
from .observables import Fitting, Measurement
from .settings import Settings
from .variables import Variable
from .view_options import (
    Collapse,
    Crises,
    EpisodeHistory,
    Events,
    FilteredHistory,
    MeasuredShocks,
    PolicySweep,
    Regions,
    Responses,
    SectorRegions,
    Statistic,
    Welfare,
)


@dataclass(frozen=True)
class Shock:
    name: str  # also the variable that it moves
    label: str
    adverse: Literal[-1, 1]  # the sign that brings a crisis nearer


@dataclass(frozen=True, kw_only=True, eq=False)
class StructuralModel(Model):
    policy: tuple[str, ...] = ()  # settings that were not in force in the data, so history is replayed under them
    # How the policy views use those. Any that is not listed is used in the usual way, or else over its whole range.
    own_tools: tuple[Tool, ...] = ()
    shocks: tuple[Shock, ...]
    variables: tuple[Variable, ...]  # the columns of a state, in order
    charted: tuple[str, ...]  # the variables worth a chart, most telling first
    statistics: tuple[Statistic, ...]
    crises: Crises = field(default_factory=Crises)
    burn_in: int = 200  # quarters from the steady state until the long-run distribution is reached
    collapse: Collapse | None = None
    responses: Responses
    events: Events = field(default_factory=Events)
    regions: Regions | SectorRegions
    history: FilteredHistory | MeasuredShocks | EpisodeHistory | None = None
    measurement: Measurement = field(default_factory=Measurement)
    fitting: Fitting = field(default_factory=Fitting)
    policy_sweep: PolicySweep
    welfare: Welfare

    solve: Callable[[Settings, Progress], Solution]  # raises NoSolution
    economy: Callable[[Settings, Solution], Economy]

    # For a person's own model: its file's name, and a hash of what that held, which is part of every key.
    file: str = ""
    revision: str = ""

    @cached_property
    def column(self) -> Mapping[str, int]:
        return {variable.name: index for index, variable in enumerate(self.variables)}

    @cached_property
    def tools(self) -> tuple[Tool, ...]:
        return tools_of([each for each in self.settings if each.name in self.policy], self.own_tools)

    def kernel_identity(self) -> str:
        """What its kernels depend on, beyond the modules that define `solve` and `economy` and those they import."""
        return ""

    def variable(self, name: str) -> Variable:
        return self.variables[self.column[name]]

    def without_policy(self, settings: Settings) -> Settings:
        return {**settings, **{name: self.defaults[name] for name in self.policy}}

    def shock_index(self, name: str) -> int:
        return [shock.name for shock in self.shocks].index(name)
