"""One historical crisis, with shocks chosen to match investment, with and without the run."""

import numpy as np
import pandas as pd

from ...._text import with_minus
from ....data.dataset import Dataset
from ....models.spec.economy import FORCED, SAFE
from ....models.spec.settings import Choice, Number, Setting, Settings
from ....models.spec.structural import StructuralModel
from ....models.spec.view_options import EpisodeHistory
from ...context import Context, View
from ...result import ResultBuilder
from ...simulation.paths import simulate_one
from ...simulation.thresholds import after_shocks, match, threshold
from ..irf.responses import BEYOND
from .given_shocks import LARGEST_SHOCK, covering, describe, tabulate_path

OBSERVED = {"investment": "investment", "output": "gdp"}  # variable: series


def _design(model: StructuralModel) -> EpisodeHistory:
    assert isinstance(model.history, EpisodeHistory)
    return model.history


def _settings(model: StructuralModel) -> tuple[Setting, ...]:
    design, enough = _design(model), f"Just enough for a {model.crises.noun}"
    options = {"matched": "Matches investment", "paper": "The paper's", "threshold": enough}
    if design.published_shock is None:
        del options["paper"]
        advice = "Earlier shocks always match investment."
    else:
        advice = with_minus(f"The paper's is {design.published_shock:g}%.")
    # fmt: off
    return (
        Choice(name="final_shock", label=f"The shock in {design.panic}", default="matched", main=True,
               options=options, help=advice),
        Number(name="trend_growth", label="Trend growth", unit="% a year", main=True,
               default=2, low=0, high=4, step=0.1, provenance="inferred",
               help="Taken out of the data. It stands in for potential output, which the paper uses."),
    )
    # fmt: on


def _check_data(model: StructuralModel, dataset: Dataset, settings: Settings) -> None:
    design = _design(model)
    covering(dataset.series["investment"], pd.Period(design.first) - 1, pd.Period(design.panic))


def compute(context: Context) -> ResultBuilder:
    model, settings, design, draft = context.model, context.settings, _design(context.model), ResultBuilder()
    quarters = pd.period_range(pd.Period(design.first) - 1, design.last, freq="Q")
    dates = list(quarters.astype(str))
    panic, trend = dates.index(design.panic), settings["trend_growth"] / 400 * np.arange(len(dates))
    _check_data(model, context.dataset, settings)
    gaps = {}
    for name, series in OBSERVED.items():
        logs = np.log(context.dataset.series[series].values.reindex(quarters).to_numpy(dtype=float))
        gaps[name] = logs - logs[0] - trend

    # The data came about without any new policy, so the shocks are found without it and then replayed under it.
    economy, noun = context.economy(), model.crises.noun
    factual = model.without_policy(settings)
    actual = economy if factual == settings else context.economy(factual)
    context.progress("Matching investment", 0.5)
    sizes, states = match(model, actual, "investment", gaps["investment"][: panic + 1], LARGEST_SHOCK)
    eve, shock = states[-2], model.column[model.shocks[0].name]
    needed = threshold(model, actual, eve, 0, LARGEST_SHOCK)
    unshocked, shocked = after_shocks(model, actual, eve, 0, np.array([0.0, 1.0]))[:, shock]
    percent = 100 * np.log(shocked / unshocked)  # of one standard deviation
    if settings["final_shock"] == "paper" and design.published_shock is not None:
        sizes[-1] = design.published_shock / percent
    elif settings["final_shock"] == "threshold" and not np.isnan(needed):
        sizes[-1] = needed + BEYOND * model.shocks[0].adverse
    shocks = np.pad(sizes, (0, len(dates) - len(sizes)))

    calm = simulate_one(economy, economy.risky_steady_state, shocks[:, None])
    zones = calm[:, model.column["zone"]]
    draft.column("history", "date", dates, "quarter")
    tabulate_path(context, economy, calm, draft)
    for name, gap in gaps.items():
        draft.column("history", f"{name}_observed", 100 * np.expm1(gap), "% from steady state")
    draft.scalar("final_shock", percent * sizes[-1], f"Shock in {design.panic}", "%")
    draft.scalar("threshold_shock", percent * needed, f"Shock that makes a {noun} possible", "%")
    if design.published_shock is not None:
        draft.meta["paper"] = {"final_shock": design.published_shock}

    if (zones == FORCED).any():
        draft.warnings.append(
            f"Banks fail in {dates[np.argmax(zones == FORCED)]} with no sunspot, so there is one path only."
        )
    elif zones[panic] == SAFE:
        draft.warnings.append(
            f"No {noun} is possible in {design.panic} after these shocks, so only the path without one is shown."
        )
    else:
        run = simulate_one(economy, economy.risky_steady_state, shocks[:, None], panic)
        tabulate_path(context, economy, run, draft, "_run")
        for name in OBSERVED:
            fall = 100 * (run[panic, model.column[name]] / economy.risky_steady_state[model.column[name]] - 1)
            draft.scalar(f"run_{name}", fall, f"{model.variable(name).label} in the {noun}", "%")

    matched_to = dates[panic if settings["final_shock"] == "matched" else panic - 1]
    method = (
        f"The economy is in its steady state in {dates[0]}. "
        f"Shocks from {design.first} to {matched_to} make investment match the "
        f"data without a {noun}, and none comes after {design.panic}. The data are relative to {dates[0]}, less trend "
        f"growth of {settings['trend_growth']:g}% a year."
    )
    if factual != settings:
        method += " The shocks are found without the policy, and then replayed under it."
    describe(
        draft,
        context.dataset.series["investment"],
        f"The crisis of {design.panic}, with and without a {noun}",
        method,
        shocks,
    )
    draft.notes.append(design.note)
    return draft


VIEW = View(
    name="history",
    title="History",
    description="A past crisis with shocks chosen to match investment, with and without the run.",
    settings=_settings,
    compute=compute,
    series=lambda settings: tuple(OBSERVED.values()),
    check_data=_check_data,
)
