"""Our counterparts to those of the paper's figures that no view gives in its summary."""

from typing import Any

import numpy as np

from ..engine.economy import SolvedModel
from ..spec.published import Measured, Simulator


def calibration_targets(economy: SolvedModel, simulate: Simulator) -> dict[str, Measured]:
    paths = simulate(True, ["leverage", "payoff", "capital_price", "debt"])
    leverage, price = paths["leverage"], paths["capital_price"]
    deposit_rate = paths["debt"] / (price * (1 - 1 / leverage))
    spread = 400 * np.mean(paths["payoff"][1:] / price[:-1] - deposit_rate[:-1])
    persistence = np.corrcoef(leverage[1:].ravel(), leverage[:-1].ravel())[0, 1]
    rest = economy.named(economy.risky_steady_state)
    return {
        "resting_leverage": Measured(rest.leverage, "Leverage in the steady state", "assets / equity"),
        "spread": Measured(spread, "Mean return on capital less the deposit rate", "% a year"),
        "leverage_persistence": Measured(persistence, "Autocorrelation of leverage", ""),
    }


def risk_before_a_run(events: Any) -> dict[str, Measured]:
    eve = events.tables["window"].set_index("quarter").loc[-1]
    return {"upper_risk": Measured(eve["run_probability_p95"], "Risk just before, 95th percentile", "%")}


def the_crisis_of_2008(history: Any) -> dict[str, Measured]:
    table = history.tables["history"].set_index("date").reindex(_QUARTERS)
    run, year = table.loc["2008Q4"], table.loc["2008Q1":"2008Q3"]
    growth, spared = run[["output_growth", "output_growth_without_run"]] - history.meta["mean_growth"]
    risk = table["run_probability"] if "peak_run_probability" in history.summary else table["run_probability"] * np.nan
    warned = risk["2007Q4"] * 0  # NaN where the filter had no leverage, and so no early warning
    volatility = year["run_probability_volatility_alone"].sum() / year["run_probability"].sum()
    earlier_peak = int(risk[:"2002Q4"].fillna(0).idxmax()[:4])
    figures = {
        "other_run_weight": (table["run_weight"].drop("2008Q4").max(), "Largest weight on a run at other times", "%"),
        "year_from_2007": (warned + table.loc["2007Q4", "year_probability_mean"], "Risk within a year of 2007Q4", "%"),
        "earlier_risk": (warned + earlier_peak - 2001, "Peak in risk before 2003: its year, less 2001", "years"),
        "run_share": (100 * (1 - spared / growth), "The run's share of the fall in 2008Q4", "%"),
        "volatility_share": (warned + 100 * volatility, "Share of 2008's risk due to volatility alone", "%"),
    }
    return {name: Measured(*figure) for name, figure in figures.items()}


_QUARTERS = [f"{year}Q{quarter}" for year in range(1985, 2015) for quarter in (1, 2, 3, 4)]  # the paper's sample
