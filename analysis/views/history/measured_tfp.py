"""The model fed with measured TFP, or with the shocks that reproduce GDP."""

import numpy as np
import pandas as pd

from ....data.calendar import PANDEMIC
from ....data.dataset import Dataset
from ....data.series import Series
from ....models.spec.dates import Quarter
from ....models.spec.settings import Choice, Settings
from ....models.spec.structural import StructuralModel
from ....models.spec.view_options import MeasuredShocks
from ....solvers.types import Array
from ...context import Context, View
from ...result import ResultBuilder
from ...simulation.paths import simulate_one
from ...simulation.thresholds import match
from .given_shocks import LARGEST_SHOCK, covering, describe, tabulate_path
from .observations import choose_sample

# fmt: off
SETTINGS = (
    Choice(name="shocks_from", label="Shocks from", default="tfp", main=True,
           options={"tfp": "Measured TFP", "gdp": "GDP"}, help="TFP is used when it is loaded."),
    Quarter(name="sample_start", label="First quarter", main=True,
            help="Auto is the paper's. The economy starts here, in the steady state."),
    Quarter(name="sample_end", label="Last quarter", main=True,
            help="Auto is the paper's. The trend is fitted to the sample, so this moves earlier quarters too."),
)
# fmt: on


def detrended(logs: Array) -> Array:
    """Less a straight line fitted to the values that are present."""
    time, present = np.arange(len(logs)), np.isfinite(logs)
    return logs - np.polynomial.Polynomial.fit(time[present], logs[present], 1)(time)


def _sample(model: StructuralModel, dataset: Dataset, settings: Settings) -> tuple[Series, pd.PeriodIndex, Array]:
    """TFP growth or else GDP; the sample's quarters, led by the one before; and the values that they call for."""
    assert isinstance(model.history, MeasuredShocks)
    measured = "dtfp" in dataset.series
    series = dataset.series["dtfp" if measured else "gdp"]
    sample = choose_sample(series.values.index[1:], settings, series.source, *model.history.sample)
    quarters = series.values.index[sample.start : sample.stop + 1]
    return series, quarters, covering(series, quarters[1 if measured else 0], quarters[-1], gaps=not measured)


def compute(context: Context) -> ResultBuilder:
    model, settings, design, draft = context.model, context.settings, context.model.history, ResultBuilder()
    assert isinstance(design, MeasuredShocks)
    series, quarters, values = _sample(model, context.dataset, settings)
    measured = series.name == "dtfp"
    dates, economy = list(quarters[1:].astype(str)), context.economy()
    draft.column("history", "date", dates, "quarter")
    context.progress("Feeding in the shocks", 0.5)

    if measured:
        tfp = detrended(np.cumsum(np.append(0, values)) / 400)
        shocks = (tfp[1:] - settings[design.persistence] * tfp[:-1]) / settings[design.shock_sd]
        states = simulate_one(economy, economy.risky_steady_state, shocks[:, None])
        tabulate_path(context, economy, states, draft)
        title = "fed with measured TFP"
        method = "Its shocks are the innovations in TFP about a straight-line trend, at the model's persistence."
    else:
        logs = np.log(values)
        ignored = np.append(False, np.isin(dates, PANDEMIC))
        gap = detrended(np.where(ignored, np.nan, logs))
        shocks, states = match(model, economy, "output", gap[1:] - gap[0], LARGEST_SHOCK)
        tabulate_path(context, economy, states, draft)
        draft.column("history", "output_observed", 100 * np.expm1(gap[1:] - gap[0]), "% from steady state")
        title = "with shocks inferred from GDP"
        method = "Each quarter's shock makes output match GDP about a straight-line trend."
        advice = " Download TFP with `runrisk data fetch`." * (
            settings["shocks_from"] == "tfp" and not context.dataset.abroad
        )
        draft.warnings.append(
            f"These shocks are inferred from GDP, not measured TFP, so this is not the paper's experiment.{advice}"
        )
        if ignored.any():
            draft.notes.append(
                f"GDP in {PANDEMIC[0]}–{PANDEMIC[-1]} is treated as missing, and those quarters get no shock."
            )
    describe(
        draft, series, f"The economy {title}", f"The economy is in its steady state before {dates[0]}. {method}", shocks
    )
    if not measured or (dates[0], dates[-1]) != design.sample:
        draft.meta["paper"] = {}

    risk, severity = 100 * economy.crisis_probability(states), model.variable(design.severity)
    crises, worst = states[:, model.column["crisis"]], states[:, model.column[design.severity]]
    draft.scalar("peak_run_probability", risk.max(), f"Peak {model.crises.risk.lower()}, next quarter", "%")
    draft.scalar("crises", int(crises.sum()), f"{model.crises.noun.title()} quarters", "count")
    draft.scalar("peak_severity", worst.max(), f"{severity.label}, at most", severity.unit)
    draft.meta["dates"] = {"peak_run_probability": dates[risk.argmax()]} | (
        {"peak_severity": dates[worst.argmax()]} if crises.any() else {}
    )
    if model.collapse and (collapsed := states[:, model.column[model.collapse.variable]]).any():
        draft.warnings.append(
            f"The economy {model.collapse.description} in {dates[collapsed.argmax()]}, "
            "and was restarted from the steady state."
        )
    return draft


VIEW = View(
    name="history",
    title="History",
    description="The crisis probability when the model is fed measured TFP, or shocks inferred from GDP.",
    settings=lambda model: SETTINGS,
    compute=compute,
    series=lambda settings: ("dtfp", "gdp") if settings["shocks_from"] == "tfp" else ("gdp",),
    spare=lambda settings, loaded: ("gdp",) if settings["shocks_from"] == "tfp" and "dtfp" in loaded else (),
    check_data=_sample,
)
