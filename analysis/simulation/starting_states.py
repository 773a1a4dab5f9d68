"""The equilibrium states that the fragility maps are drawn over, and from which a response can start."""

import numpy as np

from ..._errors import NoSolution
from ...models.spec.economy import Economy
from ...models.spec.structural import StructuralModel
from ...models.spec.view_options import Regions, SectorRegions
from ...solvers.types import Array
from .paths import after_sequence


def leverage_by_shock(model: StructuralModel, economy: Economy, design: Regions) -> tuple[Array, Array]:
    """Rising levels of leverage, and the shocks that lead there, in slumps and booms too mild to end in a crisis."""
    sizes = np.linspace(design.low.size, design.high, 161)
    paths = after_sequence(model, economy, design.low, sizes)
    leverage = np.where(paths[..., model.column["crisis"]].any(axis=0), -np.inf, paths[-1, :, model.column["leverage"]])
    lowest = np.argmin(np.where(np.isfinite(leverage), leverage, np.inf))
    sizes, leverage = sizes[lowest:], leverage[lowest:]
    rising = leverage >= np.maximum.accumulate(leverage)
    if rising.sum() < 10:
        raise NoSolution(
            "Booms and slumps do not move leverage as usual at these settings, so there is no map over it."
        )
    return leverage[rising], sizes[rising]


def one_percent(model: StructuralModel, economy: Economy, design: SectorRegions) -> Array:
    """Of each sector's net worth in the risky steady state."""
    return economy.risky_steady_state[[model.column[each.net_worth] for each in (design.across, design.up)]] / 100
