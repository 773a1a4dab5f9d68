"""Poeschl's model of panics on the wholesale market, where retail banks lend to shadow banks.

Read `parameters`, `steady_state` and `equations` beside the paper. docs/adding-a-model.md lists the other files that
every structural model has. `equity_path` and `threshold_shocks` find next quarter's equilibrium. `exercises`
has the two-period model and the data's moments.
"""

from pathlib import Path

from ..spec.model import Preset
from ..spec.observables import Fitting, Measurement, Observable
from ..spec.structural import Shock, StructuralModel
from ..spec.view_options import (
    Benchmark,
    Crises,
    EpisodeHistory,
    PolicySweep,
    Responses,
    Sector,
    SectorRegions,
    ShockSequence,
)
from . import economy
from .paper import PAPER, PUBLISHED
from .parameters import FACILITY, NO_CONSTRAINT, NUMBERS, SETTINGS
from .statistics import STATISTICS, TABLE_8
from .stories import STORIES
from .variables import VARIABLES
from .welfare import WELFARE

POESCHL = StructuralModel(
    name="poeschl",
    title="Poeschl: wholesale panics",
    citation="Poeschl, The Macroeconomic Effects of Shadow Banking Panics, online appendix",
    mechanism=(
        "Retail banks run on shadow banks, and their own losses deepen the fire sale; "
        "recalibrated to the paper's published moments."
    ),
    calibration=(
        "This model is recalibrated to the paper's published moments. We have only the paper's online appendix, which "
        "gives the equations and results but neither the baseline parameters nor the liquidity facility's rule. The "
        "banking parameters are our fit to its Tables 6 to 8, the production side is Gertler, Kiyotaki and "
        "Prestipino's, and the rule is ours. Agreement on a fitted figure is therefore no replication, and the "
        "scorecard marks those rows. The calibration to spreads is a second fit, with the TED spread among its targets."
    ),
    explanation=Path(__file__).with_name("explanation.md").read_text(encoding="utf-8"),
    settings=SETTINGS,
    policy=("liquidity_facility",),
    presets=(
        Preset("Liquidity facility", FACILITY),
        Preset("The facility, fitted to spreads", {"calibration": "spreads", **FACILITY}),
        Preset("No retail constraint", NO_CONSTRAINT),
        Preset("No panics", {"sunspot_probability": 0}),
        Preset("2008 with the facility", FACILITY, view="history"),
    ),
    shocks=(Shock("capital_quality", "Capital quality", adverse=-1),),
    variables=VARIABLES,
    charted=(
        "output", "investment", "shadow_net_worth", "retail_net_worth", "ted_spread", "aaa_spread", "baa_spread",
        "leverage", "capital_price", "facility",
    ),
    statistics=STATISTICS,
    crises=Crises(noun="panic", plural="panics", risk="Panic probability"),
    responses=Responses(
        boom=ShockSequence(shock="capital_quality", size=0.5, quarters=8),  # ours
        shock_size=-1,
        starting_state="rest",
        figures=("retail_net_worth", "investment", "output"),
        benchmark=Benchmark(label="No retail constraint", changes=NO_CONSTRAINT),
    ),
    regions=SectorRegions(
        across=Sector(net_worth="shadow_net_worth", reach=(4, 164)),
        up=Sector(net_worth="retail_net_worth", reach=(10, 145)),
        place=economy.PoeschlEconomy.with_net_worth,
        constraint="constraint_binds",
        tightness="tightness",
    ),
    history=EpisodeHistory(
        first="2007Q4",
        panic="2008Q4",
        last="2011Q4",
        matched_with_run=True,  # as section F.4 says
        note="The paper's appendix does not give the shocks of its own experiment, so this one is ours.",
    ),
    published=PUBLISHED,
    paper=PAPER,
    stories=STORIES,
    measurement=Measurement(
        others=(Observable("baa_spread", "baa_10y", "standardised"),),
        settings={"grid": "wide"},
        particles=2000,
        hindsight="fitted to a panic like that of 2008",
    ),
    fitting=Fitting(
        free=("quality_shock_sd", "sunspot_probability", "wholesale_divertible", "wholesale_weight", "household_cost"),
        refitted=tuple(each.name for each in NUMBERS if each.provenance == "refitted"),
    ),
    policy_sweep=PolicySweep(lever="liquidity_facility", across="sunspot_probability", target=4.3, reported=TABLE_8),
    welfare=WELFARE,
    solve=economy.solve,
    economy=economy.economy,
)  # fmt: skip
