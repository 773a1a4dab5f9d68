"""For an economy whose kernel takes many quarters at once, which spares a long simulation Python's overhead."""

from abc import ABC, abstractmethod
from functools import partial

import numpy as np

from ...solvers.runtime.kernels import as_batch
from ...solvers.runtime.parallel import in_parallel, spans
from ...solvers.types import Array, Flags

PIECE = 2500  # states in one thread's turn


class Stepping(ABC):
    """Gives an `Economy` its `advance`. Simulations use `simulate_kernel` where there is one."""

    @abstractmethod
    def simulate_kernel(self, start: Array, shocks: Array, sunspots: Flags, path: Array, chains: range) -> None:
        """Fill in these chains of `path` (quarters, chains, variables). Every array is as `as_batch` leaves it."""

    def advance(self, states: Array, shocks: Array, sunspots: Flags) -> Array:
        path = np.empty((1, *states.shape))
        work = partial(self.simulate_kernel, as_batch(states), as_batch(shocks)[None], as_batch(sunspots)[None], path)
        in_parallel(work, spans(len(states), PIECE))
        return path[0]
