"""Simulated paths of any structural model, and the summaries that several views take of them."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

from .._errors import NoSolution
from ..models.designs import Spell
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

BLOCK = 50
LEAST_CHAINS = 20
OUTSIDE_GRID_WARNING = 10  # percent of quarters


class Block(NamedTuple):
    """Some quarters of many economies: the first axis is time."""

    states: Array
    shocks: Array


def follow(economy: Economy, start: Array, shocks: Array, sunspots: Flags) -> Array:
    """The states (quarters, economies, variables) that these shocks and sunspots lead to."""
    states = np.empty((len(shocks), *start.shape))
    for quarter in range(len(shocks)):
        states[quarter] = economy.advance(states[quarter - 1] if quarter else start, shocks[quarter], sunspots[quarter])
    if not np.isfinite(states[-1, :, 0]).all():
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
    short: int = 0,
) -> Iterator[Block]:
    """Independent chains that together hold at least `quarters`, each lengthened by `extra`, block by block.

    Given `short`, they are instead runs of that many quarters from the resting point, with no burn-in.
    """
    if short:
        chains, length, burn_in = max(-(-quarters // short), LEAST_CHAINS), short, 0
    else:
        chains = min(max(quarters // max(2500, 2 * model.burn_in), LEAST_CHAINS), 200)
        length, burn_in = -(-quarters // chains) + extra, BLOCK * -(-model.burn_in // BLOCK)
    random = np.random.default_rng(seed)
    states = np.tile(economy.resting_point, (1, chains, 1))
    stage = f"Simulating {quarters:,} quarters" + " in short runs" * bool(short) + " with no sunspot" * (not sunspots)
    for quarter in range(-burn_in, length, BLOCK):
        progress(stage, (quarter + burn_in) / (length + burn_in))
        shocks, fired = draw(model, economy, (BLOCK, chains), random)
        states = follow(economy, states[-1], shocks, fired & sunspots)
        if quarter >= 0:
            yield Block(states[: length - quarter], shocks[: length - quarter])


def columns_of(model: StructuralModel, blocks: Iterable[Block], names: Iterable[str]) -> dict[str, Array]:
    """The whole paths (quarters, chains) of these variables. A whole state for every quarter would be too much."""
    kept: dict[str, list[Array]] = {name: [] for name in names}
    for block in blocks:
        for name, parts in kept.items():
            parts.append(block.states[..., model.column[name]].copy())
    return {name: np.concatenate(parts) for name, parts in kept.items()}


def equal_shocks(
    model: StructuralModel,
    economy: Economy,
    state: Array,
    shock: int,
    sizes: Array,
    quarters: int,
    sunspot: bool = False,
) -> Array:
    """The paths from `state` through equal innovations, one for each of `sizes`. A sunspot, if any, comes last."""
    shocks = np.zeros((quarters, len(sizes), len(model.shocks)))
    shocks[..., shock] = sizes
    sunspots = np.zeros(shocks.shape[:2], dtype=bool)
    sunspots[-1] = sunspot
    return follow(economy, np.tile(state, (len(sizes), 1)), shocks, sunspots)


def after_spell(model: StructuralModel, economy: Economy, spell: Spell, sizes: Array | None = None) -> Array:
    """The paths from rest through the spell, one for each of `sizes` if they are given in place of its own."""
    sizes = np.array([spell.size]) if sizes is None else sizes
    return equal_shocks(model, economy, economy.resting_point, model.shock_index(spell.shock), sizes, spell.quarters)


def values_of(model: StructuralModel, states: Array, name: str) -> Array:
    """One variable, for showing: NaN in quarters where it means nothing."""
    values = states[..., model.column[name]]
    return (
        np.where(states[..., model.column["crisis"]] > 0, np.nan, values) if model.variable(name).explosive else values
    )


def against_rest(model: StructuralModel, economy: Economy, name: str, values: Array) -> tuple[Array, str]:
    """Values and their unit, in percent from the resting point unless the variable is a rate or a ratio."""
    variable = model.variable(name)
    if not variable.relative:
        return values, variable.unit
    return change(variable, values, economy.resting_point[model.column[name]]), "% from the resting point"


def change(variable: Variable, values: Array, reference: Array | float) -> Array:
    return 100 * (values / reference - 1) if variable.relative else values - reference


def change_unit(variable: Variable, reference: str) -> str:
    return f"% of {reference}" if variable.relative else variable.change_unit or f"change in {variable.unit}"


def bands(name: str, values: Array, pairs: Iterable[tuple[int, int]], centre: str = "") -> dict[str, Array]:
    """Columns for the median (named `name + centre`) and the percentiles, across the last axis of `values`."""
    levels = {centre: 50} | {f"_p{level:02}": level for pair in pairs for level in pair}
    percentiles = np.full((len(levels), len(values)), np.nan)
    present = np.isfinite(values).any(axis=-1)
    if present.any():
        percentiles[:, present] = np.nanpercentile(values[present], list(levels.values()), axis=-1)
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
