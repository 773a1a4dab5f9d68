"""Charts for the `regions` of a regime-switching VAR."""

import math
from typing import Any

from ...._text import lower
from ....analysis.result import Result
from ....models.spec.switching import REGIMES
from ..parts.chart import Chart, Key, listed
from ..parts.comparison import Comparison
from ..parts.drawing import Drawing, Row, Section, Table
from ..parts.numerals import number
from ..parts.palette import BASELINE, DATA, RUN, SCENARIO, tint
from .history import PERCENT, cautions

FIGURES = {"staying_constraint": 1, "staying_normal": 1, "log_bayes_factor": 1}
TELLING = 1  # log odds, about 3 to 1, below which the data are taken to say nothing


def _axis_title(result: Result, name: str) -> str:
    return f"{result.meta['variables'][name]}, {result.meta['units'][name]}"


def _map(result: Result, regime: str) -> Section:
    meta, table, months = result.meta, result.tables["map"], result.tables["months"]
    (across, up), labels = meta["axes"], meta["variables"]
    x, y = table[across].unique(), table[up].unique()
    chart = Chart(
        f"Probability of staying in the {regime} regime next month (%)",
        _axis_title(result, across),
        _axis_title(result, up),
        height=500,
        x_axis={"range": [x[0], x[-1]]},
        y_axis={"range": [y[0], y[-1]], "zeroline": False},
        layout={"hovermode": "closest"},
    )
    place = f"{labels[across]} %{{x:.2f}}<br>{labels[up]} %{{y:.2f}}"
    chart.add(
        None,
        type="contour",
        name="Probability of staying",
        x=listed(x),
        y=listed(y),
        z=table["staying_probability"].to_numpy().reshape(len(x), len(y)).T.tolist(),
        colorscale=[[0, "#ffffff"], [1, "#f3b68a" if regime == "constraint" else "#9cc2e4"]],
        contours={"showlabels": True, "labelfont": {"color": DATA}},
        line={"color": tint(DATA, 0.35), "width": 0.8},
        colorbar={"title": {"text": "%", "side": "top"}, "thickness": 12, "outlinewidth": 0},
        hovertemplate=place + "<br><b>%{z:.1f}%</b><extra></extra>",
    )
    constrained = months["constraint_probability"] > 50
    for name, rows, colour in ("Normal months", ~constrained, SCENARIO), ("Constrained months", constrained, RUN):
        chart.add(
            Key(name, colour, "dots"),
            x=listed(months[across][rows]),
            y=listed(months[up][rows]),
            text=listed(months["date"][rows]),
            name=name,
            mode="markers",
            marker={"color": colour, "size": 6, "line": {"color": "#fff", "width": 0.5}},
            cliponaxis=False,
            hovertemplate=f"<b>%{{text}}</b><br>{place}<extra></extra>",
        )
    held = [
        f"{lower(labels[name])} at {number(at, 2)}" for name, at in meta["held_at"].items() if name not in (across, up)
    ]
    caption = "The posterior median, over the range of the sample. Far from this regime's months it is extrapolation."
    caption += f" Other drivers are held at their average in the regime: {', '.join(held)}." * bool(held)
    return Section(f"Where the {regime} regime lasts", caption, [chart], "one", choice="Map", summary=meta["sample"])


def _curves(comparison: Comparison[Any], regime: str) -> Section:
    result, charts = comparison.scenario, []
    table = result.tables["curves"]
    before = comparison.baseline.tables.get("curves", {}) if comparison.baseline else {}
    for name in result.meta["drivers"]:
        column, label = f"staying_by_{name}", result.meta["variables"][name]
        chart = Chart(label, result.meta["units"][name], "%", 250, x_axis={"hoverformat": ".2f"}, y_axis=dict(PERCENT))
        chart.bands(table[name], table, column)
        if comparison.baseline and name in before and comparison.baseline.meta["variables"][name] == label:
            chart.line(before[name], before[column], comparison.baseline_name, BASELINE)
        charts.append(chart.line(table[name], table[column], comparison.line_name("median"), SCENARIO))
    caption = (
        f"The probability of staying in the {regime} regime next month, with any other driver at its average there."
    )
    return Section("One driver at a time", caption, charts, "three" if len(charts) > 2 else "two", choice="Curves")


def _coefficients(result: Result) -> Section:
    def cell(row: Any, regime: str) -> str:
        return f"{number(row[regime], 2)} ({number(row[regime + '_p16'], 2)} to {number(row[regime + '_p84'], 2)})"

    labels = {"constant": "Constant", **result.meta["variables"]}
    rows = [
        Row(labels[row["driver"]], "", [cell(row, regime) for regime in REGIMES])
        for _, row in result.tables["coefficients"].iterrows()
    ]
    columns = [("Driver", ""), *((f"{regime.title()} regime", "median (68% band)") for regime in REGIMES)]
    caption = (
        "Each slope is for one standard deviation of its driver. Under the prior, its 68% band is "
        f"±{result.meta['settings']['prior_slope']:g}."
        if result.meta["drivers"]
        else "Nothing drives regime changes at these settings, so there is no map: both probabilities are constant."
    )
    return Section(
        "The coefficients", caption, [Table("Log odds of staying", columns, rows)], "one", choice="Coefficients"
    )


def _reading(log_odds: float) -> str:
    odds = f"{math.exp(min(abs(log_odds), 20)):,.0f} to 1"
    return "the data cannot tell" if abs(log_odds) < TELLING else f"{odds} {'for' if log_odds > 0 else 'against'}"


def _answer(log_odds: float) -> str:
    return "The data cannot tell" if abs(log_odds) < TELLING else f"The odds are {_reading(log_odds)}"


def _evidence(result: Result) -> Section:
    labels = {"all": "All together", **result.meta["variables"]}
    rows = [
        Row(
            labels[row.driver],
            "",
            [
                number(row.log_bayes_factor, 1),
                f"{number(row.lowest_seed, 1)} to {number(row.highest_seed, 1)}",
                _reading(row.log_bayes_factor),
            ],
        )
        for row in result.tables["evidence"].itertuples()
    ]
    caption = (
        "Savage-Dickey ratios: the prior's density over the posterior's where a driver's slopes are zero in both "
        "regimes, from a normal fit to the draws. A looser prior on the slopes lowers them."
    )
    columns = [("Driver", ""), ("Log Bayes factor", ""), ("Over the seeds", ""), ("That it matters", "")]
    return Section("Which drivers matter", caption, [Table("Evidence", columns, rows)], "one", choice="Evidence")


def draw(comparison: Comparison[Any]) -> Drawing:
    result = comparison.scenario
    regime = result.meta["settings"]["regime"]
    sections = [_map(result, regime)] if result.meta["axes"] else []
    sections += [_curves(comparison, regime)] if result.meta["drivers"] else []
    sections += [_evidence(result)] if result.meta["drivers"] else []
    finding = f"The {regime} regime lasts another month with probability {result.summary[f'staying_{regime}']:.1f}%"
    if result.meta["drivers"]:
        finding = f"Do the drivers affect how long a regime lasts? {_answer(result.summary['log_bayes_factor'])}"
    return Drawing(FIGURES, [*sections, _coefficients(result), cautions(result)], finding)
