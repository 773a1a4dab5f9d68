"""The quarters around simulated runs."""

from collections.abc import Iterable

import numpy as np

from ...solvers.kernels import Array
from ..result import Draft
from ..simulation import BANDS, QUARTERS, SEED, bands, change, long_run, report_extrapolation
from ..study import Study, View

REACH = 10  # quarters on either side
FEW_RUNS = 100


def windows(blocks: Iterable[Array], crisis_column: int, before: int, after: int) -> Array:
    """States (quarter, crisis, variable) around every crisis whose whole window the blocks hold."""
    found, offsets = [], np.arange(-before, after + 1)[:, None]
    recent: Array | None = None
    for block in blocks:
        recent = block if recent is None else np.concatenate([recent[-(before + after) :], block])
        quarters, chains = np.nonzero(recent[before:-after, :, crisis_column])
        found.append(recent[quarters + before + offsets, chains])
    return np.concatenate(found, axis=1)


def compute(study: Study) -> Draft:
    model, settings, economy, draft = study.model, study.settings, study.economy(), Draft()
    blocks = long_run(model, economy, settings["quarters"], settings["seed"], study.progress, extra=2 * REACH)
    around = windows((block.states for block in blocks), model.column["crisis"], REACH, REACH)
    count = around.shape[1]
    draft.figure("crises", count, "Runs in the simulation", "count")
    draft.meta["paper"] = dict(model.published_figures("events", settings))

    study.progress("Summarising the runs", 1)
    paths = {}
    for name in (*model.charted, *(shock.name for shock in model.shocks)):
        variable, values = model.variable(name), around[..., model.column[name]]
        resting = economy.resting_point[model.column[name]]
        if variable.relative:
            paths[name] = change(variable, values, resting), "% from the resting point"
        else:
            paths[name] = values, variable.unit
    risk = 100 * economy.crisis_probability(around.reshape(-1, around.shape[2])).reshape(around.shape[:2])
    paths["run_probability"] = risk, "%"

    draft.column("window", "quarter", np.arange(-REACH, REACH + 1), "quarters from the run")
    for name, (values, unit) in paths.items():
        blank = {name + suffix: np.full(len(values), np.nan) for suffix in ("", *BANDS)}
        draft.columns("window", bands(name, values) if count else blank, unit)

    for name, values, label, unit in (
        (
            "crisis_output_growth",
            around[REACH, :, model.column["output_growth"]],
            "Median growth in the run quarter",
            "%",
        ),
        (
            "prior_leverage",
            around[REACH - 1, :, model.column["leverage"]],
            "Median leverage just before",
            "assets / equity",
        ),
        ("prior_run_probability", risk[REACH - 1], "Median run risk just before", "%"),
    ):
        draft.figure(name, np.median(values) if count else np.nan, label, unit)

    if count == 0:
        draft.warnings.append(f"No run happened in {settings['quarters']:,} simulated quarters at these settings.")
        return draft
    if count < FEW_RUNS:
        draft.warnings.append(f"The simulation holds only {count} run{'s' * (count > 1)}, so the bands are unreliable.")
    report_extrapolation(draft, around[..., model.column["outside_grid"]].mean())
    return draft


VIEW = View(
    name="events",
    title="Around a run",
    description="Median and bands from ten quarters before a simulated run to ten quarters after it.",
    settings=lambda model: (QUARTERS, SEED),
    compute=compute,
)
