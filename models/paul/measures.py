"""Our counterparts to those of the paper's figures that no view gives in its summary."""

import numpy as np

from ..spec.published import Measured, Simulator
from . import variables as v
from .economy import PaulEconomy


def at_rest(economy: PaulEconomy, simulate: Simulator) -> dict[str, Measured]:
    rest = economy.risky_steady_state
    return {
        each.name: Measured(value, each.label, each.unit) for each, value in zip(v.VARIABLES, rest, strict=True)
    } | {
        "capital_return": Measured(rest[v.PAYOFF] / rest[v.PRICE], "Return on capital", "gross"),
        "loan_return": Measured(rest[v.LOAN_PAYOFF] / rest[v.LOAN_PRICE], "Return on loans", "gross"),
        "assets_to_equity": Measured(1 / (1 - rest[v.LEVERAGE]), "Banks' leverage", "assets / equity"),
    }


def crisis_quarters(economy: PaulEconomy, simulate: Simulator) -> dict[str, Measured]:
    paths, p = simulate(True, ["crisis", "liquidated"]), economy.p
    # Hours follow from output alone, so output is this power of the capital that survives.
    elasticity = p.capital_share * (1 + p.inverse_frisch) / (p.capital_share + p.inverse_frisch)
    falls = 100 * (1 - (1 - paths["liquidated"][paths["crisis"] > 0] / 100) ** elasticity)
    mean, largest = (falls.mean(), falls.max()) if falls.size else (np.nan, np.nan)
    return {
        "mean_fall": Measured(mean, "Output lost to the liquidation, on average", "%"),
        "largest_fall": Measured(largest, "Output lost to the liquidation, at most", "%"),
    }


def cyclicality(economy: PaulEconomy, simulate: Simulator) -> dict[str, Measured]:
    output, leverage = (path.ravel() for path in simulate(True, ["output", "leverage"]).values())
    return {"cyclicality": Measured(np.corrcoef(output, leverage)[0, 1], "Correlation of leverage with output", "")}
