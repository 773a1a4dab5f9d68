"""A variable as it is shown: as a level, or as its change from a reference."""

import numpy as np

from ...models.spec.economy import Economy
from ...models.spec.structural import StructuralModel
from ...models.spec.variables import Variable
from ...solvers.types import Array

INDICATOR = "0 or 1"


def values_of(model: StructuralModel, states: Array, name: str) -> Array:
    """One variable, for showing: NaN in quarters where it means nothing."""
    values = states[..., model.column[name]]
    return (
        np.where(states[..., model.column["crisis"]] > 0, np.nan, values)
        if model.variable(name).undefined_in_crisis
        else values
    )


def against_steady_state(model: StructuralModel, economy: Economy, name: str, values: Array) -> tuple[Array, str]:
    """Values and their unit, in percent from the risky steady state unless the variable is a rate or a ratio."""
    variable = model.variable(name)
    if not variable.relative:
        return values, variable.unit
    return change(variable, values, economy.risky_steady_state[model.column[name]]), "% from steady state"


def change(variable: Variable, values: Array, reference: Array | float) -> Array:
    """NaN where a percentage would be of nothing, as for the net worth of banks that have failed."""
    if variable.unit == INDICATOR:  # whether a constraint binds is shown as it is
        return values
    if not variable.relative:
        return values - reference
    return 100 * (values / np.where(reference == 0, np.nan, reference) - 1)


def change_unit(variable: Variable, reference: str) -> str:
    if variable.unit == INDICATOR:
        return INDICATOR
    return f"% of {reference}" if variable.relative else variable.change_unit or f"change in {variable.unit}"
