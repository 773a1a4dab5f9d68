"""Households' utility (C.1): of consumption, less that of work and of servicing their own and retail banks' loans."""

import numpy as np

from ...solvers.types import Array
from ..spec.view_options import Welfare
from . import variables as v
from .economy import PoeschlEconomy
from .parameters import Parameters


def utility(economy: PoeschlEconomy, states: Array, scale: float) -> Array:
    """The servicing costs are those whose slopes are the fees (5)."""
    p, retail, shadow = economy.p, states[..., v.RETAIL_SHARE] / 100, states[..., v.SHADOW_SHARE] / 100
    servicing = p.household_cost * np.maximum(1 - retail - shadow - p.household_free_share, 0) ** 2
    servicing += p.retail_cost * np.maximum(retail - p.retail_free_share, 0) ** 2
    enjoyment = (scale * states[..., v.CONSUMPTION]) ** (1 - p.risk_aversion) / (1 - p.risk_aversion)
    work = p.labour_weight * states[..., v.HOURS] ** (1 + p.inverse_frisch) / (1 + p.inverse_frisch)
    return enjoyment - work - servicing * states[..., v.CAPITAL] / 2


WELFARE = Welfare(discount=Parameters._field_defaults["discount"], utility=utility)
