"""Many settings of one model, each solved and simulated, with the finished ones shown as they come."""

import json
import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Self

import numpy as np

from ...._errors import NoSolution
from ....cache.store import Arrays
from ....models.spec.instruments import Tool
from ....models.spec.settings import Number, Settings
from ....models.spec.structural import StructuralModel
from ...context import Context, Kind
from ...result import ResultBuilder
from ...simulation.ergodic import QUARTERS
from ...simulation.key_moments import key_moments, key_statistics
from ...tasks import task
from .welfare import Gain, welfare_gain

WELFARE_UNIT = "% of baseline consumption"
SOLVED, WAITING, COLLAPSED, UNSOLVED = "solved", "waiting", "collapses", "no solution"


@dataclass(frozen=True)
class Point:
    status: str
    estimates: Mapping[str, tuple[float, float]] = field(default_factory=dict)
    welfare: Gain | None = None

    def value(self, name: str) -> float:
        return self.estimates.get(name, (math.nan,))[0]

    def error(self, name: str) -> float:
        return self.estimates.get(name, (math.nan, math.nan))[1]

    def to_arrays(self) -> Arrays:
        facts = {"facts": np.array(json.dumps([self.status, self.estimates]))}
        return facts | ({"by_future": self.welfare.by_future} if self.welfare else {})

    @classmethod
    def from_arrays(cls, arrays: Arrays) -> Self:
        status, estimates = json.loads(str(arrays["facts"]))
        welfare = Gain(estimates["welfare"][0], arrays["by_future"]) if "by_future" in arrays else None
        return cls(status, {name: (value, error) for name, (value, error) in estimates.items()}, welfare)


def evaluate(context: Context, changes: Settings, *, with_welfare: bool = True) -> Point:
    """An economy that collapses has no long run, and its short runs cannot stand on one curve with the others."""
    own = context.at(changes)
    try:
        found = key_moments(own)
        if found.collapses:
            return Point(COLLAPSED)
        if not with_welfare:
            return Point(SOLVED, found.estimates)
        gain = welfare_gain(own)
    except NoSolution:
        return Point(UNSOLVED)
    return Point(SOLVED, {**found.estimates, "welfare": (gain.percent, gain.error)}, gain)


def during(context: Context[Kind], stage: str, done: float) -> Context[Kind]:
    """A context whose many small reports all read as this one."""
    return replace(context, progress=lambda _stage, _done: context.progress(stage, done))


def sweep(
    context: Context, changes: Sequence[Settings], show: Callable[[Sequence[Point]], ResultBuilder]
) -> list[Point]:
    """A point for each of `changes`. `show` makes the preview, from points of which some are still waiting."""
    points, order = [Point(WAITING)] * len(changes), _coarse_to_fine(len(changes))

    def finished(index: int, arrays: Arrays) -> None:
        points[order[index]] = Point.from_arrays(arrays)
        context.preview(show(points))

    welfare_gain(context.at(context.baseline))  # which every point needs; a baseline with no solution ends the sweep
    stage = "Solving and simulating: {done} of {count} points done"
    ordered = [changes[index] for index in order]
    context.distribute(_point, ordered, stage, finished=finished, at_once=points_at_once(context))
    return points


def points_at_once(context: Context) -> int:
    """Each point's paths take up to 160 MB."""
    return min(3, int(QUARTERS.high // context.settings["quarters"]))


@task
def _point(context: Context, changes: Settings) -> Arrays:
    return evaluate(during(context, "", 0), changes).to_arrays()


def _coarse_to_fine(count: int) -> list[int]:
    """The ends, then the middle, then the quarters: the curve's shape shows early."""
    return sorted(range(count), key=lambda index: -count if index in (0, count - 1) else -(index & -index))


def sweep_values(setting: Number, count: int) -> list[float]:
    """Up to `count` positions of the slider, from end to end."""
    positions = setting.positions
    return [positions[index] for index in np.unique(np.linspace(0, len(positions) - 1, count).round().astype(int))]


def slider(model: StructuralModel, name: str) -> Number:
    return next(each for each in model.settings if each.name == name and isinstance(each, Number))


def described(model: StructuralModel, tool: Tool) -> dict[str, object]:
    """What a result's reader needs to know of a tool."""
    setting = slider(model, tool.setting)
    return {
        "tool": tool.name,
        "label": tool.label,
        "setting": tool.setting,
        "unit": setting.unit,
        "axis": tool.measure or setting.label + f" ({setting.unit})" * bool(setting.unit),
        "beside": dict(tool.beside),
        "rests_on": tool.rests_on,
        "costless": tool.costless,
        "surprise": tool.surprise,
    }


def tool_values(model: StructuralModel, tool: Tool) -> list[float]:
    """From the default, at which it is off."""
    setting = slider(model, tool.setting)
    values = {each for each in tool.values if setting.low <= each <= setting.high} or set(sweep_values(setting, 5))
    return [setting.parse(each) for each in sorted({setting.default, *values}, key=lambda x: abs(x - setting.default))]


def tabulate(context: Context, draft: ResultBuilder, table: str, points: Sequence[Point]) -> None:
    statistics = key_statistics(context.model)
    words = {name: (each.label, each.unit) for name, each in statistics.items()}
    words["welfare"] = "Household welfare", WELFARE_UNIT
    names = dict.fromkeys(["crisis_rate", "mean_output", "welfare", "sd_output_growth", *statistics])
    for name in names:
        draft.column(table, name, [point.value(name) for point in points], words[name][1])
    for name in names:
        draft.column(table, f"{name}_error", [point.error(name) for point in points], words[name][1])
    draft.column(table, "status", [point.status for point in points], "")
    draft.meta["outcomes"] = {name: words[name][0] for name in names}
    baseline = evaluate(during(context, "Simulating the baseline", 0), context.baseline, with_welfare=False)
    if baseline.status == SOLVED:
        draft.meta["baseline_output"] = baseline.value("mean_output")


def warn_of_gaps(context: Context, draft: ResultBuilder, points: Sequence[Point]) -> None:
    statuses, collapse = [point.status for point in points], context.model.collapse
    if collapse and (count := statuses.count(COLLAPSED)):
        draft.warnings.append(
            f"At {count} of {len(points)} points the economy {collapse.description}, so it has no long run and "
            "they are left blank. Choose short runs, among the options, to compare them all."
        )
    if count := statuses.count(UNSOLVED):
        draft.warnings.append(
            f"The model could not be solved at {count} of {len(points)} points, which are left blank."
        )
    if any(point.status == SOLVED and math.isnan(point.value("welfare")) for point in points):
        draft.warnings.append(
            "Welfare is left blank where a simulated future collapses, or where it is over a fifth from the baseline's."
        )
    if context.settings.get("simulation") == "short":
        draft.warnings.append("These are short runs from the steady state, which understate the long-run crisis rate.")
