"""The few long-run figures that the headline and each point of a sweep need. One simulation serves them all."""

import json
from collections.abc import Mapping
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from ...cache.store import Arrays
from ...models.spec.economy import Economy
from ...models.spec.structural import StructuralModel
from ...models.spec.view_options import Statistic
from ...solvers.types import Array
from ..context import Context, View
from ..result import ResultBuilder
from .ergodic import simulate, simulation_settings
from .paths import columns_of
from .statistics import estimate

VOLATILITY = Statistic(
    "sd_output_growth", "Standard deviation of output growth", "% a quarter", "output_growth", "sd", 3
)


class KeyMoments(NamedTuple):
    estimates: Mapping[str, tuple[float, float]]  # value and Monte Carlo standard error
    simulation: Mapping[str, int]
    collapses: int


def key_statistics(model: StructuralModel) -> dict[str, Statistic]:
    policy_sweep = model.policy_sweep
    wanted = {
        "crisis_rate",
        "mean_output",
        *policy_sweep.reported,
        *([policy_sweep.equal_revenue.revenue] if policy_sweep.equal_revenue else []),
    }
    chosen = [each for each in model.statistics if each.headline or each.name in wanted]
    return {each.name: each for each in (*chosen, VOLATILITY)}


def key_variables(model: StructuralModel) -> list[str]:
    return ["output", "crisis", *(name for each in key_statistics(model).values() for name in each.variables)]


def _summarise(model: StructuralModel, economy: Economy, paths: Mapping[str, Array], facts: dict[str, Any]) -> Arrays:
    found = {
        name: np.array(estimate(each, paths, economy.risky_steady_state[model.column[each.variable]]))
        for name, each in key_statistics(model).items()
    }
    return found | {"facts": np.array(json.dumps(facts))}


def key_moments(context: Context) -> KeyMoments:
    def compute() -> Arrays:
        model, economy, draft = context.model, context.economy(), ResultBuilder()
        paths = simulate(context, economy, draft, partial(columns_of, model, names=key_variables(model)))
        facts = {"simulation": draft.meta["simulation"], "collapses": draft.summary.get("collapses", 0)}
        return _summarise(model, economy, paths, facts)

    found = dict(context.cached("key_moments", context.of_simulation, compute))
    facts = json.loads(str(found.pop("facts")))
    return KeyMoments({name: (float(value), float(error)) for name, (value, error) in found.items()}, **facts)


def keep_key_moments(
    context: Context, economy: Economy, paths: Mapping[str, Array], simulation: Mapping[str, int]
) -> None:
    """Spare the headline its simulation, given paths that begin with the same quarters."""
    if simulation["short_run"]:
        return
    length = -(-context.settings["quarters"] // simulation["chains"])
    facts = {"simulation": {**simulation, "quarters": length * simulation["chains"]}, "collapses": 0}
    shortened = {name: values[:length] for name, values in paths.items()}
    context.cached("key_moments", context.of_simulation, lambda: _summarise(context.model, economy, shortened, facts))


def report_key_moments(context: Context, draft: ResultBuilder) -> KeyMoments:
    found = key_moments(context)
    for name, each in key_statistics(context.model).items():
        draft.scalar(name, found.estimates[name][0], each.label, each.unit)
    draft.meta["standard_errors"] = {name: error for name, (_, error) in found.estimates.items() if np.isfinite(error)}
    return found


def _compute(context: Context) -> ResultBuilder:
    draft = ResultBuilder()
    found = report_key_moments(context, draft)
    draft.scalar("collapses", found.collapses, "Collapses in the long simulation", "count")
    draft.meta["simulation"] = found.simulation
    return draft


HEADLINE = View(name="_headline", title="", description="", settings=simulation_settings, compute=_compute)
