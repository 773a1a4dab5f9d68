"""Hubrich and Waggoner's structural VAR, whose regime depends on financial conditions.

Read `problem`, `prior` and `likelihood` beside the paper. `sample` prepares the data; `estimate` runs the Gibbs steps
of `coefficients` and `transitions`, or the paper's sampler; `posterior` identifies the regimes and the shock.
`institutions` compares the leverage of three types of institution.
"""

from pathlib import Path

from ..spec.model import Preset
from ..spec.switching import SwitchingModel
from . import estimate, sample
from .paper import PAPER, PUBLISHED
from .parameters import PRIOR, SETTINGS, ZEROS
from .posterior import Labelled
from .stories import STORIES

RSVAR = SwitchingModel(
    name="rsvar",
    title="Hubrich–Waggoner: switching VAR",
    citation="Hubrich and Waggoner (2022), The Transmission of Financial Shocks and Leverage of Financial "
    "Institutions: An Endogenous Regime-Switching Framework",
    mechanism="An estimated VAR moves between a normal and a financially constrained regime, with odds that depend on "
    "leverage and financial conditions.",
    calibration="Everything is estimated on the data that are loaded. The paper gives no lag length and no numbers for "
    "its prior: ours is the usual monthly Sims-Zha one. Its leverage series is not public, so any other is a proxy.",
    explanation=Path(__file__).with_name("explanation.md").read_text(encoding="utf-8"),
    cautions="On US data the switches in variance identify little, because the volatile regime holds few months: "
    "the restrictions do the work. The contrast between the regimes arises mostly on impact, where only the constraint "
    "regime's output is made to fall; given the same impact, output falls about as far in both. The prior matters: "
    "centring growth rates on a random walk changes the dates and the responses, and a looser prior can fit far "
    "better. Marginal data densities differ by several log points between seeds, which is too much to rank drivers. "
    "Seeds that agree are reassuring, but no proof that the sampler has found every mode.",
    settings=SETTINGS,
    comparable=("drivers", "identification", "lags", "sampler", *(each.name for each in (*ZEROS, *PRIOR))),
    presets=(
        Preset("Narrative identification", {"identification": "narrative"}, "irf"),
        Preset("Constant probabilities", {"drivers": "none"}),
        Preset(
            "Recursive in both regimes",
            {"zeros_constraint": "recursive", "zeros_normal": "recursive", "identification": "zeros"},
            "irf",
        ),
        Preset(
            "Slow economy in normal times",
            {"zeros_normal": "output: rate, leverage, conditions; inflation: rate, leverage, conditions"},
            "irf",
        ),
        Preset("Random-walk prior", {"prior_growth": "walk"}),
    ),
    published=PUBLISHED,
    paper=PAPER,
    stories=STORIES,
    headline={"constraint_share": 1, "identified_share": 0, "r_hat": 3, "log_marginal_density": 0},
    series=sample.series,
    sample=sample.build,
    inputs=estimate.inputs,
    estimate=estimate.estimate,
    posterior=Labelled,
)
