"""Households' utility: of consumption, less that of work and of holding more capital than they can manage."""

import numpy as np

from ...solvers.types import Array
from ..spec.view_options import Welfare
from . import variables as v
from .economy import GkpEconomy
from .parameters import Parameters


def utility(economy: GkpEconomy, states: Array, scale: float) -> Array:
    p = economy.p
    consumption = (scale * states[..., v.CONSUMPTION]) ** (1 - p.risk_aversion) / (1 - p.risk_aversion)
    labour = states[..., v.HOURS] ** (1 + p.inverse_frisch) / (1 + p.inverse_frisch)
    excess_share = np.maximum(1 - states[..., v.BANK_SHARE] / 100 - p.household_free_share, 0)
    return consumption - labour - p.household_cost / 2 * excess_share**2 * states[..., v.CAPITAL]


WELFARE = Welfare(discount=Parameters._field_defaults["discount"], utility=utility)
