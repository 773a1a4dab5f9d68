"""Figures printed in the paper. They are shown as the comparison and never enter a computation."""

from ..published import Published

# Table 1's targets.
_TARGETS = {"crisis_rate": 4, "resting_leverage": 10, "resting_bank_share": 50, "resting_spread": 2}

# Table 2: standard deviations of unfiltered logs, in percent, when no run happens.
_TABLE_2 = {"output": 2.4, "private_demand": 3.0, "investment": 6.9, "consumption": 3.1, "hours": 3.4}

PUBLISHED = (
    Published(
        source="",
        view="moments",
        settings={},
        figures=_TARGETS | {f"no_sunspot_sd_log_{name}": sd for name, sd in _TABLE_2.items()},
    ),
    # Sections 4.2.1 and 4.2.2. Changes are in percent from the resting point.
    Published(
        source="", view="irf", settings={"starting_state": "rest", "shock_quarters": 1}, figures={"threshold_shock": -2}
    ),
    Published(
        source="",
        view="irf",
        settings={"starting_state": "rest", "shock_quarters": 1, "sizing": "given", "shock_size": -1},
        figures={"impact_net_worth": -15, "impact_investment": -5, "impact_output": -1},
    ),
    Published(
        source="",
        view="irf",
        settings={"starting_state": "rest", "shock_quarters": 3, "sizing": "threshold"},
        figures={"threshold_shock": -1.03, "run_investment": -35, "run_output": -7},  # shocks of −0.77% / 0.75%
    ),
)
