"""Figures printed in the paper. They are shown as the comparison and never enter a computation."""

import math
from typing import Any

from ..spec.published import Claim, Exhibit, Measured, Paper, Published, Statement
from ..spec.variables import POINTS

# The paper dates a forecast by the quarter in which its year ends, so this origin is its "2008:Q4".
EXPERIMENT = {"sample_start": "1985Q1", "sample_end": "2014Q4", "forecast_from": "2007Q4"}

_LABELS = {
    "tail_volatility": "Standard deviation of the 5% quantile over the 95% quantile's",
    "build_up": "Change in the 5% quantile, 2003Q4 to 2007Q4",
    "probability_ratio": "Probability of 2008's growth or worse, with leverage over without",
}


def _read(result: Any) -> dict[str, Measured]:
    history, summary = result.tables["history"].set_index("date"), result.summary
    tail, alone = history["q05"], summary["outcome_probability_without"]
    return {
        "tail_volatility": Measured(tail.std() / history["q95"].std(), _LABELS["tail_volatility"], "ratio"),
        "build_up": Measured(tail["2007Q4"] - tail["2003Q4"], _LABELS["build_up"], POINTS),
        "probability_ratio": Measured(
            summary["outcome_probability"] / alone if alone else math.nan,
            _LABELS["probability_ratio"],
            "ratio",
        ),
    }


PUBLISHED = (
    Published(
        source="Section 7 and appendix F: with leverage, from 2007Q4",
        view="history",
        settings={"indicator": "leverage", **EXPERIMENT},
        figures={
            "q05_full_sample": -2.6,
            "outcome_probability": 5,
            "probability_ratio": Statement("almost double", 1.5, 2),
            "build_up": Statement("falls considerably", high=-1),
            "tail_volatility": Statement("much more volatile", low=2),
        },
        remarks={
            "q05_full_sample": (
                "On our leverage proxy this holds by construction: the fitted line passes through 2008's outcome. "
                "Estimated on the outcomes known in 2007Q4, the quantile is above zero."
            ),
            "outcome_probability": "This holds by construction too, as the outcome is the fitted 5% quantile.",
            "probability_ratio": "Our forecast from growth alone has a thinner tail than the paper's.",
            "build_up": "Only with hindsight: in real time, leverage raises the quantile over these years.",
        },
        labels={
            "q05_full_sample": "5% quantile",
            "outcome_probability": "Probability of the outcome or worse",
            **_LABELS,
        },
        read=_read,
    ),
    Published(
        source="Section 7: growth alone, from 2007Q4",
        view="history",
        settings={"indicator": "none", **EXPERIMENT},
        figures={"q05_full_sample": -1.0},
        remarks={
            "q05_full_sample": (
                "This needs GDP alone, so the leverage proxy is not the cause. A 5% quantile of 116 observations "
                "turns on a handful of them, and our GDP is a later vintage; we could not test the paper's."
            )
        },
    ),
)

_LEVERAGE, _NEEDS = {"indicator": "auto", **EXPERIMENT}, "With leverage if it is loaded, and otherwise the NFCI."

EXHIBITS = (
    Exhibit("Figure 10", "Quantiles of growth a year ahead", "history", _LEVERAGE, _NEEDS, model="gar"),
    Exhibit("Figure 11", "The density of growth in 2008", "history", _LEVERAGE, _NEEDS, "Density", "gar"),
    Exhibit("Figure 12", "The probability of a deep fall", "history", _LEVERAGE, _NEEDS, "Probability", "gar"),
)
PAPER = Paper(
    claims=(
        Claim("the tail that leverage adds, with hindsight", "Section 7 and"),
        Claim("the tail from growth alone", "Section 7: growth"),
    ),
    exhibits=EXHIBITS,
)
