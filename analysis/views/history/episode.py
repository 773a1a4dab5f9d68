"""One historical crisis, with shocks chosen to match investment, with and without the run."""

import numpy as np
import pandas as pd

from ...._text import with_minus
from ....data.dataset import Dataset
from ....models.spec.economy import FORCED, SAFE, Economy
from ....models.spec.settings import Choice, Number, Setting, Settings
from ....models.spec.structural import StructuralModel
from ....models.spec.view_options import EpisodeHistory
from ....solvers.types import Array
from ...context import Context, View
from ...result import ResultBuilder
from ...simulation.paths import simulate_one
from ...simulation.thresholds import after_shocks, first_crossing, match, threshold
from ..irf.responses import BEYOND
from .given_shocks import LARGEST_SHOCK, covering, describe, tabulate_path

# By variable, the series to set beside it. The first two are always at hand, and the rest are used if they are loaded.
OBSERVED = {"investment": "investment", "output": "gdp"}
ALSO_OBSERVED = {"consumption": "consumption", "hours": "hours", "ted_spread": "ted", "baa_spread": "baa_10y"}
TRENDING = "investment", "output", "consumption"


def _design(model: StructuralModel) -> EpisodeHistory:
    assert isinstance(model.history, EpisodeHistory)
    return model.history


def _settings(model: StructuralModel) -> tuple[Setting, ...]:
    design, noun = _design(model), model.crises.noun
    options, advice = {"matched": "Matches investment"}, "Earlier shocks match investment."
    if design.published_shock is not None:
        options["paper"] = "The paper's"
        advice += with_minus(f" The paper's is {design.published_shock:g}%.")
    if design.printed_shocks:
        options["printed"] = "The paper's, and its earlier ones"
    options |= {"threshold": f"Just enough for a {noun}", "none": "None"}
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


def _observed(context: Context, quarters: pd.PeriodIndex) -> dict[str, Array]:
    """Quantities in logs from the first quarter, less any trend, and spreads as they are."""
    model, loaded, found = context.model, context.dataset.series, {}
    trend = context.settings["trend_growth"] / 400 * np.arange(len(quarters))
    for name, series in (OBSERVED | ALSO_OBSERVED).items():
        if name in model.column and series in loaded:
            values = loaded[series].values.reindex(quarters).to_numpy(dtype=float)
            relative = model.variable(name).relative
            found[name] = np.log(values / values[0]) - trend * (name in TRENDING) if relative else values
    return found


def _percent(model: StructuralModel, economy: Economy) -> float:
    """What an innovation of one standard deviation does to the shock's level."""
    after = after_shocks(model, economy, economy.risky_steady_state, 0, np.array([0.0, 1.0]))
    unshocked, shocked = after[:, model.column[model.shocks[0].name]]
    return float(100 * np.log(shocked / unshocked))


def _matched_with_run(model: StructuralModel, economy: Economy, eve: Array, target: float) -> float:
    """The shock with which the run quarter's investment matches. It is zero where the run alone does as much."""
    sizes, column = model.shocks[0].adverse * np.linspace(0, LARGEST_SHOCK, 801), model.column["investment"]
    investment = after_shocks(model, economy, eve, 0, sizes, sunspot=True)[:, column]
    size = first_crossing(sizes, investment / (economy.risky_steady_state[column] * np.exp(target)))
    return sizes[-1] if np.isnan(size) else size + 0.0


def _shocks(context: Context, economy: Economy, targets: Array) -> Array:
    """In standard deviations, from the quarter before the first up to the panic."""
    model, design, choice = context.model, _design(context.model), context.settings["final_shock"]
    if choice == "printed":
        return np.append(0, design.printed_shocks) / _percent(model, economy)
    sizes, states = match(model, economy, "investment", targets, LARGEST_SHOCK)
    adverse = model.shocks[0].adverse
    if choice == "none":
        sizes[-1] = 0
    elif choice == "paper" and design.published_shock is not None:
        sizes[-1] = design.published_shock / _percent(model, economy)
    elif choice == "threshold":
        # An economy that is fragile already gets no shock. Good news would put it on the very edge of safety.
        if after_shocks(model, economy, states[-2], 0, np.zeros(1))[0, model.column["distance"]] < 1:
            sizes[-1] = 0
        elif not np.isnan(needed := threshold(model, economy, states[-2], 0, LARGEST_SHOCK)):
            sizes[-1] = needed + BEYOND * adverse
    elif design.matched_with_run:
        sizes[-1] = _matched_with_run(model, economy, states[-2], targets[-1])
    return sizes


def _method(design: EpisodeHistory, noun: str, dates: list[str], settings: Settings) -> str:
    earlier = f"Shocks from {design.first} to {dates[dates.index(design.panic) - 1]} make investment match the data."
    shocks = {
        "matched": f"{earlier} So does the one in {design.panic}, "
        + (f"with the {noun}, unless that would take good news." if design.matched_with_run else f"without a {noun}."),
        "paper": f"{earlier} The one in {design.panic} is the paper's.",
        "printed": f"The shocks from {design.first} to {design.panic} are the paper's.",
        "threshold": f"{earlier} The one in {design.panic} is the least that makes a {noun} possible.",
        "none": f"{earlier} None comes in {design.panic}.",
    }
    return (
        f"The economy is in its steady state in {dates[0]}. {shocks[settings['final_shock']]} There are no later "
        f"shocks. The data are relative to {dates[0]}, less trend growth of {settings['trend_growth']:g}% a year."
    )


def compute(context: Context) -> ResultBuilder:
    model, settings, design, draft = context.model, context.settings, _design(context.model), ResultBuilder()
    quarters = pd.period_range(pd.Period(design.first) - 1, design.last, freq="Q")
    dates, noun = list(quarters.astype(str)), model.crises.noun
    _check_data(model, context.dataset, settings)
    panic, observed = dates.index(design.panic), _observed(context, quarters)

    # The data came about without any new policy, so the shocks are found without it and then replayed under it.
    economy, factual = context.economy(), model.without_policy(settings)
    actual = economy if factual == settings else context.economy(factual)
    context.progress("Matching investment", 0.5)
    shocks = np.pad(_shocks(context, actual, observed["investment"][: panic + 1]), (0, len(dates) - panic - 1))

    def needed(one: Economy) -> float:
        eve = simulate_one(one, one.risky_steady_state, shocks[:panic, None])[-1]
        return _percent(model, one) * threshold(model, one, eve, 0, LARGEST_SHOCK)

    calm = simulate_one(economy, economy.risky_steady_state, shocks[:, None])
    shown = [name for name in ("consumption", "hours") if name in model.column]
    draft.column("history", "date", dates, "quarter")
    tabulate_path(context, economy, calm, draft, also=shown)
    for name, values in observed.items():
        variable = model.variable(name)
        values, unit = (100 * np.expm1(values), "% from steady state") if variable.relative else (values, variable.unit)
        draft.column("history", f"{name}_observed", values, unit)
    draft.scalar("final_shock", _percent(model, actual) * shocks[panic], f"Shock in {design.panic}", "%")
    draft.scalar("threshold_shock", needed(actual), f"Shock that makes a {noun} possible", "%")
    if actual is not economy:
        draft.scalar("policy_threshold_shock", needed(economy), "The same, under the policy", "%")
    if design.published_shock is not None:
        draft.meta["paper"] = {"final_shock": design.published_shock}

    zones = calm[:, model.column["zone"]]
    if (zones == FORCED).any():
        draft.warnings.append(
            f"Banks fail in {dates[np.argmax(zones == FORCED)]} with no sunspot, so there is one path only."
        )
    elif zones[panic] == SAFE:
        draft.warnings.append(
            f"No {noun} is possible in {design.panic} after these shocks, so only the path without one is shown."
        )
        if actual is not economy and settings["final_shock"] == "threshold" and shocks[panic]:
            draft.warnings.append(
                f"This shock is only just enough without the policy, so the least change averts the {noun}. Judge "
                "the policy by how far it moves the shock that is needed."
            )
    else:
        run = simulate_one(economy, economy.risky_steady_state, shocks[:, None], panic)
        tabulate_path(context, economy, run, draft, "_run", shown)
        for name in OBSERVED:
            fall = 100 * (run[panic, model.column[name]] / economy.risky_steady_state[model.column[name]] - 1)
            draft.scalar(f"run_{name}", fall, f"{model.variable(name).label} in the {noun}", "%")

    method = _method(design, noun, dates, settings)
    method += " The shocks are found without the policy, and then replayed under it." * (actual is not economy)
    title = f"The crisis of {design.panic}, with and without a {noun}"
    describe(draft, context.dataset.series["investment"], title, method, shocks)
    draft.meta["panic"] = design.panic
    draft.notes.append(design.note)
    return draft


VIEW = View(
    name="history",
    title="History",
    description="A past crisis with shocks chosen to match investment, with and without the run.",
    settings=_settings,
    compute=compute,
    series=lambda settings: tuple((OBSERVED | ALSO_OBSERVED).values()),
    spare=lambda settings, loaded: [name for name in ALSO_OBSERVED.values() if name not in loaded],
    check_data=_check_data,
)
