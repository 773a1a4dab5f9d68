"""The few long-run figures that the headline and each point of a sweep need. One simulation serves them all."""

import json
from collections.abc import Mapping
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from ..cache.store import Arrays
from ..models.designs import Statistic
from ..models.interface import Economy, StructuralModel
from ..solvers.kernels import Array
from .ergodic import simulate, simulation_settings
from .result import Draft
from .simulation import columns_of
from .statistics import estimate
from .study import Study, View

VOLATILITY = Statistic(
    "sd_output_growth", "Standard deviation of output growth", "% a quarter", "output_growth", "sd", 3
)


class Brief(NamedTuple):
    estimates: Mapping[str, tuple[float, float]]  # value and Monte Carlo standard error
    simulation: Mapping[str, int]
    collapses: int


def brief_statistics(model: StructuralModel) -> dict[str, Statistic]:
    lab = model.lab
    wanted = {"crisis_rate", "mean_output", *lab.reported, *([lab.rivals.revenue] if lab.rivals else [])}
    chosen = [each for each in model.statistics if each.headline or each.name in wanted]
    return {each.name: each for each in (*chosen, VOLATILITY)}


def brief_variables(model: StructuralModel) -> list[str]:
    return ["output", "crisis", *(each.variable for each in brief_statistics(model).values())]


def _summarise(model: StructuralModel, economy: Economy, paths: Mapping[str, Array], facts: dict[str, Any]) -> Arrays:
    found = {
        name: np.array(estimate(each, paths, economy.resting_point[model.column[each.variable]]))
        for name, each in brief_statistics(model).items()
    }
    return found | {"facts": np.array(json.dumps(facts))}


def brief(study: Study) -> Brief:
    def compute() -> Arrays:
        model, economy, draft = study.model, study.economy(), Draft()
        paths = simulate(study, economy, draft, partial(columns_of, model, names=brief_variables(model)))
        facts = {"simulation": draft.meta["simulation"], "collapses": draft.summary.get("collapses", 0)}
        return _summarise(model, economy, paths, facts)

    found = dict(study.remember("brief", study.of_simulation, compute))
    facts = json.loads(str(found.pop("facts")))
    return Brief({name: (float(value), float(error)) for name, (value, error) in found.items()}, **facts)


def keep_brief(study: Study, economy: Economy, paths: Mapping[str, Array], simulation: Mapping[str, int]) -> None:
    """Spare the headline its simulation, given paths that begin with the same quarters."""
    if simulation["short_run"]:
        return
    length = -(-study.settings["quarters"] // simulation["chains"])
    facts = {"simulation": {**simulation, "quarters": length * simulation["chains"]}, "collapses": 0}
    shortened = {name: values[:length] for name, values in paths.items()}
    study.remember("brief", study.of_simulation, lambda: _summarise(study.model, economy, shortened, facts))


def _compute(study: Study) -> Draft:
    found, draft = brief(study), Draft()
    for name, each in brief_statistics(study.model).items():
        draft.figure(name, found.estimates[name][0], each.label, each.unit)
    draft.figure("collapses", found.collapses, "Collapses in the long simulation", "count")
    errors = {name: error for name, (_, error) in found.estimates.items() if np.isfinite(error)}
    draft.meta |= {"simulation": found.simulation, "standard_errors": errors}
    return draft


HEADLINE = View(name="_headline", title="", description="", settings=simulation_settings, compute=_compute)
