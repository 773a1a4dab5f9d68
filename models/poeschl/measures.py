"""Our counterparts to those of the paper's figures that no view gives in its summary."""

from typing import Any

from ..spec.published import Measured
from .statistics import STATISTICS, TABLE_8


def amplification(irf: Any) -> dict[str, Measured]:
    impact = irf.tables["responses"].iloc[0]
    risks = impact["run_probability_benchmark"] / impact["run_probability_no_run"]
    return {
        "unconstrained_output": Measured(impact["output_benchmark"], "Output on impact, no retail constraint", "%"),
        "unconstrained_risk": Measured(risks, "Panic probability without the constraint, against with it", "ratio"),
    }


def facility_effects(policy: Any) -> dict[str, Measured]:
    frontier = policy.tables["frontier"].set_index("liquidity_facility")[list(TABLE_8)]
    changes = 100 * (frontier.loc[policy.meta["settings"]["liquidity_facility"]] / frontier.loc[0] - 1)
    chosen = (each for each in STATISTICS if each.name in TABLE_8)
    return {f"change_{each.name}": Measured(changes[each.name], each.label, "% change") for each in chosen}
