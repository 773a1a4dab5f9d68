"""The family tree of a particle filter, kept so that its histories can be replayed under other rules."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from ..types import Array, Indices


class Ancestry(NamedTuple):
    parents: Indices  # positions in the period before
    draws: Array  # one row per child: whatever turned its parent into it
    sample: Indices  # the children, with repeats, that stand for this period's distribution


def prune(periods: list[Ancestry], growing: bool = False) -> None:
    """Drop, in place, the children that are in no sample and are the ancestor of none.

    While the tree is `growing`, any of the last period's may yet be an ancestor, and they keep their positions.
    """
    needed: Indices = np.arange(len(periods[-1].parents) * growing)
    for index in reversed(range(len(periods))):
        ancestry = periods[index]
        wanted = np.zeros(len(ancestry.parents), dtype=bool)
        wanted[ancestry.sample] = wanted[needed] = True
        alive, new_position = np.flatnonzero(wanted), np.cumsum(wanted, dtype=np.int32) - 1
        if index + 1 < len(periods):
            periods[index + 1] = periods[index + 1]._replace(parents=new_position[needed])
        needed = ancestry.parents[alive]
        periods[index] = Ancestry(needed, ancestry.draws.take(alive, axis=0), new_position[ancestry.sample])


@dataclass(frozen=True)
class Genealogy:
    periods: tuple[Ancestry, ...]

    def pruned(self) -> Self:
        """Without the children that are in no sample and are the ancestor of none."""
        periods = list(self.periods)
        prune(periods)
        return type(self)(tuple(periods))

    def leading_to(self, period: int) -> Self:
        """Only the ancestors of one period's sample."""
        earlier = (ancestry._replace(sample=ancestry.sample[:0]) for ancestry in self.periods[:period])
        return type(self)((*earlier, self.periods[period])).pruned()

    def ancestors(self, period: int, count: int) -> list[Indices]:
        """Where a period's sample descends from, in each of the `count` periods that end with it, earliest first."""
        found = [self.periods[period].sample]
        for later in range(period, period - count + 1, -1):
            found.append(self.periods[later].parents[found[-1]])
        return found[::-1]

    def smoothed(self, lag: int) -> Self:
        """Each sample is replaced by the ancestors of that `lag` periods later, or of the last.

        Those of the last alone would be exact smoothing, but far enough back they are all one particle.
        """
        periods, last = list(self.periods), len(self.periods) - 1
        for index, ancestry in enumerate(self.periods):
            if len(ancestry.sample):
                later = min(index + lag, last)
                periods[index] = ancestry._replace(sample=self.ancestors(later, later - index + 1)[0])
        return type(self)(tuple(periods)).pruned()

    def to_arrays(self) -> dict[str, NDArray[Any]]:
        parents, draws, samples = zip(*self.periods, strict=True)
        return {
            "births": np.array([len(each) for each in parents]),
            "sampled": np.array([len(each) for each in samples]),
            "parents": np.concatenate(parents, dtype=np.int32),
            "draws": np.concatenate(draws),
            "samples": np.concatenate(samples).astype(np.int32),
        }

    @classmethod
    def from_arrays(cls, arrays: Mapping[str, NDArray[Any]]) -> Self:
        by_birth, by_sample = np.cumsum(arrays["births"])[:-1], np.cumsum(arrays["sampled"])[:-1]
        parents, draws = np.split(arrays["parents"], by_birth), np.split(arrays["draws"], by_birth)
        return cls(tuple(map(Ancestry, parents, draws, np.split(arrays["samples"], by_sample))))
