"""Rottner's model of shadow-bank leverage and anticipated runs. Read `parameters` and `equations` beside the paper."""

from dataclasses import replace
from pathlib import Path

from .accuracy import equation_errors
from .model import MODEL
from .paper import PAPER, PUBLISHED
from .stories import STORIES

ROTTNER = replace(
    MODEL,
    name="rottner",
    calibration=(
        "The default is our refit, because the paper's Table 1 as printed does not give the paper's results. "
        "Three parameters (Θ, ζ, σσ) are refitted to its run frequency, bank share and leverage volatility, "
        "and one that it omits (σ̄) is inferred."
    ),
    explanation=Path(__file__).with_name("explanation.md").read_text(encoding="utf-8"),
    check=equation_errors,
    stories=STORIES,
    published=PUBLISHED,
    paper=PAPER,
)
