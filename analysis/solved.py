"""A solved model for a person's own program."""

from collections.abc import Mapping, Sequence
from typing import Any, TypeAlias

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from .._errors import BadInput
from .._text import quoted
from ..models.spec.settings import Number
from ..models.spec.structural import StructuralModel
from ..solvers.types import Array
from .catalogue import find_model
from .context import Context
from .service import compute
from .service.foreground import progress_bar
from .service.request import validate
from .simulation.charted import RISK
from .simulation.ergodic import QUARTERS, SEED
from .simulation.paths import BLOCK, crisis_probabilities, simulate_given, simulate_random
from .simulation.state_variables import state_variables

# Values by name: a frame with a row for each case, one row of it, or a mapping to numbers or arrays.
Named: TypeAlias = pd.DataFrame | pd.Series | Mapping[str, ArrayLike]

_LENGTH = Number(
    name="quarters", label=QUARTERS.label, help="", default=1, low=1, high=QUARTERS.high, step=1, whole=True
)


def _columns(given: Named | None, allowed: Sequence[str], what: str) -> dict[str, Array]:
    """As arrays of one length."""
    if given is not None and not hasattr(given, "items"):
        raise BadInput(f"Give each {what} by name, in a frame or a dict. The names are: {', '.join(allowed)}.")
    named = {} if given is None else dict(given.items())
    if strays := [name for name in named if name not in allowed]:
        raise BadInput(f"{quoted(strays[0])} is no {what} of this model. They are: {', '.join(allowed)}.")
    try:
        arrays = np.broadcast_arrays(*(np.atleast_1d(np.asarray(each, dtype=float)) for each in named.values()))
    except (TypeError, ValueError):
        raise BadInput(f"Each {what} must be a number, or numbers as many as the others'.") from None
    if any(each.ndim != 1 or not len(each) for each in arrays):
        raise BadInput(f"Each {what} must be a number or a flat list of them.")
    return dict(zip(named, arrays, strict=True))


class Solved:
    """A structural model's global solution. `runrisk.solve` makes one.

    A state is an economy at the end of a quarter. Give some of the `state_variables`, and the others are at the risky
    steady state; or give whole rows, as `simulate` and `policy` return them. Shocks are in standard deviations.
    """

    settings: dict[str, Any]
    units: dict[str, str]  # of each variable
    shocks: list[str]
    state_variables: list[str]
    risky_steady_state: pd.Series

    def __init__(self, name: str, given: Mapping[str, object]) -> None:
        model = find_model(name)
        if not isinstance(model, StructuralModel):
            raise BadInput(f"{name} is estimated on data, so there is nothing to solve. Use `run`.")
        request = validate(name, "moments", given)
        if strays := sorted(given.keys() - model.defaults.keys()):
            raise BadInput(f"`solve` takes only the model's own settings, and not {', '.join(strays)}.")
        with progress_bar() as progress, compute.computing(progress):
            self._economy = Context(model, request.settings, request.dataset, compute.store(), progress).economy()
            self.state_variables = state_variables(model, self._economy)
        self._model, self.settings = model, {name: request.settings[name] for name in model.defaults}
        self.units = {each.name: each.unit for each in model.variables} | {RISK: "%"}
        self.shocks = [each.name for each in model.shocks]
        self.risky_steady_state = self._frame(self._economy.risky_steady_state[None]).iloc[0].rename(None)

    def __repr__(self) -> str:
        changed = "".join(
            f", {name}={value!r}" for name, value in self.settings.items() if value != self._model.defaults[name]
        )
        return f"<Solved {self._model.name}{changed}; states: {', '.join(self.state_variables)}>"

    def policy(self, states: Named | None = None, shocks: Named | None = None, sunspot: bool = False) -> pd.DataFrame:
        """The policy functions: every variable this quarter, given last quarter's state and this quarter's shocks.

        With `sunspot`, a run happens wherever one is possible. `outside_grid` is 1 where the solution is extrapolated.
        """
        before, innovations = self._states(states), self._shocks(shocks)
        if 1 not in (len(before), len(innovations)) and len(before) != len(innovations):
            raise BadInput(f"There are {len(before):,} states and {len(innovations):,} shocks. Give as many, or one.")
        count = max(len(before), len(innovations))
        before, innovations = (np.repeat(each, count // len(each), axis=0) for each in (before, innovations))
        return self._frame(self._economy.advance(before, innovations, np.full(count, bool(sunspot))))

    def run_probability(self, states: Named | None = None) -> pd.Series:
        """Of a crisis in the next quarter, in percent."""
        return pd.Series(100 * crisis_probabilities(self._economy, self._states(states)), name=RISK)

    def euler_errors(self, states: pd.DataFrame | None = None) -> pd.DataFrame:
        """Unit-free errors by equation, from an integration that the solver does not use.

        `states` are whole rows. By default they are 500 from a simulation.
        """
        rows = self.simulate(10_000).iloc[::20] if states is None else states
        if not self._is_whole(rows):
            raise BadInput("Euler errors need whole rows, as `simulate` and `policy` return them.")
        return pd.DataFrame(
            self._economy.equation_errors(self._states(rows)),
            index=rows.index if isinstance(rows, pd.DataFrame) else None,
        )

    def simulate(
        self,
        quarters: int | None = None,
        seed: int = 0,
        *,
        shocks: Named | None = None,
        sunspots: Sequence[int] = (),
        start: Named | None = None,
    ) -> pd.DataFrame:
        """One history, with a row a quarter. `run_probability` is that of a crisis in the quarter after.

        By default shocks and sunspots are random, and follow a burn-in unless a `start` is given. With your own
        `shocks`, it starts from `start` or the risky steady state, other shocks are zero, and a sunspot appears only
        in the quarters, counted from 0, that `sunspots` lists.
        """
        first = self._states(start)
        if len(first) != 1:
            raise BadInput(f"start must be one state, not {len(first):,}.")
        if shocks is None and not len(sunspots):
            burn_in = 0 if start is not None else BLOCK * -(-self._model.burn_in // BLOCK)
            end, random = burn_in + _LENGTH.parse(quarters), np.random.default_rng(SEED.parse(seed))
            blocks = simulate_random(self._model, self._economy, first, end, random)
            return self._frame(np.concatenate([block.states[:, 0] for block in blocks])[burn_in:end]).rename_axis(
                "quarter"
            )
        own = self._shocks(shocks)
        length = _LENGTH.parse(len(own) if quarters is None else quarters)
        if len(own) > length:
            raise BadInput(f"There are shocks for {len(own):,} quarters, but quarters is {length:,}.")
        if any(isinstance(each, bool | np.bool_) or each not in range(length) for each in sunspots):
            raise BadInput(f"sunspots must list quarters from 0 to {length - 1}, such as [{length - 1}].")
        innovations, fired = np.pad(own, [(0, length - len(own)), (0, 0)]), np.isin(np.arange(length), list(sunspots))
        path = simulate_given(self._economy, first, innovations[:, None], fired[:, None])
        return self._frame(path[:, 0]).rename_axis("quarter")

    def _is_whole(self, states: Named | None) -> bool:
        return states is not None and hasattr(states, "keys") and set(self._model.column) <= set(states.keys())

    def _states(self, given: Named | None) -> Array:
        columns = _columns(given, list(self.units) if self._is_whole(given) else self.state_variables, "state variable")
        if strays := [name for name in self.state_variables if not np.isfinite(columns.get(name, 0)).all()]:
            raise BadInput(f"The state variable {strays[0]} has a missing or infinite value.")
        steady = zip(self._model.column, self._economy.risky_steady_state[:, None], strict=True)
        return np.column_stack(np.broadcast_arrays(*(columns.get(name, value) for name, value in steady)))

    def _shocks(self, given: Named | None) -> Array:
        columns = _columns(given, self.shocks, "shock")
        if not all(np.isfinite(each).all() for each in columns.values()):
            raise BadInput("A shock has a missing or infinite value.")
        return np.column_stack(np.broadcast_arrays(*(columns.get(name, np.zeros(1)) for name in self.shocks)))

    def _frame(self, states: Array) -> pd.DataFrame:
        frame = pd.DataFrame(states, columns=list(self._model.column))
        return frame.assign(**{RISK: 100 * crisis_probabilities(self._economy, states)})
