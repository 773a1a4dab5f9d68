"""Figures printed in the paper. They are shown as the comparison and never enter a computation."""

from ..spec.published import Published, Statement
from . import measures

_TARGETS = {"crisis_rate": 4, "resting_leverage": 10, "resting_bank_share": 50, "resting_spread": 2}

# Standard deviations of unfiltered logs, in percent, when no run happens.
_TABLE_2 = {"output": 2.4, "private_demand": 3.0, "investment": 6.9, "consumption": 3.1, "hours": 3.4}

_LOW_LEVERAGE = "Our banks rest at lower leverage than the paper's"

# Changes are in percent from the risky steady state.
PUBLISHED = (
    Published(
        source="Table 1, targets",
        view="moments",
        settings={},
        figures={**_TARGETS, "insolvency_rate": Statement("negligible", high=0.1)},
        targets=tuple(_TARGETS),
        remarks={
            "resting_leverage": "With the printed θ, the fear of runs holds leverage below its target. We "
            "did not refit θ.",
            "resting_spread": "It follows from our reading of χ, which we did not refit.",
            "insolvency_rate": "We count every default that needs no sunspot. The paper gives no figure.",
        },
    ),
    Published(
        source="Table 2",
        view="moments",
        settings={},
        figures={f"no_sunspot_sd_log_{name}": sd for name, sd in _TABLE_2.items()},
    ),
    Published(
        source="Section 4.2.1, one shock",
        view="irf",
        settings={"starting_state": "rest", "shock_quarters": 1},
        figures={"threshold_shock": -2},
    ),
    Published(
        source="Section 4.2.1, one shock",
        view="irf",
        settings={"starting_state": "rest", "shock_quarters": 1, "sizing": "given", "shock_size": -1},
        figures={
            "impact_net_worth": -15,
            "impact_leverage": 10,
            "impact_investment": -5,
            "impact_output": -1,
            "impact_spread": 75,
            "frictionless_investment": -2.5,
            "frictionless_output": -0.8,
        },
        fitted=("frictionless_investment", "frictionless_output"),  # these decided our reading of κy
        remarks={"impact_spread": "It depends on how the printed holding cost χ is read, which the paper leaves open."},
        read=measures.one_shock,
    ),
    Published(
        source="Section 4.2.2, three shocks and a run",
        view="irf",
        settings={"starting_state": "rest", "shock_quarters": 3, "sizing": "threshold"},
        figures={"run_investment": -35, "run_output": -7},
    ),
    Published(
        source="Section 4.2.2, three shocks and a run",
        view="replication",
        settings={},
        figures={"shock": -0.77, "risk": 2, "policy_rate": Statement("slightly below zero", low=-1, high=0)},
        remarks={
            "shock": f"{_LOW_LEVERAGE}, so it takes more to make them fragile.",
            "risk": "Our third shock is larger, and so less likely.",
        },
        measure=measures.three_shocks,
    ),
    Published(
        source="Figure 4",
        view="replication",
        settings={},
        figures={"slack_shock": Statement("any good shock", high=1)},
        remarks={"slack_shock": "Our constraint binds firmly in the steady state, so only a large gain frees it."},
        measure=measures.slack_constraint,
    ),
    Published(
        source="Figure 6, the crisis of 2008",
        view="history",
        settings={},
        figures={"threshold_shock": Statement("a shock of −0.5% is enough", low=-0.5)},
        remarks={"threshold_shock": f"{_LOW_LEVERAGE}, and our investment series is a proxy for its own."},
    ),
)
