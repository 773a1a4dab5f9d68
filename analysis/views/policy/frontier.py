"""What a sweep of one setting says: which point is best, and where a crisis rate is reached."""

import math
from collections.abc import Sequence

import numpy as np

from ...._text import lower, plain
from ....models.spec.settings import Number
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


def report_best(draft: ResultBuilder, setting: Number, values: Sequence[float], points: Sequence[Point]) -> None:
    index, tied = find_best(points) or (None, [False] * len(points))
    draft.column("frontier", "as_good_as_best", np.array(tied, dtype=int), "0 or 1")
    if index is None:
        return
    draft.scalar("best_setting", values[index], f"Best {lower(setting.label)} for households", setting.unit)
    draft.scalar("best_welfare", points[index].value("welfare"), "Welfare there", WELFARE_UNIT)
    equal_revenue = [value for value, close in zip(values, tied, strict=True) if close and value != values[index]]
    if not equal_revenue:
        verdict = "Its lead over every other point is more than two standard errors."
    elif len(equal_revenue) == sum(point.status == SOLVED for point in points) - 1:
        verdict = "But all the differences in welfare are within the noise. Simulate more quarters to rank the points."
    else:
        verdict = f"Its lead is within the noise at {', '.join(map(plain, equal_revenue))}."
    edge = " It lies at an end of the slider's range." * (index in (0, len(points) - 1))
    draft.meta["best"] = f"Welfare is highest at {setting.spelled(values[index])}. {verdict}{edge}"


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

    first = next((index for index, (_, point) in enumerate(solved) if point.value("crisis_rate") <= target), None)
    if first is None:
        lowest = min(point.value("crisis_rate") for _, point in solved)
        draft.scalar("target_setting", math.nan, label, setting.unit)
        draft.meta["target"] = (
            f"No point brings {plural} down to {plain(target)} a century. The lowest is {lowest:.2f}."
        )
        return

    (missing, above), (meeting, below) = solved[max(first - 1, 0)], solved[first]
    searching = during(context, "Narrowing down the target", 1)
    while between := [each for each in setting.positions if min(missing, meeting) < each < max(missing, meeting)]:
        value = between[len(between) // 2]
        point = evaluate(searching, {setting.name: value}, with_welfare=False)
        if point.value("crisis_rate") <= target:
            meeting, below = value, point
        else:
            missing, above = value, point

    draft.scalar("target_setting", meeting, label, setting.unit)
    draft.scalar("target_crisis_rate", below.value("crisis_rate"), f"{plural.capitalize()} there", "per 100 years")
    sentence = (
        f"The {lower(which)} on the slider that holds {plural} to {plain(target)} a century is "
        f"{setting.spelled(meeting)}, where there are {below.value('crisis_rate'):.2f}."
    )
    if any(abs(point.value("crisis_rate") - target) < NOISE * point.error("crisis_rate") for point in (above, below)):
        sentence += " The target is within the noise there, so another seed may give the next position."
    draft.meta["target"] = sentence
