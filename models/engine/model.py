"""A model that is given by its equations alone."""

import hashlib
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import numpy as np

from ..._errors import BadInput
from ..._fingerprints import code_fingerprint
from ...solvers.types import Progress
from ..spec.economy import Economy, Solution
from ..spec.model import Preset
from ..spec.settings import Settings
from ..spec.structural import Shock, StructuralModel
from ..spec.variables import Variable, described
from ..spec.view_options import Regions
from . import templates
from .compiler.program import program_of
from .compiler.symbols import Stage, named
from .compiler.tracing import Watched, symbolic_parameters
from .declarations import Equations, Parameters, SteadyValue
from .economy import Check, SolvedModel, solve
from .mistakes import explained, file_of

REQUIRED_VARIABLES = "output", "output_growth", "investment", "credit", "leverage"
REQUIRED_STATISTICS = "crisis_rate", "mean_output", "mean_leverage"
REMEMBERED = 256  # steady values


@dataclass(frozen=True, kw_only=True, eq=False)
class RunModel(StructuralModel):
    """Its shocks, its variables and its solver all come from `equations`."""

    name: str = ""  # for a person's own model, that of its file
    calibration: str = "The defaults are those in the model's file."
    explanation: str = ""  # for a person's own model, its equations as they are written
    presets: tuple[Preset, ...] = ()

    equations: Equations
    variables: tuple[Variable, ...] = ()  # labels and units, for those that no other model has or that differ
    check: Check | None = None  # the equations' errors, from a second statement of them

    shocks: tuple[Shock, ...] = field(init=False)
    solve: Callable[[Settings, Progress], Solution] = NotImplemented
    economy: Callable[[Settings, Solution], Economy] = field(init=False)

    def __post_init__(self) -> None:
        equations = replace(self.equations, parameters={**self.equations.parameters, **self.defaults})
        p, anything = symbolic_parameters(equations), Watched(lambda name: named(name, Stage.NOW))
        with explained(file_of(equations.conditions)):
            shocks, names = equations.shocks(p), equations.row(p, anything, anything)
        declared = {each.name: each for each in self.variables}
        labels = {each.reported_as or name: each.label for name, each in shocks.items()}
        variables = {name: declared.get(name) or described(name, labels.get(name, "")) for name in names}
        # A copy made by `replace` is handed the original's solve, which knows the original's equations.
        inherited = self.solve is NotImplemented or isinstance(getattr(self.solve, "__self__", None), RunModel)
        derived = {
            "equations": equations,
            "variables": tuple(variables.values()),
            "shocks": tuple(
                Shock(name, variables[name].label, each.adverse)
                for name, each in zip(labels, shocks.values(), strict=True)
            ),
            "solve": self._solve if inherited else self.solve,
            "economy": self._economy,
            "_steady_values": {},
        }
        vars(self).update(derived)
        self._check_names()

    def _check_names(self) -> None:
        """A view would otherwise fail on them later, and say less."""
        equations, sweep, statistics = self.equations, self.policy_sweep, [each.name for each in self.statistics]
        settings = *self.policy, sweep.lever, sweep.across, *equations.steady_without, *equations.phased_in
        variables = *REQUIRED_VARIABLES, *self.charted, *(name for each in self.statistics for name in each.variables)
        shocks = self.responses.boom.shock, *([self.regions.low.shock] if isinstance(self.regions, Regions) else [])
        for wanted, known, advice in (
            (settings, self.defaults, "no setting has that name"),
            (variables, self.column, "`report` does not give it"),
            (shocks, [each.name for each in self.shocks], "no shock has that name"),
            (REQUIRED_STATISTICS, statistics, "no statistic has that name"),
        ):
            if missing := [name for name in wanted if name not in known]:
                raise BadInput(f"The model needs `{missing[0]}`, but {advice}.")
        if self.column["output"] != 0:
            raise BadInput("`report` must give `output` first.")

    def kernel_identity(self) -> str:
        solver, simulator = program_of(self.equations)
        loops = code_fingerprint(*Path(templates.__file__).parent.glob("*.py"))  # with all that they call
        return hashlib.sha256((solver.text + simulator.text + loops).encode()).hexdigest()[:16]

    def _parameters(self, settings: Settings, progress: Progress) -> Parameters:
        p = self.equations.at(settings)
        return p.changed(
            {
                name: self._steady_value(each, self.equations.without(p, each.without), progress)
                for name, each in self.equations.steady_values.items()
                if all(getattr(p, setting) != self.defaults[setting] for setting in each.needed_by)
            }
        )

    def _steady_value(self, wanted: SteadyValue, p: Parameters, progress: Progress) -> float:
        """Remembered, since it stays the same while the slider that needs it is dragged."""
        known: dict[object, float] = vars(self)["_steady_values"]
        key = wanted, *vars(p).values()
        if (value := known.get(key)) is None:
            economy = self._economy(vars(p), self._solve(vars(p), progress))
            calm = np.zeros((1, len(self.shocks))), np.zeros(1, dtype=bool)
            steady = economy.in_full(economy.advance_in_full(economy.risky_steady_state[None], *calm)[0])
            if len(known) >= REMEMBERED:
                known.clear()
            value = known[key] = float(getattr(steady, wanted.variable))
        return value

    def _solve(self, settings: Settings, progress: Progress) -> Solution:
        p = self._parameters(settings, progress)
        found = solve(self.equations, p, progress)
        values = {f"parameter_{name}": np.array(getattr(p, name)) for name in self.equations.steady_values}
        return Solution({**found.arrays, **values}, found.diagnostics)

    def _economy(self, settings: Mapping[str, Any], solution: Solution) -> SolvedModel:
        values = {name: float(solution.arrays[f"parameter_{name}"]) for name in self.equations.steady_values}
        return SolvedModel(self.equations, self.equations.at(settings).changed(values), solution.arrays, self.check)
