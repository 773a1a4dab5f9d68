"""Our counterparts to those of the paper's figures that no view gives in its summary."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from ...solvers.estimation.recessions import deepest
from ...solvers.types import Array, Indices
from ..spec.published import Measured, Simulator
from . import variables as v
from .economy import PaulEconomy
from .exercises.windows import BY_NAME, lone_crises


def at_rest(economy: PaulEconomy, simulate: Simulator) -> dict[str, Measured]:
    rest = economy.risky_steady_state
    return {
        each.name: Measured(value, each.label, each.unit) for each, value in zip(v.VARIABLES, rest, strict=True)
    } | {
        "capital_return": Measured(rest[v.PAYOFF] / rest[v.PRICE], "Return on capital", "gross"),
        "loan_return": Measured(rest[v.LOAN_PAYOFF] / rest[v.LOAN_PRICE], "Return on loans", "gross"),
        "assets_to_equity": Measured(1 / (1 - rest[v.LEVERAGE]), "Banks' leverage", "assets / equity"),
    }


_CARRIED = "tfp", "capital", "credit", "loan_risk", "debt", "interest_rate", "output"  # all that next quarter needs


def _falls(economy: PaulEconomy, paths: Mapping[str, Array], quarters: Indices, chains: Indices) -> dict[str, Array]:
    """In percent, against the same quarter and shock without a liquidation."""
    before = np.zeros((len(quarters), len(v.VARIABLES)))
    columns = {name: list(BY_NAME).index(name) for name in _CARRIED}
    before[:, list(columns.values())] = np.transpose([paths[name][quarters - 1, chains] for name in columns])
    calm = economy.calm_advance(before, paths["innovation"][quarters, chains, None])
    return {name: 100 * (1 - paths[name][quarters, chains] / calm[:, column]) for name, column in columns.items()}


def lone_crisis(economy: PaulEconomy, simulate: Simulator) -> dict[str, Measured]:
    paths = simulate(True, [*_CARRIED, "innovation", "crisis"])
    falls = {
        name: pd.Series(each).mean() for name, each in _falls(economy, paths, *lone_crises(paths["crisis"])).items()
    }
    found = deepest(paths["output"], paths["crisis"], 100)
    financial = pd.Series(found.depths[found.financial]).mean()
    return {
        "mean_fall": Measured(falls["output"], "Output lost to the liquidation, in a lone crisis", "%"),
        "capital_fall": Measured(falls["capital"], "Capital lost to it", "%"),
        "credit_fall": Measured(falls["credit"], "Loans lost to it", "%"),
        "any_financial_recession": Measured(financial, "Output in any financial recession", "%, peak to trough"),
    }


def worst_crisis(economy: PaulEconomy, simulate: Simulator) -> dict[str, Measured]:
    largest, p = simulate(True, ["liquidated"])["liquidated"].max(), economy.p
    # Hours follow from output alone, so output is this power of the capital that survives.
    elasticity = p.capital_share * (1 + p.inverse_frisch) / (p.capital_share + p.inverse_frisch)
    return {
        "largest_liquidation": Measured(largest, "Largest liquidation", "% of loans"),
        "largest_fall": Measured(100 * (1 - (1 - largest / 100) ** elasticity), "Output lost to it", "%"),
    }


def first_crisis(history: Any) -> dict[str, Measured]:
    """Zero if there is none."""
    return {
        "crisis_year": Measured(int(history.meta["dates"].get("crises", "0")[:4]), "Year of the first crisis", "year")
    }


def cyclicality(economy: PaulEconomy, simulate: Simulator) -> dict[str, Measured]:
    output, leverage = (path.ravel() for path in simulate(True, ["output", "leverage"]).values())
    return {"cyclicality": Measured(np.corrcoef(output, leverage)[0, 1], "Correlation of leverage with output", "")}
