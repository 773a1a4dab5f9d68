"""How a model wants each view laid out. These are declarations: the views do the work, for any model alike."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any, Literal

from ...solvers.types import Array
from .economy import Economy
from .settings import Settings

Moment = Literal[
    "mean", "sd", "log_sd", "relative_sd", "resting", "cyclicality", "autocorrelation",
    "crisis_mean", "crisis_max", "crisis_rise", "crisis_relative_rise", "auroc",
]  # fmt: skip


@dataclass(frozen=True, kw_only=True)
class Crises:
    """What the model's crises are called, and which of them are counted."""

    noun: str = "run"
    plural: str = "runs"
    counted: str = "crisis"  # the 0/1 variable on which event windows are centred
    risk: str = "Run probability"  # what `crisis_probability` is called
    forced: str = "A run is certain"  # what the zone FORCED is called
    sunspots: bool = True
    # 0/1 variables that mark crises in which an assumption of the model fails, with words that follow "In n crises".
    violations: Mapping[str, str] = field(default_factory=dict)


@dataclass(frozen=True)
class Statistic:
    """A long-run figure: `scale` times a `moment` of a variable. The moments are in `statistics.py`."""

    name: str
    label: str
    unit: str
    variable: str
    moment: Moment
    decimals: int
    scale: float = 1.0
    headline: bool = False
    weight: str = ""  # a variable that weighs the quarters of a mean, as equity does in mean assets over mean equity

    @property
    def variables(self) -> tuple[str, ...]:
        return (self.variable, self.weight) if self.weight else (self.variable,)


@dataclass(frozen=True, kw_only=True)
class Collapse:
    """A way in which a long simulation can break down, and the separate runs that are used when it does."""

    variable: str  # 0/1
    description: str  # follows "The economy"
    short_run: int  # quarters, from the risky steady state


@dataclass(frozen=True, kw_only=True)
class ShockSequence:
    """Equal innovations to one shock, in standard deviations, with no sunspot."""

    shock: str
    size: float
    quarters: int


@dataclass(frozen=True, kw_only=True)
class Benchmark:
    """A simpler economy to draw beside the responses. It has the same columns, NaN where they do not apply."""

    label: str
    # Given the settings and the model's own economy. Without it, the benchmark is the model itself with `changes`.
    economy: Callable[[Settings, Any], Economy] | None = None
    changes: Settings = field(default_factory=dict)
    # It is the model without crises. Responses are measured from its path, which no later crisis can disturb.
    crisis_free: bool = False


@dataclass(frozen=True, kw_only=True)
class Responses:
    boom: ShockSequence
    shock_size: float
    starting_state: Literal["rest", "boom"]
    largest_shock: float = 6
    horizon: int = 20
    figures: tuple[str, ...] = ()  # variables whose response on impact is a key figure
    benchmark: Benchmark | None = None
    impose_run: Callable[[Any, Array, Array], Array] | None = None  # economy, states, shocks: a run regardless


@dataclass(frozen=True, kw_only=True)
class Events:
    before: int = 10
    after: int = 10
    bands: tuple[tuple[int, int], ...] = ((5, 95), (16, 84))  # percentiles
    lone: bool = False  # keep only windows that hold no other crisis
    trigger: str = ""  # a variable whose median in the crisis quarter is a key figure
    recession_share: float = 0  # if given, compare with the deepest recessions that fill this percent of quarters


@dataclass(frozen=True, kw_only=True)
class Regions:
    """The map's states are the ends of spells from `low` to `high`, along which leverage rises."""

    low: ShockSequence
    high: float  # the size of the last spell
    reach: float = 4  # of the vertical axis, in standard deviations
    forced_distance: str = ""  # a variable that falls through one where FRAGILE gives way to FORCED
    severity: str = ""  # a variable that says how bad a crisis is


@dataclass(frozen=True, kw_only=True)
class Sector:
    net_worth: str  # a variable
    reach: tuple[float, float]  # of its axis, in percent of its steady-state value


@dataclass(frozen=True, kw_only=True)
class SectorRegions:
    """A map over two sectors' net worth, which also shows where a constraint binds."""

    across: Sector
    up: Sector
    place: Callable[
        [Any, Array, Array], Array
    ]  # economy, net worths: the equilibrium there, all else in the steady state
    constraint: str  # a 0/1 variable
    tightness: str  # a variable that rises through zero where the constraint starts to bind


@dataclass(frozen=True)
class FilteredHistory:
    """A particle filter on output growth and leverage."""


@dataclass(frozen=True, kw_only=True)
class MeasuredShocks:
    """The model's one shock is measured TFP, an AR(1) whose persistence and size are these settings."""

    persistence: str
    shock_sd: str
    sample: tuple[str, str]
    severity: str
    gauge: str = ""  # a variable that brings a crisis when it exceeds the setting `threshold`
    threshold: str = ""


@dataclass(frozen=True, kw_only=True)
class EpisodeHistory:
    """The model's one shock is chosen to match investment from `first` until a sunspot appears in `panic`."""

    first: str
    panic: str
    last: str
    published_shock: float | None = None  # the paper's own in the panic quarter, in percent
    printed_shocks: tuple[float, ...] = ()  # all of the paper's, from `first` to `panic`, in percent
    matched_with_run: bool = False  # the paper matches the data to the path with the run, not the one without
    note: str  # on how the data or the experiment differ from the paper's


@dataclass(frozen=True, kw_only=True)
class EqualRevenue:
    """Two settings that each levy a tax, to be compared where they raise as much."""

    flat: str
    cyclical: str
    revenue: str  # a statistic


@dataclass(frozen=True, kw_only=True)
class PolicySweep:
    """The sweeps of the `policy` view."""

    lever: str  # the setting that is swept unless another is chosen
    across: str  # the heat map's second setting
    target: float  # a crisis rate worth aiming at, per 100 years
    reported: tuple[str, ...] = ()  # statistics to give at each point, beyond the usual ones
    equal_revenue: EqualRevenue | None = None


@dataclass(frozen=True, kw_only=True)
class Welfare:
    """Households' preferences."""

    discount: float
    # Given the economy, states (…, variables) and a factor on consumption alone: the quarter's utility.
    utility: Callable[[Any, Array, float], Array]
