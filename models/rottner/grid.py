"""Where the policies are solved: volatility × TFP × capital × net worth."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ...solvers.approximation.interpolation import QUADRATIC_NODES, crowded_nodes
from ...solvers.approximation.splines import spline_fit
from ...solvers.types import Array
from .equations import entry_net_worth
from .parameters import Parameters
from .steady_state import SteadyState


@dataclass(frozen=True, kw_only=True)
class Resolution:
    volatility_nodes: int
    net_worth_nodes: int
    table_density: int = 3  # points per net-worth interval at which next quarter is tabulated
    volatility_shocks: int = 3  # Gauss-Hermite nodes


STANDARD = Resolution(volatility_nodes=9, net_worth_nodes=12)

VOLATILITY_REACH = 3.2  # unconditional standard deviations
TFP_REACH = 2.2
CAPITAL_RANGE = 0.88, 1.04  # of steady-state capital; runs destroy more than booms build
NET_WORTH_REACH = 1.7  # of steady-state net worth
LOG_SPACING = 0.4  # banks regrow geometrically after a run, so nodes crowd towards n₀


class Axes(NamedTuple):
    """Volatility is a spline on even nodes; TFP and capital are quadratics on middle ± reach."""

    volatility_low: float
    volatility_step: float
    volatility_nodes: int
    tfp_middle: float
    tfp_reach: float
    capital_middle: float
    capital_reach: float


@dataclass(frozen=True)
class Grid:
    """Policies are splines in a node's *position* 0, 1, 2, ... along net worth, and so is net worth itself.

    That makes the law of motion (6) a cubic in the position. Position 0 is n₀: the run equilibrium.
    """

    axes: Axes
    net_worth: Array

    @property
    def volatility(self) -> Array:
        return self.axes.volatility_low + self.axes.volatility_step * np.arange(self.axes.volatility_nodes)

    @property
    def tfp(self) -> Array:
        return self.axes.tfp_middle + self.axes.tfp_reach * QUADRATIC_NODES

    @property
    def capital(self) -> Array:
        return self.axes.capital_middle + self.axes.capital_reach * QUADRATIC_NODES

    @property
    def shape(self) -> tuple[int, int, int, int]:
        return self.axes.volatility_nodes, 3, 3, len(self.net_worth)

    @property
    def net_worth_spline(self) -> Array:
        return spline_fit(len(self.net_worth)) @ self.net_worth

    def nodes(self) -> Array:
        """One row per node: volatility, TFP, capital, net worth."""
        mesh = np.meshgrid(self.volatility, self.tfp, self.capital, self.net_worth, indexing="ij")
        return np.stack(mesh, axis=-1).reshape(-1, 4)


def build_grid(p: Parameters, steady: SteadyState, resolution: Resolution) -> Grid:
    volatility_reach = VOLATILITY_REACH * p.volatility_shock_sd / math.sqrt(1 - p.volatility_persistence**2)
    low, high = CAPITAL_RANGE
    axes = Axes(
        volatility_low=p.volatility_mean - volatility_reach,
        volatility_step=2 * volatility_reach / (resolution.volatility_nodes - 1),
        volatility_nodes=resolution.volatility_nodes,
        tfp_middle=p.tfp_mean,
        tfp_reach=TFP_REACH * p.tfp_shock_sd / math.sqrt(1 - p.tfp_persistence**2),
        capital_middle=steady.capital * (high + low) / 2,
        capital_reach=steady.capital * (high - low) / 2,
    )
    bottom = entry_net_worth(p)
    top = bottom + NET_WORTH_REACH * steady.net_worth
    return Grid(axes, crowded_nodes(bottom, top, resolution.net_worth_nodes, LOG_SPACING))
