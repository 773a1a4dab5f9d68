"""The public names for writing a model of your own. docs/adding-a-model.md is the guide."""

from .models.engine.declarations import (
    AR1,
    Complementary,
    Equations,
    Expectation,
    NetWorth,
    Parameters,
    Policy,
    Quarter,
    State,
    SteadyValue,
    Value,
    smooth_max,
)
from .models.engine.economy import SolvedModel
from .models.engine.model import RunModel
from .models.spec.calibrations import Calibrations
from .models.spec.economy import Economy
from .models.spec.instruments import (
    GROUP,
    INSTRUMENT_STATISTICS,
    INSTRUMENT_VARIABLES,
    NO_FLOOR,
    Tool,
    instrument,
    too_hard_a_floor,
    tool,
)
from .models.spec.model import Preset
from .models.spec.observables import Fitting, Measurement, Observable
from .models.spec.settings import Choice, Number, Settings
from .models.spec.variables import FLOW, POINTS, YEARLY, YEARLY_POINTS, Variable, shared
from .models.spec.view_options import (
    Benchmark,
    Crises,
    EpisodeHistory,
    EqualRevenue,
    Events,
    FilteredHistory,
    PolicySweep,
    Regions,
    Responses,
    ShockSequence,
    Statistic,
    Welfare,
)
from .solvers.types import Array

__all__ = [
    "AR1",
    "FLOW",
    "GROUP",
    "INSTRUMENT_STATISTICS",
    "INSTRUMENT_VARIABLES",
    "NO_FLOOR",
    "POINTS",
    "YEARLY",
    "YEARLY_POINTS",
    "Array",
    "Benchmark",
    "Calibrations",
    "Choice",
    "Complementary",
    "Crises",
    "Economy",
    "EpisodeHistory",
    "EqualRevenue",
    "Equations",
    "Events",
    "Expectation",
    "FilteredHistory",
    "Fitting",
    "Measurement",
    "NetWorth",
    "Number",
    "Observable",
    "Parameters",
    "Policy",
    "PolicySweep",
    "Preset",
    "Quarter",
    "Regions",
    "Responses",
    "RunModel",
    "Settings",
    "ShockSequence",
    "SolvedModel",
    "State",
    "Statistic",
    "SteadyValue",
    "Tool",
    "Value",
    "Variable",
    "Welfare",
    "instrument",
    "shared",
    "smooth_max",
    "too_hard_a_floor",
    "tool",
]  # fmt: skip
