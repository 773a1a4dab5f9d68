"""Figures printed in the paper. They are shown as the comparison and never enter a computation."""

from ..spec.exercises import EXERCISE
from ..spec.published import Claim, Exhibit, Paper, Published, Statement
from . import measures
from .experiments import DATA, EXPERIMENTS
from .model import ONE_SHOCK, THREE_SHOCKS
from .optimum import OPTIMUM

# Section 4.1 calls the last three averages, and Table 2 is simulated with no runs.
_AVERAGES = {"no_sunspot_mean_leverage": 10, "no_sunspot_bank_share": 50, "no_sunspot_mean_spread": 2}
_TARGETS = {"crisis_rate": 4, **_AVERAGES}

# Standard deviations of unfiltered logs, in percent, when no run happens.
_TABLE_2 = {"output": 2.4, "private_demand": 3.0, "investment": 6.9, "consumption": 3.1, "hours": 3.4}

_TABLE_2_DATA = {"output": 2, "private_demand": 2.9, "investment": 7.5, "consumption": 1.4, "hours": 3.2}

_NO_RUNS = "That the paper averages over a simulation with no runs is our reading."
_FEAR = "Our banks shed leverage as the risk of a run rises, so it takes more to make them fragile."
_REFIT, _PRINTED = {"calibration": "refit"}, {"final_shock": "printed"}
_ENOUGH = {"threshold_shock": Statement("a shock of −0.5% is enough", low=-0.5)}

# Changes are in percent from the risky steady state.
PUBLISHED = (
    Published(
        source="Table 1, targets",
        view="moments",
        settings={},
        figures={**_TARGETS, "no_sunspot_insolvency_rate": Statement("negligible", high=0.1)},
        targets=tuple(_TARGETS),
        remarks={
            **dict.fromkeys(_AVERAGES, _NO_RUNS),
            "no_sunspot_insolvency_rate": "With runs there are more, nearly all soon after an earlier default.",
        },
    ),
    Published(
        source="Table 1, targets",
        view="replication",
        settings={},
        figures={"crisis_spread": 1.5},
        targets=("crisis_spread",),
        remarks={"crisis_spread": "We read it as a mean over ten years. In the run's own quarter it rises far more."},
        measure=measures.three_shocks,
    ),
    Published(
        source="The data of Table 2, by proxies",
        view="replication",
        settings={EXERCISE: DATA.name},
        figures={f"sd_{name}": sd for name, sd in _TABLE_2_DATA.items()},
        remarks={f"sd_{name}": "The paper's is per head, with durables as investment." for name in _TABLE_2_DATA},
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
        figures={
            "shock": -0.77,
            "risk": 2,
            "third_shock": -1.5,
            "policy_rate": Statement("slightly below zero", low=-1, high=0),
        },
        remarks={
            "shock": _FEAR,
            "risk": "Our third shock is larger, and so less likely.",
            "third_shock": "Our third shock is larger, and banks are nearer default.",
        },
        measure=measures.three_shocks,
    ),
    Published(
        source="Figure 3, flexible prices",
        view="replication",
        settings={EXERCISE: EXPERIMENTS.name},
        figures={"flexible_rate": -8, "flexible_consumption": Statement("expands for a time", low=0)},
        remarks={"flexible_rate": "The text has it fall eight points below zero."},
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
        settings=_PRINTED,
        figures=_ENOUGH,
        remarks={"threshold_shock": f"After the paper's own first four shocks. {_FEAR}"},
    ),
    Published(
        source="Section 6.5, the bank's optimum",
        view="replication",
        settings={EXERCISE: OPTIMUM.name},
        figures={
            "beaten_paying_out": Statement("proved never to", high=0),
            "beaten_reopening": Statement("must not, if the weaker assumption is to do", high=0),
        },
        remarks={"beaten_reopening": "So the model needs the stronger assumption. The paper reports no such check."},
    ),
    Published(
        source="Refitted to 2008: Figure 6",
        view="history",
        settings={**_REFIT, **_PRINTED},
        figures={**_ENOUGH, "run_investment": -35, "run_output": -7},
        fitted=("threshold_shock",),
        remarks=dict.fromkeys(("run_investment", "run_output"), "The paper's figure is for its three shocks."),
    ),
    Published(
        source="Refitted to 2008: Table 1's targets",
        view="moments",
        settings=_REFIT,
        figures=_TARGETS,
        fitted=tuple(_TARGETS),
        remarks=dict.fromkeys(_AVERAGES, "The refit aimed at its value in the steady state."),
    ),
    Published(
        source="Refitted to 2008: section 4.2.1",
        view="irf",
        settings={**_REFIT, "starting_state": "rest", "shock_quarters": 1},
        figures={"threshold_shock": -2},
        remarks={"threshold_shock": "The price of the refit: its steady state is too fragile."},
    ),
)

# fmt: off
PAPER = Paper(
    claims=(
        Claim("the calibration's targets", "Table 1"),
        Claim("the business cycle", "Table 2"),
        Claim("the response to one shock", "Section 4.2.1"),
        Claim("the depth of a run", "Section 4.2.2", ("run_investment", "run_output", "policy_rate")),
        Claim("the size of the shocks that bring one", "Section 4.2.2", ("shock", "risk")),
        Claim("flexible prices", "Figure 3"),
        Claim("a slack constraint after any good shock", "Figure 4"),
        Claim("the run of 2008 at the defaults", "Figure 6"),
        Claim("the run of 2008 under our refit", "Refitted to 2008: Figure 6"),
    ),
    exhibits=(
        Exhibit("Table 1", "The calibration", "moments",
                note="The defaults, but for κy and χ. With both as printed we cannot solve it."),
        Exhibit("Table 2", "Standard deviations: the model", "moments"),
        Exhibit.of("Table 2", "Standard deviations: the data", DATA, "Standard deviations", "By proxies."),
        Exhibit("Figure 1", "One shock, with and without the friction", "irf", ONE_SHOCK),
        Exhibit.of("Figure 1", "The path of the run threshold", EXPERIMENTS, "One shock"),
        Exhibit("Figure 2", "Three shocks and a run", "irf", THREE_SHOCKS),
        Exhibit.of("Figure 3", "The same with flexible prices", EXPERIMENTS),
        Exhibit.of("Figure 4", "Non-linearity from the constraint", EXPERIMENTS, "The constraint"),
        Exhibit.of("Figure 5", "Non-linearity from runs", EXPERIMENTS, "Runs"),
        Exhibit("Figure 6", "The crisis of 2008", "history", {**_REFIT, **_PRINTED},
                "Under our refit: at the defaults its shocks bring no run. Its index of bank shares is not public."),
        Exhibit.of("Figure A1", "One bank's thresholds and value, by its leverage", OPTIMUM),
    ),
    exercises=(EXPERIMENTS, OPTIMUM, DATA),
)
# fmt: on
