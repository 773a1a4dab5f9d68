"""The global solution: time iteration on a coarse grid, and then on the full one."""

import math
from dataclasses import replace

import numpy as np

from ..._errors import NoSolution
from ...solvers.approximation.interpolation import INNOVATIONS, along, shock_matrix
from ...solvers.approximation.splines import spline_fit
from ...solvers.equilibrium.newton import DampedNewton
from ...solvers.equilibrium.time_iteration import Outcome, Schedule, iterate
from ...solvers.runtime.parallel import by_rows
from ...solvers.simd.weighted_sums import aligned_rows
from ...solvers.types import Array, Flags, Indices, Progress
from ..engine.solving import NOT_CONVERGED, watching
from . import equations as eq
from . import grid
from .expectations import LEVERAGE, LOSS, REGIME, RETAIL_DISCOUNT, node_residuals, tabulate
from .grid import COARSE, Axes, Resolution, build_axes, refine
from .parameters import Parameters
from .steady_state import SteadyState, steady_state
from .threshold_shocks import TABULATED

ROUGH = Schedule(tolerance=3e-4, iterations=70, mix_below=3e-3, memory=10)
FINAL = Schedule(tolerance=1e-5, iterations=60, mix_below=3e-3, memory=10)
# Mixing can keep a few nodes jumping across a kink. Further rounds start afresh from the best so far, and settle for
# about the error that arises between nodes anyway.
ROUNDS = FINAL, *(replace(FINAL, tolerance=3e-5, mix_below=below) for below in (2e-4, 1e-3, 1e-4))

LEAST_NODES = 64  # that are worth a thread
RESIDUAL_WEIGHTS = np.array([1, 1, 1, 3, 1, 0.2, 0.2, 0.2, 0.2])
LARGEST_STEPS = np.array([0.02, 0.01, 0.03, 0.01, 0.01, 0.01, 0.03, 0.03])  # in the order of the policies


class Conditions:
    """The model as a `System` for time iteration."""

    def __init__(self, p: Parameters, axes: Axes) -> None:
        self._p, self._axes, self.nodes = p, axes, grid.nodes(axes)
        moves = p.quality_shock_sd * (INNOVATIONS - p.quality_shock_sd) / axes.quality_sd
        self._to_table = shock_matrix(*grid.standard_nodes(axes), p.quality_persistence, moves)
        rows = self._to_table.shape[1] * len(axes.slices) * (axes.retail_nodes + 2)
        self._table = aligned_rows(np.zeros((rows, 3 * TABULATED)))

    def expect(self, values: Array) -> None:
        """Take these (nodes, what is tabulated) as next quarter."""
        capital, quality, _, retail = grid.shape(self._axes)
        splines = along(spline_fit(retail), values.reshape(-1, retail, TABULATED), 1)
        table = (self._to_table @ splines.reshape(capital * quality, -1)).reshape(quality, 3 * capital, -1, TABULATED)
        self._table.reshape(quality, -1, 3 * capital, TABULATED)[:] = table.swapaxes(1, 2)

    def look_ahead(self, policies: Array) -> None:
        self.expect(tabulate(self._p, self.nodes, policies))

    def residuals(self, policies: Array, nodes: Indices) -> tuple[Array, Array]:
        def at(own: slice) -> tuple[Array, Array]:
            return node_residuals(self._p, self._axes, self.nodes, self._table, policies[own], nodes[own])

        errors, reported = map(np.concatenate, zip(*by_rows(at, len(nodes), LEAST_NODES), strict=True))
        return errors * RESIDUAL_WEIGHTS, reported

    def has_moved(self, now: Array, then: Array) -> Flags:
        change = np.abs(now - then)
        return (
            (change[:, REGIME] > 0)
            | (change[:, LOSS] > 5e-5 + 0.2 * then[:, LOSS])
            | (change[:, LEVERAGE] > 0.15 * then[:, LEVERAGE])
            | (change[:, RETAIL_DISCOUNT] > 0.1 * then[:, RETAIL_DISCOUNT])
        )

    def largest_step(self, policies: Array) -> Array:
        return LARGEST_STEPS

    def damping_ratio(self, expected: Array, policies: Array) -> float:
        # Expected prices may move by about one innovation an iteration. More makes default certain at some nodes.
        return float(np.abs((policies - expected)[:, eq.LOG_PRICE]).max() / self._p.quality_shock_sd)


def first_guess(p: Parameters, steady: SteadyState, axes: Axes) -> Array:
    """The steady state, tilted along each axis by round numbers near the default solution's slopes."""
    log_capital, log_quality, shadow_equity, retail_equity, panic = grid.nodes(axes).T
    capital_gap = log_capital + log_quality - math.log(steady.capital)
    shadow = ((1 - p.shadow_exit) * shadow_equity + p.startup_funds) * (1 - panic)
    retail = retail_equity / steady.retail_equity if p.constrained else 1.0
    shadow_share = steady.shadow_share * (shadow / steady.shadow_net_worth) ** 0.2
    shadow_share = np.minimum(shadow_share, steady.shadow_share + 0.04)
    retail_share = steady.retail_share + 0.5 * (steady.shadow_share - shadow_share) * np.minimum(retail, 1)
    weakness = np.maximum(steady.shadow_share + steady.retail_share - shadow_share - retail_share, 0)

    policies = np.empty((len(panic), eq.POLICIES))
    policies[:, eq.LOG_CONSUMPTION] = math.log(steady.consumption) + 0.4 * capital_gap + 0.5 * log_quality
    policies[:, eq.INFLATION] = -0.018 * capital_gap
    policies[:, eq.FRANCHISE] = p.divertible_share * steady.retail_assets * (0.7 + 0.3 * retail) * p.constrained
    policies[:, eq.LOG_PRICE] = 0.65 * log_quality - 0.28 * capital_gap - 0.15 * weakness
    policies[:, eq.DEPOSIT_RATE] = 1 / p.discount
    equity_ratio = shadow / np.where(panic, 1, shadow_share)
    policies[:, eq.DEBT] = np.where(panic, 1, np.exp(policies[:, eq.LOG_PRICE]) - equity_ratio) / p.discount
    policies[:, eq.SHADOW_SHARE], policies[:, eq.RETAIL_SHARE] = shadow_share, retail_share
    return policies


def solve_policies(p: Parameters, resolution: Resolution, progress: Progress) -> tuple[Axes, Outcome]:
    """Always from a cold start, so that the answer cannot depend on what was solved before."""
    watch, steady = watching(progress, FINAL.tolerance), steady_state(p)
    coarse, axes = build_axes(p, steady, COARSE), build_axes(p, steady, resolution)
    with np.errstate(all="ignore"):  # a diverging iteration is reported below
        rough = iterate(Conditions(p, coarse), first_guess(p, steady, coarse), ROUGH, watch, DampedNewton)
        conditions, policies, iterations = Conditions(p, axes), refine(rough.policies, coarse, axes), 0
        for schedule in ROUNDS:
            outcome = iterate(conditions, policies, schedule, watch, DampedNewton)
            policies, iterations = outcome.policies, iterations + outcome.iterations
            if outcome.converged:
                return axes, replace(outcome, iterations=iterations)
    raise NoSolution(NOT_CONVERGED)
