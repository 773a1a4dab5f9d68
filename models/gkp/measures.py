"""Our counterparts to those of the paper's figures that no view gives in its summary."""

from typing import Any

import numpy as np

from ..engine.economy import SolvedModel
from ..spec.published import Measured, Simulator
from .experiments import follow, run_threshold, step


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
    rest = economy.risky_steady_state
    size = run_threshold(economy, rest, 3)
    eve = follow(economy, rest, [size] * 2)[-1:]
    run, calm = (step(economy, eve, np.array([size]), sunspot) for sunspot in (True, False))
    spreads = economy.named(np.vstack([run, follow(economy, run[0], [0] * 39)])).spread
    third = 100 * (economy.named(calm).investment - economy.named(eve).investment) / economy.named(rest).investment
    return {
        "shock": Measured(100 * economy.p.quality_shock_sd * size, "Each of the three shocks", "%"),
        "risk": Measured(100 * economy.run_probability(eve)[0], "Run probability before the third", "%"),
        "policy_rate": Measured(economy.named(run[0]).policy_rate, "Policy rate in the run", "% a year"),
        "third_shock": Measured(third[0], "Investment: what the third shock does with no run", "points"),
        "crisis_spread": Measured(
            spreads.mean() - economy.named(rest).spread, "Rise of the spread in a crisis", "points"
        ),
    }


def slack_constraint(economy: SolvedModel, simulate: Simulator) -> dict[str, Measured]:
    sizes = np.linspace(0, 6, 601)
    slack = sizes[economy.named(step(economy, economy.risky_steady_state, sizes)).constraint_binds == 0]
    label = "Good shock that makes the constraint slack"
    return {"slack_shock": Measured(slack[0] if len(slack) else np.nan, label, "standard deviations")}
