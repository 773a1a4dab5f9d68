"""Paul's model of credit booms, and of banks that liquidate loans to forestall a run.

Read `parameters`, `steady_state` and `equations` beside the paper. `solve` finds the `policies` of calm quarters;
`crisis` solves the others; `step` simulates both; `accuracy` checks them.
"""

from pathlib import Path

from ..designs import Benchmark, Crises, Events, FedHistory, Lab, Regions, Responses, Spell, Spiral, Statistic
from ..interface import Shock, StructuralModel
from ..model import Preset
from . import economy
from .paper import PUBLISHED
from .parameters import SETTINGS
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
    statistics=(
        Statistic("crisis_rate", "Crisis quarters", "per 100 years", "crisis", "mean", 2, scale=400, headline=True),
        Statistic("mean_liquidation", "Mean liquidation", "% of loans", "liquidated", "crisis_mean", 2, headline=True),
        Statistic("largest_liquidation", "Largest liquidation", "% of loans", "liquidated", "crisis_max", 1),
        Statistic("mean_output", "Mean output", "units of output", "output", "mean", 3, headline=True),
        Statistic("sd_output_growth", "Standard deviation of output growth", "% a quarter", "output_growth", "sd", 3),
        Statistic("mean_leverage", "Mean leverage", "debt / assets", "leverage", "mean", 3, headline=True),
        Statistic("sd_leverage", "Standard deviation of leverage", "debt / assets", "leverage", "sd", 4),
        Statistic(
            "leverage_cyclicality", "Cyclicality of leverage", "correlation with output", "leverage", "cyclicality", 2
        ),
        Statistic("credit_auroc", "How well credit growth predicts crises", "AUROC", "credit", "auroc", 2),
        Statistic("mean_spread", "Mean credit spread", "% over a loan's life", "spread", "mean", 2),
    ),
    crises=Crises(
        noun="crisis",
        plural="crises",
        risk="Crisis probability",
        forced="Crisis: opening leverage exceeds κ",
        sunspots=False,
        doubts={
            "gap_not_closed": "no liquidation could avert the run, against the first condition of the "
            "paper's footnote 13",
            "voluntary_liquidation": "banks would gain by liquidating, against the second condition of the "
            "paper's footnote 13",
        },
    ),
    burn_in=2500,  # crises wear down capital and loans, so their rate takes this long to reach its long-run level
    spiral=Spiral(variable="collapsed", description="spiralled into permanent liquidation", short_run=1000),
    responses=Responses(
        boom=Spell(shock="tfp", size=0.5, quarters=44),
        shock_size=-3,
        starting_state="boom",
        largest_shock=12,
        horizon=40,
        figures=("output", "investment"),
        benchmark=Benchmark(
            label="If banks never liquidated", economy=lambda settings, own: own.without_crises(), crisis_free=True
        ),
    ),
    events=Events(before=30, after=20, bands=((33, 66),), lone=True, trigger="innovation", recession_share=14.59),
    regions=Regions(low=Spell(shock="tfp", size=-0.6, quarters=44), high=1.0, severity="liquidated"),
    history=FedHistory(
        persistence="tfp_persistence", shock_sd="tfp_shock_sd", sample=("1980Q1", "2016Q4"), severity="liquidated"
    ),
    published=PUBLISHED,
    lab=Lab(lever="kappa", across="mu", target=1.5),
    welfare=WELFARE,
    solve=economy.solve,
    economy=economy.economy,
)
