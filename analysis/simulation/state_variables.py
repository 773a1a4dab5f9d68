"""Finds the variables on which next quarter depends, by asking the solved model."""

import numpy as np

from ...models.spec.economy import Economy
from ...models.spec.structural import StructuralModel

NUDGE = 1e-3


def state_variables(model: StructuralModel, economy: Economy) -> list[str]:
    """Those whose change, from the risky steady state, changes anything next quarter but its reported growth."""
    steady = economy.risky_steady_state
    states = steady + np.vstack([np.zeros(len(steady)), np.diag(NUDGE * np.where(steady == 0, 1, steady))])
    ahead = economy.advance(states, np.zeros((len(states), len(model.shocks))), np.zeros(len(states), dtype=bool))
    ahead = np.delete(ahead, model.column["output_growth"], axis=1)
    same = np.isclose(ahead[1:], ahead[0], rtol=1e-11, atol=1e-13, equal_nan=True).all(axis=1)
    return [each.name for each, unmoved in zip(model.variables, same, strict=True) if not unmoved]
