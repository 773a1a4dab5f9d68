"""A compiled model on a grid, as the `System` that time iteration takes."""

import math
from functools import partial

import numpy as np

from ...solvers.approximation.interpolation import along, polynomial_fit
from ...solvers.approximation.quadrature import gauss_hermite
from ...solvers.runtime.parallel import by_rows
from ...solvers.simd.weighted_sums import aligned_rows
from ...solvers.types import Array, Flags, Indices
from .compiler.solver import Solver
from .declarations import Parameters
from .grid import Grid, kron, mesh

INNOVATIONS = 3  # Gauss-Hermite nodes for each shock but the last
LEAST_NODES = 1000  # that are worth a thread


class System:
    """`scale` puts the residuals on one footing. The expected payoff may move by `pace` innovations an iteration."""

    def __init__(self, solver: Solver, p: Parameters, grid: Grid, scale: Array, pace: float) -> None:
        equations, self.grid, self.scale, self._solver = solver.equations, grid, scale, solver
        self._constants, self._sunspot = solver.constants(p, grid.ranges), float(equations.panic_probability(p))
        self._steps = np.array([each.step for each in equations.policies.values()])
        shocks, axes = equations.shocks(p), grid.axes

        # The other shocks are integrated at fixed innovations, so their axes are interpolated once an iteration.
        innovations, probabilities = gauss_hermite(INNOVATIONS)
        ahead = {name: shocks[name].next(axes[name].nodes[:, None], innovations) for name in solver.other_shocks}
        shape = [size for values in ahead.values() for size in values.shape]
        nodes_first = [*range(0, len(shape), 2), *range(1, len(shape), 2)]
        order = np.arange(math.prod(shape)).reshape(shape).transpose(nodes_first).ravel()
        self._to_others = kron(axes[name].matrix(values) for name, values in ahead.items())[order]
        self._others = mesh(*(values.ravel() for values in ahead.values()))[order] if ahead else np.zeros((1, 1))
        self._weights = kron([probabilities[None]] * len(ahead))[0]

        # The last innovation and the predetermined states stay as polynomials, padded with zeros on a coarse grid.
        last, shock, probes = axes[solver.last_shock], shocks[solver.last_shock], np.linspace(-1, 1, solver.degree + 1)
        self._last_nodes, self._pace = len(last.nodes), pace * shock.sd
        to_probes = last.matrix(shock.next(last.nodes[:, None], probes)).reshape(self._last_nodes, len(probes), -1)
        to_powers = (polynomial_fit(probes) @ to_probes).reshape(-1, self._last_nodes)
        fits = (np.eye(state.nodes, len(axes[name].fit)) @ axes[name].fit for name, state in equations.states.items())
        self._to_polynomials = kron([to_powers, *fits])

        self._shock_nodes = self._to_others.shape[1] * self._last_nodes
        self._width = len(self._to_polynomials) // self._last_nodes * len(solver.tabulated)
        self._at_nodes = aligned_rows(np.zeros((self._shock_nodes * grid.slices, self._width)), solver.table_pass)
        height = len(self._to_others) * self._last_nodes * len(grid.to_points)
        self._table = aligned_rows(np.zeros((height, self._width)), solver.table_pass)

    def tabulated(self, policies: Array) -> Array:
        """What the conditions read of next quarter, at every node. The payoff is first."""
        entries = np.empty((len(policies), len(self._solver.tabulated)))
        self._solver.kernels.tabulate(self._constants, self.grid.nodes, policies, entries)
        return entries

    def look_ahead(self, policies: Array) -> None:
        count, slices, others = self._shock_nodes, self.grid.slices, self._to_others.shape[1]
        entries = self.tabulated(policies).reshape(others, self._to_polynomials.shape[1], -1)
        by_slice = (self._to_polynomials @ entries).reshape(count, -1, slices, len(self._solver.tabulated))
        self._at_nodes[:, : self._width] = by_slice.swapaxes(1, 2).reshape(count * slices, -1)
        table = self._at_nodes
        if self._solver.equations.net_worth.smooth:
            table = along(self.grid.to_points, table.reshape(count, slices, -1), 1).reshape(-1, table.shape[1])
        if self._solver.other_shocks:
            np.matmul(self._to_others, table.reshape(others, -1), out=self._table.reshape(len(self._to_others), -1))
        else:
            self._table = table

    def evaluate(self, policies: Array, nodes: Indices) -> tuple[Array, Array]:
        """At these nodes, the residuals as the model states them; and the crisis probability and forecasts."""
        errors, found = np.empty((len(nodes), len(self.scale))), np.empty((len(nodes), 1 + len(self._solver.forecasts)))
        tomorrow = self._table, self.grid.points, self._others, self._weights, self._last_nodes
        shock_nodes, states = nodes // (len(self.grid.nodes) // self._shock_nodes), self.grid.nodes.take(nodes, axis=0)
        kernel = partial(self._solver.kernels.node_residuals, self._constants, self._sunspot, tomorrow)
        by_node = shock_nodes, states, policies, errors, found
        by_rows(lambda own: kernel(*(each[own] for each in by_node)), len(nodes), LEAST_NODES)
        return errors, found

    def evaluate_all(self, policies: Array) -> tuple[Array, Array]:
        """The same at every node, when these policies are expected next quarter too."""
        self.look_ahead(policies)
        return self.evaluate(policies, np.arange(len(policies)))

    def residuals(self, policies: Array, nodes: Indices) -> tuple[Array, Array]:
        errors, found = self.evaluate(policies, nodes)
        return errors * self.scale, np.column_stack([found[:, 0], policies])

    def has_moved(self, now: Array, then: Array) -> Flags:
        change = np.abs(now - then)
        return (change[:, 0] > 0.002 + 0.15 * then[:, 0]) | (change[:, 1:] > self._steps).any(axis=1)

    def largest_step(self, policies: Array) -> Array:
        return self._steps

    def damping_ratio(self, expected: Array, policies: Array) -> float:
        # If the expected payoff falls by more than the shock blurs it, a crisis becomes as likely as it can be at
        # some nodes. The residuals are flat there, and Newton's method does not find its way back.
        return float(np.abs(self.tabulated(policies)[:, 0] - self.tabulated(expected)[:, 0]).max() / self._pace)
