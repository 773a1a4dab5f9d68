"""What a setting does to crises, output and welfare: one swept, two crossed, or two taxes set against each other."""

import itertools
import math
from collections.abc import Sequence
from dataclasses import replace

from ...._errors import BadInput
from ...._text import counted, lower
from ....models.spec.settings import Choice, Number, Setting
from ....models.spec.structural import StructuralModel
from ...context import Context, View
from ...result import ResultBuilder
from ...simulation.ergodic import simulation_settings
from .equal_revenue import compare_taxes
from .frontier import find_best, report_best, report_target, target_setting, why_no_best
from .sweeps import WELFARE_UNIT, Point, sweep, sweep_values, tabulate, warn_of_gaps


def _sliders(model: StructuralModel) -> dict[str, Number]:
    return {each.name: each for each in model.settings if isinstance(each, Number)}


def _settings(model: StructuralModel) -> tuple[Setting, ...]:
    policy_sweep, sliders = model.policy_sweep, {name: each.label for name, each in _sliders(model).items()}
    experiments = {"sweep": "One setting", "map": "Two settings"} | (
        {"taxes": "Two taxes"} if policy_sweep.equal_revenue else {}
    )
    # fmt: off
    return (
        Choice(name="experiment", label="Vary", default="sweep", main=True, options=experiments,
               help="Two settings give a heat map."
                    + " Two taxes sets the flat against the countercyclical." * bool(policy_sweep.equal_revenue)),
        Choice(name="sweep", label="Setting to sweep", default=policy_sweep.lever, main=True, options=sliders,
               shown_if=("experiment", ("sweep", "map")),
               help="Over its whole range, with the others as set. Anything but an instrument gives a sensitivity."),
        Choice(name="across", label="Second setting", default=policy_sweep.across, main=True, options=sliders,
               shown_if=("experiment", ("map",)), help="The heat map's vertical axis."),
        replace(target_setting(model), shown_if=("experiment", ("sweep",))),
        Number(name="points", label="Points in a sweep", default=11, low=3, high=21, step=1, whole=True,
               shown_if=("experiment", ("sweep", "taxes")), help="Each is a solve and two simulations."),
        Number(name="map_points", label="Points along each side", default=5, low=2, high=9, step=1, whole=True,
               shown_if=("experiment", ("map",)), help="The heat map takes the square of this many solves."),
        *simulation_settings(model),
    )
    # fmt: on


def _one_setting(context: Context, setting: Number) -> ResultBuilder:
    values = sorted(
        {
            *sweep_values(setting, context.settings["points"]),
            context.settings[setting.name],
            context.baseline[setting.name],
        }
    )

    def show(points: Sequence[Point]) -> ResultBuilder:
        draft = ResultBuilder()
        draft.column("frontier", setting.name, values, setting.unit)
        tabulate(context, draft, "frontier", points)
        return draft

    points = sweep(context, [{setting.name: value} for value in values], show)
    draft, here = show(points), points[values.index(context.settings[setting.name])]
    draft.scalar("welfare", here.value("welfare"), "Welfare at the current setting", WELFARE_UNIT)
    report_best(context.model, draft, setting, values, points)
    report_target(context, draft, setting, values, points)
    warn_of_gaps(context, draft, points)
    return draft


def _two_settings(context: Context, first: Number, second: Number) -> ResultBuilder:
    if first is second:
        raise BadInput(f"A heat map needs two different settings, and both are {lower(first.label)}. Change one.")
    pairs = list(itertools.product(*(sweep_values(each, context.settings["map_points"]) for each in (first, second))))

    def show(points: Sequence[Point]) -> ResultBuilder:
        draft = ResultBuilder()
        for setting, values in zip((first, second), zip(*pairs, strict=True), strict=True):
            draft.column("frontier", setting.name, values, setting.unit)
        tabulate(context, draft, "frontier", points)
        draft.meta["method"] = "map"
        return draft

    points = sweep(context, [{first.name: across, second.name: up} for across, up in pairs], show)
    draft = show(points)
    if reason := why_no_best(context.model, first, second):
        for name, setting in ("best_setting", first), ("best_second", second):
            draft.scalar(name, math.nan, f"Best cell: {lower(setting.label)}", setting.unit)
        draft.scalar("best_welfare", math.nan, "Welfare there", WELFARE_UNIT)
        draft.column("frontier", "as_good_as_best", [0] * len(points), "0 or 1")
        draft.meta["best"] = reason
    elif best := find_best(points):
        index, tied = best
        for name, setting, value in zip(("best_setting", "best_second"), (first, second), pairs[index], strict=True):
            draft.scalar(name, value, f"Best cell: {lower(setting.label)}", setting.unit)
        draft.scalar("best_welfare", points[index].value("welfare"), "Welfare there", WELFARE_UNIT)
        draft.column("frontier", "as_good_as_best", list(map(int, tied)), "0 or 1")
        others, cell = sum(tied) - 1, zip((first, second), pairs[index], strict=True)
        where = " and ".join(f"{lower(setting.label)} {setting.spelled(value)}" for setting, value in cell)
        draft.meta["best"] = (
            f"Welfare is highest with {where}. "
            + (f"Its lead over {counted(others, 'other cell')} is" if others else "No other cell is")
            + " within the noise."
        )
    warn_of_gaps(context, draft, points)
    return draft


def compute(context: Context) -> ResultBuilder:
    sliders, settings, equal_revenue = (
        _sliders(context.model),
        context.settings,
        context.model.policy_sweep.equal_revenue,
    )
    context.economy()  # a scenario with no solution is an error, not a blank point
    if equal_revenue and settings["experiment"] == "taxes":
        return compare_taxes(context, sliders[equal_revenue.flat], sliders[equal_revenue.cyclical])
    if settings["experiment"] == "map":
        return _two_settings(context, sliders[settings["sweep"]], sliders[settings["across"]])
    return _one_setting(context, sliders[settings["sweep"]])


VIEW = View(
    name="policy",
    title="Policy",
    description="Crises, output and welfare as one or two instruments are swept, or their sensitivity to others.",
    settings=_settings,
    compute=compute,
    takes_baseline=True,
    slow=True,
)
