"""What each kind of model says about risk, quarter by quarter, from the data up to that quarter."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from ...._errors import BadInput
from ....models.spec.model import Model
from ....models.spec.quantiles import QuantileModel
from ....models.spec.settings import Setting
from ....models.spec.structural import StructuralModel
from ....models.spec.switching import Sample, SwitchingModel
from ...context import Context, View
from ...result import ResultBuilder
from ..growth_at_risk import view as growth_at_risk
from ..history.filter_options import caution
from ..switching_var import history as switching_history
from ..switching_var.estimate import estimate
from . import filter
from .particles import filtered

SHARED = "measurement_error", "seed"  # the monitor's settings, which every filter takes


@dataclass(frozen=True, kw_only=True)
class Reading:
    values: pd.Series  # by quarter
    measure: str
    unit: str
    basis: str  # the data that it rests on
    hindsight: str
    link: dict[str, str]  # to the tab that explains it
    last: str  # the quarter or month of its latest data
    adverse: int = 1  # the sign of a change that means more risk
    cautions: tuple[str, ...] = ()


def home_view(model: Model) -> View[Any]:
    """The view whose settings and data a model's reading takes."""
    if isinstance(model, StructuralModel):
        return filter.view_of(model)
    return switching_history.view_of(model) if isinstance(model, SwitchingModel) else growth_at_risk.VIEW


def usual_settings(model: Model) -> dict[str, Any]:
    settings: tuple[Setting, ...] = (*model.settings, *home_view(model).settings(model))
    return {each.name: each.parse(each.default) for each in settings}


def read(context: Context[Any], model: Model) -> Reading:
    """The context's own model is as set, and any other is at its defaults."""
    settings = usual_settings(model)
    if isinstance(model, StructuralModel):
        settings |= {
            name: context.settings[name] for name in (*SHARED, *(model.defaults if model is context.model else ()))
        }
    dataset = context.dataset.only(home_view(model).reads(settings, context.dataset))
    own = replace(context, model=model, settings=settings, dataset=dataset, diagnostics={})
    if isinstance(model, StructuralModel):
        return _filtered_risk(own)
    return _constraint_regime(own) if isinstance(model, SwitchingModel) else _growth_at_risk(own)


def _by_quarter(values: Any, dates: Any) -> pd.Series:
    return pd.Series(np.asarray(values), pd.PeriodIndex(list(dates), freq="Q"))


def _serious(draft: ResultBuilder) -> tuple[str, ...]:
    return tuple(text for text in draft.warnings if text not in draft.meta.get("footnotes", ()))


def _filtered_risk(context: Context) -> Reading:
    model, found, draft = context.model, filtered(context), ResultBuilder()
    caution(found.arrays, found.seen, draft)
    others, dates = found.seen.present[1:], found.seen.dates
    last = {
        each: np.flatnonzero(np.isfinite(found.seen.values[:, found.seen.observables.index(each)]))[-1]
        for each in others
    }
    words = [
        each.variable.replace("_", " ") + f" (to {dates[last[each]]})" * int(last[each] < len(dates) - 1)
        for each in others
    ]
    start, end = model.measurement.reference
    frozen = f"means and variances are those of {start[:4]}–{end[:4]}"
    return Reading(
        values=_by_quarter(found.arrays["run_probability_mean"], dates),
        measure=f"{model.crises.risk}, next quarter",
        unit="%",
        basis=" and ".join(["GDP", *words]) + " alone" * (not others),
        hindsight="; ".join(part for part in (model.measurement.hindsight, frozen) if part),
        link={"view": "filter"},
        last=dates[-1],
        cautions=_serious(draft),
    )


def _to_first_gap(context: Context[SwitchingModel], sample: Sample) -> Sample:
    """The sample with all the later months in which every series has a value."""
    series = context.dataset.series.values()
    last = pd.Period(sample.dates[-1], "M")
    while all(each.monthly is not None and pd.notna(each.monthly.get(last + 1)) for each in series):
        last += 1
    longer = context.model.sample(context.dataset, {**context.settings, "last_month": str(last)})
    return replace(longer, estimated_months=len(sample.dates))


def _constraint_regime(context: Context[SwitchingModel]) -> Reading:
    """It is estimated on its usual sample, which ends before the pandemic. Later months are only filtered."""
    model, draft = context.model, ResultBuilder()
    sample = model.sample(context.dataset, context.settings)
    longer = _to_first_gap(context, sample)
    posterior = model.posterior(longer, context.settings, estimate(context, sample, draft).draws)
    monthly = pd.Series(100 * posterior.filtered.mean(axis=0), pd.PeriodIndex(longer.dates, freq="M"))
    window = sample.dates[sample.window]
    return Reading(
        values=monthly.groupby(monthly.index.asfreq("Q")).last(),
        measure="Probability of the constraint regime",
        unit="%",
        basis=f"{len(sample.variables)} monthly series",
        hindsight=f"estimated on {sample.dates[0][:4]}–{sample.dates[-1][:4]}; the regime is named by its hold on "
        f"{window[0]} to {window[-1]}",
        link={"view": "history"},
        last=longer.dates[-1],
        cautions=_serious(draft),
    )


def _growth_at_risk(context: Context[QuantileModel]) -> Reading:
    result = growth_at_risk.compute(context).finish({})
    table = result.tables["history"]
    values = _by_quarter(table["q05_real_time"], table["date"])
    if values.isna().all():
        raise BadInput("Too few quarters are known for a forecast in real time.")
    indicator = result.meta["indicator"] != "none"
    return Reading(
        values=values,
        measure=f"5% quantile of {result.meta['ahead']}'s growth",
        unit="% a year",
        basis=f"GDP and {result.meta['indicator_words']}" if indicator else "GDP alone",
        hindsight="",
        link={"view": "history", "estimate": "real_time"},
        last=str(values.last_valid_index()),
        adverse=-1,
    )
