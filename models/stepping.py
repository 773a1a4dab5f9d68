"""For an economy whose kernel takes many quarters at once, which spares a long simulation Python's overhead."""

from abc import ABC, abstractmethod
from functools import partial

import numpy as np

from ..solvers.kernels import Array, Flags, as_batch
from ..solvers.parallel import in_parallel, spans

PIECE = 2500  # states in one thread's turn


class Stepping(ABC):
    """Gives an `Economy` its `advance`. Simulations use `walk` where there is one, and `advance` otherwise."""

    @abstractmethod
    def walk(self, start: Array, shocks: Array, sunspots: Flags, path: Array, chains: range) -> None:
        """Fill in these chains of `path` (quarters, chains, variables). Every array is as `as_batch` leaves it."""

    def advance(self, states: Array, shocks: Array, sunspots: Flags) -> Array:
        path = np.empty((1, *states.shape))
        work = partial(self.walk, as_batch(states), as_batch(shocks)[None], as_batch(sunspots)[None], path)
        in_parallel(work, spans(len(states), PIECE))
        return path[0]
