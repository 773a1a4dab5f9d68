"""The conditions' residuals at the nodes.

Next quarter's net worth is a fixed point, because it moves the payoff. That is never solved for. Instead, each point
of net worth gives the payoff that it needs, and the table gives the last innovation that brings that payoff. Below the
lowest of those thresholds no net worth is consistent, and a crisis is certain.
"""

from ....solvers.approximation.quadrature import FAR
from ....solvers.runtime.kernels import lean_kernel
from ....solvers.simd.instructions import LANES
from ....solvers.simd.lane_memory import rows, workspace
from ....solvers.simd.lanes import broadcast, where
from ....solvers.types import Array, Indices
from .generated import KEPT, PAUSE, SUMS, TABULATED, TERMS, close_node, open_node
from .layout import INTERCEPT, RUN_PAYOFF, SLOPE
from .smooth_rule import integrate  # or the kinked rule's
from .table import shock_for


@lean_kernel
def node_residuals(
    c: Array,
    sunspot: float,
    tomorrow: tuple[Array, Array, Array, Array, int],
    shock_nodes: Indices,
    nodes: Array,
    policies: Array,
    errors: Array,
    found: Array,
) -> None:
    """Fill in `errors`, and in `found` the probability of a crisis and the forecasts.

    `shock_nodes` numbers each node's shocks. Neighbours that agree on it read the same rows of the table together.
    `others` holds next quarter's values of the shocks before the last, which have these `weights`.
    """
    table, net_worths, others, weights, last_nodes = tomorrow
    count = len(net_worths)
    now, terms, sums, thresholds = workspace(KEPT), workspace(TERMS), workspace(SUMS), workspace(count + 1)
    scratch = workspace(TABULATED), workspace(2), workspace(table.shape[1]), workspace(count + 4), workspace(count + 4)

    stop = 0
    while stop < len(nodes):
        i = stop
        while stop < min(i + LANES, len(nodes)) and shock_nodes[stop] == shock_nodes[i]:
            stop += 1
        open_node(c, rows(nodes, i, stop), rows(policies, i, stop), now, terms)
        banks, per_net_worth = now[SLOPE] > 0, 1 / now[SLOPE]
        for k in range(SUMS):
            sums[k] = broadcast(0.0)
        for j in range(len(weights)):
            case = shock_nodes[i] // last_nodes * len(weights) + j
            first = (case * last_nodes + shock_nodes[i] % last_nodes) * (count + PAUSE)  # of this case's rows
            for k in range(count + 1):  # the last is the run threshold
                payoff = (net_worths[k] - now[INTERCEPT]) * per_net_worth if k < count else now[RUN_PAYOFF]
                thresholds[k] = shock_for(table[first + (k if k < count else PAUSE * count)], terms, payoff)
                if PAUSE:
                    thresholds[k] = where(banks, thresholds[k], -FAR)
            given = others[case], weights[j], sunspot
            integrate(c, table, first, thresholds[:count], thresholds[count], (now, terms, sums), given, scratch)
        close_node(c, now, sums, rows(errors, i, stop), rows(found, i, stop))
