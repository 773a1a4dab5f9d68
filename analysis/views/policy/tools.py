"""Which tool? Every instrument's frontier on common axes and draws, or one instrument's in every model that has it."""

import math
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ....models.spec.instruments import Tool
from ....models.spec.settings import Choice, Setting, Settings
from ....models.spec.structural import StructuralModel
from ...context import Context, View
from ...result import ResultBuilder
from ...simulation.ergodic import simulation_settings
from .frontier import first_to_meet, target_setting
from .sweeps import (
    SOLVED,
    WAITING,
    WELFARE_UNIT,
    Point,
    described,
    during,
    evaluate,
    slider,
    sweep,
    tool_values,
    warn_of_gaps,
)

OUTPUT_UNIT = "% from no policy"
RATE_UNIT = "per 100 years"


class Row(NamedTuple):
    model: StructuralModel
    tool: Tool
    value: float

    @property
    def changes(self) -> Settings:
        """None at the default, so that all of a model's tools share one point there."""
        moved = self.value != self.model.defaults[self.tool.setting]
        return {**self.tool.beside, self.tool.setting: self.value} if moved else {}


def _no_policy(context: Context) -> Context:
    """Every curve starts here, and welfare is measured from here."""
    settings = context.model.without_policy(context.settings)
    return replace(context.at(settings), baseline={name: settings[name] for name in context.model.defaults})


def _rows(model: StructuralModel, tools: Sequence[Tool]) -> list[Row]:
    return [Row(model, tool, value) for tool in tools for value in tool_values(model, tool)]


def _tabulate(
    draft: ResultBuilder, table: str, rows: Sequence[Row], points: Sequence[Point], origins: Mapping[str, Point]
) -> None:
    """`origins` has each model with no policy."""
    usual = np.array([origins[row.model.name].value("mean_output") for row in rows])
    output = 100 * ([each.value("mean_output") for each in points] / usual - 1)
    columns: dict[str, tuple[list[object], str]] = {
        "model": ([row.model.name for row in rows], ""),
        "tool": ([row.tool.name for row in rows], ""),
        "value": ([row.value for row in rows], "the instrument's own"),
        "crisis_rate": ([each.value("crisis_rate") for each in points], RATE_UNIT),
        "welfare": ([each.value("welfare") for each in points], WELFARE_UNIT),
        "output": (list(output), OUTPUT_UNIT),
        "crisis_rate_error": ([each.error("crisis_rate") for each in points], RATE_UNIT),
        "welfare_error": ([each.error("welfare") for each in points], WELFARE_UNIT),
        "status": ([each.status for each in points], ""),
    }
    for name, (values, unit) in columns.items():
        draft.column(table, name, values, unit)


def _describe(draft: ResultBuilder, rows: Sequence[Row]) -> None:
    draft.meta["curves"] = [
        {"model": model.name, "title": model.title, **described(model, tool)}
        for model, tool, _ in {(row.model.name, row.tool.name): row for row in rows}.values()
    ]


def _every_tool(context: Context) -> ResultBuilder:
    model, base = context.model, _no_policy(context)
    rows, origin = _rows(model, model.tools), evaluate(base, {})

    def show(points: Sequence[Point]) -> ResultBuilder:
        draft = ResultBuilder()
        _tabulate(draft, "frontiers", rows, points, {model.name: origin})
        _describe(draft, rows)
        draft.scalar("crisis_rate", origin.value("crisis_rate"), f"{_crises(model)} with no policy", RATE_UNIT)
        draft.meta["method"] = "tools"
        return draft

    points = sweep(base, [row.changes for row in rows], show)
    draft = show(points)
    _report_cheapest(base, draft, rows, points, origin)
    if context.settings != base.settings:
        policy = {name: context.settings[name] for name in model.policy}
        now = evaluate(during(base, "Simulating the policy that is set", 1), policy)
        _tabulate(
            draft, "now", [Row(model, Tool(name="now", label="", setting=""), math.nan)], [now], {model.name: origin}
        )
    warn_of_gaps(context, draft, points)
    return draft


def _report_cheapest(
    base: Context, draft: ResultBuilder, rows: Sequence[Row], points: Sequence[Point], origin: Point
) -> None:
    """Each tool's first position that meets the target, and the one that households like best."""
    model, reached, found = base.model, [], []
    for tool in model.tools:
        curve = [(row.value, each) for row, each in zip(rows, points, strict=True) if row.tool is tool]
        meeting = first_to_meet(base, slider(model, tool.setting), curve, tool.beside)
        reached.append(Row(model, tool, meeting.value if meeting else math.nan))
        costing = during(base, "Costing the target", 1)
        found.append(evaluate(costing, reached[-1].changes) if meeting else Point("out of reach"))
    _tabulate(draft, "target", reached, found, {model.name: origin})

    ranked = [(each.value("welfare"), row) for row, each in zip(reached, found, strict=True) if each.status == SOLVED]
    ranked = sorted((each for each in ranked if math.isfinite(each[0])), key=lambda each: -each[0])
    # A tool that costs nothing in the model would win by assumption.
    welfare, cheapest = next((each for each in ranked if not each[1].tool.costless), (math.nan, None))
    draft.meta["cheapest"] = cheapest.tool.name if cheapest else ""
    unit = slider(model, cheapest.tool.setting).unit if cheapest else ""
    label = cheapest.tool.label if cheapest else "Cheapest tool"
    draft.scalar("cheapest_setting", cheapest.value if cheapest else math.nan, f"{label} that meets the target", unit)
    draft.scalar("cheapest_welfare", welfare, "Welfare there", WELFARE_UNIT)


def _one_tool(context: Context, models: Collection[StructuralModel]) -> ResultBuilder:
    """This model is as set, and the others are at their defaults."""
    name, curves = context.settings["tool"], {}
    for model in sorted(models, key=lambda each: each.name != context.model.name):
        options = {each.name: context.settings.get(each.name, each.default) for each in simulation_settings(model)}
        other = replace(context, model=model, settings={**model.defaults, **options})
        own = context if model.name == context.model.name else other
        if rows := _rows(model, [each for each in model.tools if each.name == name]):
            curves[model.name] = _no_policy(own), rows
    points = {model: [Point(WAITING)] * len(rows) for model, (_, rows) in curves.items()}

    def show() -> ResultBuilder:
        draft = ResultBuilder()
        everything = [row for _, rows in curves.values() for row in rows]
        origins = {model: found[0] for model, found in points.items()}
        _tabulate(draft, "frontiers", everything, [each for found in points.values() for each in found], origins)
        _describe(draft, everything)
        draft.scalar("models", len(curves), "Models that have this instrument", "count")
        draft.meta["method"] = "tool_by_model"
        return draft

    def showing(model: str) -> Callable[[Sequence[Point]], ResultBuilder]:
        def update(found: Sequence[Point]) -> ResultBuilder:
            points[model] = list(found)
            return show()

        return update

    for model_name, (base, rows) in curves.items():
        points[model_name] = sweep(base, [row.changes for row in rows], showing(model_name))
    draft = show()
    warn_of_gaps(context, draft, [each for found in points.values() for each in found])
    return draft


def _crises(model: StructuralModel) -> str:
    return model.crises.plural.capitalize()


def _settings(model: StructuralModel) -> tuple[Setting, ...]:
    tools = {each.name: each.label for each in model.tools}
    first = "flat_requirement" if "flat_requirement" in tools else next(iter(tools))  # on which models disagree most
    # fmt: off
    return (
        Choice(name="versus", label="Compare", default="tools", main=True,
               options={"tools": "Every tool in this model", "models": "One tool across models"},
               help="The other models are at their defaults."),
        Choice(name="tool", label="Tool", default=first, main=True, options=tools,
               shown_if=("versus", ("models",)), help="It is drawn for every model that has it."),
        replace(target_setting(model), shown_if=("versus", ("tools",))),
        *simulation_settings(model),
    )
    # fmt: on


def view_of(models: Collection[StructuralModel]) -> View:
    def compute(context: Context) -> ResultBuilder:
        context.economy()  # a scenario with no solution is an error, not a blank point
        return _one_tool(context, models) if context.settings["versus"] == "models" else _every_tool(context)

    return View(
        name="tools",
        title="Which tool?",
        description="Every instrument's crises against welfare and output, or one instrument's across the models.",
        settings=_settings,
        compute=compute,
        needs_no_baseline=lambda model, settings: model.defaults,
        slow=True,
    )
