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
from ..simulation.charted import RISK, reported, variables_setting
from ..simulation.deviations import INDICATOR, against_steady_state, values_of
from ..simulation.ergodic import report_extrapolation, simulate, simulation_settings
from ..simulation.event_windows import Windows
from ..simulation.key_moments import KeyTally, report_key_moments
from ..simulation.paths import Block, ByVariable, Growing, crisis_probabilities
from ..simulation.statistics import bands

FEW_CRISES = 100
TYPICAL_RECESSION = 600_000  # quarters, at most, in which its path is measured: they hold some 20,000 recessions
SHARE = "% of windows"


def _reported(context: Context) -> list[str]:
    return reported(context.model, context.settings, *(shock.name for shock in context.model.shocks))


def _measure(context: Context, economy: Economy, states: Array) -> Mapping[str, Array]:
    model, design = context.model, context.model.events
    if design.lone:
        states = states[states[..., model.column["crisis"]].sum(axis=1) == 1]
    during, prior = ByVariable(model, states[:, design.before]), ByVariable(model, states[:, design.before - 1])
    return {
        **{name: values_of(model, states, name) for name in _reported(context)},
        RISK: 100 * crisis_probabilities(economy, states),
        "growth in the crisis": during["output_growth"],
        "leverage before": prior["leverage"],
        "share outside the grid": states[..., model.column["outside_grid"]].mean(axis=1),
        **({"the trigger": during[design.trigger]} if design.trigger else {}),
    }


class _Recessions:
    """Keeps what the comparison with recessions needs, of a simulation that passes through."""

    def __init__(self, context: Context) -> None:
        self._model, self._output, self._crises = context.model, Growing(), Growing()
        self._first = {name: Growing() for name in _reported(context)}

    def add(self, block: Block) -> None:
        paths = ByVariable(self._model, block.states)
        if self._output.values.size < TYPICAL_RECESSION:
            for name, path in self._first.items():
                path.extend(paths[name])
        self._output.extend(paths["output"])
        self._crises.extend(paths["crisis"] > 0)

    def report(self, economy: Economy, draft: ResultBuilder) -> None:
        model, design = self._model, self._model.events
        found = deepest(self._output.values, self._crises.values, design.recession_share)
        financial = found.depths[found.financial].mean() if found.financial.any() else np.nan
        draft.scalar("financial_recession", financial, "Output in a financial recession", "%, peak to trough")
        draft.scalar("average_recession", found.depths.mean(), "Output in the average recession", "%, peak to trough")
        draft.scalar("recession_ratio", financial / found.depths.mean(), "Financial against average recession", "ratio")
        draft.meta["recessions_kept"] = len(found.depths)

        length = min(len(path.values) for path in self._first.values())
        whole = ~found.financial & (found.starts >= design.before) & (found.starts + design.after < length)
        quarters = found.starts[whole] + np.arange(-design.before, design.after + 1)[:, None]
        places = quarters * self._output.values.shape[1] + found.chains[whole]

        def typical(name: str) -> tuple[Mapping[str, Array], str]:
            values, unit = against_steady_state(model, economy, name, self._first[name].values.take(places))
            return {} if unit == INDICATOR else bands(name, values, (), "_recession"), unit

        for columns, unit in in_parallel(typical, list(self._first)):
            draft.columns("window", columns, unit)


def _collect(
    context: Context, economy: Economy, blocks: Iterator[Block]
) -> tuple[Mapping[str, Array], KeyTally, _Recessions]:
    model, design, tally, recessions = context.model, context.model.events, KeyTally(context), _Recessions(context)
    measure = partial(_measure, context, economy)
    windows = Windows(model.column[model.crises.counted], design.before, design.after, measure)
    for block in blocks:
        windows.add(tally.add(block))
        if design.recession_share:
            recessions.add(block)
    return windows.measured, tally, recessions


def compute(context: Context) -> ResultBuilder:
    model, economy, draft = context.model, context.economy(), ResultBuilder()
    design, words, collect = model.events, model.crises, partial(_collect, context, economy)
    around, tally, recessions = simulate(context, economy, draft, collect, extra=design.before + design.after)
    tally.keep(economy, draft.meta["simulation"])
    report_key_moments(context, draft)
    count = around[RISK].shape[1]
    draft.scalar(
        "crises", count, f"Lone {words.plural}" if design.lone else f"{words.plural.title()} simulated", "count"
    )

    context.progress(f"Summarising the {words.plural}", 1)
    draft.column("window", "quarter", np.arange(-design.before, design.after + 1), f"quarters from the {words.noun}")

    def summarise(name: str) -> tuple[Mapping[str, Array], str]:
        values, unit = against_steady_state(model, economy, name, around[name])
        if unit == INDICATOR and count:  # its median would say only whether it is one more often than not
            return {name: 100 * values.mean(axis=1)}, SHARE
        return bands(name, values, design.bands), SHARE if unit == INDICATOR else unit

    for columns, unit in in_parallel(summarise, _reported(context)):
        draft.columns("window", columns, unit)
    draft.columns("window", bands(RISK, around[RISK], design.bands), "%")

    def median(name: str, values: Array, label: str, unit: str) -> None:
        draft.scalar(name, np.median(values) if count else np.nan, label, unit)

    median("crisis_output_growth", around["growth in the crisis"], f"Output growth in a {words.noun}", "%")
    median("prior_leverage", around["leverage before"], "Median leverage just before", model.variable("leverage").unit)
    median("prior_run_probability", around[RISK][design.before - 1], "Median risk just before", "%")
    if design.trigger:
        median("trigger", around["the trigger"], "Median trigger", model.variable(design.trigger).unit)
    if design.recession_share:
        recessions.report(economy, draft)

    if count == 0:
        which = f"lone {words.noun}" if design.lone else words.noun
        draft.footnote(f"No {which} happened in {context.settings['quarters']:,} simulated quarters at these settings.")
        return draft
    if count < FEW_CRISES:
        draft.warnings.append(
            f"The bands rest on only {count} {words.plural if count > 1 else words.noun}, so they are unreliable."
        )
    report_extrapolation(draft, around["share outside the grid"].mean())
    return draft


VIEW = View(
    name="events",
    title="Crises",
    description="Median and bands over the quarters before and after a simulated crisis.",
    settings=lambda model: (variables_setting(model), *simulation_settings(model)),
    compute=compute,
)
