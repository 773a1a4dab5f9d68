"""Every model's reading of risk on one time axis, and how each stood before past recessions. None is averaged."""

import threading
from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from ...._errors import BadInput, NoSolution
from ....data.calendar import spells
from ....models.spec.model import Model
from ....models.spec.settings import Settings
from ....models.spec.switching import SwitchingModel
from ....solvers.runtime.parallel import in_parallel
from ...context import Context, View
from ...result import ResultBuilder
from ...simulation.ergodic import SEED
from ..history.filter_options import MEASUREMENT_ERROR, not_missed
from ..history.observations import foreign_warnings
from . import backtest
from .readings import Reading, home_view, read, usual_settings

RANK = "percentile of risk"

Outcomes = Mapping[str, Reading | str]  # by model: its reading, or why it has none


def _latest(readings: Mapping[str, Reading], draft: ResultBuilder) -> None:
    rows = []
    for name, reading in readings.items():
        known = reading.values.dropna()
        quarter, value = known.index[-1], known.iloc[-1]
        rank = backtest.percentile(reading.adverse * value, reading.adverse * known.to_numpy())
        rows.append((name, value, value - known.get(quarter - 4, np.nan), rank, str(quarter), reading.last))
        draft.scalar(name, value, reading.measure, reading.unit)
    units = {"model": "", "value": "the row's unit", "change": "the row's unit", "percentile": RANK}
    units |= {"quarter": "quarter", "data_to": "quarter or month"}
    for (column, unit), values in zip(units.items(), zip(*rows, strict=True), strict=True):
        draft.column("latest", column, list(values), unit)


def _test(context: Context, readings: Mapping[str, Reading], quarters: pd.PeriodIndex, draft: ResultBuilder) -> None:
    gdp, dates = context.dataset.series["gdp"], list(quarters.astype(str))
    recession = backtest.in_recession(gdp, quarters)
    crisis = context.model.measurement.crisis
    events = [("crisis", dates.index(crisis))] if crisis in dates else []
    events += [("recession", first) for first, _ in spells(recession)]
    stood, records = [], []
    for name, reading in readings.items():
        values = reading.values.reindex(quarters).to_numpy()
        ranks = backtest.real_time_percentiles(reading.adverse * values)
        draft.column("percentiles", f"{name}_percentile", ranks, RANK)
        records.append(backtest.record(ranks, recession))
        stood += [
            (name, kind, dates[start], lead, values[start - lead], ranks[start - lead])
            for kind, start in events
            for lead in backtest.LEADS
            if start >= lead
        ]
    draft.column("percentiles", "date", dates, "quarter")
    draft.column("percentiles", "recession", recession.astype(int), "0 or 1")
    units = {
        "model": "",
        "event": "",
        "date": "quarter",
        "lead": "quarters",
        "value": "the row's unit",
        "percentile": RANK,
    }
    for index, (column, unit) in enumerate(units.items()):
        draft.column("before", column, [row[index] for row in stood], unit)
    draft.column("alarms", "model", list(readings), "")
    draft.columns(
        "alarms", {field: [getattr(each, field) for each in records] for field in records[0]._fields}, "count"
    )
    draft.meta["recession_rule"] = "US recession (NBER)" if gdp.united_states else "Two or more falling quarters"


def _tabulate(context: Context, models: Sequence[Model], outcomes: Outcomes) -> ResultBuilder:
    draft = ResultBuilder()
    readings = {each.name: found for each in models if isinstance(found := outcomes.get(each.name), Reading)}
    ends = [end for reading in readings.values() for end in reading.values.index[[0, -1]]]
    quarters = pd.period_range(min(ends), max(ends))
    draft.column("monitor", "date", list(quarters.astype(str)), "quarter")
    for name, reading in readings.items():
        draft.column("monitor", name, reading.values.reindex(quarters).to_numpy(), reading.unit)
    _latest(readings, draft)
    _test(context, readings, quarters, draft)

    described: dict[str, dict[str, Any]] = {}
    for model in models:
        title, outcome = model.title.partition(":")[0], outcomes.get(model.name)
        described[model.name] = {"title": title}
        if isinstance(outcome, Reading):
            fields = "measure", "unit", "basis", "hindsight", "link", "adverse"
            described[model.name] |= {field: getattr(outcome, field) for field in fields}
            draft.warnings += [f"{title}: {text}" for text in outcome.cautions]
        elif outcome:
            described[model.name]["absent"] = outcome
            draft.footnote(f"{title} has no reading. {outcome}")
    draft.meta["readings"] = described
    draft.warnings += foreign_warnings(context.dataset)
    draft.notes.append(
        "The models measure different things, so they are not averaged. All use today's revised data. A filter that "
        "sees GDP alone follows growth, and is no early warning."
    )
    return draft


def _outcome(context: Context, model: Model) -> Reading | str:
    """One model's failure leaves the others standing, unless it is the one whose settings are on the page."""
    try:
        return read(context, model)
    except (BadInput, NoSolution) as error:
        if model is context.model:
            raise
        return str(error)


def view_of(models: Sequence[Model]) -> View:
    def compute(context: Context) -> ResultBuilder:
        outcomes: dict[str, Reading | str] = {}
        done, lock = dict.fromkeys(models, 0.0), threading.Lock()

        def work(model: Model) -> None:
            def progress(stage: str, share: float) -> None:
                done[model] = max(done[model], min(share, 0.95))
                context.progress(f"{len(outcomes)} of {len(models)} models read", sum(done.values()) / len(done))

            outcome = _outcome(replace(context, progress=progress), model)
            with lock:
                outcomes[model.name], done[model] = outcome, 1
                if isinstance(outcome, Reading) and len(outcomes) < len(models):
                    context.preview(_tabulate(context, models, outcomes))

        # The page's own model first, and then the VAR, which takes as long as all the others together.
        in_parallel(
            work, sorted(models, key=lambda each: (each is not context.model, not isinstance(each, SwitchingModel)))
        )
        return _tabulate(context, models, outcomes)

    def series(settings: Settings) -> tuple[str, ...]:
        return tuple(dict.fromkeys(name for each in models for name in home_view(each).series(usual_settings(each))))

    def spare(settings: Settings, loaded: Collection[str]) -> Collection[str]:
        return not_missed(series(settings), loaded)

    return View(
        name="monitor",
        title="Monitor",
        description="Every model's latest reading of risk, its history, and how it stood before past recessions.",
        settings=lambda model: (MEASUREMENT_ERROR, SEED),
        compute=compute,
        series=series,
        spare=spare,
        needs_no_baseline=lambda model, settings: model.defaults,
        slow=True,
    )
