"""Gertler, Kiyotaki and Prestipino's model of anticipated banking panics in a New Keynesian economy.

Read `parameters`, `steady_state` and `equations` beside the paper. `grid`, `expectations` and `solve` find the
policies; `step` simulates them; `accuracy` checks them. `frictionless` is the economy to compare with.
"""

from pathlib import Path

from ..interface import Boom, Preset, Shock, Statistic, StructuralModel
from . import economy
from .frictionless import frictionless
from .paper import PUBLISHED
from .parameters import SETTINGS
from .variables import VARIABLES

__all__ = ["GKP", "frictionless"]

GKP = StructuralModel(
    name="gkp",
    title="Gertler, Kiyotaki and Prestipino: financial panics",
    citation="Gertler, Kiyotaki and Prestipino (2017), A Macroeconomic Model with Financial Panics",
    mechanism="Losses wear down banks' equity until a fire sale would not cover their deposits, and a run can follow.",
    calibration=(
        "The default is the paper's Table 1 with two changes, because as printed it does not give the paper's "
        "results. The policy rate's response to marginal cost (κy) is 0.125, not 0.5: we read 0.5 as applying to "
        "the annual rate. Households' cost of holding capital (χ) is 0.03545, not 0.065: we read 0.065 as a cost "
        "in goods and convert it to utility. Both are our inferences, which the authors have not confirmed."
    ),
    explanation=Path(__file__).with_name("explanation.md").read_text(encoding="utf-8"),
    settings=SETTINGS,
    policy=(),
    presets=(
        Preset("No panics", {"sunspot_probability": 0}),
        Preset("Frequent panics", {"sunspot_probability": 0.5}),
        Preset("Near-flexible prices", {"price_adjustment": 10}),
    ),
    shocks=(Shock("capital_quality", "Capital quality", adverse=-1),),
    variables=VARIABLES,
    charted=("output", "investment", "net_worth", "leverage", "spread", "policy_rate"),
    statistics=(
        Statistic("crisis_rate", "Runs", "per 100 years", "run", "mean", 2, scale=400, headline=True),
        Statistic("insolvency_rate", "Insolvencies", "per 100 years", "insolvency", "mean", 2, scale=400),
        Statistic("bank_share", "Banks' share of assets", "%", "bank_share", "mean", 1, headline=True),
        Statistic("mean_output", "Mean output", "goods a quarter", "output", "mean", 3, headline=True),
        Statistic("sd_output_growth", "Standard deviation of output growth", "% a quarter", "output_growth", "sd", 3),
        Statistic("mean_leverage", "Mean leverage", "assets / equity", "leverage", "mean", 2, headline=True),
        Statistic("mean_spread", "Mean credit spread", "% a year", "spread", "mean", 2),
        Statistic("constrained", "Incentive constraint binds", "% of quarters", "constraint_binds", "mean", 1, 100),
    ),
    # The paper has no boom: its crises follow bad news. This one is mild, for the views that start from one.
    boom=Boom(shock="capital_quality", size=0.5, quarters=8),
    published=PUBLISHED,
    solve=economy.solve,
    economy=economy.economy,
)
