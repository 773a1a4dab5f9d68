"""Where the policies are solved: shocks × predetermined states × net worth."""

import math
from collections.abc import Iterable
from functools import reduce

import numpy as np
import scipy
from numpy.polynomial.chebyshev import chebpts1

from ...solvers.approximation.interpolation import (
    along,
    crowded_nodes,
    linear_matrix,
    polynomial_fit,
    polynomial_matrix,
)
from ...solvers.approximation.splines import spline_fit, spline_matrix
from ...solvers.types import Array
from .compiler.tracing import MOST_POLYNOMIAL_NODES, POINTS_PER_INTERVAL
from .declarations import Equations, Parameters, Quarter


def kron(matrices: Iterable[Array]) -> Array:
    one: Array = np.ones((1, 1))
    return reduce(np.kron, matrices, one)


def mesh(*axes: Array) -> Array:
    """One row for each combination, the last axis running fastest."""
    return np.stack(np.meshgrid(*axes, indexing="ij"), axis=-1).reshape(-1, len(axes))


class Axis:
    """A polynomial through Chebyshev nodes, or a cubic spline through even ones."""

    def __init__(self, low: float, high: float, count: int, spline: bool = False) -> None:
        self.middle, self.reach, self._spline = (high + low) / 2, (high - low) / 2, spline
        self._scaled = np.linspace(-1, 1, count) if spline else chebpts1(count)
        self.nodes = self.middle + self.reach * self._scaled
        self.fit = spline_fit(count) if spline else polynomial_fit(self._scaled)  # from values to coefficients

    def matrix(self, points: Array) -> Array:
        """From values at the nodes to values at these points."""
        x, count = (points.ravel() - self.middle) / self.reach, len(self.nodes)
        return spline_matrix((x + 1) * (count - 1) / 2, count) if self._spline else polynomial_matrix(x, self._scaled)


class Grid:
    """Its last axis has a *slice* for each node of net worth, and then any for the quarter without banks."""

    def __init__(self, equations: Equations, p: Parameters, steady: Quarter, coarse: bool = False) -> None:
        fewer = int(coarse)  # a rough solve converges more often with a node fewer on every axis
        self.axes: dict[str, Axis] = {}
        for name, shock in equations.shocks(p).items():
            reach = shock.reach * shock.sd / math.sqrt(1 - shock.persistence**2)
            spline = shock.nodes > MOST_POLYNOMIAL_NODES
            self.axes[name] = Axis(shock.mean - reach, shock.mean + reach, shock.nodes - fewer, spline)
        for name, state in equations.states.items():
            self.axes[name] = Axis(*state.span(p, getattr(steady, name)), state.nodes - fewer)
        self.ranges = np.array([(axis.middle, axis.reach) for axis in self.axes.values()])

        declared, low, self._pause = equations.net_worth, equations.entry_net_worth(p), int(equations.pause_after_run)
        count = (declared.coarse_nodes if coarse else declared.nodes) if steady.banks else 2
        self.net_worths = crowded_nodes(low, low + declared.reach * steady.net_worth, count, declared.crowding)
        self.slices = count + self._pause

        # Kernels are linear between *points* of net worth, which for smooth policies sample a spline through the nodes.
        positions = np.linspace(0, count - 1, POINTS_PER_INTERVAL * (count - 1) + 1)
        denser = spline_matrix(positions, count) if declared.smooth else np.eye(count)
        self.points, self.to_points = denser @ self.net_worths, scipy.linalg.block_diag(denser, np.eye(self._pause))

        slices = np.append(self.net_worths, [0.0] * self._pause) * steady.banks
        states = mesh(*(axis.nodes for axis in self.axes.values()), slices)
        self.nodes = np.column_stack([states, states[:, -1] > 0])  # the states, and then `banks`

    def by_axis(self, values: Array) -> Array:
        """Values (nodes, any), with a dimension for each axis."""
        return values.reshape(*(len(axis.nodes) for axis in self.axes.values()), self.slices, -1)

    def carry(self, values: Array, other: "Grid") -> Array:
        """Values (nodes, any) at the nodes of another grid."""
        values = self.by_axis(values)
        for k, (name, axis) in enumerate(self.axes.items()):
            values = along(axis.matrix(other.axes[name].nodes), values, k)
        between = scipy.linalg.block_diag(linear_matrix(other.net_worths, self.net_worths), np.eye(self._pause))
        return (between @ values).reshape(-1, values.shape[-1])

    def describe(self, node: int) -> str:
        *states, banks = self.nodes[node]
        named = [f"{name} {value:.4g}" for name, value in zip([*self.axes, "net_worth"], states, strict=True)]
        return ", ".join(named if banks else [*named[:-1], "no banks"])
