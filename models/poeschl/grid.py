"""Where the policies are solved: capital × capital quality × slices of shadow banks' equity × retail banks' equity.

A shock moves both sectors' equity together. So the last axis is retail equity above a floor that rises with shadow
equity, which keeps the nodes near the states that occur.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.polynomial.chebyshev import chebpts1

from ...solvers.approximation.interpolation import along, crowded_nodes, polynomial_matrix, slice_matrix
from ...solvers.approximation.quadrature import gauss_hermite
from ...solvers.approximation.splines import spline_matrix, spline_weights
from ...solvers.runtime.kernels import kernel
from ...solvers.types import Array
from .parameters import Parameters
from .steady_state import SteadyState


@dataclass(frozen=True, kw_only=True)
class Resolution:
    capital_nodes: int
    quality_nodes: int
    shadow_nodes: int
    retail_nodes: int
    search_nodes: int


COARSE = Resolution(capital_nodes=3, quality_nodes=2, shadow_nodes=12, retail_nodes=5, search_nodes=9)
STANDARD = Resolution(capital_nodes=4, quality_nodes=3, shadow_nodes=28, retail_nodes=6, search_nodes=16)

CAPITAL_SCALE = 0.25  # in logs: its nodes lie within this of the middle
CAPITAL_REACH = 1.3  # times that, within which the polynomial is trusted
CAPITAL_SHIFT = -0.02  # risk and panics keep capital below its steady state, but the US boom of 1995–2007 lifts it
WIDE_CAPITAL_SHIFT, WIDE_RETAIL_SPAN = 0.04, 1.25  # for the filter; the second multiplies RETAIL_SPAN
QUALITY_REACH = 3.5  # unconditional standard deviations, within which the polynomial is trusted
# In units of each sector's steady-state equity. The floor is where shadow equity is at its own; it goes with the root.
RETAIL_FLOOR, RETAIL_SPAN = 0.6, 1.0
# Larger shocks make shadow banks richer. A grid that reaches far beyond what occurs slows the solve, or stops it.
SHADOW_REACH, SHADOW_REACH_PER_SD, WIDE_SHADOW_REACH_PER_SD = (2.4, 2.8), 468, 570
# Banks regrow geometrically, and their value per unit of equity explodes near zero, so points crowd towards it.
SLICE_CROWDING, SEARCH_CROWDING = 0.22, 0.6

FAILED, ENTERING = 0, 1  # the slices on which incumbents have nothing, and what they have after a panic


class Axes(NamedTuple):
    """Policies are polynomials in capital and quality, linear between slices, and splines in retail equity.

    One more slice, the last, is the panic. It is not the limit of the others: even the smallest shadow banks hold a
    sizeable share of capital.
    """

    capital_middle: float
    capital_nodes: int
    quality_sd: float
    quality_nodes: int
    retail_step: float
    retail_nodes: int
    slices: Array  # shadow equity on each, with a zero for the panic
    floors: Array  # the least retail equity on each
    search_nodes: Array  # the levels of retail equity at which a single slice is searched


@kernel
def on_grid(axes: Axes, slice_: int, retail_equity: float) -> float:
    """The nearest retail equity that the slice covers. Policies are held flat beyond."""
    floor = axes.floors[slice_]
    return min(max(retail_equity, floor), floor + axes.retail_step * (axes.retail_nodes - 1))


@kernel
def retail_weights(axes: Axes, slice_: int, retail_equity: float) -> tuple[int, tuple[float, float, float, float]]:
    """The first of the four spline coefficients that matter, counting through all slices, and their weights."""
    position = (on_grid(axes, slice_, retail_equity) - axes.floors[slice_]) / axes.retail_step
    first, weights = spline_weights(position, axes.retail_nodes)
    return slice_ * (axes.retail_nodes + 2) + first, weights


def shape(axes: Axes) -> tuple[int, int, int, int]:
    return axes.capital_nodes, axes.quality_nodes, len(axes.slices), axes.retail_nodes


def standard_nodes(axes: Axes) -> tuple[Array, Array]:
    """Of capital and quality, in the units of their polynomials."""
    return chebpts1(axes.capital_nodes), gauss_hermite(axes.quality_nodes)[0]


def nodes(axes: Axes) -> Array:
    """One row per node: log S, log Z, shadow and retail equity, and 1 in a panic."""
    capital, quality = standard_nodes(axes)
    i, j, k, position = np.indices(shape(axes)).reshape(4, -1)
    log_capital, shadow = axes.capital_middle + CAPITAL_SCALE * capital[i], axes.slices[k]
    retail = axes.floors[k] + axes.retail_step * position
    return np.column_stack([log_capital, axes.quality_sd * quality[j], shadow, retail, k == len(axes.slices) - 1])


def build_axes(p: Parameters, steady: SteadyState, resolution: Resolution) -> Axes:
    entry, span = p.startup_funds, RETAIL_SPAN * steady.retail_equity * (WIDE_RETAIL_SPAN if p.wide_grid else 1)
    per_sd = WIDE_SHADOW_REACH_PER_SD if p.wide_grid else SHADOW_REACH_PER_SD
    reach = float(np.clip(per_sd * p.quality_shock_sd, *SHADOW_REACH))
    living = crowded_nodes(entry, reach * steady.shadow_equity, resolution.shadow_nodes - 1, SLICE_CROWDING, entry)
    calm = np.concatenate([[0.0], living])
    floors = RETAIL_FLOOR * steady.retail_equity * np.sqrt((calm + entry) / steady.shadow_equity)
    retail_nodes = resolution.retail_nodes if p.constrained else 2  # all-equity banks' past does not matter
    return Axes(
        capital_middle=math.log(steady.capital) + (WIDE_CAPITAL_SHIFT if p.wide_grid else CAPITAL_SHIFT),
        capital_nodes=resolution.capital_nodes,
        quality_sd=p.quality_shock_sd / math.sqrt(1 - p.quality_persistence**2),
        quality_nodes=resolution.quality_nodes,
        retail_step=span / (retail_nodes - 1),
        retail_nodes=retail_nodes,
        slices=np.append(calm, 0.0),
        floors=np.append(floors, 0.0) * p.constrained,
        search_nodes=crowded_nodes(0.0, span, resolution.search_nodes, SEARCH_CROWDING, entry),
    )


def refine(values: Array, coarse: Axes, fine: Axes) -> Array:
    """Carry values (nodes, any) to another grid over the same ranges."""
    values = values.reshape(*shape(coarse), -1)
    for axis, (points, known) in enumerate(zip(standard_nodes(fine), standard_nodes(coarse), strict=True)):
        values = along(polynomial_matrix(points, known), values, axis)
    positions = np.linspace(0, coarse.retail_nodes - 1, fine.retail_nodes)
    values = along(spline_matrix(positions, coarse.retail_nodes), values, 3)
    return along(slice_matrix(fine.slices[:-1], coarse.slices[:-1]), values, 2).reshape(-1, values.shape[-1])
