"""The solved model, in the shape that views expect."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace

import numpy as np
from scipy.optimize import root

from ..._errors import NoSolution
from ...solvers.interpolation import along, polynomial_fit
from ...solvers.kernels import Array, Flags, Progress, as_batch
from ...solvers.vector import aligned_rows
from ..interface import Solution
from ..settings import Settings
from ..stepping import Stepping
from . import step
from . import variables as v
from .accuracy import equation_errors
from .equations import DEBT, FRANCHISE, LOG_PRICE, SHARE
from .expectations import EXCESS_RETURN, LEVERAGE, PAYOFF, SAFE_RATE, TIGHTNESS, tabulate
from .grid import STANDARD, Axes, Grid, Resolution
from .parameters import Parameters, parameters
from .solve import Conditions, solve_policies
from .steady_state import SteadyState, steady_state


@dataclass(frozen=True)
class GkpEconomy(Stepping):
    p: Parameters
    solved: step.Polynomials
    resting_point: Array
    imposed: bool = False  # depositors run whether or not that is an equilibrium

    @property
    def sunspot_probability(self) -> float:
        return self.p.sunspot_probability

    def walk(self, start: Array, shocks: Array, sunspots: Flags, path: Array, chains: range) -> None:
        step.walk(self.p, self.solved, self.imposed, start, shocks, sunspots, path, chains.start, chains.stop)

    def impose_run(self, states: Array, shocks: Array) -> Array:
        """`advance` with a run even where none is an equilibrium, as in the paper's Figure 3."""
        return replace(self, imposed=True).advance(states, shocks, np.ones(len(states), dtype=bool))

    def crisis_probability(self, states: Array) -> Array:
        return self._default_probabilities(states).sum(axis=1)

    def run_probability(self, states: Array) -> Array:
        """The part of `crisis_probability` that is not insolvency."""
        return self._default_probabilities(states)[:, 0]

    def _default_probabilities(self, states: Array) -> Array:
        chances = np.empty((len(states), 2))
        step.default_probabilities(self.p, self.solved, as_batch(states), chances)
        return chances

    def equation_errors(self, states: Array) -> Mapping[str, Array]:
        return equation_errors(self.p, self.advance, states)


def fit(p: Parameters, grid: Grid, policies: Array) -> dict[str, Array]:
    """What `unpack` needs. Coefficients are by capital × quality, slice and `step`'s order, with the payoff last."""
    conditions, nodes = Conditions(p, grid), grid.nodes()
    conditions.look_ahead(policies)
    _, reported = conditions.residuals(policies, np.arange(len(nodes)))
    values = np.column_stack(
        [policies, reported[:, [TIGHTNESS, SAFE_RATE, EXCESS_RETURN]], tabulate(p, nodes, policies)[:, PAYOFF]]
    )
    banks = nodes[:, 2] > 0
    deposits = np.exp(policies[banks, LOG_PRICE]) * (1 - 1 / reported[banks, LEVERAGE])
    values[banks, step.DEPOSIT_RATE] = policies[banks, DEBT] / deposits
    for policy in FRANCHISE, SHARE, DEBT:
        values[~banks, policy] = 0.0  # exactly: a share of zero is how a state says that there are no banks

    values = along(polynomial_fit(grid.capital), values.reshape(*grid.shape, -1), 0)
    values = along(polynomial_fit(grid.quality), values, 1)
    coefficients = values.reshape(-1, *values.shape[2:])
    return {"axes": np.array(grid.axes), "coefficients": coefficients, "net_worth": grid.net_worth}


def unpack(arrays: Mapping[str, Array]) -> step.Polynomials:
    axes, coefficients = Axes(*arrays["axes"].tolist()), arrays["coefficients"]
    by_slice = coefficients[..., :-1].swapaxes(0, 1)
    pairs = np.concatenate([by_slice, np.roll(by_slice, -1, axis=0)], axis=-1)
    return step.Polynomials(
        axes._replace(capital_nodes=int(axes.capital_nodes), quality_nodes=int(axes.quality_nodes)),
        aligned_rows(coefficients[..., -1], step.SLICES_AT_ONCE),
        aligned_rows(pairs.reshape(-1, pairs.shape[-1])),
        np.array(arrays["net_worth"]),
    )


def resting_point(steady: SteadyState, advance: Callable[[Array, Array, Flags], Array]) -> Array:
    """Calm quarters bring the banks near it. Capital would take centuries more, so a root finder finishes."""
    carried = [v.CAPITAL, v.BANK_SHARE, v.DEBT] if steady.share > 0 else [v.CAPITAL]
    state: Array = np.zeros((1, len(v.VARIABLES)))
    calm, no_sunspot = np.zeros((1, 1)), np.zeros(1, dtype=bool)
    state[0, [v.CAPITAL, v.BANK_SHARE, v.DEBT]] = steady.capital, 100 * steady.share, steady.debt
    state[0, [v.OUTPUT, v.QUALITY]] = steady.output, 1.0
    for _ in range(60):
        state = advance(state, calm, no_sunspot)

    def drift(values: Array) -> Array:
        state[0, carried] = values
        return advance(state, calm, no_sunspot)[0, carried] - values

    if not np.abs(drift(root(drift, state[0, carried], tol=1e-13).x)).max() < 1e-9:
        raise NoSolution(
            "The solved economy does not come to rest without shocks. Move the parameters nearer their defaults."
        )
    return advance(advance(state, calm, no_sunspot), calm, no_sunspot)[0]  # twice, so that growth is zero


def solve(settings: Settings, progress: Progress, resolution: Resolution = STANDARD) -> Solution:
    p = parameters(settings)
    steady = steady_state(p)
    grid, outcome = solve_policies(p, steady, resolution, progress)
    arrays = fit(p, grid, outcome.policies)
    arrays["resting_point"] = resting_point(steady, GkpEconomy(p, unpack(arrays), np.empty(0)).advance)
    return Solution(arrays, {"nodes": len(outcome.policies), "sweeps": outcome.sweeps, "residual": outcome.residual})


def economy(settings: Settings, solution: Solution) -> GkpEconomy:
    return GkpEconomy(parameters(settings), unpack(solution.arrays), solution.arrays["resting_point"])
