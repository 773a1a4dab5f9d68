"""Paul's model of credit booms, and of banks that liquidate loans to forestall a run.

Read `parameters`, `steady_state` and `equations` beside the paper. `solve` finds the `policies` of calm quarters;
`crisis` solves the others; `step` simulates both; `accuracy` checks them.
"""

from pathlib import Path

from ..interface import Boom, Preset, Shock, Statistic, StructuralModel
from . import economy
from .paper import PUBLISHED
from .parameters import SETTINGS
from .variables import VARIABLES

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
        Statistic("mean_output", "Mean output", "units of output", "output", "mean", 3, headline=True),
        Statistic("sd_output_growth", "Standard deviation of output growth", "% a quarter", "output_growth", "sd", 3),
        Statistic("mean_leverage", "Mean leverage", "debt / assets", "leverage", "mean", 3, headline=True),
        Statistic("sd_leverage", "Standard deviation of leverage", "debt / assets", "leverage", "sd", 4),
        Statistic("mean_spread", "Mean credit spread", "% over a loan's life", "spread", "mean", 2),
    ),
    boom=Boom(shock="tfp", size=0.5, quarters=44),
    published=PUBLISHED,
    solve=economy.solve,
    economy=economy.economy,
)
