"""The model fed with measured TFP, or with the shocks that reproduce GDP."""

from collections.abc import Collection
from typing import NamedTuple

import numpy as np
import pandas as pd

from ....data.dataset import Dataset
from ....data.series import Series
from ....models.spec.dates import Quarter
from ....models.spec.samples import choose_sample, pandemic_quarters
from ....models.spec.settings import Choice, Settings
from ....models.spec.structural import StructuralModel
from ....models.spec.view_options import MeasuredShocks
from ....solvers.estimation.trends import autoregression, detrended
from ....solvers.types import Array
from ...context import Context, View
from ...result import ResultBuilder
from ...simulation.paths import simulate_one
from ...simulation.thresholds import match
from .given_shocks import LARGEST_SHOCK, covering, describe, tabulate_path

LEAST_FITTED = 40  # quarters of the paper's window that the data must cover for it to be used

# fmt: off
SETTINGS = (
    Choice(name="shocks_from", label="Shocks from", default="tfp", main=True,
           options={"tfp": "Measured TFP", "gdp": "GDP"}, help="TFP is used when it is loaded."),
    Quarter(name="sample_start", label="First quarter", main=True,
            help="Auto is the paper's. The economy starts here, in the steady state."),
    Quarter(name="sample_end", label="Last quarter", main=True,
            help="Auto is the paper's. The trend is always fitted to the paper's years, so earlier quarters stay."),
)
# fmt: on


class Observed(NamedTuple):
    series: Series  # TFP growth, or else GDP
    logs: pd.Series  # of the level, from the quarter before the sample or the window to the end of both
    sample: pd.PeriodIndex
    window: pd.PeriodIndex  # that the trend is fitted to


def _observe(model: StructuralModel, dataset: Dataset, settings: Settings) -> Observed:
    assert isinstance(model.history, MeasuredShocks)
    measured = "dtfp" in dataset.series
    series = dataset.series["dtfp" if measured else "gdp"]
    quarters = series.values.index[1:]
    sample = quarters[choose_sample(quarters, settings, series.source, *model.history.sample)]
    covering(series, sample[0] - int(not measured), sample[-1], gaps=not measured)
    window = quarters.intersection(pd.period_range(*model.history.sample, freq="Q"))
    both = sample.union(window)
    # A gap in growth rates leaves every later level unknown.
    if len(window) < LEAST_FITTED or (measured and series.values[both[0] : both[-1]].isna().any()):
        window = both = sample
    values = series.values[both[0] - 1 : both[-1]]
    return Observed(series, values.fillna(0).cumsum() / 400 if measured else np.log(values), sample, window)


def _from_tfp(context: Context, design: MeasuredShocks, seen: Observed, draft: ResultBuilder) -> Array:
    fit, economy = autoregression(detrended(seen.logs, seen.window), seen.window), context.economy()
    shocks = np.append(0, fit.innovations[seen.sample[1:]] / context.settings[design.shock_sd])
    draft.scalar("tfp_persistence", fit.persistence, "Persistence of detrended TFP", "")
    draft.scalar("tfp_shock_sd", 100 * fit.sd, "Standard deviation of its innovations", "%")
    method = (
        f"The economy is in its steady state in {seen.sample[0]}. Its shocks are the residuals of an AR(1) for TFP "
        f"about a straight line, both fitted to {seen.window[0]}–{seen.window[-1]}."
    )
    draft.notes.append(
        "The AR(1) has an intercept. That is our reading: the paper prints none, and it is the one of about a dozen "
        "readings that gives the paper's crisis. Without it no crisis comes."
    )
    describe(draft, seen.series, "The economy fed with measured TFP", method, shocks)
    return simulate_one(economy, economy.risky_steady_state, shocks[:, None])


def _from_gdp(context: Context, design: MeasuredShocks, seen: Observed, draft: ResultBuilder) -> Array:
    pandemic = pandemic_quarters(seen.series, context.settings)
    ignored = pd.PeriodIndex(pandemic, freq="Q")
    gap = detrended(seen.logs, seen.window.difference(ignored))
    targets = (gap[seen.sample] - gap[seen.sample[0] - 1]).mask(seen.sample.isin(ignored)).to_numpy()
    shocks, states = match(context.model, context.economy(), "output", targets, LARGEST_SHOCK)
    draft.column("history", "output_observed", 100 * np.expm1(targets), "% from steady state")
    fetch = context.settings["shocks_from"] == "tfp" and not context.dataset.abroad
    draft.footnote(
        "These shocks are inferred from GDP, not measured TFP, so this is not the paper's experiment."
        + " Download TFP with `runrisk data fetch`." * fetch
    )
    if seen.sample.isin(ignored).any():
        draft.notes.append(f"GDP in {pandemic[0]}–{pandemic[-1]} is treated as missing, and gives no shock.")
    method = (
        f"The economy is in its steady state before {seen.sample[0]}. Each quarter's shock makes output match GDP "
        f"about a straight line fitted to {seen.window[0]}–{seen.window[-1]}."
    )
    describe(draft, seen.series, "The economy with shocks inferred from GDP", method, shocks)
    return states


def _report(context: Context, design: MeasuredShocks, dates: list[str], states: Array, draft: ResultBuilder) -> None:
    model, severity = context.model, context.model.variable(design.severity)
    risk = 100 * context.economy().crisis_probability(states)
    crises, worst = states[:, model.column["crisis"]], states[:, model.column[design.severity]]
    draft.scalar("peak_run_probability", risk.max(), f"Peak {model.crises.risk.lower()}, next quarter", "%")
    draft.scalar("crises", int(crises.sum()), f"{model.crises.noun.title()} quarters", "count")
    draft.scalar("peak_severity", worst.max(), f"{severity.label}, at most", severity.unit)
    draft.meta["dates"] = {"peak_run_probability": dates[risk.argmax()]}
    if crises.any():
        draft.meta["dates"] |= {"peak_severity": dates[worst.argmax()], "crises": dates[crises.argmax()]}
    if design.gauge:
        gauge, unit = states[:, model.column[design.gauge]], model.variable(design.gauge).unit
        draft.column("history", design.gauge, gauge, unit)
        draft.scalar("peak_leverage", gauge.max(), "Highest opening leverage", unit)
        draft.scalar("run_threshold", context.settings[design.threshold], "Run threshold", unit)
        draft.meta["dates"]["peak_leverage"], draft.meta["gauge"] = dates[gauge.argmax()], design.gauge
    if model.collapse and (collapsed := states[:, model.column[model.collapse.variable]]).any():
        draft.warnings.append(
            f"The economy {model.collapse.description} in {dates[collapsed.argmax()]}, "
            "and was restarted from the steady state."
        )


def _compare_leverage(data: Series, sample: pd.PeriodIndex, ours: Array, draft: ResultBuilder) -> None:
    theirs = 1 - 1 / data.values.reindex(sample)
    if theirs.count() >= LEAST_FITTED:
        draft.column("history", "market_leverage_observed", theirs.to_numpy(), "debt / assets")
        correlation = theirs.corr(pd.Series(ours, sample))
        draft.scalar("leverage_correlation", correlation, "Correlation of leverage with the data's", "")
        draft.notes.append("Market leverage is a proxy for the paper's series, which is of all listed US banks.")


def compute(context: Context) -> ResultBuilder:
    model, design, draft = context.model, context.model.history, ResultBuilder()
    assert isinstance(design, MeasuredShocks)
    seen = _observe(model, context.dataset, context.settings)
    dates, measured = list(seen.sample.astype(str)), seen.series.name == "dtfp"
    draft.column("history", "date", dates, "quarter")
    context.progress("Feeding in the shocks", 0.5)
    states = (_from_tfp if measured else _from_gdp)(context, design, seen, draft)
    tabulate_path(context, context.economy(), states, draft)
    _report(context, design, dates, states, draft)
    if "market_leverage" in context.dataset.series:
        leverage = states[:, model.column["leverage"]]
        _compare_leverage(context.dataset.series["market_leverage"], seen.sample, leverage, draft)

    fitted_to = str(seen.window[0]), str(seen.window[-1])
    if fitted_to != design.sample:
        draft.notes.append(
            f"The data do not cover the paper's {'–'.join(design.sample)}, so the trend is fitted to "
            f"{'–'.join(fitted_to)}."
        )
    if not measured or design.sample != fitted_to or design.sample != (dates[0], dates[-1]):
        draft.meta["paper"] = {}
    return draft


def _spare(settings: Settings, loaded: Collection[str]) -> list[str]:
    replaced = ["gdp"] if settings["shocks_from"] == "tfp" and "dtfp" in loaded else []
    return replaced + ([] if "market_leverage" in loaded else ["market_leverage"])


VIEW = View(
    name="history",
    title="History",
    description="Leverage and the crisis probability when the model is fed measured TFP, or shocks inferred from GDP.",
    settings=lambda model: SETTINGS,
    compute=compute,
    series=lambda settings: ("dtfp",) * (settings["shocks_from"] == "tfp") + ("gdp", "market_leverage"),
    spare=_spare,
    check_data=_observe,
)
