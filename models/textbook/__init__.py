"""A worked example for docs/adding-a-model.md: Brock and Mirman's growth model, with banks that can be run on.

It is not in the catalogue. Everything in it has a closed form, so the tests also use it to check the views.
"""

from pathlib import Path

from ..spec.model import Preset
from ..spec.structural import Shock, StructuralModel
from ..spec.view_options import PolicySweep, Regions, Responses, ShockSequence, Statistic, Welfare
from . import economy
from .parameters import DISCOUNT, SETTINGS
from .variables import VARIABLES

TEXTBOOK = StructuralModel(
    name="textbook",
    title="Textbook: growth with runs",
    citation="Brock and Mirman (1972), with a run added for illustration",
    mechanism="Banks borrow more in good times, and a bad quarter then lets a sunspot run destroy some output.",
    calibration="The defaults are round numbers, chosen for illustration.",
    explanation=Path(__file__).with_name("explanation.md").read_text(encoding="utf-8"),
    settings=SETTINGS,
    policy=("debt_ratio",),
    presets=(Preset("No panics", {"sunspot_probability": 0}),),
    shocks=(Shock("tfp", "TFP", adverse=-1),),
    variables=VARIABLES,
    charted=("output", "leverage", "credit"),
    statistics=(
        Statistic("crisis_rate", "Runs", "per 100 years", "crisis", "mean", 2, scale=400, headline=True),
        Statistic("mean_output", "Mean output", "goods a quarter", "output", "mean", 3, headline=True),
        Statistic("mean_leverage", "Mean leverage", "assets / equity", "leverage", "mean", 2, headline=True),
    ),
    responses=Responses(boom=ShockSequence(shock="tfp", size=0.5, quarters=12), shock_size=-2, starting_state="boom"),
    regions=Regions(low=ShockSequence(shock="tfp", size=-0.6, quarters=12), high=0.8),
    policy_sweep=PolicySweep(lever="debt_ratio", across="sunspot_probability", target=1),
    welfare=Welfare(discount=DISCOUNT, utility=economy.utility),
    solve=economy.solve,
    economy=economy.economy,
)
