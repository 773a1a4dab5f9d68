"""What the solver's expectations are made of: the quadrature, and each state's part in (9) to (11)."""

import numpy as np

from ...solvers.approximation.quadrature import gauss_hermite
from ...solvers.equilibrium.linearisation import Period
from ...solvers.runtime.kernels import as_batch, lean_kernel
from ...solvers.simd.instructions import LANES
from ...solvers.simd.lane_memory import rows
from ...solvers.simd.lanes import broadcast
from ...solvers.types import Array
from .equations import euler_payoffs, euler_weights, next_state, quarter
from .grid import coordinates, state_at
from .parameters import Parameters

NODES, WEIGHTS = gauss_hermite(3)


@lean_kernel
def _periods(p: Parameters, points: Array, choices: Array, found: Array) -> None:
    none = broadcast(0.0)
    for i in range(0, len(points), LANES):
        point, chosen, row = rows(points, i, len(points)), rows(choices, i, len(points)), rows(found, i, len(points))
        state = state_at(point[0], point[1], point[2], point[3], point[4])
        now = quarter(p, state, (chosen[0], chosen[1], chosen[2]), none, none)
        values = coordinates(next_state(p, state, now, 0.0)) + euler_weights(p, now) + euler_payoffs(now)
        for j in range(len(values)):
            row[j] = values[j]


def period(p: Parameters, points: Array, choices: Array) -> Period:
    """The model as a `System`, in the polynomials' coordinates."""
    found = np.empty((len(points), 11))
    _periods(p, as_batch(points), as_batch(choices), found)
    return Period(found[:, :5], found[:, 5:8], found[:, 8:])
