"""Figures printed in the paper. They are shown as the comparison and never enter a computation."""

from ..spec.published import Published
from . import measures

STOCHASTIC_STEADY_STATE = {
    "consumption": 1.87,
    "hours": 1.00,
    "output": 2.27,
    "capital": 15.34,
    "credit": 2.35,
    "net_worth": 1.34,
    "loan_price": 0.84,
    "new_lending": 0.20,
    "dividends": 0.02,
    "capital_return": 1.02,
    "loan_return": 1.015,
    "assets_to_equity": 2.16,
}

_NO_CRISES = {"kappa": 1000}  # a threshold that leverage never reaches
_RECESSIONS = "We keep the deepest recessions by footnote 18, to the letter. The paper may count them otherwise."
_LARGEST = "The largest of a sample varies widely from seed to seed."
_TREND = "Risk depends heavily on the trend taken out of TFP, and on its vintage. The paper gives neither in full."

PUBLISHED = (
    Published(
        source="Table 3, in the steady state",
        view="replication",
        settings={},
        figures=STOCHASTIC_STEADY_STATE,
        targets=("hours",),
        measure=measures.at_rest,
    ),
    Published(
        source="Sections 3 and 4, the long run",
        view="moments",
        settings={},
        figures={
            "crisis_rate": 2.4,
            "mean_liquidation": 0.3,
            "largest_liquidation": 2.2,
            "leverage_cyclicality": 0.07,
            "credit_auroc": 0.83,
        },
        targets=("crisis_rate",),
        remarks={
            "mean_liquidation": "Ours is over all crisis quarters. The paper's may be over its lone crises.",
            "largest_liquidation": _LARGEST,
        },
    ),
    Published(
        source="Section 4.2, the typical crisis",
        view="events",
        settings={},
        figures={"trigger": -1.58, "financial_recession": -5.2, "average_recession": -3.88, "recession_ratio": 1.34},
        targets=("recession_ratio",),
        remarks=dict.fromkeys(("financial_recession", "average_recession", "recession_ratio"), _RECESSIONS),
    ),
    Published(
        source="Section 4.2, the typical crisis",
        view="irf",
        settings={"starting_state": "rest", "shock_quarters": 1},
        figures={"threshold_shock": -11.34},
    ),
    Published(
        source="Section 4.2, the typical crisis",
        view="replication",
        settings={},
        figures={"mean_fall": 0.3, "largest_fall": 1.5},
        remarks=dict.fromkeys(
            ("mean_fall", "largest_fall"), "Ours is for the one quarter. Crises often come in a row."
        ),
        measure=measures.crisis_quarters,
    ),
    Published(
        source="Severe crises, μ = 0.1",
        view="moments",
        settings={"mu": 0.1},
        figures={"mean_liquidation": 1, "largest_liquidation": 6.2},
        remarks={"largest_liquidation": _LARGEST},
    ),
    Published(
        source="Severe crises, μ = 0.1",
        view="events",
        settings={"mu": 0.1},
        figures={"recession_ratio": 1.44},
        remarks={"recession_ratio": _RECESSIONS},
    ),
    *(
        Published(
            source=f"Figure 2, without crises, ψ = {premium}",
            view="replication",
            settings={"debt_premium": premium, **_NO_CRISES},
            figures={"cyclicality": correlation},
            measure=measures.cyclicality,
        )
        for premium, correlation in ((0.01, 0.52), (0.0035, -0.73))
    ),
    Published(
        source="Section 4.4, US history",
        view="history",
        settings={},
        figures={"peak_run_probability": 25, "peak_severity": 0.1},
        remarks=dict.fromkeys(("peak_run_probability", "peak_severity"), _TREND),
    ),
    Published(
        source="Section 4.4, US history with μ = 0.1",
        view="history",
        settings={"mu": 0.1},
        figures={"peak_severity": 0.25},
        remarks={"peak_severity": _TREND},
    ),
)
