"""Growth at risk: Rottner's quantile regressions, after Adrian, Boyarchenko and Giannone.

`sample` builds the rows of the regressions, and `forecasts` fits them and the skew-t through their quantiles.
"""

from pathlib import Path

from ..spec.model import Preset
from ..spec.quantiles import QuantileModel
from ..spec.settings import Choice, Number
from . import forecasts, sample
from .paper import EXPERIMENT, PAPER, PUBLISHED
from .stories import STORIES

# fmt: off
SETTINGS = (
    Choice(name="indicator", symbol="x", label="Indicator", default="auto", main=True,
           options={"auto": "Auto", "leverage": "Leverage", "nfci": "NFCI", "own": "Your own", "none": "None"},
           help="Auto takes the first that is loaded of your own indicator, leverage and the NFCI."),
    Number(name="horizon", symbol="h", label="Quarters ahead", default=4, low=1, high=12, step=1, whole=True,
           main=True, provenance="printed", help="Growth is averaged over this many quarters after each origin."),
    Choice(name="pandemic", label="Pandemic quarters", default="out", group="Sample",
           options={"out": "Left out", "in": "Kept"},
           help="Kept, growth in the pandemic drives both tails, though no financial indicator could foresee it."),
)
# fmt: on

GAR = QuantileModel(
    name="gar",
    title="Growth at risk",
    citation=(
        "Rottner, Financial Crises and Shadow Banks: A Quantitative Analysis (working-paper version), section 7 and "
        "appendix F, which follows Adrian, Boyarchenko and Giannone's Vulnerable Growth"
    ),
    mechanism="Quantile regressions ask whether leverage, or another indicator, foretells the bad tail of GDP growth.",
    calibration=(
        "Nothing is calibrated: every coefficient is estimated on the data that are loaded. The horizon and the "
        "quantiles are the paper's. Its leverage series is not public, so the one that can be downloaded is a proxy."
    ),
    explanation=Path(__file__).with_name("explanation.md").read_text(encoding="utf-8"),
    settings=SETTINGS,
    presets=(
        Preset("The paper's sample", {**EXPERIMENT, "threshold": -2.6}, "history"),
        Preset("Two years ahead", {"horizon": 8}),
        Preset("In real time", {"estimate": "real_time"}, "history"),
        Preset("NFCI since 1971", {"indicator": "nfci", "sample_start": "1971Q1"}, "history"),
    ),
    published=PUBLISHED,
    paper=PAPER,
    stories=STORIES,
    sample=sample.prepare,
    full_sample=forecasts.full_sample,
    real_time=forecasts.real_time,
    headline={"q05_full_sample": 2, "q05_real_time": 2, "probability_below": 1, "latest_q05": 2},
)
