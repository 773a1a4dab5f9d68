"""A flat tax against one that moves with the cycle, where the two raise as much on average."""

import math
from collections.abc import Sequence

import numpy as np

from ....models.spec.settings import Number
from ...context import Context
from ...result import ResultBuilder
from ...simulation.statistics import standard_error
from .sweeps import SOLVED, WELFARE_UNIT, Point, during, evaluate, sweep, sweep_values, tabulate, warn_of_gaps

REVENUE_TOLERANCE = 0.005  # relative, and near the Monte Carlo error of revenue itself


def _equal_flat_tax(context: Context, revenue: float, rates: list[float], revenues: list[float]) -> tuple[float, Point]:
    """The flat tax that raises `revenue`, by interpolating among those tried so far. NaN if none on the slider does."""
    design = context.model.policy_sweep.equal_revenue
    assert design
    for _ in range(4):
        if not min(revenues) <= revenue <= max(revenues):
            break
        order = np.argsort(revenues)
        rate = round(float(np.interp(revenue, np.array(revenues)[order], np.array(rates)[order])), 4)
        point = evaluate(context, {design.flat: rate, design.cyclical: 0.0})
        if abs(point.value(design.revenue) - revenue) <= REVENUE_TOLERANCE * revenue:
            return rate, point
        if point.status != SOLVED:
            break
        rates, revenues = [*rates, rate], [*revenues, point.value(design.revenue)]
    return math.nan, Point("out of range")


def compare_taxes(context: Context, flat: Number, cyclical: Number) -> ResultBuilder:
    design, settings = context.model.policy_sweep.equal_revenue, context.settings
    assert design
    count = settings["points"] // 2 + 1
    rates, slopes = sweep_values(flat, count), sweep_values(cyclical, count)
    # With no slope set there is nothing to match, so the middle of its slider stands in.
    slope = settings[cyclical.name] or sweep_values(cyclical, 3)[1]
    changes = [{flat.name: rate, cyclical.name: 0.0} for rate in rates]
    changes += [{flat.name: 0.0, cyclical.name: each} for each in slopes]
    rules = ["flat"] * len(rates) + ["countercyclical"] * len(slopes)

    def table(
        draft: ResultBuilder, name: str, kinds: list[str], chosen: Sequence[dict], points: Sequence[Point]
    ) -> ResultBuilder:
        for setting in flat, cyclical:
            draft.column(name, setting.name, [each[setting.name] for each in chosen], setting.unit)
        draft.column(name, "rule", kinds, "")
        tabulate(context, draft, name, points)
        return draft

    def show(points: Sequence[Point]) -> ResultBuilder:
        draft = table(ResultBuilder(), "frontier", rules, changes, points)
        draft.meta["method"] = "rivals"
        return draft

    points = sweep(context, changes, show)
    draft = show(points)
    warn_of_gaps(context, draft, points)

    matching, chosen = (
        during(context, "Finding the flat tax that raises as much", 1),
        {flat.name: settings[flat.name], cyclical.name: slope},
    )
    moving = evaluate(matching, chosen)
    solved = {
        rate: each.value(design.revenue) for rate, each in zip(rates, points, strict=False) if each.status == SOLVED
    }
    rate, still = _equal_flat_tax(matching, moving.value(design.revenue), list(solved), list(solved.values()))
    table(
        draft,
        "equal_revenue",
        ["countercyclical", "flat"],
        [chosen, {flat.name: rate, cyclical.name: 0.0}],
        [moving, still],
    )
    draft.scalar("equal_flat_tax", rate, "Flat tax that raises as much", flat.unit)
    if moving.welfare and still.welfare:
        gaps = {name: moving.value(name) - still.value(name) for name in ("crisis_rate", "welfare")}
        ratio = moving.value("mean_output") / still.value("mean_output")
        plural = context.model.crises.plural.capitalize()
        draft.scalar("crisis_rate_gap", gaps["crisis_rate"], f"{plural}: countercyclical less flat", "per 100 years")
        draft.scalar("output_gap", 100 * (ratio - 1), "Mean output: countercyclical over flat", "%")
        draft.scalar("welfare_gap", gaps["welfare"], "Welfare: countercyclical less flat", WELFARE_UNIT)
        error = standard_error(moving.welfare.by_future - still.welfare.by_future)
        draft.scalar("welfare_gap_error", error, "Its standard error", WELFARE_UNIT)
    else:
        draft.warnings.append("No flat tax on the slider was found to raise as much as this countercyclical one.")
    return draft
