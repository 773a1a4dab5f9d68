"""What a sweep of one setting says: which point is best, and where a crisis rate is reached."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...._text import lower, plain
from ....models.spec.settings import Number, Settings
from ....models.spec.structural import StructuralModel
from ...context import Context
from ...result import ResultBuilder
from ...simulation.statistics import standard_error
from .sweeps import SOLVED, WELFARE_UNIT, Point, during, evaluate

NOISE = 2  # standard errors


def find_best(points: Sequence[Point]) -> tuple[int, list[bool]] | None:
    """The point of highest welfare, and for each point whether its shortfall is within the noise."""
    welfare = np.array([point.value("welfare") for point in points])
    if np.isnan(welfare).all():
        return None
    index = int(np.nanargmax(welfare))
    best = points[index].welfare
    assert best
    # All points meet the same shocks, so it is the error of the difference that counts.
    return index, [
        point.welfare is not None
        and bool(
            best.percent - point.welfare.percent <= NOISE * standard_error(best.by_future - point.welfare.by_future)
        )
        for point in points
    ]


def why_no_best(model: StructuralModel, *swept: Number) -> str:
    """Empty if households' welfare can rank these settings."""
    costless = {"unconventional_policy", *(each.setting for each in model.tools if each.costless)}
    for setting in swept:
        if setting.name not in model.policy:
            return f"This is a sensitivity, since no policy chooses {lower(setting.label)}, so no point is best."
    for setting in swept:
        if setting.name in costless:
            return f"The model has no cost for {lower(setting.label)}, so more is better and no optimum is shown."
    return ""


def report_best(
    model: StructuralModel, draft: ResultBuilder, setting: Number, values: Sequence[float], points: Sequence[Point]
) -> None:
    reason = why_no_best(model, setting)
    index, tied = (not reason and find_best(points)) or (None, [False] * len(points))
    draft.column("frontier", "as_good_as_best", np.array(tied, dtype=int), "0 or 1")
    if index is None:
        draft.scalar("best_setting", math.nan, f"Best {lower(setting.label)} for households", setting.unit)
        draft.scalar("best_welfare", math.nan, "Welfare there", WELFARE_UNIT)
        draft.meta["best"] = reason
        return
    draft.scalar("best_setting", values[index], f"Best {lower(setting.label)} for households", setting.unit)
    draft.scalar("best_welfare", points[index].value("welfare"), "Welfare there", WELFARE_UNIT)
    ties = [value for value, close in zip(values, tied, strict=True) if close and value != values[index]]
    if not ties:
        verdict = "Its lead over every other point is more than two standard errors."
    elif len(ties) == sum(point.status == SOLVED for point in points) - 1:
        verdict = "But all the differences in welfare are within the noise. Simulate more quarters to rank the points."
    else:
        verdict = f"Its lead is within the noise at {', '.join(map(plain, ties))}."
    edge = " It lies at an end of the slider's range." * (index in (0, len(points) - 1))
    draft.meta["best"] = f"Welfare is highest at {setting.spelled(values[index])}. {verdict}{edge}"


class Meeting(NamedTuple):
    value: float
    point: Point
    within_noise: bool  # of the target, here or at the position before


def first_to_meet(
    context: Context, setting: Number, curve: Sequence[tuple[float, Point]], beside: Settings
) -> Meeting | None:
    """The first position of the slider, along these points, at which crises are no commoner than the target."""
    target, solved = context.settings["target"], [each for each in curve if each[1].status == SOLVED]
    first = next((index for index, (_, point) in enumerate(solved) if point.value("crisis_rate") <= target), None)
    if first is None:
        return None
    (missing, above), (meeting, below) = solved[max(first - 1, 0)], solved[first]
    searching = during(context, "Narrowing down the target", 1)
    while between := [each for each in setting.positions if min(missing, meeting) < each < max(missing, meeting)]:
        value = between[len(between) // 2]
        point = evaluate(searching, {**beside, setting.name: value}, with_welfare=False)
        if point.value("crisis_rate") <= target:
            meeting, below = value, point
        else:
            missing, above = value, point
    close = any(abs(each.value("crisis_rate") - target) < NOISE * each.error("crisis_rate") for each in (above, below))
    return Meeting(meeting, below, close)


def target_setting(model: StructuralModel) -> Number:
    plural = model.crises.plural
    # fmt: off
    return Number(name="target", label="Target", unit=f"{plural} per 100 years", main=True,
                  default=model.policy_sweep.target, low=0, high=10, step=0.1,
                  help=f"Finds the slider position that first brings {plural} down to this.")
    # fmt: on


def report_target(
    context: Context, draft: ResultBuilder, setting: Number, values: Sequence[float], points: Sequence[Point]
) -> None:
    """The first position of the slider that meets the target, coming from the end at which crises are commoner."""
    target, plural = context.settings["target"], context.model.crises.plural
    solved = [(value, point) for value, point in zip(values, points, strict=True) if point.status == SOLVED]
    if not solved:
        return
    rising = solved[0][1].value("crisis_rate") < solved[-1][1].value("crisis_rate")
    solved = solved[::-1] if rising else solved
    which = f"{'Largest' if rising else 'Smallest'} {lower(setting.label)}"
    label = f"{which} for {plain(target)} {plural} a century"

    found = first_to_meet(context, setting, solved, {})
    if found is None:
        lowest = min(point.value("crisis_rate") for _, point in solved)
        draft.scalar("target_setting", math.nan, label, setting.unit)
        draft.meta["target"] = (
            f"No point brings {plural} down to {plain(target)} a century. The lowest is {lowest:.2f}."
        )
        return

    meeting, below, within_noise = found
    draft.scalar("target_setting", meeting, label, setting.unit)
    draft.scalar("target_crisis_rate", below.value("crisis_rate"), f"{plural.capitalize()} there", "per 100 years")
    sentence = (
        f"The {lower(which)} on the slider that holds {plural} to {plain(target)} a century is "
        f"{setting.spelled(meeting)}, where there are {below.value('crisis_rate'):.2f}."
    )
    if within_noise:
        sentence += " The target is within the noise there, so another seed may give the next position."
    draft.meta["target"] = sentence
