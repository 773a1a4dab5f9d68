"""Gertler, Kiyotaki and Prestipino's model of banking panics. Read `parameters` and `equations` beside the paper."""

from dataclasses import replace
from pathlib import Path

from .accuracy import equation_errors
from .model import MODEL, THREE_SHOCKS
from .paper import PAPER, PUBLISHED
from .stories import BUFFER, same_shock

GKP = replace(
    MODEL,
    name="gkp",
    calibration=(
        "The default is the paper's Table 1 with two changes, because as printed it does not give the paper's "
        "results. The policy rate's response to marginal cost (κy) is 0.125, not 0.5: we read 0.5 as applying to "
        "the annual rate. Households' cost of holding capital (χ) is 0.03545, not 0.065: we read 0.065 as a cost "
        "in goods and convert it to utility. Both are our inferences, which the authors have not confirmed."
    ),
    explanation=Path(__file__).with_name("explanation.md").read_text(encoding="utf-8"),
    check=equation_errors,
    stories=(same_shock(THREE_SHOCKS), BUFFER),
    published=PUBLISHED,
    paper=PAPER,
)
