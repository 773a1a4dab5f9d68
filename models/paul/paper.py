"""Figures printed in the paper. They are shown as the comparison and never enter a computation."""

from ..published import Published

# Table 3. The last three are the gross returns on capital and loans, and assets over equity.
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

PUBLISHED = (
    # Sections 3.1.2, 3.2 and 4.2, and Table 4. Liquidations are in percent of loans, over crisis quarters.
    Published(
        source="",
        view="moments",
        settings={},
        figures={
            "crisis_rate": 2.4,
            "mean_liquidation": 0.3,
            "largest_liquidation": 2.2,
            "leverage_cyclicality": 0.07,
            "credit_auroc": 0.83,
        },
    ),
    Published(
        source="", view="moments", settings={"mu": 0.1}, figures={"mean_liquidation": 1, "largest_liquidation": 6.2}
    ),
    # Figure 2.
    Published(source="", view="moments", settings={"debt_premium": 0.01}, figures={"leverage_cyclicality": 0.52}),
    # Sections 3.2 and 4.2. Recessions are percent changes in output from peak to trough.
    Published(
        source="",
        view="events",
        settings={},
        figures={
            "trigger": -1.58,
            "financial_recession": -5.2,
            "average_recession": -3.88,
            "recession_ratio": 1.34,
        },
    ),
    Published(source="", view="events", settings={"mu": 0.1}, figures={"recession_ratio": 1.44}),
    Published(
        source="",
        view="irf",
        settings={"starting_state": "rest", "shock_quarters": 1},
        figures={"threshold_shock": -11.34},
    ),
    # Section 4.4.
    Published(source="", view="history", settings={}, figures={"peak_run_probability": 25, "peak_severity": 0.1}),
    Published(source="", view="history", settings={"mu": 0.1}, figures={"peak_severity": 0.25}),
)
