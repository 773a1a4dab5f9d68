"""Where the policies are solved: capital × capital quality × slices of net worth."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.polynomial.chebyshev import chebpts1

from ...solvers.approximation.interpolation import along, crowded_nodes, polynomial_matrix, slice_matrix
from ...solvers.approximation.quadrature import gauss_hermite
from ...solvers.types import Array
from .parameters import Parameters
from .steady_state import SteadyState


@dataclass(frozen=True, kw_only=True)
class Resolution:
    capital_nodes: int
    quality_nodes: int
    net_worth_nodes: int


COARSE = Resolution(capital_nodes=3, quality_nodes=2, net_worth_nodes=16)
STANDARD = Resolution(capital_nodes=4, quality_nodes=3, net_worth_nodes=48)

CAPITAL_REACH = 13  # times the capital that one innovation destroys in all, σξ / (1 − ρ)
CAPITAL_REACH_LIMITS = 0.2, 0.45
CAPITAL_SHIFT = -0.05  # defaults keep capital below its steady state
QUALITY_REACH = 3.0  # unconditional standard deviations, within which the polynomial is trusted
NET_WORTH_REACH = 2.5  # of steady-state net worth
LOG_SPACING = 0.35  # banks regrow geometrically after a default, so slices crowd towards ζ


class Axes(NamedTuple):
    """Policies are polynomials in (log S − middle) / reach, and in log ξ over its standard deviation."""

    capital_middle: float
    capital_reach: float
    capital_nodes: int
    quality_sd: float
    quality_nodes: int


@dataclass(frozen=True)
class Grid:
    """Policies are linear in net worth between slices.

    One more slice, the last, is the economy without banks. It is not the limit of the others: even the smallest
    banks hold a sizeable share of capital.
    """

    axes: Axes
    net_worth: Array

    @property
    def capital(self) -> Array:
        return chebpts1(self.axes.capital_nodes)

    @property
    def quality(self) -> Array:
        return gauss_hermite(self.axes.quality_nodes)[0]

    @property
    def shape(self) -> tuple[int, int, int]:
        return self.axes.capital_nodes, self.axes.quality_nodes, len(self.net_worth) + 1

    def nodes(self) -> Array:
        """One row per node: log S, log ξ and n, which is zero without banks."""
        log_capital = self.axes.capital_middle + self.axes.capital_reach * self.capital
        mesh = np.meshgrid(log_capital, self.axes.quality_sd * self.quality, [*self.net_worth, 0.0], indexing="ij")
        return np.stack(mesh, axis=-1).reshape(-1, 3)


def build_axes(p: Parameters, steady: SteadyState, resolution: Resolution) -> Axes:
    narrowest, widest = CAPITAL_REACH_LIMITS
    return Axes(
        capital_middle=math.log(steady.capital) + CAPITAL_SHIFT,
        capital_reach=min(max(CAPITAL_REACH * p.quality_shock_sd / (1 - p.quality_persistence), narrowest), widest),
        capital_nodes=resolution.capital_nodes,
        quality_sd=p.quality_shock_sd / math.sqrt(1 - p.quality_persistence**2),
        quality_nodes=resolution.quality_nodes,
    )


def build_grid(p: Parameters, steady: SteadyState, resolution: Resolution) -> Grid:
    top = NET_WORTH_REACH * steady.net_worth
    net_worth = crowded_nodes(p.startup_funds, top, resolution.net_worth_nodes, LOG_SPACING)
    return Grid(build_axes(p, steady, resolution), net_worth)


def refine(values: Array, coarse: Grid, fine: Grid) -> Array:
    """Carry values (nodes, any) to another grid over the same ranges."""
    values = along(polynomial_matrix(fine.capital, coarse.capital), values.reshape(*coarse.shape, -1), 0)
    values = along(polynomial_matrix(fine.quality, coarse.quality), values, 1)
    return along(slice_matrix(fine.net_worth, coarse.net_worth), values, 2).reshape(-1, values.shape[-1])
