"""Filters a structural model on observations, and replays the filtered histories in other economies."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

import numpy as np

from .._errors import NoSolution
from ..models.interface import FORCED, FRAGILE, Economy, StructuralModel
from ..solvers.genealogy import Births, Genealogy
from ..solvers.kernels import Array, Progress
from ..solvers.particles import Degenerate, next_generation, resample
from .observations import OBSERVED, Observations

RUN_IN = 25  # quarters from the resting point, with no sunspot, before the first observation
REPORTED = 1000  # particles a quarter from which medians and bands are taken


@dataclass(frozen=True)
class Filtered:
    genealogy: Genealogy  # a child's draws are its innovations, then its sunspot
    run_weight: Array
    effective_size: Array
    log_likelihood: float


class Replayed(NamedTuple):
    """One quarter's reported particles, and what they came from."""

    states: Array
    parents: Array
    shocks: Array


def chance_of_crisis(model: StructuralModel, economy: Economy, states: Array) -> Array:
    """The chance that the quarter was a crisis, given its shocks but not its sunspot."""
    zone = states[:, model.column["zone"]]
    return (zone == FORCED) + economy.sunspot_probability * (zone == FRAGILE)


def _propose(
    model: StructuralModel, economy: Economy, seen: Array, error_sd: Array, parents: Array, shocks: Array, run: bool
) -> tuple[Array, Array]:
    children = economy.advance(parents, shocks, np.full(len(parents), run))
    chance = chance_of_crisis(model, economy, children)
    with np.errstate(all="ignore"):  # impossible children are given no weight below
        log_fit = np.log(chance if run else 1 - chance)
        for name, value, sd in zip(OBSERVED, seen, error_sd, strict=True):
            if not np.isnan(value):
                log_fit -= ((children[:, model.column[name]] - value) / sd) ** 2 / 2 + np.log(sd * np.sqrt(2 * np.pi))
    possible = np.isfinite(children[:, model.column["output_growth"]]) & (children[:, model.column["leverage"]] > 1)
    return children, np.where(possible & np.isfinite(log_fit), log_fit, -np.inf)


def run_filter(
    model: StructuralModel, economy: Economy, observations: Observations, size: int, seed: int, progress: Progress
) -> Filtered:
    random, dimension = np.random.default_rng([seed, 2]), len(model.shocks)
    population, periods = np.tile(economy.resting_point, (size, 1)), []
    lineage = np.zeros(size, dtype=int)  # where each member of the population stands among last quarter's births
    for _ in range(RUN_IN):
        shocks = random.standard_normal((size, dimension))
        population = economy.advance(population, shocks, np.zeros(size, dtype=bool))
        periods.append(Births(lineage, np.column_stack([shocks, np.zeros(size)]), np.arange(0)))
        lineage = np.arange(size)

    reported = np.linspace(0, size, min(REPORTED, size), endpoint=False).astype(int)
    summaries = []
    for quarter, seen in enumerate(observations.for_filter):
        date = observations.dates[quarter]
        progress(f"Filtering with {size:,} particles", quarter / len(observations.dates))
        try:
            propose = partial(_propose, model, economy, seen, observations.error_sd)
            children = next_generation(population, dimension, propose, random)
        except Degenerate:
            raise NoSolution(
                f"The model cannot explain the data in {date}. Check that quarter, or raise measurement_error."
            ) from None
        summaries.append((children.weights[children.event].sum(), children.effective_size, children.log_likelihood))

        # Where the economy was not fragile the data say nothing about the sunspot, so a replay gets a fresh one.
        fragile = children.states[:, model.column["zone"]] == FRAGILE
        sunspots = np.where(fragile, children.event, random.random(size) < economy.sunspot_probability)
        chosen = resample(children.weights, size, random.random())
        first_copy = np.diff(chosen, prepend=-1) > 0
        survivors, copies = chosen[first_copy], np.cumsum(first_copy) - 1
        draws = np.column_stack([children.innovations, sunspots])[survivors]
        periods.append(Births(lineage[children.parents[survivors]], draws, copies[reported]))
        population, lineage = children.states[chosen], copies

    run_weight, effective_size, log_likelihoods = np.array(summaries).T
    return Filtered(Genealogy(tuple(periods)).pruned(), run_weight, effective_size, float(log_likelihoods.sum()))


def replay(economy: Economy, genealogy: Genealogy, scale: Array | float = 1.0) -> Iterator[Replayed]:
    """Each reported quarter, had `economy` met the particles' sunspots and their shocks times `scale`.

    Whole histories are replayed because the model is not linear: the mean shocks would understate the risk.
    """
    states = economy.resting_point[None]
    for parents, draws, sample in genealogy.periods:
        before, shocks = states.take(parents, axis=0), draws[:, :-1] * scale
        states = economy.advance(before, shocks, draws[:, -1] > 0)
        if len(sample):
            yield Replayed(states[sample], before[sample], shocks[sample])


def year_ahead(
    model: StructuralModel, economy: Economy, states: Array, first: Array, random: np.random.Generator
) -> Array:
    """The chance of a crisis within four quarters along one future for each state; `first` is next quarter's."""
    total, survival = first.copy(), np.ones(len(states))
    for _ in range(3):
        shocks = random.standard_normal((len(states), len(model.shocks)))
        states = economy.advance(states, shocks, np.zeros(len(states), dtype=bool))
        survival *= 1 - chance_of_crisis(model, economy, states)
        total += survival * economy.crisis_probability(states)
    return total
