"""The typical crisis of every structural model, in common units. This one is as set, the others at their defaults."""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import replace

import numpy as np

from ...cache.store import Arrays
from ...models.spec.structural import StructuralModel
from ...solvers.runtime.parallel import in_parallel
from ...solvers.types import Array
from ..context import Context, View
from ..result import ResultBuilder
from ..simulation.deviations import values_of
from ..simulation.ergodic import simulate, simulation_settings
from ..simulation.event_windows import Windows
from ..simulation.key_moments import KeyMoments, KeyTally, key_moments
from ..simulation.paths import Block, columns_of
from ..simulation.statistics import bands
from .policy.sweeps import during

COMPARED = {"output": "Output", "investment": "Investment", "leverage": "Leverage", "credit": "Bank credit"}
BEFORE, AFTER = 12, 16
RUN_UP = 8  # quarters over which the growth of credit is measured
CLEAR_MAJORITY = 0.6
UNIT = "long-run median = 100"


def _typical(context: Context) -> Arrays:
    model, economy, draft = context.model, context.economy(), ResultBuilder()

    def first_crises(states: Array) -> Mapping[str, Array]:
        """Crises cluster. The run-up to a second one is the first one's aftermath, so only first ones are kept."""
        states = states[~states[:, :BEFORE, model.column["crisis"]].any(axis=1)]
        return {name: values_of(model, states, name) for name in COMPARED}

    def collect(blocks: Iterator[Block]) -> tuple[Mapping[str, Array], Mapping[str, Array], KeyTally]:
        windows, tally = Windows(model.column[model.crises.counted], BEFORE, AFTER, first_crises), KeyTally(context)
        paths = columns_of(model, map(tally.add, map(windows.add, blocks)), COMPARED)
        return windows.measured, paths, tally

    around, paths, tally = simulate(context, economy, draft, collect, extra=BEFORE + AFTER)
    tally.keep(economy, draft.meta["simulation"])
    found = {"count": np.array(around["output"].shape[1])}
    for name in COMPARED:
        values, usual = around[name], np.median(paths[name])
        if model.variable(name).unit == "debt / assets":
            values, usual = 1 / (1 - values), 1 / (1 - usual)
        relative = 100 * values / usual
        found |= bands(name, relative, ())
    output, credit = around["output"], around["credit"]
    falls = 100 * (output[BEFORE:].min(axis=0) / output[BEFORE - 1] - 1)
    usual_growth = np.median(paths["credit"][RUN_UP:] - paths["credit"][:-RUN_UP])
    shares = {
        "output_above_median": output[BEFORE - 1] > np.median(paths["output"]),
        "credit_above_median": credit[BEFORE - 1] > np.median(paths["credit"]),
        "credit_growing_fast": credit[BEFORE - 1] - credit[BEFORE - 1 - RUN_UP] > usual_growth,
    }
    found["depth"] = np.array(np.median(falls) if falls.size else np.nan)
    return found | {name: np.array(100 * held.mean() if held.size else np.nan) for name, held in shares.items()}


def _follows(growing_fast: float) -> str:
    if np.isnan(growing_fast):
        return ""
    share = growing_fast / 100
    return "a boom" if share > CLEAR_MAJORITY else "a slump" if 1 - share > CLEAR_MAJORITY else "either"


def view_of(models: Collection[StructuralModel]) -> View:
    def compute(context: Context) -> ResultBuilder:
        def own_study(model: StructuralModel) -> Context:
            if model is context.model:
                return context
            options = {each.name: context.settings.get(each.name, each.default) for each in simulation_settings(model)}
            return replace(context, model=model, settings={**model.defaults, **options}, diagnostics={})

        found: dict[str, tuple[Arrays, KeyMoments]] = {}

        def work(model: StructuralModel) -> None:
            own = during(own_study(model), f"Solving and simulating {model.title}", len(found) / len(models))
            typical = own.cached("typical", own.of_simulation, lambda: _typical(own))
            found[model.name] = typical, key_moments(own)

        draft = ResultBuilder()
        context.economy()
        in_parallel(work, list(models))
        draft.warnings += [
            f"{model.title} is simulated in short runs, which understate its crisis rate."
            for model in models
            if found[model.name][1].simulation["short_run"]
        ]
        rows = [found[model.name][0] for model in models]
        draft.column("models", "model", [model.name for model in models], "")
        draft.column(
            "models",
            "crisis_rate",
            [found[model.name][1].estimates["crisis_rate"][0] for model in models],
            "per 100 years",
        )
        draft.column("models", "depth", [float(row["depth"]) for row in rows], "% of output")
        for name in "output_above_median", "credit_above_median", "credit_growing_fast":
            draft.column("models", name, [float(row[name]) for row in rows], "% of crises")
        draft.column("models", "follows", [_follows(float(row["credit_growing_fast"])) for row in rows], "")
        draft.column("models", "crises", [int(row["count"]) for row in rows], "count")
        draft.column("window", "quarter", np.arange(-BEFORE, AFTER + 1), "quarters from the crisis")
        for model, row in zip(models, rows, strict=True):
            draft.columns("window", {f"{model.name}_{name}": row[name] for name in COMPARED}, UNIT)
        draft.meta["models"] = {model.name: model.title for model in models}
        return draft

    return View(
        name="compare",
        title="Compare",
        description="This model's typical crisis beside the other structural models', on common axes.",
        settings=simulation_settings,
        compute=compute,
        slow=True,
    )
