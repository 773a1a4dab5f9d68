"""What a view is given to work with, and what it must declare."""

import hashlib
import json
from collections.abc import Callable, Collection
from dataclasses import dataclass, field
from importlib.metadata import version

import numpy as np

from .._home import source_fingerprint
from ..cache.store import Arrays, Store
from ..data.dataset import Dataset
from ..models.interface import Economy, Solution, StructuralModel
from ..models.settings import Setting, Settings
from ..solvers.kernels import Progress
from .result import Draft

VERSION = version("runrisk")

# Read at import, so that it describes the code that is running even if the files are edited later.
_CODE = (
    VERSION,
    source_fingerprint("analysis", "data", "models", "solvers"),
    *(version(library) for library in ("numba", "numpy", "pandas", "scipy")),
)


def cache_key(kind: str, *inputs: object) -> str:
    return kind + ":" + hashlib.sha256(json.dumps([_CODE, inputs], sort_keys=True).encode()).hexdigest()[:32]


@dataclass(frozen=True)
class Study:
    model: StructuralModel
    settings: Settings
    dataset: Dataset
    store: Store
    progress: Progress
    diagnostics: dict[str, float] = field(default_factory=dict)  # of the solve, once there has been one

    @property
    def is_baseline(self) -> bool:
        return all(self.settings[name] == default for name, default in self.model.defaults.items())

    def remember(self, stage: str, inputs: object, compute: Callable[[], Arrays]) -> Arrays:
        """An intermediate result that other requests can share. `inputs` is all that it depends on."""
        key = cache_key(stage, self.model.name, inputs)
        arrays = self.store.get_arrays(key)
        if arrays is None:
            arrays = compute()
            self.store.put_arrays(key, arrays)
        return arrays

    def economy(self, settings: Settings | None = None) -> Economy:
        """The solved model, at this study's settings unless others are given."""
        chosen = self.settings if settings is None else settings

        def solve() -> Arrays:
            solution = self.model.solve(chosen, self.progress)
            return {**solution.arrays, "diagnostics": np.array(json.dumps(solution.diagnostics))}

        inputs = {each.name: chosen[each.name] for each in self.model.settings if each.changes_solution}
        arrays = dict(self.remember("solution", inputs, solve))
        diagnostics = json.loads(str(arrays.pop("diagnostics")))
        if settings is None:
            self.diagnostics.update(diagnostics)
        return self.model.economy(chosen, Solution(arrays, diagnostics))


@dataclass(frozen=True, kw_only=True)
class View:
    name: str
    title: str
    description: str
    settings: Callable[[StructuralModel], tuple[Setting, ...]]
    compute: Callable[[Study], Draft]
    series: Callable[[Settings], tuple[str, ...]] = lambda settings: ()  # the data that it reads
    # The model's settings whose change calls for no separate baseline.
    needs_no_baseline: Callable[[StructuralModel, Settings], Collection[str]] = lambda model, settings: ()
