"""Rottner's model of shadow-bank leverage and anticipated runs.

Read `parameters`, `steady_state` and `equations` beside the paper. docs/adding-a-model.md lists the other files that
every structural model has.
"""

from pathlib import Path

from ..spec.model import Preset
from ..spec.structural import Shock, StructuralModel
from ..spec.view_options import EqualRevenue, FilteredHistory, PolicySweep, Regions, Responses, ShockSequence
from . import economy
from .paper import PUBLISHED
from .parameters import SETTINGS
from .statistics import STATISTICS
from .stories import STORIES
from .variables import VARIABLES
from .welfare import WELFARE

ROTTNER = StructuralModel(
    name="rottner",
    title="Rottner: shadow-bank runs",
    citation="Rottner, Financial Crises and Shadow Banks: A Quantitative Analysis (working-paper version)",
    mechanism="Calm times breed leverage, leverage makes shadow banks runnable, and a sunspot run ends the boom.",
    calibration=(
        "The default is our refit, because the paper's Table 1 as printed does not give the paper's results. "
        "Three parameters (Θ, ζ, σσ) are refitted to its run frequency, bank share and leverage volatility, "
        "and one that it omits (σ̄) is inferred."
    ),
    explanation=Path(__file__).with_name("explanation.md").read_text(encoding="utf-8"),
    settings=SETTINGS,
    policy=("leverage_tax", "tax_slope"),
    presets=(
        Preset("The paper's tax", {"leverage_tax": 0.25}),
        Preset("Heavy tax", {"leverage_tax": 1}),
        Preset("Countercyclical tax", {"tax_slope": 0.2}),
        Preset("Rare panics", {"sunspot_probability": 0.02}),
        Preset("No panics", {"sunspot_probability": 0}),
    ),
    shocks=(Shock("volatility", "Volatility", adverse=1), Shock("tfp", "TFP", adverse=-1)),
    variables=VARIABLES,
    charted=("output", "leverage", "credit", "spread", "investment", "capital_price"),
    statistics=STATISTICS,
    responses=Responses(
        boom=ShockSequence(shock="volatility", size=-0.5, quarters=20), shock_size=3, starting_state="boom"
    ),
    regions=Regions(low=ShockSequence(shock="volatility", size=1, quarters=20), high=-0.95),
    history=FilteredHistory(),
    stories=STORIES,
    published=PUBLISHED,
    policy_sweep=PolicySweep(
        lever="leverage_tax",
        across="sunspot_probability",
        target=1.5,
        equal_revenue=EqualRevenue(flat="leverage_tax", cyclical="tax_slope", revenue="mean_tax_revenue"),
    ),
    welfare=WELFARE,
    solve=economy.solve,
    economy=economy.economy,
)
