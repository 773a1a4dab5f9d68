"""Charts for `tools`: every instrument of one model, or one instrument in every model."""

import math
from collections.abc import Mapping
from itertools import cycle
from typing import Any

import pandas as pd

from ...._text import plain
from ....analysis.views.policy.frontier import NOISE
from ....analysis.views.policy.sweeps import SOLVED, WAITING
from ..parts.chart import Chart, Key, listed
from ..parts.comparison import Comparison
from ..parts.drawing import Drawing, Row, Section, Table
from ..parts.findings import counted_crises
from ..parts.numerals import number
from ..parts.palette import BASELINE, BENCHMARK, DATA, LEFT_OUT, POLICY, RUN, SCENARIO, SHOCKS
from .common import ring, with_article, with_unit

Curve = Mapping[str, Any]  # an entry of the result's `curves`

COLOURS = SCENARIO, LEFT_OUT, RUN, SHOCKS[1], POLICY, BENCHMARK, SHOCKS[0], BASELINE
OUTCOMES = {"welfare": ("Household welfare", "% of consumption"), "output": ("Mean output", "% from no policy")}
METHOD = (
    "Each curve starts from no policy and moves one instrument. Each point is a global solution and a long simulation, "
    "on the same random draws. Welfare is the change in consumption, in every quarter, that households would value as "
    "much, and counts the transition. Every instrument but a paper's own is our extension."
)
COSTLESS = "A dotted curve has no cost in the model, so more of it is always better and it has no optimum."


def _rows_of(table: pd.DataFrame, curve: Curve) -> pd.DataFrame:
    return table[(table["model"] == curve["model"]) & (table["tool"] == curve["tool"]) & (table["status"] == SOLVED)]


def _add(chart: Chart, rows: pd.DataFrame, x: str, y: str, curve: Curve, name: str, colour: str, **more: Any) -> None:
    dash = "dot" if curve["costless"] else "solid"
    chart.add(
        Key(name, colour, dash),
        x=listed(rows[x]),
        y=listed(rows[y]),
        name=name,
        mode="lines+markers",
        line={"color": colour, "width": 2, "dash": dash},
        marker={"size": 6},
        cliponaxis=False,
        text=[f"{name}: {with_unit(value, curve['unit'])}" for value in rows["value"]],
        hovertemplate=f"<b>%{{text}}</b><br>{chart.x_title} %{{x:.3~r}}<br>{chart.title} %{{y:.2f}}<extra></extra>",
        **more,
    )
    chart.layout["hovermode"] = "closest"


def draw(comparison: Comparison) -> Drawing:
    model, result = comparison.model, comparison.scenario
    table, curves, crises = result.tables["frontiers"], result.meta["curves"], counted_crises(model)
    target, reached = result.meta["settings"]["target"], result.tables.get("target")
    off = {name: plain(model.defaults[name]) for name in model.policy}

    def chart(outcome: str) -> Chart:
        title, unit = OUTCOMES[outcome]
        drawn = Chart(title, f"{crises.capitalize()} a century", unit, 420, clickable=True)
        for curve, colour in zip(curves, cycle(COLOURS)):
            rows, beside = _rows_of(table, curve), {name: plain(value) for name, value in curve["beside"].items()}
            links = [off | beside | {curve["setting"]: plain(value)} for value in rows["value"]]
            _add(drawn, rows, "crisis_rate", outcome, curve, curve["label"], colour, customdata=links)
        drawn.mark(target).x_axis["rangemode"] = "tozero"
        label = {"x": target, "y": 0, "yref": "paper", "xanchor": "right", "yanchor": "bottom", "showarrow": False}
        drawn.layout["annotations"] = [label | {"text": "Target", "font": {"color": RUN}}]
        if reached is not None:
            cheapest = reached[reached["tool"] == result.meta["cheapest"]]
            ring(drawn, cheapest, "crisis_rate", outcome, "Cheapest at the target", DATA, 17, "diamond")
        if "now" in result.tables:
            ring(drawn, result.tables["now"], "crisis_rate", outcome, "The policy that is set", DATA)
        return drawn

    charts, costless = [chart(outcome) for outcome in OUTCOMES], any(each["costless"] for each in curves)
    caption = f"{METHOD} {COSTLESS} Click a point to try it."
    summary = "up and left is better" + "; dotted tools have no cost in the model, and so no optimum" * costless
    sections = [Section("Every tool", caption, charts, "two", "Frontiers", summary=summary)]
    if reached is None:
        return Drawing({"crisis_rate": 2}, sections, "Solving and simulating every tool")
    caption = (
        f"Each tool is at the first position of its slider that holds {crises} to the target. The cheapest is the one "
        "that households like best there, among those whose costs the model counts."
    )
    sections.append(Section("Reaching the target", caption, [_target_table(comparison, reached)], "one", "The target"))
    if rows := [Row(each["label"], "", [each["rests_on"]]) for each in curves if each["rests_on"]]:
        assumptions = Table("Assumptions", [("Tool", ""), ("What its result rests on", "")], rows, "words")
        sections.append(Section("What each result rests on", METHOD, [assumptions], "one", "Assumptions"))
    return Drawing({"crisis_rate": 2, "cheapest_setting": 2, "cheapest_welfare": 2}, sections, _cheapest(comparison))


def _cheapest(comparison: Comparison) -> str:
    result, crises = comparison.scenario, counted_crises(comparison.model)
    target = result.meta["settings"]["target"]
    if result.summary["crisis_rate"] <= target:
        return f"With no policy there are already no more than {plain(target)} {crises} a century"
    for curve in result.meta["curves"]:
        if curve["tool"] == result.meta["cheapest"]:
            tool = with_article(curve["label"])
            return f"Of tools with a cost, the cheapest way to {plain(target)} {crises} a century is {tool}"
    return f"No tool whose cost the model counts brings {crises} down to {plain(target)} a century"


def _target_table(comparison: Comparison, reached: pd.DataFrame) -> Table:
    curves, rows = {each["tool"]: each for each in comparison.scenario.meta["curves"]}, []
    for row in reached.sort_values("welfare", ascending=False).itertuples():
        curve, cells = curves[row.tool], ["out of reach", "", "", ""]
        if row.status == SOLVED:
            welfare = f"{number(row.welfare, 2, signed=True)} ({number(row.welfare_error, 2)})"
            rate, output = number(row.crisis_rate, 2), number(row.output, 2, signed=True)
            cells = [with_unit(row.value, curve["unit"]), rate, welfare, output]
        cheapest = row.tool == comparison.scenario.meta["cheapest"]
        rows.append(Row(curve["label"], "no cost in the model" * curve["costless"] + "cheapest" * cheapest, cells))
    rate_column = counted_crises(comparison.model).capitalize(), "a century"
    return Table("Each tool at the target", [("Tool", ""), ("Setting", ""), rate_column, *OUTCOMES.values()], rows)


def draw_by_model(comparison: Comparison) -> Drawing:
    table, curves = comparison.scenario.tables["frontiers"], comparison.scenario.meta["curves"]
    first = curves[0]
    x_title = first["axis"]

    def chart(outcome: str, title: str, unit: str) -> Chart:
        drawn = Chart(title, x_title, unit, 320)
        for curve, colour in zip(curves, cycle((SCENARIO, RUN, POLICY, BENCHMARK))):
            _add(drawn, _rows_of(table, curve), "value", outcome, curve, curve["title"], colour)
        return drawn

    outcomes = {"crisis_rate": (counted_crises(comparison.model).capitalize(), "a century"), **OUTCOMES}
    reasons = {curve["rests_on"]: curve["title"] for curve in curves if curve["rests_on"]}
    text = [f"{_short(title)}: " * (len(reasons) > 1) + reason for reason, title in reasons.items()]
    caption = f"{METHOD} This model is as set, and the others are at their defaults. " + COSTLESS * first["costless"]
    charts = [chart(name, *words) for name, words in outcomes.items()]
    section = Section("By model", caption, charts, text=text)
    waiting = (table["status"] == WAITING).any()
    return Drawing({}, [section], "Solving and simulating each model" if waiting else _agreement(comparison))


def _short(title: str) -> str:
    """The author's name, or the authors' initials."""
    names = title.partition(":")[0].partition(",")[0].split("–")
    return "".join(name[0] for name in names) if len(names) > 2 else "–".join(names)


def _agreement(comparison: Comparison) -> str:
    """By the largest change in crises anywhere along each model's curve."""
    table, curves, effects = comparison.scenario.tables["frontiers"], comparison.scenario.meta["curves"], {}
    for curve in curves:
        rows = _rows_of(table, curve)
        changes = rows["crisis_rate"] - rows["crisis_rate"].iloc[0] if len(rows) else pd.Series([0.0])
        largest = changes.iloc[changes.abs().argmax()]
        clear = abs(largest) > NOISE * math.sqrt(2) * rows["crisis_rate_error"].max()
        effects[_short(curve["title"])] = "barely moves" if not clear else "raises" if largest > 0 else "cuts"
    subject, crises = with_article(curves[0]["label"]).capitalize(), counted_crises(comparison.model)
    plural = curves[0]["label"].endswith("s")
    verbs = {title: effect.removesuffix("s") if plural else effect for title, effect in effects.items()}
    (title, verb), *others = verbs.items()
    if not others:
        return f"{subject} {verb} {crises} in the one model that has the instrument"
    if differing := [(other, does) for other, does in others if does != verb]:
        return f"{subject} {verb} {crises} in {title}, but {differing[0][1]} them in {differing[0][0]}"
    return f"{subject} {verb} {crises} in {'both' if len(verbs) == 2 else f'all {len(verbs)}'} models"
