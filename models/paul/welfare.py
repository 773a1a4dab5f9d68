"""Households' utility, after Greenwood, Hercowitz and Huffman. Bankers' own, from dividends, is not counted."""

import numpy as np

from ...solvers.types import Array
from ..spec.view_options import Welfare
from . import variables as v
from .economy import PaulEconomy
from .parameters import Parameters


def utility(economy: PaulEconomy, states: Array, scale: float) -> Array:
    p = economy.p
    labour = p.labour_weight * states[..., v.HOURS] ** (1 + p.inverse_frisch) / (1 + p.inverse_frisch)
    return np.log(scale * states[..., v.CONSUMPTION] - labour)


WELFARE = Welfare(discount=Parameters._field_defaults["household_discount"], utility=utility)
