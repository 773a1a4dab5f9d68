"""A model's kernels, made once for each process."""

import threading
from functools import lru_cache
from typing import NamedTuple

from ..declarations import Equations
from ..mistakes import explained, file_of
from .simulator import Simulator
from .solver import Solver

_lock = threading.Lock()  # a policy sweep solves on several threads


class Program(NamedTuple):
    """Two modules, so that an edit to one of the conditions does not compile the simulation again."""

    solver: Solver
    simulator: Simulator


@lru_cache(maxsize=16)
def _trace(equations: Equations) -> Program:
    with explained(file_of(equations.conditions)):
        solver = Solver(equations)
        return Program(solver, Simulator(equations, solver.forecasts))


def program_of(equations: Equations) -> Program:
    """Raises ModelError for a mistake in the equations. numba compiles nothing until a kernel is first called."""
    with _lock:
        return _trace(equations)
