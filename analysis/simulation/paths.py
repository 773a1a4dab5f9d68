"""Simulated paths of any structural model."""

import math
from collections.abc import Iterable, Iterator
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..._errors import NoSolution
from ...models.engine.stepping import PIECE, Stepping
from ...models.spec.economy import Economy
from ...models.spec.structural import StructuralModel
from ...models.spec.view_options import ShockSequence
from ...solvers.runtime.kernels import as_batch
from ...solvers.runtime.parallel import BackgroundMap, in_parallel, spans
from ...solvers.simd.instructions import LANES
from ...solvers.types import Array, Flags, Progress

BLOCK = 50  # quarters whose random numbers are drawn together
STRETCH = 40_000  # states simulated at a time: enough to share between threads, and few enough to keep
LEAST_CHAINS = 20
ROOM = 2_100_000  # numbers for which a growing array has room at first: enough for the longest path on offer


class ByVariable(dict[str, Array]):
    """Each variable's path within some states, copied out when it is first read: a column is slow to read in place."""

    def __init__(self, model: StructuralModel, states: Array) -> None:
        self._column, self._states = model.column, states

    def __missing__(self, name: str) -> Array:
        return self.setdefault(name, np.ascontiguousarray(self._states[..., self._column[name]]))


class Block(NamedTuple):
    """Some quarters of many economies: the first axis is time."""

    states: Array
    shocks: Array


class _Paths:
    """Paths on their way: spare threads begin on them at once, a few chains each."""

    def __init__(self, economy: Economy, start: Array, shocks: Array, sunspots: Flags, busy: bool) -> None:
        states = self._states = np.empty((len(shocks), *start.shape))
        given = as_batch(start), as_batch(shocks), as_batch(sunspots), states
        if isinstance(economy, Stepping):
            work, width = partial(economy.simulate_kernel, *given), LANES * -(-PIECE // (LANES * len(shocks)))
        else:  # each quarter of each piece is a call from Python, so narrow pieces would cost more than they save
            work, width = partial(_quarter_by_quarter, economy, *given), max(100, PIECE // len(shocks))
        self.background = BackgroundMap(work, spans(len(start), width), busy)

    def states(self) -> Array:
        self.background.results()
        if not np.isfinite(self._states[-1, :, 0]).all():
            raise NoSolution(
                "The simulated economy strayed so far from where the model was solved that it broke down. "
                "Move the parameters nearer their defaults."
            )
        return self._states


def _quarter_by_quarter(
    economy: Economy, start: Array, shocks: Array, sunspots: Flags, path: Array, chains: range
) -> None:
    own = slice(chains.start, chains.stop)
    states = start[own]
    for quarter in range(len(path)):
        states = path[quarter, own] = economy.advance(states, shocks[quarter, own], sunspots[quarter, own])


def simulate_given(economy: Economy, start: Array, shocks: Array, sunspots: Flags) -> Array:
    """The states (quarters, economies, variables) that these shocks and sunspots lead to."""
    return _Paths(economy, start, shocks, sunspots, busy=False).states()


def draw(
    model: StructuralModel, economy: Economy, shape: tuple[int, int], random: np.random.Generator
) -> tuple[Array, Flags]:
    """Shocks and sunspots for (quarters, economies). The draws behind them do not depend on any setting."""
    return random.standard_normal((*shape, len(model.shocks))), random.random(shape) < economy.sunspot_probability


def simulate_random(
    model: StructuralModel,
    economy: Economy,
    start: Array,
    quarters: int,
    random: np.random.Generator,
    sunspots: bool = True,
) -> Iterator[Block]:
    """Random futures of `start`, a stretch at a time, for `quarters` rounded up to whole blocks.

    Spare threads simulate the next stretch while this one hands over the last and draws for the one after.
    """

    def drawn(blocks: range) -> tuple[Array, Flags]:
        shocks, fired = zip(*(draw(model, economy, (BLOCK, len(start)), random) for _ in blocks), strict=True)
        return np.concatenate(shocks), np.concatenate(fired) & sunspots

    stretches = map(drawn, spans(-(-quarters // BLOCK), max(STRETCH // (BLOCK * len(start)), 1)))
    draws, done = next(stretches, None), None
    while draws:
        under_way, shocks = _Paths(economy, done.states[-1] if done else start, *draws, busy=True), draws[0]
        with under_way.background:
            if done:
                yield done
            draws = next(stretches, None)
            done = Block(under_way.states(), shocks)
    if done:
        yield done


def long_run_size(model: StructuralModel, quarters: int, extra: int) -> tuple[int, int, int]:
    """The number of chains, the quarters that are kept of each, and those of its burn-in."""
    chains = min(max(quarters // max(2500, 2 * model.burn_in), LEAST_CHAINS), 200)
    return chains, -(-quarters // chains) + extra, BLOCK * -(-model.burn_in // BLOCK)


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

    Given `short`, they are instead runs of that many quarters from the risky steady state, with no burn-in.
    """
    if short:
        chains, length, burn_in = max(-(-quarters // short), LEAST_CHAINS), short, 0
    else:
        chains, length, burn_in = long_run_size(model, quarters, extra)
    start, quarter = np.tile(economy.risky_steady_state, (chains, 1)), -burn_in
    stage = f"Simulating {quarters:,} quarters" + " in short runs" * bool(short) + " with no sunspot" * (not sunspots)
    progress(stage, 0)
    for states, shocks in simulate_random(
        model, economy, start, burn_in + length, np.random.default_rng(seed), sunspots
    ):
        kept = slice(max(-quarter, 0), length - quarter)
        quarter += len(states)
        if quarter > 0:
            yield Block(states[kept], shocks[kept])
        progress(stage, min((quarter + burn_in) / (length + burn_in), 1))


def crisis_probabilities(economy: Economy, states: Array) -> Array:
    """`crisis_probability` for states with any leading axes, shared between threads."""
    batch = states.reshape(-1, states.shape[-1])
    parts = in_parallel(lambda own: economy.crisis_probability(batch[own.start : own.stop]), spans(len(batch), PIECE))
    return np.concatenate([[], *parts]).reshape(states.shape[:-1])


class Growing:
    """An array that grows along its first axis. Joining its parts at the end would take twice the memory."""

    def __init__(self) -> None:
        self._room: NDArray[Any] = np.empty(0)
        self._filled = 0

    def extend(self, rows: NDArray[Any]) -> None:
        end = self._filled + len(rows)
        if end >= len(self._room):  # rows take memory only once they are written, so room is made generously
            room = np.empty((max(4 * end, ROOM // max(math.prod(rows.shape[1:]), 1)), *rows.shape[1:]), rows.dtype)
            if self._filled:
                room[: self._filled] = self.values
            self._room = room
        self._room[self._filled : end], self._filled = rows, end

    @property
    def values(self) -> NDArray[Any]:
        return self._room[: self._filled]


def columns_of(model: StructuralModel, blocks: Iterable[Block], names: Iterable[str]) -> dict[str, Array]:
    """The whole paths (quarters, chains) of these variables. A whole state for every quarter would be too much."""
    paths = {name: Growing() for name in names}
    for states, _ in blocks:
        for name, path in paths.items():
            path.extend(states[..., model.column[name]])
    return {name: path.values for name, path in paths.items()}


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
    return simulate_given(economy, np.tile(state, (len(sizes), 1)), shocks, sunspots)


def after_sequence(
    model: StructuralModel, economy: Economy, sequence: ShockSequence, sizes: Array | None = None
) -> Array:
    """The paths from the steady state through the sequence, one for each of `sizes` if they replace its own."""
    sizes = np.array([sequence.size]) if sizes is None else sizes
    return equal_shocks(
        model, economy, economy.risky_steady_state, model.shock_index(sequence.shock), sizes, sequence.quarters
    )


def simulate_one(economy: Economy, start: Array, shocks: Array, sunspot_in: int = -1) -> Array:
    """The path of one economy."""
    return simulate_given(economy, start[None], shocks[:, None], (np.arange(len(shocks)) == sunspot_in)[:, None])[:, 0]
