"""What a view is given to work with, and what it must declare."""

import hashlib
import json
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, field, replace
from importlib.metadata import version
from typing import Any, Generic, Self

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
from .tasks import TASKS, Part, gather, task_name

VERSION = version("runrisk")

_CODE = (
    VERSION,
    source_fingerprint(),
    *(version(library) for library in ("numba", "numpy", "pandas", "scipy")),
)


def cache_key(kind: str, *inputs: object) -> str:
    return kind + ":" + hashlib.sha256(json.dumps([_CODE, inputs], sort_keys=True).encode()).hexdigest()[:32]


def _alone(view: str, settings: Settings, progress: Progress) -> Result:
    raise NotImplementedError("This context was made outside the service, so it cannot run other views.")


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
    offer: Callable[[Sequence[Part]], bool] = lambda parts: False  # to other workers; false if there are none

    @property
    def of_simulation(self) -> Settings:
        """All that a long simulation depends on."""
        return {name: self.settings.get(name) for name in (*self.model.defaults, "quarters", "seed", "simulation")}

    @property
    def _identity(self) -> tuple[str, str]:
        return self.model.name, self.model.revision if isinstance(self.model, StructuralModel) else ""

    def at(self, changes: Settings) -> Self:
        return replace(self, settings={**self.settings, **changes}, diagnostics={})

    def cached(self, stage: str, inputs: object, compute: Callable[[], Arrays]) -> Arrays:
        """An intermediate result that other requests can share. `inputs` is all that it depends on."""
        return self.store.arrays_once(cache_key(stage, self._identity, inputs), compute, self.progress)

    def distribute(
        self,
        function: Callable[[Self, Any], Arrays],
        arguments: Sequence[Any],
        stage: str,
        *,
        inputs: object = None,
        finished: Callable[[int, Arrays], None] = lambda index, arrays: None,
        at_once: int = 3,
    ) -> list[Arrays]:
        """`function(context, argument)` for each argument, cached, on this machine's cores or on all a team's workers.

        The function must be marked `@task`. `stage` is shown meanwhile, with {done} and {count} filled in, and
        `finished` hears of each as it comes. `inputs` is all that the function depends on besides its argument, if that
        is less than the settings, the baseline and the data. `at_once` bounds how many take this process's memory.
        """
        name, facts = task_name(function), (self.model.name, self.settings, self.baseline)
        assert TASKS.get(name) is function, f"{name} must be marked @task"
        inputs = (facts, self.dataset.fingerprint()) if inputs is None else (self.model.name, inputs)
        keys = (cache_key("part", name, self._identity, inputs, each) for each in arguments)
        parts = [Part(key, name, each, *facts, self.dataset) for key, each in zip(keys, arguments, strict=True)]
        stored = self.store.present([part.key for part in parts])
        shared = self.offer([part for part in parts if part.key not in stored])
        return gather(
            self.store,
            parts,
            lambda part, progress: function(replace(self, progress=progress, diagnostics={}), part.argument),
            1 if shared else at_once,  # this host's other solvers take their share
            lambda done, share: self.progress(stage.format(done=done, count=len(parts)), share),
            finished,
        )

    def economy(self: "Context[StructuralModel]", settings: Settings | None = None) -> Economy:
        """The solved model, at this context's settings unless others are given."""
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
