"""Every figure that the paper reports beside ours, computed at the paper's settings, and the equation errors."""

import math
from collections.abc import Collection, Mapping
from functools import partial
from typing import Any, NamedTuple

from ...._errors import BadInput, NoSolution
from ...._text import lower
from ....data.series import DEFINITIONS
from ....models.spec.model import Model
from ....models.spec.published import Measured, Published, Statement
from ....models.spec.settings import Settings
from ....models.spec.structural import StructuralModel
from ....solvers.runtime.parallel import in_parallel
from ....solvers.types import Array
from ...context import Context, View
from ...result import ResultBuilder
from ...simulation.ergodic import simulate
from ...simulation.euler_errors import report_accuracy
from ...simulation.paths import columns_of
from ..policy.sweeps import during
from .verdicts import CLOSE, MATCH, MISS, RULE, UNAVAILABLE, gap, verdict

NAME = "replication"
EFFORT = "quarters", "particles", "effort", "seed", "simulation"  # the other views' settings that this one passes on


class Ours(NamedTuple):
    figures: Mapping[str, Measured]
    caveat: str = ""
    meta: Mapping[str, Any] = {}  # of the view that was consulted


def _measure(context: Context, entry: Published) -> Ours:
    assert entry.measure
    own = context.at({**context.model.defaults, **entry.settings})
    economy = own.economy()

    def simulator(sunspots: bool, names: Collection[str]) -> Mapping[str, Array]:
        return simulate(
            own, economy, ResultBuilder(), partial(columns_of, context.model, names=names), sunspots=sunspots
        )

    return Ours(entry.measure(economy, simulator))


def _consult(context: Context[Model], entry: Published) -> Ours:
    effort = {name: context.settings[name] for name in EFFORT if name in context.settings}
    result = context.run_view(entry.view, {**effort, **entry.settings}, context.progress)
    if not all(context.dataset.series[name].united_states for name in result.meta["data"]):
        return Ours({}, "The paper's figure is for the United States, and your data are not known to be.")
    labels, units, caveat = result.meta["labels"], result.meta["units"], ""
    figures = {name: Measured(value, labels[name], units[name]) for name, value in result.summary.items()}
    if lacking := result.meta["missing_data"]:
        caveat = f"No {' or '.join(lower(DEFINITIONS[name].label) for name in lacking)} is loaded."
    elif result.meta.get("simulation", {}).get("short_run"):
        caveat = "From short runs, as long ones collapse."
    return Ours({**figures, **(entry.read(result) if entry.read else {})}, caveat, result.meta)


def _ours(context: Context[Any], entries: list[Published]) -> list[Ours]:
    """For entries of one view and settings, which share their computation."""
    try:
        return [(_measure if each.measure else _consult)(context, each) for each in entries]
    except (BadInput, NoSolution) as error:
        return [Ours({}, str(error))] * len(entries)


def _row(entry: Published, name: str, paper: float | Statement, ours: Ours) -> dict[str, Any]:
    found = ours.figures.get(name, Measured(math.nan, entry.labels.get(name, name.replace("_", " ").capitalize()), ""))
    judged, off = verdict(paper, found.value), gap(paper, found.value)
    remark = entry.remarks.get(name, "") if judged != UNAVAILABLE else ""
    if judged == MISS and not remark:
        size = f"Ours is {abs(off):.0f}% {'larger' if off > 0 else 'smaller'} in size"
        remark = "Ours has the other sign." if off < -100 else f"{size}, and we know of no cause."
        remark = "Ours does not bear this out." if math.isnan(off) else remark
    worded = paper if isinstance(paper, Statement) else None
    return {
        "quantity": found.label,
        "paper": math.nan if worded else paper,
        "ours": found.value,
        "targeted": name in entry.targets or name in entry.fitted,
        "verdict": judged,
        "unit": found.unit,
        "gap": off,
        "fitted_by_us": name in entry.fitted,
        "statement": worded.words if worded else "",
        "lowest": worded.low if worded else math.nan,
        "highest": worded.high if worded else math.nan,
        "source": entry.source,
        "name": name,
        "remark": f"{ours.caveat} {remark}".strip(),
    }


def compute(context: Context[Model]) -> ResultBuilder:
    model, draft = context.model, ResultBuilder()
    groups: dict[str, list[Published]] = {}
    for entry in model.published:
        groups.setdefault(repr((entry.view, sorted(entry.settings.items()))), []).append(entry)
    found: dict[int, Ours] = {}

    def work(entries: list[Published]) -> None:
        stage = during(context, f"Recomputing the paper: {entries[0].source}", len(found) / len(model.published))
        found.update(zip(map(id, entries), _ours(stage, entries), strict=True))

    in_parallel(work, list(groups.values()))
    rows = [_row(each, *figure, found[id(each)]) for each in model.published for figure in each.figures.items()]
    units = {"gap": "% of the paper's", **dict.fromkeys(("paper", "ours", "lowest", "highest"), "the row's unit")}
    for column in rows[0] if rows else ():
        draft.column("scorecard", column, [row[column] for row in rows], units.get(column, ""))

    verdicts = [row["verdict"] for row in rows]
    counts = {MATCH: ("matches", "Matches"), CLOSE: ("close", "Close"), MISS: ("misses", "Misses")}
    for kind, (name, label) in (counts | {UNAVAILABLE: ("not_computed", "Not computed")}).items():
        draft.scalar(name, verdicts.count(kind), label, "count")
    draft.meta["rule"] = RULE
    consulted = [ours.meta for ours in found.values() if ours.meta]
    draft.notes += sorted({note for meta in consulted for note in meta["notes"] if "is a proxy" in note})
    if any(meta.get("frequency") == "monthly" for meta in consulted):
        draft.meta["frequency"] = "monthly"
    if isinstance(model, StructuralModel):
        structural: Any = context
        report_accuracy(structural, draft)
    return draft


def view_of(model: Model, others: Mapping[str, View[Any]]) -> View[Model]:
    """It reads the data, and takes the sample sizes, of the views that it consults."""

    def series(settings: Settings) -> tuple[str, ...]:
        wanted: list[str] = []
        for entry in model.published:
            if view := others.get(entry.view):
                defaults = {each.name: each.default for each in view.settings(model)}
                wanted += view.series({**model.defaults, **defaults, **entry.settings})
        return tuple(dict.fromkeys(wanted))

    effort = {each.name: each for view in others.values() for each in view.settings(model) if each.name in EFFORT}
    return View(
        name=NAME,
        title="Scorecard",
        description="The paper's figures beside ours, each with a verdict.",
        settings=lambda model: tuple(effort.values()),
        compute=compute,
        series=series,
        needs_no_baseline=lambda model, settings: model.defaults,
        slow=True,
    )
