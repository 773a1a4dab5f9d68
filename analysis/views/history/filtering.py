"""Filters a structural model on observations, and replays the filtered histories in other economies."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

import numpy as np

from ...._errors import NoSolution
from ....models.spec.economy import FORCED, FRAGILE, Economy
from ....models.spec.structural import StructuralModel
from ....solvers.filtering.genealogy import Ancestry, Genealogy, prune
from ....solvers.filtering.particles import Degenerate, draw_period, next_generation
from ....solvers.filtering.weights import resample
from ....solvers.runtime.kernels import as_batch, lean_kernel
from ....solvers.runtime.parallel import BackgroundMap, in_parallel, spans
from ....solvers.simd.instructions import LANES
from ....solvers.simd.lane_memory import rows
from ....solvers.simd.lanes import where
from ....solvers.types import Array, Indices, Progress
from ...simulation.paths import simulate_given
from .observations import OBSERVED, Observations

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


def _propose(
    model: StructuralModel, economy: Economy, seen: Array, error_sd: Array, parents: Array, shocks: Array, run: bool
) -> tuple[Array, Array]:
    children, log_fit = economy.advance(parents, shocks, np.full(len(parents), run)), np.empty(len(parents))
    columns = tuple(model.column[name] for name in ("zone", "output_growth", "leverage"))
    observed = tuple(model.column[name] for name in OBSERVED)
    _fit(as_batch(children), columns, economy.sunspot_probability, bool(run), observed, seen, error_sd, log_fit)
    return children, log_fit


@lean_kernel
def _fit(
    children: Array,
    columns: tuple[int, ...],
    sunspot_probability: float,
    run: bool,
    observed: tuple[int, ...],
    seen: Array,
    error_sd: Array,
    log_fit: Array,
) -> None:
    """Fill in the log of (the branch's chance × the data's density), which is −∞ for an impossible child."""
    zone, growth, leverage = columns
    for i in range(0, len(children), LANES):
        child = rows(children, i, len(children))
        chance = (child[zone] == FORCED) + sunspot_probability * (child[zone] == FRAGILE)
        fit = math.log(chance if run else 1 - chance)
        for k in range(len(observed)):
            if not math.isnan(seen[k]):
                fit -= ((child[observed[k]] - seen[k]) / error_sd[k]) ** 2 / 2
                fit -= math.log(error_sd[k] * math.sqrt(2 * math.pi))
        possible = (abs(child[growth]) < math.inf) & (child[leverage] > 1) & (fit < math.inf)
        rows(log_fit, i, len(children))[0] = where(possible, fit, -math.inf)


def _run_in(
    model: StructuralModel, economy: Economy, size: int, random: np.random.Generator
) -> tuple[Array, list[Ancestry]]:
    shocks, calm = random.standard_normal((RUN_IN, size, len(model.shocks))), np.zeros((RUN_IN, size), dtype=bool)
    start, draws = np.tile(economy.risky_steady_state, (size, 1)), np.dstack([shocks, calm])

    def last(own: range) -> Array:  # a few at a time, so that their paths stay in the processor's cache
        part = slice(own.start, own.stop)
        return simulate_given(economy, start[part], shocks[:, part], calm[:, part])[-1].copy()

    periods = [Ancestry(np.arange(size) * (quarter > 0), draws[quarter], np.arange(0)) for quarter in range(RUN_IN)]
    return np.concatenate(in_parallel(last, spans(size, 200))), periods


def run_filter(
    model: StructuralModel, economy: Economy, observations: Observations, size: int, seed: int, progress: Progress
) -> Filtered:
    random, dimension = np.random.default_rng([seed, 2]), len(model.shocks)
    states, periods = _run_in(model, economy, size, random)
    # For each member of the population: its row of `states`, and where it stands among last quarter's births.
    members: Indices = np.arange(size)
    ancestors, draws = members, draw_period(size, dimension, random)

    reported = np.linspace(0, size, min(REPORTED, size), endpoint=False).astype(int)
    summaries, unpruned = [], RUN_IN * size
    for quarter, seen in enumerate(observations.for_filter):
        date = observations.dates[quarter]
        progress(f"Filtering with {size:,} particles", quarter / len(observations.dates))
        try:
            propose = partial(_propose, model, economy, np.array(seen), np.array(observations.error_sd))
            children = next_generation(states, dimension, propose, random, members, draws)
        except Degenerate:
            raise NoSolution(
                f"The model cannot explain the data in {date}. Check that quarter, or raise measurement_error."
            ) from None
        fresh, offset = random.random(size) < economy.sunspot_probability, random.random()
        with BackgroundMap(partial(draw_period, size, dimension), [random]) as drawing:
            summaries.append((children.weights @ children.event, children.effective_size, children.log_likelihood))
            states, members = children.states, resample(children.weights, size, offset)
            survived = np.zeros(size, dtype=bool)
            survived[members] = True
            survivors, copies = np.flatnonzero(survived), (np.cumsum(survived) - 1).take(members)
            # Where the economy was not fragile the data say nothing about the sunspot, so a replay gets a fresh one.
            fragile = states[:, model.column["zone"]][survivors] == FRAGILE
            sunspots = np.where(fragile, children.event[survivors], fresh[survivors])
            met = np.column_stack([children.innovations.take(survivors, axis=0), sunspots])
            periods.append(Ancestry(ancestors[children.parents[survivors]], met, copies[reported]))
            ancestors, (draws,) = copies, drawing.results()
        if (unpruned := unpruned + len(survivors)) > UNPRUNED:
            prune(periods, growing=True)
            unpruned = 0

    run_weight, effective_size, log_likelihoods = np.array(summaries).T
    prune(periods)
    return Filtered(Genealogy(tuple(periods)), run_weight, effective_size, float(log_likelihoods.sum()))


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
