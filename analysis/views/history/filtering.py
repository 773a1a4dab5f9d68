"""Filters a structural model on observations, and replays the filtered histories in other economies."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

import numpy as np

from ...._errors import NoSolution
from ....models.spec.economy import FORCED, FRAGILE, Economy
from ....models.spec.structural import StructuralModel
from ....solvers.filtering.genealogy import Ancestry, Genealogy, prune
from ....solvers.filtering.particles import Degenerate, next_generation, streams_for
from ....solvers.filtering.weights import resample
from ....solvers.runtime.kernels import as_batch, batch_kernel, lean_kernel
from ....solvers.runtime.parallel import in_parallel
from ....solvers.simd.instructions import LANES
from ....solvers.simd.lane_memory import rows
from ....solvers.simd.lanes import where
from ....solvers.types import Array, Flags, Indices, Progress
from ...simulation.paths import simulate_given
from .observations import Observations

RUN_IN = 25  # quarters from the risky steady state, with no sunspot, before the first observation
REPORTED = 1000  # particles a quarter from which medians and bands are taken
UNPRUNED = 1_000_000  # children that may join the family tree before its dead branches are cut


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


class _Density(NamedTuple):
    """Of the measurement errors. Each array has an entry for each observable."""

    columns: Indices
    error_sd: Array
    floors: Array
    zone: int  # a column
    sunspot_probability: float


def _density(model: StructuralModel, economy: Economy, observations: Observations) -> _Density:
    return _Density(
        np.array([model.column[name] for name in observations.variables]),
        np.array(observations.error_sd, dtype=float),
        np.array([each.above for each in observations.observables], dtype=float),
        model.column["zone"],
        float(economy.sunspot_probability),
    )


def _propose(
    economy: Economy, density: _Density, seen: Array, parents: Array, shocks: Array, runs: Flags
) -> tuple[Array, Array]:
    children, log_fit = economy.advance(parents, shocks, runs), np.empty(len(parents))
    _fit(as_batch(children), *density, runs, seen, log_fit)
    return children, log_fit


@lean_kernel
def _fit(
    children: Array,
    columns: Indices,
    error_sd: Array,
    floors: Array,
    zone: int,
    sunspot_probability: float,
    runs: Flags,
    seen: Array,
    log_fit: Array,
) -> None:
    """Fill in the log of (the branch's chance × the data's density), which is −∞ for an impossible child."""
    constant = 0.0
    for k in range(len(columns)):
        if not math.isnan(seen[k]):
            constant -= math.log(error_sd[k] * math.sqrt(2 * math.pi))
    for i in range(0, len(children), LANES):
        child = rows(children, i, len(children))
        chance = (child[zone] == FORCED) + sunspot_probability * (child[zone] == FRAGILE)
        fit = constant + math.log(where(rows(runs, i, len(children))[0], chance, 1 - chance))
        for k in range(len(columns)):
            value = child[columns[k]]
            if not math.isnan(seen[k]):
                fit -= ((value - seen[k]) / error_sd[k]) ** 2 / 2
            fit = where((value > floors[k]) & (value < math.inf), fit, -math.inf)
        rows(log_fit, i, len(children))[0] = where(fit < math.inf, fit, -math.inf)


def _run_in(
    model: StructuralModel, economy: Economy, size: int, streams: Sequence[np.random.Generator]
) -> tuple[Array, list[Ancestry]]:
    draws, states = np.zeros((RUN_IN, size, len(model.shocks) + 1)), np.tile(economy.risky_steady_state, (size, 1))

    def simulate(group: int) -> None:
        first, last = group * size // len(streams), (group + 1) * size // len(streams)
        for start in range(first, last, 500):  # a few at a time, so that their paths stay in the processor's cache
            own = slice(start, min(start + 500, last))
            shocks = draws[:, own, :-1] = streams[group].standard_normal(draws[:, own, :-1].shape)
            states[own] = simulate_given(economy, states[own], shocks, np.zeros(shocks.shape[:2], dtype=bool))[-1]

    in_parallel(simulate, range(len(streams)))
    return states, [
        Ancestry(np.arange(size) * (quarter > 0), draws[quarter], np.arange(0)) for quarter in range(RUN_IN)
    ]


def run_filter(
    model: StructuralModel, economy: Economy, observations: Observations, size: int, seed: int, progress: Progress
) -> Filtered:
    random, density = np.random.default_rng([seed, 2]), _density(model, economy, observations)
    streams = streams_for(size, random)
    states, periods = _run_in(model, economy, size, streams)
    members: Indices = np.arange(size)  # the rows of `states` that make up the population
    reported = np.linspace(0, size, min(REPORTED, size), endpoint=False).astype(int)
    summaries = []
    for quarter, (date, seen) in enumerate(zip(observations.dates, observations.for_filter, strict=True)):
        progress(f"Filtering with {size:,} particles", quarter / len(observations.dates))
        try:
            propose = partial(_propose, economy, density, np.array(seen))
            children = next_generation(states, members, len(model.shocks), propose, streams)
        except Degenerate:
            raise NoSolution(
                f"The model cannot explain the data in {date}. Check that quarter, or raise measurement_error."
            ) from None
        summaries.append((children.weights @ children.event, children.effective_size, children.log_likelihood))
        states, parents, members = children.states, members, resample(children.weights, size, random.random())
        draws = _draws(children.innovations, children.event, states, density.zone)
        periods.append(Ancestry(parents, draws, members[reported]))
        if len(periods) % max(UNPRUNED // size, RUN_IN + 1) == 0:
            prune(periods, growing=True)

    prune(periods)
    for ancestry in periods[RUN_IN:]:  # where the data said nothing about the sunspot, a replay gets a fresh one
        unknown = np.flatnonzero(np.isnan(ancestry.draws[:, -1]))
        ancestry.draws[unknown, -1] = random.random(len(unknown)) < economy.sunspot_probability
    run_weight, effective_size, log_likelihoods = np.array(summaries).T
    return Filtered(Genealogy(tuple(periods)), run_weight, effective_size, float(log_likelihoods.sum()))


@batch_kernel
def _draws(innovations: Array, event: Flags, states: Array, zone: int) -> Array:
    """Each child's innovations and then its sunspot, which is NaN unless the economy was fragile."""
    count, dimension = innovations.shape
    draws = np.empty((count, dimension + 1))
    for i in range(count):
        for j in range(dimension):
            draws[i, j] = innovations[i, j]
        draws[i, dimension] = event[i] if states[i, zone] == FRAGILE else np.nan
    return draws


def replay(economy: Economy, genealogy: Genealogy, scale: Array | float = 1.0) -> Iterator[Replayed]:
    """Each reported quarter, had `economy` met the particles' sunspots and their shocks times `scale`.

    Whole histories are replayed because the model is not linear: the mean shocks would understate the risk.
    """
    states = economy.risky_steady_state[None]
    for parents, draws, sample in genealogy.periods:
        before, shocks = states.take(parents, axis=0), draws[:, :-1] * scale
        states = economy.advance(before, shocks, draws[:, -1] > 0)
        if len(sample):
            yield Replayed(*(each.take(sample, axis=0) for each in (states, before, shocks)))


def fewer_sunspots(genealogy: Genealogy, share: float, random: np.random.Generator) -> Genealogy:
    """The same histories, in which each sunspot fires only with probability `share`."""

    def thinned(ancestry: Ancestry) -> Ancestry:
        sunspots = ancestry.draws[:, -1] * (random.random(len(ancestry.draws)) < share)
        return ancestry._replace(draws=np.column_stack([ancestry.draws[:, :-1], sunspots]))

    return Genealogy(tuple(map(thinned, genealogy.periods)))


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
