"""A flat tax against one that moves with the cycle, where the two raise as much on average."""

import math
from collections.abc import Sequence

import numpy as np

from ..models.settings import Number
from .result import Draft
from .statistics import standard_error
from .study import Study
from .sweeps import SOLVED, WELFARE_UNIT, Point, during, evaluate, spread, sweep, tabulate, warn_of_gaps

REVENUE_TOLERANCE = 0.005  # relative, and near the Monte Carlo error of revenue itself


def _equal_flat_tax(study: Study, revenue: float, rates: list[float], revenues: list[float]) -> tuple[float, Point]:
    """The flat tax that raises `revenue`, by interpolating among those tried so far. NaN if none on the slider does."""
    design = study.model.lab.rivals
    assert design
    for _ in range(4):
        if not min(revenues) <= revenue <= max(revenues):
            break
        order = np.argsort(revenues)
        rate = round(float(np.interp(revenue, np.array(revenues)[order], np.array(rates)[order])), 4)
        point = evaluate(study, {design.flat: rate, design.cyclical: 0.0})
        if abs(point.value(design.revenue) - revenue) <= REVENUE_TOLERANCE * revenue:
            return rate, point
        if point.status != SOLVED:
            break
        rates, revenues = [*rates, rate], [*revenues, point.value(design.revenue)]
    return math.nan, Point("out of range")


def compare_taxes(study: Study, flat: Number, cyclical: Number) -> Draft:
    design, settings = study.model.lab.rivals, study.settings
    assert design
    count = settings["points"] // 2 + 1
    rates, slopes = spread(flat, count), spread(cyclical, count)
    # With no slope set there is nothing to match, so the middle of its slider stands in.
    slope = settings[cyclical.name] or spread(cyclical, 3)[1]
    changes = [{flat.name: rate, cyclical.name: 0.0} for rate in rates]
    changes += [{flat.name: 0.0, cyclical.name: each} for each in slopes]
    rules = ["flat"] * len(rates) + ["countercyclical"] * len(slopes)

    def table(draft: Draft, name: str, kinds: list[str], chosen: Sequence[dict], points: Sequence[Point]) -> Draft:
        for setting in flat, cyclical:
            draft.column(name, setting.name, [each[setting.name] for each in chosen], setting.unit)
        draft.column(name, "rule", kinds, "")
        tabulate(study, draft, name, points)
        return draft

    def show(points: Sequence[Point]) -> Draft:
        draft = table(Draft(), "frontier", rules, changes, points)
        draft.meta["method"] = "rivals"
        return draft

    points = sweep(study, changes, show)
    draft = show(points)
    warn_of_gaps(study, draft, points)

    matching, chosen = (
        during(study, "Finding the flat tax that raises as much", 1),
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
    draft.figure("equal_flat_tax", rate, "Flat tax that raises as much", flat.unit)
    if moving.welfare and still.welfare:
        gaps = {name: moving.value(name) - still.value(name) for name in ("crisis_rate", "welfare")}
        ratio = moving.value("mean_output") / still.value("mean_output")
        plural = study.model.crises.plural.capitalize()
        draft.figure("crisis_rate_gap", gaps["crisis_rate"], f"{plural}: countercyclical less flat", "per 100 years")
        draft.figure("output_gap", 100 * (ratio - 1), "Mean output: countercyclical over flat", "%")
        draft.figure("welfare_gap", gaps["welfare"], "Welfare: countercyclical less flat", WELFARE_UNIT)
        error = standard_error(moving.welfare.by_future - still.welfare.by_future)
        draft.figure("welfare_gap_error", error, "Its standard error", WELFARE_UNIT)
    else:
        draft.warnings.append("No flat tax on the slider was found to raise as much as this countercyclical one.")
    return draft
