"""Our counterparts to those of the paper's figures that no view gives in its summary."""

from typing import Any

import numpy as np

from ..engine.economy import SolvedModel
from ..spec.published import Measured, Simulator


def one_shock(irf: Any) -> dict[str, Measured]:
    impact = irf.tables["responses"].iloc[0]
    leverage = 100 * impact["leverage_no_run"] / irf.summary["starting_leverage"]
    return {
        "impact_leverage": Measured(leverage, "Leverage on impact", "%"),
        "impact_spread": Measured(100 * impact["spread_no_run"], "Credit spread on impact", "basis points"),
        "frictionless_investment": Measured(impact["investment_benchmark"], "Investment with no friction", "%"),
        "frictionless_output": Measured(impact["output_benchmark"], "Output with no friction", "%"),
    }


def three_shocks(economy: SolvedModel, simulate: Simulator) -> dict[str, Measured]:
    sizes = np.linspace(0, -4, 4001)[:, None]
    path = [np.tile(economy.risky_steady_state, (len(sizes), 1))]
    for sunspot in False, False, True:
        path.append(economy.advance(path[-1], sizes, np.full(len(sizes), sunspot)))
    enough = int(path[3][:, economy.column["crisis"]].argmax())
    return {
        "shock": Measured(100 * economy.p.quality_shock_sd * sizes[enough, 0], "Each of the three shocks", "%"),
        "risk": Measured(100 * economy.run_probability(path[2][[enough]])[0], "Run probability before the third", "%"),
        "policy_rate": Measured(path[3][enough, economy.column["policy_rate"]], "Policy rate in the run", "% a year"),
    }


def slack_constraint(economy: SolvedModel, simulate: Simulator) -> dict[str, Measured]:
    sizes = np.linspace(0, 6, 601)[:, None]
    after = economy.advance(
        np.tile(economy.risky_steady_state, (len(sizes), 1)), sizes, np.zeros(len(sizes), dtype=bool)
    )
    slack = sizes[after[:, economy.column["constraint_binds"]] == 0, 0]
    label = "Good shock that makes the constraint slack"
    return {"slack_shock": Measured(slack[0] if len(slack) else np.nan, label, "standard deviations")}
