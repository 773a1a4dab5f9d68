"""The quarters around simulated crises."""

from collections.abc import Iterator, Mapping
from functools import partial

import numpy as np

from ...models.interface import Economy, StructuralModel
from ...solvers.kernels import Array
from ..brief import brief_variables, keep_brief
from ..ergodic import simulate, simulation_settings
from ..recessions import deepest
from ..result import Draft
from ..simulation import Block, against_rest, bands, columns_of, report_extrapolation, values_of
from ..study import Study, View

FEW_CRISES = 100


class Windows:
    """Gathers the states around every crisis whose whole window passes through, without keeping the rest."""

    def __init__(self, crisis_column: int, before: int, after: int) -> None:
        self._column, self._before, self._after = crisis_column, before, after
        self._recent: Array | None = None
        self._found: list[Array] = []

    def add(self, block: Block) -> Block:
        before, after = self._before, self._after
        recent = block.states if self._recent is None else np.concatenate([self._recent, block.states])
        quarters, chains = np.nonzero(recent[before:-after, :, self._column])
        self._found.append(recent[quarters + np.arange(before + after + 1)[:, None], chains])
        self._recent = recent[-(before + after) :]
        return block

    @property
    def states(self) -> Array:
        """By quarter, crisis and variable."""
        return np.concatenate(self._found, axis=1)


def _charted(model: StructuralModel) -> list[str]:
    return [*model.charted, *(shock.name for shock in model.shocks)]


def _collect(model: StructuralModel, blocks: Iterator[Block]) -> tuple[Array, Mapping[str, Array]]:
    design = model.events
    windows = Windows(model.column[model.crises.counted], design.before, design.after)
    paths = columns_of(
        model, map(windows.add, blocks), [*brief_variables(model), *(_charted(model) if design.recession_share else [])]
    )
    around = windows.states
    return around[:, around[..., model.column["crisis"]].sum(axis=0) == 1] if design.lone else around, paths


def _compare_with_recessions(
    model: StructuralModel, economy: Economy, paths: Mapping[str, Array], draft: Draft
) -> None:
    design = model.events
    found = deepest(paths["output"], paths["crisis"], design.recession_share)
    financial = found.depths[found.financial].mean() if found.financial.any() else np.nan
    draft.figure("financial_recession", financial, "Output in a financial recession", "%, peak to trough")
    draft.figure("average_recession", found.depths.mean(), "Output in the average recession", "%, peak to trough")
    draft.figure("recession_ratio", financial / found.depths.mean(), "Financial against average recession", "ratio")
    draft.meta["recessions_kept"] = len(found.depths)

    whole = ~found.financial & (found.starts >= design.before) & (found.starts + design.after < len(paths["output"]))
    quarters = found.starts[whole] + np.arange(-design.before, design.after + 1)[:, None]
    for name in _charted(model):
        values, unit = against_rest(model, economy, name, paths[name][quarters, found.chains[whole]])
        draft.columns("window", bands(name, values, (), "_recession"), unit)


def compute(study: Study) -> Draft:
    model, economy, draft = study.model, study.economy(), Draft()
    design, words = model.events, model.crises
    around, paths = simulate(study, economy, draft, partial(_collect, model), extra=design.before + design.after)
    keep_brief(study, economy, paths, draft.meta["simulation"])
    count = around.shape[1]
    draft.figure(
        "crises", count, f"Lone {words.plural}" if design.lone else f"{words.plural.title()} simulated", "count"
    )

    study.progress(f"Summarising the {words.plural}", 1)
    draft.column("window", "quarter", np.arange(-design.before, design.after + 1), f"quarters from the {words.noun}")
    for name in _charted(model):
        values, unit = against_rest(model, economy, name, values_of(model, around, name))
        draft.columns("window", bands(name, values, design.bands), unit)
    risk = 100 * economy.crisis_probability(around.reshape(-1, around.shape[2])).reshape(around.shape[:2])
    draft.columns("window", bands("run_probability", risk, design.bands), "%")

    def median(name: str, values: Array, label: str, unit: str) -> None:
        draft.figure(name, np.median(values) if count else np.nan, label, unit)

    during, prior = around[design.before].T, around[design.before - 1].T
    median(
        "crisis_output_growth", during[model.column["output_growth"]], f"Median growth in the {words.noun} quarter", "%"
    )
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
        _compare_with_recessions(model, economy, paths, draft)

    if count == 0:
        which = f"lone {words.noun}" if design.lone else words.noun
        draft.warnings.append(
            f"No {which} happened in {study.settings['quarters']:,} simulated quarters at these settings."
        )
        return draft
    if count < FEW_CRISES:
        draft.warnings.append(
            f"The bands rest on only {count} {words.plural if count > 1 else words.noun}, so they are unreliable."
        )
    report_extrapolation(draft, around[..., model.column["outside_grid"]].mean())
    return draft


VIEW = View(
    name="events",
    title="Around a crisis",
    description="Median and bands over the quarters before and after a simulated crisis.",
    settings=simulation_settings,
    compute=compute,
)
