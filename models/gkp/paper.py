"""Figures printed in the paper. They are shown as the comparison and never enter a computation."""

from ..interface import Published

# Table 1's targets.
_TARGETS = {"crisis_rate": 4, "mean_leverage": 10, "bank_share": 50, "mean_spread": 2}

# Table 2: standard deviations of unfiltered logs, in percent, when no run happens.
_TABLE_2 = {"output": 2.4, "private_demand": 3.0, "investment": 6.9, "consumption": 3.1, "hours": 3.4}

PUBLISHED = (
    Published(
        view="moments",
        settings={},
        figures=_TARGETS | {f"no_sunspot_sd_log_{name}": sd for name, sd in _TABLE_2.items()},
    ),
    # Sections 4.2.1 and 4.2.2. Changes are in percent from the resting point; the spread's is in points a year.
    Published(
        view="irf",
        settings={},
        figures={
            "threshold_shock": -2,
            "one_shock_net_worth": -15,
            "one_shock_leverage": 10,
            "one_shock_investment": -5,
            "one_shock_output": -1,
            "one_shock_spread": 0.75,
            "three_shock_size": -0.77,
            "three_shock_run_probability": 2,
            "run_investment": -35,
            "run_output": -7,
        },
    ),
)
