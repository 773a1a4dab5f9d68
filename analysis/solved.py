"""A solved model for a person's own program."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np
import pandas as pd
from threadpoolctl import threadpool_limits

from .._errors import BadInput
from ..models.spec.structural import StructuralModel
from ..solvers.types import quiet
from .catalogue import find_model
from .context import Context
from .service import compute
from .service.request import validate
from .simulation.ergodic import QUARTERS, SEED
from .simulation.paths import BLOCK, crisis_probabilities, simulate_random

_LENGTH = replace(QUARTERS, low=1)


class Solved:
    def __init__(self, name: str, given: Mapping[str, object]) -> None:
        model = find_model(name)
        if not isinstance(model, StructuralModel):
            raise BadInput(f"{name} is estimated on data, so there is nothing to solve. Use `run`.")
        request = validate(name, "moments", given)
        if strays := sorted(given.keys() - model.defaults.keys()):
            raise BadInput(f"`solve` takes only the model's own settings, and not {', '.join(strays)}.")
        with threadpool_limits(1, "blas"):  # as for a view, which shares this solution
            self._economy = Context(model, request.settings, request.dataset, compute.store(), quiet).economy()
        self._model, self.settings = model, {name: request.settings[name] for name in model.defaults}
        self.units = {each.name: each.unit for each in model.variables} | {"run_probability": "%"}
        self.risky_steady_state = pd.Series(self._economy.risky_steady_state, list(model.column))

    def simulate(self, quarters: int, seed: int = 0) -> pd.DataFrame:
        """One history, after a burn-in, with a row a quarter. `run_probability` is that of a crisis in the next."""
        model, economy, burn_in = self._model, self._economy, BLOCK * -(-self._model.burn_in // BLOCK)
        end, random = burn_in + _LENGTH.parse(quarters), np.random.default_rng(SEED.parse(seed))
        blocks = simulate_random(model, economy, economy.risky_steady_state[None], end, random)
        states = np.concatenate([block.states[:, 0] for block in blocks])[burn_in:end]
        frame = pd.DataFrame(states, columns=list(model.column)).rename_axis("quarter")
        return frame.assign(run_probability=100 * crisis_probabilities(economy, states))
