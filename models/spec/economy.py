"""What a solved structural model offers.

A *state* is one row of numbers: an economy at the end of a quarter, with a column for each of the model's
variables. It holds whatever the next quarter depends on as well as what is reported, so the model's own state
variables stay its own business. A batch of states has shape (economies, variables).

Every model has the columns `output` (the first), `output_growth`, `investment`, `credit` and `leverage`, and these
four:

- `distance`: how far the quarter was from the run threshold. It is below one where a crisis was possible.
- `zone`: SAFE; FRAGILE, where a sunspot brings a crisis; or FORCED, where one comes regardless.
- `crisis`: 1 if one happened, else 0.
- `outside_grid`: 1 if the solution had to be extrapolated, else 0.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Protocol

from ...solvers.types import Array, Flags

SAFE, FRAGILE, FORCED = 0, 1, 2
Advance = Callable[[Array, Array, Flags], Array]  # as in `Economy`


@dataclass(frozen=True)
class Solution:
    """What a converged solve found, in a form that can be stored."""

    arrays: Mapping[str, Array]
    diagnostics: Mapping[str, float]


class Economy(Protocol):
    """A solved model."""

    @property
    def sunspot_probability(self) -> float: ...

    @property
    def risky_steady_state(self) -> Array:
        """The state where the economy settles when shocks are expected but none arrives."""

    def advance(self, states: Array, shocks: Array, sunspots: Flags) -> Array:
        """The states one quarter on, given standard normal innovations (economies, shocks) and sunspots."""

    def crisis_probability(self, states: Array) -> Array:
        """The chance, from 0 to 1, of a crisis next quarter."""

    def equation_errors(self, states: Array) -> Mapping[str, Array]:
        """Unit-free errors by equation, from an integration that the solver does not use. The main one is first."""
