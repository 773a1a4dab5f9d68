"""Households' utility: the paper's (7), with the holding cost as in its (3)."""

import numpy as np

from ...solvers.types import Array
from ..spec.view_options import Welfare
from . import variables as v
from .economy import RottnerEconomy
from .parameters import Parameters


def utility(economy: RottnerEconomy, states: Array, scale: float) -> Array:
    p, consumption = economy.p, states[..., v.CONSUMPTION]
    wage_bill = (1 - p.capital_share) * states[..., v.MARGINAL_COST] * states[..., v.OUTPUT]  # χ C L^(1 + ν), by (4)
    labour = wage_bill / consumption / (1 + p.inverse_frisch)
    excess_share = 1 - states[..., v.BANK_SHARE] / 100 - p.household_free_share
    return np.log(scale * consumption) - labour - p.household_cost / 2 * excess_share**2 * states[..., v.CAPITAL]


WELFARE = Welfare(discount=Parameters._field_defaults["discount"], utility=utility)
