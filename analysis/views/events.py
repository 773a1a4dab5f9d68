"""The quarters around simulated crises."""

from collections.abc import Iterator, Mapping
from functools import partial

import numpy as np

from ...models.spec.economy import Economy
from ...solvers.estimation.recessions import deepest
from ...solvers.runtime.parallel import in_parallel
from ...solvers.types import Array
from ..context import Context, View
from ..result import ResultBuilder
from ..simulation.charted import reported, variables_setting
from ..simulation.deviations import INDICATOR, against_steady_state, values_of
from ..simulation.ergodic import report_extrapolation, simulate, simulation_settings
from ..simulation.event_windows import Windows
from ..simulation.key_moments import keep_key_moments, key_variables, report_key_moments
from ..simulation.paths import Block, columns_of, crisis_probabilities
from ..simulation.statistics import bands

FEW_CRISES = 100
SHARE = "% of windows"


def _reported(context: Context) -> list[str]:
    return reported(context.model, context.settings, *(shock.name for shock in context.model.shocks))


def _collect(context: Context, blocks: Iterator[Block]) -> tuple[Array, Mapping[str, Array]]:
    model, design = context.model, context.model.events
    alone_in = model.column["crisis"] if design.lone else None
    windows = Windows(model.column[model.crises.counted], design.before, design.after, alone_in)
    paths = columns_of(
        model,
        map(windows.add, blocks),
        [*key_variables(model), *(_reported(context) if design.recession_share else [])],
    )
    return windows.states, paths


def _compare_with_recessions(
    context: Context, economy: Economy, paths: Mapping[str, Array], draft: ResultBuilder
) -> None:
    model, design = context.model, context.model.events
    found = deepest(paths["output"], paths["crisis"], design.recession_share)
    financial = found.depths[found.financial].mean() if found.financial.any() else np.nan
    draft.scalar("financial_recession", financial, "Output in a financial recession", "%, peak to trough")
    draft.scalar("average_recession", found.depths.mean(), "Output in the average recession", "%, peak to trough")
    draft.scalar("recession_ratio", financial / found.depths.mean(), "Financial against average recession", "ratio")
    draft.meta["recessions_kept"] = len(found.depths)

    whole = ~found.financial & (found.starts >= design.before) & (found.starts + design.after < len(paths["output"]))
    quarters = found.starts[whole] + np.arange(-design.before, design.after + 1)[:, None]
    for name in _reported(context):
        values, unit = against_steady_state(model, economy, name, paths[name][quarters, found.chains[whole]])
        if unit != INDICATOR:
            draft.columns("window", bands(name, values, (), "_recession"), unit)


def compute(context: Context) -> ResultBuilder:
    model, economy, draft = context.model, context.economy(), ResultBuilder()
    design, words = model.events, model.crises
    around, paths = simulate(context, economy, draft, partial(_collect, context), extra=design.before + design.after)
    keep_key_moments(context, economy, paths, draft.meta["simulation"])
    report_key_moments(context, draft)
    count = around.shape[1]
    draft.scalar(
        "crises", count, f"Lone {words.plural}" if design.lone else f"{words.plural.title()} simulated", "count"
    )

    context.progress(f"Summarising the {words.plural}", 1)
    draft.column("window", "quarter", np.arange(-design.before, design.after + 1), f"quarters from the {words.noun}")

    def summarise(name: str) -> tuple[Mapping[str, Array], str]:
        values, unit = against_steady_state(model, economy, name, values_of(model, around, name))
        if unit == INDICATOR and count:  # its median would say only whether it is one more often than not
            return {name: 100 * values.mean(axis=1)}, SHARE
        return bands(name, values, design.bands), SHARE if unit == INDICATOR else unit

    for columns, unit in in_parallel(summarise, _reported(context)):
        draft.columns("window", columns, unit)
    risk = 100 * crisis_probabilities(economy, around)
    draft.columns("window", bands("run_probability", risk, design.bands), "%")

    def median(name: str, values: Array, label: str, unit: str) -> None:
        draft.scalar(name, np.median(values) if count else np.nan, label, unit)

    during, prior = around[design.before].T, around[design.before - 1].T
    median("crisis_output_growth", during[model.column["output_growth"]], f"Output growth in a {words.noun}", "%")
    median(
        "prior_leverage",
        prior[model.column["leverage"]],
        "Median leverage just before",
        model.variable("leverage").unit,
    )
    median("prior_run_probability", risk[design.before - 1], "Median risk just before", "%")
    if design.trigger:
        median("trigger", during[model.column[design.trigger]], "Median trigger", model.variable(design.trigger).unit)
    if design.recession_share:
        _compare_with_recessions(context, economy, paths, draft)

    if count == 0:
        which = f"lone {words.noun}" if design.lone else words.noun
        draft.footnote(f"No {which} happened in {context.settings['quarters']:,} simulated quarters at these settings.")
        return draft
    if count < FEW_CRISES:
        draft.warnings.append(
            f"The bands rest on only {count} {words.plural if count > 1 else words.noun}, so they are unreliable."
        )
    report_extrapolation(draft, around[..., model.column["outside_grid"]].mean())
    return draft


VIEW = View(
    name="events",
    title="Crises",
    description="Median and bands over the quarters before and after a simulated crisis.",
    settings=lambda model: (variables_setting(model), *simulation_settings(model)),
    compute=compute,
)
