"""Paul's model of credit booms, and of banks that liquidate loans to forestall a run.

Read `parameters`, `steady_state` and `equations` beside the paper. docs/adding-a-model.md lists the other files that
every structural model has. `crisis` solves a quarter with a liquidation, and `anticipated` the economy that expects
them. `exercises` has the paper's regressions and smaller models.
"""

from pathlib import Path

from ..spec.model import Preset
from ..spec.observables import Fitting, Measurement
from ..spec.structural import Shock, StructuralModel
from ..spec.view_options import (
    Benchmark,
    Collapse,
    Crises,
    Events,
    MeasuredShocks,
    PolicySweep,
    Regions,
    Responses,
    ShockSequence,
)
from . import economy
from .paper import PAPER, PUBLISHED
from .parameters import RECESSION_SHARE, SAMPLE, SETTINGS
from .statistics import STATISTICS
from .stories import STORIES
from .variables import VARIABLES
from .welfare import WELFARE

PAUL = StructuralModel(
    name="paul",
    title="Paul: credit booms gone bust",
    citation="Paul (2019), A Macroeconomic Model with Occasional Financial Crises (working-paper version)",
    mechanism="Long booms raise banks' leverage, until an ordinary shock makes them call in loans to forestall a run.",
    calibration="Every default is as printed in the paper's Table 1.",
    explanation=Path(__file__).with_name("explanation.md").read_text(encoding="utf-8"),
    settings=SETTINGS,
    policy=(),
    presets=(
        Preset("A technology shock", {"starting_state": "rest", "shock_size": 1}, view="irf"),
        Preset("Boom, then bust", {"starting_state": "boom", "shock_size": -3}, view="irf"),
        Preset("The paper's severe crises", {"mu": 0.1}),
        Preset("Frequent crises", {"kappa": 0.505}),
        Preset("Rare crises", {"kappa": 0.52}),
        Preset("The paper's low leverage", {"debt_premium": 0.01}),
    ),
    shocks=(Shock("tfp", "TFP", adverse=-1),),
    variables=VARIABLES,
    charted=("output", "leverage", "credit", "spread", "investment", "liquidated"),
    statistics=STATISTICS,
    crises=Crises(
        noun="crisis",
        plural="crises",
        risk="Crisis probability",
        forced="Crisis: opening leverage exceeds κ",
        sunspots=False,
        violations={
            "gap_not_closed": "no liquidation could avert the run, against the first condition of the "
            "paper's footnote 13",
            "voluntary_liquidation": "banks would gain by liquidating, against the second condition of the "
            "paper's footnote 13",
        },
    ),
    burn_in=2500,  # crises wear down capital and loans, so their rate takes this long to reach its long-run level
    collapse=Collapse(variable="collapsed", description="spiralled into permanent liquidation", short_run=1000),
    responses=Responses(
        boom=ShockSequence(shock="tfp", size=0.5, quarters=44),
        shock_size=-3,
        starting_state="boom",
        largest_shock=12,
        horizon=40,
        figures=("output", "investment"),
        benchmark=Benchmark(
            label="If banks never liquidated", economy=lambda settings, own: own.without_crises(), crisis_free=True
        ),
    ),
    events=Events(
        before=30, after=20, bands=((33, 66),), lone=True, trigger="innovation", recession_share=RECESSION_SHARE
    ),
    regions=Regions(low=ShockSequence(shock="tfp", size=-0.6, quarters=44), high=1.0, severity="liquidated"),
    # Capital and loans move slowly, so the filter's histories soon share one ancestor unless they are many.
    measurement=Measurement(particles=20_000, hindsight="calibrated on data that include 2008"),
    fitting=Fitting(free=("tfp_shock_sd", "kappa", "mu", "tfp_persistence", "debt_premium", "adjustment_cost")),
    history=MeasuredShocks(
        persistence="tfp_persistence",
        shock_sd="tfp_shock_sd",
        sample=SAMPLE,
        severity="liquidated",
        gauge="run_leverage",
        threshold="kappa",
    ),
    published=PUBLISHED,
    stories=STORIES,
    paper=PAPER,
    policy_sweep=PolicySweep(lever="kappa", across="mu", target=1.5),
    welfare=WELFARE,
    solve=economy.solve,
    economy=economy.economy,
)
