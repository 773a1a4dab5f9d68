"""When a regime-switching VAR puts the economy in the constraint regime, and history with one variable frozen."""

import numpy as np

from ...._text import lower
from ....models.spec.dates import Month, position
from ....models.spec.settings import Choice, Number, Settings
from ....models.spec.switching import CONSTRAINT, NORMAL, Sample, SwitchingModel
from ....models.spec.variables import POINTS
from ...context import Context, View
from ...result import ResultBuilder
from .estimate import Estimate, doubt_identification, estimate, switching_view, with_bands

LEAD = 6  # months of history shown before a counterfactual

# fmt: off
SETTINGS = (
    Choice(name="freeze", label="Counterfactual: freeze", default="auto", main=True,
           options={"auto": "Auto", "leverage": "Leverage", "conditions": "Financial conditions"},
           help="Auto is leverage, if the VAR has it."),
    Month(name="freeze_from", label="At its level in", main=True,
          help="Auto is the crisis window's second month, the paper's 2008-10. With no leverage and no choice of what "
               "to freeze, it is the month before the window, since conditions are near their worst inside it."),
    Number(name="freeze_months", label="Freeze for", unit="months", default=14, low=1, high=60, step=1, whole=True,
           main=True, help="Or until the sample ends."),
    Choice(name="freeze_by", label="Held there by", default="all", main=True,
           options={"all": "All shocks", "financial": "The financial shock"},
           help="The least change in all shocks, or in one. With one, the path can explode."),
)
# fmt: on


def _frozen_months(sample: Sample, settings: Settings) -> slice:
    starts = sample.dates[:-1]
    stand_in = settings["freeze"] == "auto" and "leverage" not in sample.names
    usual = max(sample.window.start - 1, 0) if stand_in else min(sample.window.start + 1, len(starts) - 1)
    first = position(starts, "freeze_from", settings, usual, "a month")
    return slice(first, min(first + settings["freeze_months"] + 1, len(sample.dates)))


def _counterfactual(found: Estimate, months: slice, settings: Settings, draft: ResultBuilder) -> None:
    sample, posterior, held = found.sample, found.posterior, settings["freeze"]
    if held == "auto":
        held = "leverage" if "leverage" in sample.names else "conditions"
    if held not in sample.names:
        draft.warnings.append("There is no counterfactual, because the VAR has no leverage to freeze.")
        return
    shocks = found.shocks if settings["freeze_by"] == "financial" else None
    if shocks is not None and (problem := doubt_identification(found, draft)):
        draft.warnings.append(f"There is no counterfactual. {problem}")
        return
    paths = posterior.frozen(held, months, shocks, np.random.default_rng([settings["seed"], 1]))
    usable = np.isfinite(paths).all(axis=(1, 2))
    if not usable.any():
        draft.warnings.append(f"There is no counterfactual, because the financial shock cannot move {held} on impact.")
        return

    shown = slice(max(months.start - LEAD, 0), months.stop)
    actual = sample.values[shown]
    paths = np.hstack([np.tile(sample.values[shown.start : months.start], (len(paths), 1, 1)), paths])
    stays, would_stay = (100 * posterior.staying(CONSTRAINT, each)[usable] for each in (actual, paths))
    paths, table = paths[usable], "counterfactual"
    draft.column(table, "date", sample.dates[shown], "month")
    for index, each in enumerate(sample.variables):
        draft.column(table, each.name, actual[:, index], each.unit)
        with_bands(draft, table, f"{each.name}_frozen", paths[..., index], each.unit)
    gain = paths[..., 0] - actual[:, 0]
    level = with_bands(draft, table, "output_level_gain", gain.cumsum(axis=1) / 12, "%")
    before = with_bands(draft, table, "staying_probability", stays, "%")
    after = with_bands(draft, table, "staying_probability_frozen", would_stay, "%")

    later = slice(months.start - shown.start + 1, None)
    dates, growth, change = sample.dates[shown][later], np.median(gain, axis=0)[later], (after - before)[later]
    name = lower(sample.variables[sample.names.index(held)].label)
    draft.scalar("growth_gain", growth.max(), "If frozen: peak gain in growth", POINTS)
    draft.scalar("level_gain", level[-1], "If frozen: level of output", "%")
    draft.scalar("staying_change", min(change.min(), 0), "If frozen: dip in staying probability", POINTS)
    draft.meta["dates"] = {"growth_gain": dates[growth.argmax()], "level_gain": dates[-1]}
    draft.meta["frozen"] = {"variable": held, "label": name, "from": sample.dates[months.start]}
    then, *since = sample.values[months, sample.names.index(held)]
    if held == "conditions" and then > np.mean(since):
        draft.warnings.append(
            f"Conditions eased after {sample.dates[months.start]}, so freezing them there prolongs the squeeze and "
            "costs output. To ask what the squeeze cost, freeze them before it."
        )


def compute(context: Context[SwitchingModel]) -> ResultBuilder:
    draft, sample = ResultBuilder(), context.model.sample(context.dataset, context.settings)
    months = _frozen_months(sample, context.settings)
    draft.column("history", "date", sample.dates, "month")
    found = estimate(context, sample, draft)
    posterior = found.posterior
    for name, probabilities in {
        "constraint_probability": posterior.smoothed,
        "filtered_probability": posterior.filtered,
        "staying_probability": posterior.staying(CONSTRAINT, sample.values),
        "entering_probability": 1 - posterior.staying(NORMAL, sample.values),
        "volatile_probability": posterior.volatile,
    }.items():
        with_bands(draft, "history", name, 100 * probabilities, "%")
    for each, values in zip(sample.variables, sample.values.T, strict=True):
        draft.column("history", each.name, values, each.unit)
    _counterfactual(found, months, context.settings, draft)
    draft.meta["method"] = "switching_history"
    return draft


def view_of(model: SwitchingModel) -> View[SwitchingModel]:
    description = "The probability of the constraint regime and of staying in it, and history with one variable frozen."
    return switching_view(model, "history", "Regimes", description, SETTINGS, compute)
