"""Rottner's model of shadow-bank leverage and anticipated runs.

Read `parameters`, `steady_state` and `equations` beside the paper. `grid`, `expectations` and `solve` find the
policies; `step` simulates them; `accuracy` checks them.
"""

from pathlib import Path

from ..designs import FilteredHistory, Lab, Regions, Responses, Rivals, Spell, Statistic
from ..interface import Shock, StructuralModel
from ..model import Preset
from . import economy
from .paper import PUBLISHED
from .parameters import SETTINGS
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
    statistics=(
        Statistic("crisis_rate", "Runs", "per 100 years", "crisis", "mean", 2, scale=400, headline=True),
        Statistic("bank_share", "Banks' share of assets", "%", "bank_share", "mean", 1, headline=True),
        Statistic("mean_output", "Mean output", "default steady state = 1", "output", "mean", 3, headline=True),
        Statistic("sd_output_growth", "Standard deviation of output growth", "% a quarter", "output_growth", "sd", 3),
        Statistic("mean_leverage", "Mean leverage", "assets / equity", "leverage", "mean", 2, headline=True),
        Statistic("sd_leverage", "Standard deviation of leverage", "assets / equity", "leverage", "sd", 2),
        Statistic("mean_tax_revenue", "Mean tax revenue", "% of output", "tax_revenue", "mean", 2),
    ),
    responses=Responses(boom=Spell(shock="volatility", size=-0.5, quarters=20), shock_size=3, starting_state="boom"),
    regions=Regions(low=Spell(shock="volatility", size=1, quarters=20), high=-0.95),
    history=FilteredHistory(),
    stories=STORIES,
    published=PUBLISHED,
    lab=Lab(
        lever="leverage_tax",
        across="sunspot_probability",
        target=1.5,
        rivals=Rivals(flat="leverage_tax", cyclical="tax_slope", revenue="mean_tax_revenue"),
    ),
    welfare=WELFARE,
    solve=economy.solve,
    economy=economy.economy,
)
