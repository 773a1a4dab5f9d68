"""Charts and tables for `calibrate`."""

import html
import textwrap

import numpy as np

from ...._text import counted, lower
from ....analysis.views.risk.calibrate import MET
from ....models.spec.settings import Number
from ..parts.chart import Chart, Key, listed
from ..parts.comparison import Comparison
from ..parts.drawing import Drawing, Row, Section, Table
from ..parts.numerals import decimals_for, number, printed
from ..parts.palette import BASELINE, POLICY, SCENARIO, tint
from .links import with_settings

MOST_LABELLED = 8  # targets whose values fit beside their marks


def _figure(value: float) -> str:
    return number(value, decimals_for(value))


def _names(comparison: Comparison) -> list[str]:
    """A target that holds in another economy says which."""
    labels = {each.name: each for each in comparison.model.settings}
    economies, usual = comparison.scenario.meta["economies"], comparison.scenario.meta["settings"]
    words = [
        "".join(
            f", {lower(labels[name].label)} {labels[name].spelled(value)}"
            for name, value in each.items()
            if value != usual[name]
        )
        for each in economies
    ]
    return [row.label + words[row.economy] for row in comparison.scenario.tables["targets"].itertuples()]


def _misses(comparison: Comparison) -> Chart:
    table, few = comparison.scenario.tables["targets"], len(comparison.scenario.tables["targets"]) <= MOST_LABELLED
    names = [html.escape(name) for name in _names(comparison)]
    if few:
        names = [
            "<br>".join([*textwrap.wrap(name, 30), f"<b>target {_figure(value)}</b>"])
            for name, value in zip(names, table["target"], strict=True)
        ]
    chart = Chart("Distance from each target", "% of the target", "", max(260, 24 * len(table)))
    reach = max(1.25 * np.abs(table[["miss_before", "miss"]].to_numpy()).max(), 2 * MET)
    chart.x_axis |= {"range": [-reach, reach], "zeroline": True, "zerolinecolor": "#49525d", "hoverformat": ".1f"}
    chart.y_axis |= {"type": "category", "range": [len(names) - 0.5, -0.5], "dtick": 1}
    chart.layout["hovermode"] = "y unified"
    chart.shade([(-MET, MET)], f"Within {MET}%", tint(POLICY, 0.1))
    marks = ("before", "miss_before", "As set", BASELINE, "bottom"), ("fitted", "miss", "Fitted", SCENARIO, "top")
    for column, miss, name, colour, side in marks:
        text = {"text": list(map(_figure, table[column])), "textposition": f"{side} center"}
        style = {"mode": "markers+text" if few else "markers", "marker": {"color": colour, "size": 13 if few else 8}}
        chart.add(Key(name, colour, "dots"), x=listed(table[miss]), y=names, name=name, **style, **text)
    return chart


def _settings(comparison: Comparison) -> Chart:
    """Where each setting that could be fitted stands along its slider."""
    meta, known = (
        comparison.scenario.meta,
        {each.name: each for each in comparison.model.settings if isinstance(each, Number)},
    )
    chart = Chart("Settings", "% of the way along its slider", "", max(260, 40 * len(meta["candidates"])))
    names = {name: "<br>".join(textwrap.wrap(html.escape(known[name].label), 20)) for name in meta["candidates"]}
    chart.x_axis |= {"range": [-12, 112], "tickvals": [0, 25, 50, 75, 100], "hoverformat": ".0f"}
    chart.y_axis |= {"type": "category", "range": [len(names) - 0.5, -0.5], "dtick": 1}
    chart.layout["hovermode"] = "y unified"
    as_set = {name: meta["settings"][name] for name in names}
    for values, legend, colour, side in (
        (as_set, "As set", BASELINE, "bottom"),
        (meta["fitted"], "Fitted", SCENARIO, "top"),
    ):
        places = [
            100 * (value - known[name].low) / (known[name].high - known[name].low) for name, value in values.items()
        ]
        text = {"text": list(map(printed, values.values())), "textposition": f"{side} center", "mode": "markers+text"}
        where = {"x": places, "y": [names[name] for name in values], "marker": {"color": colour, "size": 13}}
        chart.add(Key(legend, colour, "dots"), name=legend, **where, **text)
    return chart


def _tables(comparison: Comparison) -> list[Table]:
    result, known = comparison.scenario, {each.name: each for each in comparison.model.settings}
    targets = [
        Row(
            name,
            row.unit,
            [*map(_figure, (row.target, row.before, row.fitted)), number(row.miss, 1, signed=True), row.source],
        )
        for name, row in zip(_names(comparison), result.tables["targets"].itertuples(), strict=True)
    ]
    settings = [
        Row(
            known[row.setting].label,
            known[row.setting].unit,
            [
                printed(row.before),
                printed(row.fitted),
                "at a bound" if row.at_bound else "" if row.identified else "not identified",
            ],
        )
        for row in result.tables["settings"].itertuples()
    ]
    return [
        Table("Settings", [(title, "") for title in ("Setting", "As set", "Fitted", "Caution")], settings),
        Table(
            "Targets",
            [("Figure", ""), ("Target", ""), ("As set", ""), ("Fitted", ""), ("Miss", "%"), ("Source", "")],
            targets,
        ),
    ]


def _finding(comparison: Comparison) -> str:
    result = comparison.scenario
    count, met, fitted = len(result.tables["targets"]), result.summary["targets_met"], result.meta["fitted"]
    within = f"within {number(max(result.summary['largest_miss'], 0.1), 1)}%"
    if met < count:
        return f"The best fit meets {met} of {counted(count, 'target')} within {MET}%"
    if len(fitted) == 1 == count:
        ((name, value),) = fitted.items()
        label = next(each.label for each in comparison.model.settings if each.name == name)
        return f"{label} of {printed(value)} meets the target {within}"
    targets = "the target" if count == 1 else f"all {count} targets"
    return f"Fitting {counted(len(fitted), 'setting')} meets {targets} {within}"


def draw(comparison: Comparison) -> Drawing:
    result = comparison.scenario
    caption = (
        f"Each set of values is solved and simulated for {result.meta['settings']['quarters']:,} quarters, on the "
        "draws of the Long run tab, which will therefore show the fitted figures. The search starts from the sliders "
        "and minimises the squares of the relative misses. It finds a nearby fit, which need not be the only one."
    )
    sources = " and ".join(
        dict.fromkeys(
            source.partition(",")[0] if source.startswith("paper") else source
            for source in result.tables["targets"]["source"]
        )
    )
    charts = [_misses(comparison), _settings(comparison)]
    links = [("Move the sliders there", with_settings(comparison, view="moments", **result.meta["fitted"]))]
    sections = [
        Section("The fit", caption, charts, "two", summary=f"targets: {sources}", links=links),
        Section("The numbers", caption, _tables(comparison), "one", links=links),
    ]
    figures = {"crisis_rate": 2, "crisis_rate_before": 2, "largest_miss": 1, "evaluations": 0}
    return Drawing(figures, sections, _finding(comparison))
