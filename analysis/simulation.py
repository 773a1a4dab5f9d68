"""Simulated paths of any structural model, and the summaries that several views take of them."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from .._errors import NoSolution
from ..models.interface import Economy, StructuralModel, Variable
from ..models.settings import Number
from ..solvers.kernels import Array, Flags, Progress
from .result import Draft

QUARTERS = Number(
    name="quarters",
    label="Quarters simulated",
    default=500_000,
    low=1000,
    high=2_000_000,
    step=1000,
    stops=(1000, 10_000, 50_000, 100_000, 200_000, 500_000, 1_000_000, 2_000_000),
    whole=True,
    help="The total over all chains, after their burn-in.",
)
SEED = Number(
    name="seed",
    label="Random seed",
    default=0,
    low=0,
    high=2**32 - 1,
    step=1,
    stops=tuple(range(21)),
    whole=True,
    help="With one seed, every setting gets the same random draws.",
)

BURN_IN = 200  # quarters: many half-lives of the capital stock, which is the slowest state
BLOCK = 50
OUTSIDE_GRID_WARNING = 10  # percent of quarters

# Suffixes and percentiles of the 90% and 68% bands.
BANDS = {"_p05": 5, "_p16": 16, "_p84": 84, "_p95": 95}


class Block(NamedTuple):
    """Some quarters of many economies: the first axis is time."""

    states: Array
    shocks: Array


def follow(economy: Economy, start: Array, shocks: Array, sunspots: Flags) -> Array:
    """The states (quarters, economies, variables) that these shocks and sunspots lead to."""
    states = np.empty((len(shocks), *start.shape))
    for quarter in range(len(shocks)):
        states[quarter] = economy.advance(states[quarter - 1] if quarter else start, shocks[quarter], sunspots[quarter])
    if not np.isfinite(states[-1]).all():
        raise NoSolution(
            "The simulated economy strayed so far from where the model was solved that it broke down. "
            "Move the parameters nearer their defaults."
        )
    return states


def draw(
    model: StructuralModel, economy: Economy, shape: tuple[int, int], random: np.random.Generator
) -> tuple[Array, Flags]:
    """Shocks and sunspots for (quarters, economies). The draws behind them do not depend on any setting."""
    return random.standard_normal((*shape, len(model.shocks))), random.random(shape) < economy.sunspot_probability


def long_run(
    model: StructuralModel,
    economy: Economy,
    quarters: int,
    seed: int,
    progress: Progress,
    *,
    sunspots: bool = True,
    extra: int = 0,
) -> Iterator[Block]:
    """Independent chains that together hold at least `quarters`, each lengthened by `extra`, block by block."""
    chains = min(max(quarters // 2500, 20), 200)
    length = -(-quarters // chains) + extra
    random = np.random.default_rng(seed)
    states = np.tile(economy.resting_point, (1, chains, 1))
    stage = f"Simulating {quarters:,} quarters" + ("" if sunspots else " with no sunspot")
    for quarter in range(-BURN_IN, length, BLOCK):
        progress(stage, (quarter + BURN_IN) / (length + BURN_IN))
        shocks, fired = draw(model, economy, (BLOCK, chains), random)
        states = follow(economy, states[-1], shocks, fired & sunspots)
        if quarter >= 0:
            yield Block(states[: length - quarter], shocks[: length - quarter])


def after_spell(model: StructuralModel, economy: Economy, sizes: Array) -> Array:
    """The states at the end of the model's boom, with each of `sizes` in place of the boom's own innovations."""
    shocks = np.zeros((model.boom.quarters, len(sizes), len(model.shocks)))
    shocks[..., model.shock_index(model.boom.shock)] = sizes
    start = np.tile(economy.resting_point, (len(sizes), 1))
    return follow(economy, start, shocks, np.zeros(shocks.shape[:2], dtype=bool))[-1]


def change(variable: Variable, values: Array, reference: Array | float) -> Array:
    return 100 * (values / reference - 1) if variable.relative else values - reference


def change_unit(variable: Variable, reference: str) -> str:
    return f"% of {reference}" if variable.relative else variable.change_unit or f"change in {variable.unit}"


def bands(name: str, values: Array, centre: str = "") -> dict[str, Array]:
    """Columns for the median (named `name + centre`) and the bands, across the last axis of `values`."""
    levels = {centre: 50, **BANDS}
    percentiles = np.percentile(values, list(levels.values()), axis=-1)
    return {name + suffix: column for suffix, column in zip(levels, percentiles, strict=True)}


def report_extrapolation(draft: Draft, share: float) -> None:
    draft.figure("outside_grid", 100 * share, "Quarters outside the solution grid", "%")
    if 100 * share > OUTSIDE_GRID_WARNING:
        draft.warnings.append(
            f"{share:.0%} of simulated quarters lie outside the grid on which the model was solved, "
            "so these results rest on extrapolation."
        )


def first_crossing(positions: Array, distances: Array) -> float:
    """The first position at which the distance to a run falls below one, or NaN if it never does."""
    below = np.flatnonzero(distances < 1)
    if len(below) == 0:
        return np.nan
    pair = [below[0], max(below[0] - 1, 0)]
    return float(np.interp(1, distances[pair], positions[pair]))
