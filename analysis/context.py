"""What a view is given to work with, and what it must declare."""

import hashlib
import json
from collections.abc import Callable, Collection
from dataclasses import dataclass, field, replace
from importlib.metadata import version
from typing import Generic, Self

import numpy as np
from typing_extensions import TypeVar

from .._fingerprints import source_fingerprint
from ..cache.store import Arrays, Store
from ..data.dataset import Dataset
from ..models.spec.economy import Economy, Solution
from ..models.spec.model import Model
from ..models.spec.settings import Setting, Settings
from ..models.spec.structural import StructuralModel
from ..solvers.types import Progress
from .result import Result, ResultBuilder

VERSION = version("runrisk")

_CODE = (
    VERSION,
    source_fingerprint(),
    *(version(library) for library in ("numba", "numpy", "pandas", "scipy")),
)


def cache_key(kind: str, *inputs: object) -> str:
    return kind + ":" + hashlib.sha256(json.dumps([_CODE, inputs], sort_keys=True).encode()).hexdigest()[:32]


def _alone(view: str, settings: Settings, progress: Progress) -> Result:
    raise NotImplementedError("This study was made without the engine, so it cannot consult other views.")


Kind = TypeVar("Kind", bound=Model, default=StructuralModel, covariant=True)


@dataclass(frozen=True)
class Context(Generic[Kind]):
    model: Kind
    settings: Settings
    dataset: Dataset
    store: Store
    progress: Progress
    # Of the solve or the estimation, once there has been one.
    diagnostics: dict[str, float] = field(default_factory=dict)
    baseline: Settings = field(default_factory=dict)  # the model's settings to compare with, if the view asks
    # Another view of this model on the same data, at the defaults but for these settings.
    run_view: Callable[[str, Settings, Progress], Result] = _alone
    preview: Callable[[ResultBuilder], None] = lambda draft: None  # shows what is ready of a long computation

    @property
    def of_simulation(self) -> Settings:
        """All that a long simulation depends on."""
        return {name: self.settings.get(name) for name in (*self.model.defaults, "quarters", "seed", "simulation")}

    def at(self, changes: Settings) -> Self:
        return replace(self, settings={**self.settings, **changes}, diagnostics={})

    def cached(self, stage: str, inputs: object, compute: Callable[[], Arrays]) -> Arrays:
        """An intermediate result that other requests can share. `inputs` is all that it depends on."""
        return self.store.arrays_once(cache_key(stage, self.model.name, inputs), compute, self.progress)

    def economy(self: "Context[StructuralModel]", settings: Settings | None = None) -> Economy:
        """The solved model, at this study's settings unless others are given."""
        chosen = self.settings if settings is None else settings

        def solve() -> Arrays:
            solution = self.model.solve(chosen, self.progress)
            return {**solution.arrays, "diagnostics": np.array(json.dumps(solution.diagnostics))}

        inputs = {each.name: chosen[each.name] for each in self.model.settings if each.changes_solution}
        arrays = dict(self.cached("solution", inputs, solve))
        diagnostics = json.loads(str(arrays.pop("diagnostics")))
        if settings is None:
            self.diagnostics.update(diagnostics)
        return self.model.economy(chosen, Solution(arrays, diagnostics))


@dataclass(frozen=True, kw_only=True)
class View(Generic[Kind]):
    name: str
    title: str
    description: str
    settings: Callable[[Kind], tuple[Setting, ...]]
    compute: Callable[[Context[Kind]], ResultBuilder]
    series: Callable[[Settings], tuple[str, ...]] = lambda settings: ()  # the data that it may read
    # Those of its series that it does without, given the names of all that are loaded, as one stands in for another.
    spare: Callable[[Settings, Collection[str]], Collection[str]] = lambda settings, loaded: ()
    # Raises the BadInput that `compute` would for a sample that it cannot use, without computing anything.
    check_data: Callable[[Kind, Dataset, Settings], object] = lambda model, dataset, settings: None
    # The model's settings whose change calls for no separate baseline.
    needs_no_baseline: Callable[[Kind, Settings], Collection[str]] = lambda model, settings: ()
    takes_baseline: bool = False  # its own numbers depend on the baseline, which is then not computed apart
    slow: bool = False  # takes seconds or minutes, so its jobs are never given every worker

    def reads(self, settings: Settings, pool: Dataset) -> tuple[str, ...]:
        """The series that it takes from the pool, and those that it misses there."""
        spare = self.spare(settings, pool.series)
        return tuple(name for name in self.series(settings) if name not in spare)
