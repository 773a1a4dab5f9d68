"""Every figure that the paper reports beside ours, computed at the paper's settings, and the equation errors."""

import math
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from ...._errors import BadInput, NoSolution
from ...._text import lower
from ....data.series import DEFINITIONS
from ....models.spec.model import Model
from ....models.spec.published import Claim, Correlation, Measured, Published, Statement
from ....models.spec.structural import StructuralModel
from ....solvers.runtime.parallel import in_parallel
from ...context import Context
from ...result import ResultBuilder
from ...simulation.euler_errors import report_accuracy
from ..policy.sweeps import during
from .exercises import ContextTools
from .verdicts import CLOSE, MATCH, MISS, RULE, UNAVAILABLE, gap, verdict

EFFORT = "quarters", "particles", "effort", "seed", "simulation"  # the other views' settings that this one passes on
REPLICATES, IN_PART, FAILS, UNTESTED = "replicates", "in part", "does not replicate", "needs data"


class Ours(NamedTuple):
    figures: Mapping[str, Measured]
    caveat: str = ""
    meta: Mapping[str, Any] = {}  # of the view that was consulted


def _measure(context: Context, entry: Published) -> Ours:
    assert entry.measure
    tools = ContextTools(context.at({**context.model.defaults, **entry.settings}))
    return Ours(entry.measure(tools.economy(), lambda sunspots, names: tools.simulate(names, sunspots)))


def _consult(context: Context[Model], entry: Published) -> Ours:
    effort = {name: context.settings[name] for name in EFFORT if name in context.settings}
    result = context.run_view(entry.view, {**effort, **entry.settings}, context.progress)
    series, meta, caveat = context.dataset.series, result.meta, ""
    if not all(series[name].united_states for name in meta["data"] if name in series) and entry.american:
        return Ours({}, "The paper's figure is for the United States, and your data are not known to be.")
    spreads = meta.get("spreads", {})
    figures = {
        name: Measured(value, meta["labels"][name], meta["units"][name], spreads.get(name, math.nan))
        for name, value in result.summary.items()
    }
    figures |= entry.read(result) if entry.read else {}
    if lacking := [lower(DEFINITIONS[name].label) if name in DEFINITIONS else name for name in meta["missing_data"]]:
        caveat = f"No {' or '.join(lacking)} is loaded."
    elif meta.get("simulation", {}).get("short_run"):
        caveat = "From short runs, as long ones collapse."
    return Ours(figures, caveat, meta)


def _over_seeds(context: Context[Any], entry: Published) -> Ours:
    one = _measure if entry.measure else _consult
    if entry.seeds == 1:
        return one(context, entry)
    runs = [one(context.at({"seed": (context.settings["seed"] + k) % 2**32}), entry) for k in range(entry.seeds)]
    draws = {name: np.array([run.figures[name].value for run in runs]) for name in entry.figures}
    figures = {
        name: runs[0].figures[name]._replace(value=values.mean(), spread=values.std(ddof=1))
        for name, values in draws.items()
    }
    return Ours(figures, f"{runs[0].caveat} The mean over {entry.seeds} seeds.".strip(), runs[0].meta)


def _ours(context: Context[Any], entries: list[Published]) -> list[Ours]:
    """For entries of one view and settings, which share their computation."""
    try:
        return [_over_seeds(context, each) for each in entries]
    except (BadInput, NoSolution) as error:
        return [Ours({}, str(error))] * len(entries)


def _row(entry: Published, name: str, paper: float | Statement, ours: Ours) -> dict[str, Any]:
    found = ours.figures.get(name, Measured(math.nan, entry.labels.get(name, name.replace("_", " ").capitalize()), ""))
    judged, off = verdict(paper, found.value, found.spread), gap(paper, found.value)
    remark = entry.remarks.get(name, "") if judged != UNAVAILABLE else ""
    difference = found.value - paper if isinstance(paper, Correlation) else math.nan
    if judged == MISS and not remark:
        size = f"Ours is {abs(off):.0f}% {'larger' if off > 0 else 'smaller'} in size"
        remark = "Ours has the other sign." if off < -100 else f"{size}, and we know of no cause."
        remark = "Ours does not bear this out." if math.isnan(off) else remark
        remark = remark if math.isnan(difference) else "We know of no cause."
    # An exercise's figure is either computed whole or not at all, so data that it lacks are no caveat to the rest.
    caveat = "" if "parts" in ours.meta and judged != UNAVAILABLE else ours.caveat
    worded = paper if isinstance(paper, Statement) else None
    return {
        "quantity": found.label,
        "paper": math.nan if worded else paper,
        "ours": float(found.value),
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
        "remark": f"{caveat} {remark}".strip(),
        "difference": difference,
        "spread": found.spread,
    }


def _judge(claim: Claim, rows: list[dict[str, Any]]) -> dict[str, Any]:
    own = [row for row in rows if row["source"].startswith(claim.source)]
    verdicts = [row["verdict"] for row in own if row["name"] in claim.names or not claim.names]
    met, missed = verdicts.count(MATCH) + verdicts.count(CLOSE), verdicts.count(MISS)
    standing = (IN_PART if missed else REPLICATES) if met else FAILS if missed else UNTESTED
    return {"claim": claim.words, "standing": standing, "met": met, "judged": met + missed}


def _tabulate(draft: ResultBuilder, table: str, rows: list[dict[str, Any]]) -> None:
    in_its_unit = dict.fromkeys(("paper", "ours", "lowest", "highest", "difference", "spread"), "the row's unit")
    units = {"gap": "% of the paper's", **in_its_unit}
    for column in rows[0] if rows else ():
        draft.column(table, column, [row[column] for row in rows], units.get(column, ""))


def score(context: Context[Model]) -> ResultBuilder:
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
    _tabulate(draft, "scorecard", rows)
    _tabulate(draft, "claims", [_judge(each, rows) for each in model.paper.claims])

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
