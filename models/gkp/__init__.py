"""Gertler, Kiyotaki and Prestipino's model of anticipated banking panics in a New Keynesian economy.

Read `parameters`, `steady_state` and `equations` beside the paper. docs/adding-a-model.md lists the other files that
every structural model has. `frictionless` is the economy to compare with.
"""

from pathlib import Path

from ..spec.model import Preset
from ..spec.structural import Shock, StructuralModel
from ..spec.view_options import Benchmark, Crises, EpisodeHistory, PolicySweep, Regions, Responses, ShockSequence
from . import economy
from .frictionless import frictionless
from .paper import PUBLISHED
from .parameters import SETTINGS
from .statistics import STATISTICS
from .stories import same_shock
from .variables import VARIABLES
from .welfare import WELFARE

_ONE_SHOCK = {
    "starting_state": "rest",
    "shock_size": -1,
    "shock_quarters": 1,
    "sizing": "given",
    "run_path": "possible",
}
_THREE_SHOCKS = _ONE_SHOCK | {"shock_quarters": 3, "sizing": "threshold"}

GKP = StructuralModel(
    name="gkp",
    title="Gertler–Kiyotaki–Prestipino",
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
        Preset("One shock", _ONE_SHOCK, view="irf"),
        Preset("Three shocks and a run", _THREE_SHOCKS, view="irf"),
        Preset(
            "The same, near-flexible prices",
            _THREE_SHOCKS | {"price_adjustment": 10, "run_path": "imposed"},
            view="irf",
        ),
        Preset("No panics", {"sunspot_probability": 0}),
        Preset("Frequent panics", {"sunspot_probability": 0.5}),
    ),
    shocks=(Shock("capital_quality", "Capital quality", adverse=-1),),
    variables=VARIABLES,
    charted=("output", "investment", "net_worth", "leverage", "spread", "policy_rate"),
    statistics=STATISTICS,
    crises=Crises(counted="run", risk="Default probability", forced="Insolvent"),
    responses=Responses(
        boom=ShockSequence(shock="capital_quality", size=0.5, quarters=8),  # ours: the paper's crises follow bad news
        shock_size=-1,
        starting_state="rest",
        figures=("net_worth", "investment", "output"),
        benchmark=Benchmark(label="No financial friction", economy=lambda settings, own: frictionless(settings)),
        impose_run=economy.GkpEconomy.impose_run,
    ),
    regions=Regions(
        low=ShockSequence(shock="capital_quality", size=1.5, quarters=4), high=-2, reach=5, forced_distance="solvency"
    ),
    history=EpisodeHistory(
        first="2007Q4",
        panic="2008Q4",
        last="2011Q4",
        published_shock=-0.5,
        printed_shocks=(-0.4, -0.7, -0.6, -1.0, -0.5),
        note="Investment is a proxy for the paper's series, which adds consumer durables.",
    ),
    stories=(same_shock(_THREE_SHOCKS),),
    published=PUBLISHED,
    policy_sweep=PolicySweep(lever="sunspot_probability", across="divertible_share", target=2),
    welfare=WELFARE,
    solve=economy.solve,
    economy=economy.economy,
)
