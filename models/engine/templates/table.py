"""Next quarter's table. A row is one net worth, as polynomials in the last innovation and the predetermined states.

Its columns are power of the innovation × term in the states × tabulated variable.
"""

from ....solvers.approximation.interpolation import rising_root
from ....solvers.runtime.kernels import kernel, lean_kernel
from ....solvers.simd.instructions import LANES
from ....solvers.simd.lane_memory import Workspace, rows
from ....solvers.simd.lanes import Lanes, broadcast
from ....solvers.types import Array
from .generated import DEGREE, TABULATED, TERMS, table_entries


@lean_kernel
def tabulate(c: Array, nodes: Array, policies: Array, entries: Array) -> None:
    for i in range(0, len(nodes), LANES):
        table_entries(c, rows(nodes, i, len(nodes)), rows(policies, i, len(nodes)), rows(entries, i, len(nodes)))


@kernel
def interpolate(row: Workspace, terms: Workspace, shock: Lanes, ahead: Workspace) -> None:
    for variable in range(TABULATED):
        value = broadcast(0.0)
        for power in range(DEGREE, -1, -1):
            value = value * shock + row[power * TERMS * TABULATED + variable]
            for k in range(1, TERMS):
                value += terms[k] * row[(power * TERMS + k) * TABULATED + variable]
        ahead[variable] = value


@kernel
def shock_for(row: Array, terms: Workspace, payoff: Lanes) -> Lanes:
    """The innovation that gives this payoff."""
    level = slope = curvature = broadcast(0.0)
    for k in range(TERMS):
        level += terms[k] * row[k * TABULATED]
        slope += terms[k] * row[(TERMS + k) * TABULATED]
        if DEGREE == 2:
            curvature += terms[k] * row[(2 * TERMS + k) * TABULATED]
    return rising_root(payoff, (level, slope, curvature)) if DEGREE == 2 else (payoff - level) / slope
