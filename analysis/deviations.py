"""A variable as it is shown: as a level, or as its change from a reference."""

import numpy as np

from ..models.interface import Economy, StructuralModel
from ..models.vocabulary import Variable
from ..solvers.kernels import Array


def values_of(model: StructuralModel, states: Array, name: str) -> Array:
    """One variable, for showing: NaN in quarters where it means nothing."""
    values = states[..., model.column[name]]
    return (
        np.where(states[..., model.column["crisis"]] > 0, np.nan, values) if model.variable(name).explosive else values
    )


def against_rest(model: StructuralModel, economy: Economy, name: str, values: Array) -> tuple[Array, str]:
    """Values and their unit, in percent from the resting point unless the variable is a rate or a ratio."""
    variable = model.variable(name)
    if not variable.relative:
        return values, variable.unit
    return change(variable, values, economy.resting_point[model.column[name]]), "% from the resting point"


def change(variable: Variable, values: Array, reference: Array | float) -> Array:
    return 100 * (values / reference - 1) if variable.relative else values - reference


def change_unit(variable: Variable, reference: str) -> str:
    return f"% of {reference}" if variable.relative else variable.change_unit or f"change in {variable.unit}"
