"""Charts for `policy`: a sweep, a heat map, or two taxes."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from ...analysis.frontier import NOISE
from ...analysis.sweeps import SOLVED, WAITING
from ...models.settings import Setting, lower, plain
from .chart import (
    BASELINE,
    BENCHMARK,
    DATA,
    POLICY,
    RUN,
    SCENARIO,
    Chart,
    Comparison,
    Drawing,
    Key,
    Row,
    Section,
    Table,
    decimals_for,
    listed,
    number,
    tint,
)

TRADED = "mean_output", "sd_output_growth", "welfare"
SHORT = {"sd_output_growth": "Volatility of output growth"}
_WELFARE = (
    "Welfare is the change in the baseline's consumption, in every quarter, that households would value as much. "
    "Both economies start from the baseline's resting point, so the transition counts."
)


class _Lab:
    def __init__(self, comparison: Comparison) -> None:
        self.comparison, self.model, self.result = comparison, comparison.model, comparison.scenario
        self.table, self.meta = self.result.tables["frontier"], self.result.meta
        self.settings = self.meta["settings"]
        self.outcomes = {name: SHORT.get(name, label) for name, label in self.meta["outcomes"].items()}

    def setting(self, name: str) -> Setting:
        return next(each for each in self.model.settings if each.name == name)

    def axis(self, name: str) -> str:
        label = self.outcomes.get(name) or self.setting(name).label
        unit = self.meta["units"][name]
        return f"{label} ({unit})" if unit else label

    def chart(self, x: str, y: str) -> Chart:
        chart = Chart(self.outcomes[y], self.axis(x), self.meta["units"][y], 270, clickable=True)
        chart.layout["hovermode"] = "closest"
        return chart

    def curve(
        self, chart: Chart, rows: pd.DataFrame, x: str, y: str, swept: Sequence[str], name: str, colour: str
    ) -> None:
        rows = rows[rows[x].notna() & rows[y].notna()]
        noise = NOISE * rows[f"{y}_error"]
        chart.band(rows[x], rows[y] - noise, rows[y] + noise, "Two Monte Carlo errors", colour, 0.16)
        sideways = (
            {"array": listed(NOISE * rows[f"{x}_error"]), "color": tint(colour, 0.45), "thickness": 1, "width": 0}
            if x in self.outcomes
            else {}
        )
        changes = [{each: plain(row[each]) for each in swept} for _, row in rows.iterrows()]
        texts = [
            "<br>".join(f"{self.setting(each).label} {value}" for each, value in change.items()) for change in changes
        ]
        shown = f"<br>{self.outcomes[x]} %{{x:.3~r}}" if x in self.outcomes else ""
        chart.add(
            Key(name, colour, "solid"),
            x=listed(rows[x]),
            y=listed(rows[y]),
            name=name,
            mode="lines+markers",
            line={"color": colour, "width": 2},
            marker={"size": 7},
            error_x=sideways,
            customdata=changes,
            text=texts,
            hovertemplate=f"<b>%{{text}}</b>{shown}<br>{self.outcomes[y]} %{{y:.4~r}}<extra></extra>",
        )

    def numbers(self, title: str, rows: pd.DataFrame, labels: Sequence[str], heading: tuple[str, str]) -> Table:
        def cell(row: pd.Series, name: str) -> str:
            if math.isnan(row[name]):
                return "…" if row["status"] == WAITING else "none" if row["status"] == SOLVED else row["status"]
            decimals, error = digits[name], row[f"{name}_error"]
            return number(row[name], decimals) + ("" if math.isnan(error) else f" ({number(error, decimals + 1)})")

        digits = {each.name: each.decimals for each in self.model.statistics} | {"welfare": 2, "sd_output_growth": 3}
        columns = [heading, *((label, self.meta["units"][name]) for name, label in self.outcomes.items())]
        cells = [[cell(row, name) for name in self.outcomes] for _, row in rows.iterrows()]
        return Table(title, columns, [Row(label, "", each) for label, each in zip(labels, cells, strict=True)])

    @property
    def method(self) -> str:
        return (
            f"Each point is a global solution and {self.settings['quarters']:,} simulated quarters, on the same random "
            "draws. Click one to move the sliders there."
        )


def _ring(
    chart: Chart, rows: pd.DataFrame, x: str, y: str, name: str, colour: str, size: int = 15, shape: str = "circle"
) -> None:
    if rows[y].notna().any():
        marker = {"symbol": f"{shape}-open", "size": size, "color": colour, "line": {"width": 2}}
        style = {"mode": "markers", "marker": marker, "hoverinfo": "skip"}
        chart.add(Key(name, colour, shape), x=listed(rows[x]), y=listed(rows[y]), name=name, **style)


def draw_sweep(comparison: Comparison) -> Drawing:
    lab = _Lab(comparison)
    setting, table, summary = lab.setting(lab.settings["sweep"]), lab.table, comparison.scenario.summary
    values, plural = table[setting.name], comparison.model.crises.plural
    on_curve = all(each is setting for each in comparison.changed)

    def chart(x: str, y: str) -> Chart:
        drawn = lab.chart(x, y)
        ends = f"{setting.label} from {plain(values.iloc[0])} to {plain(values.iloc[-1])}"
        lab.curve(drawn, table, x, y, [setting.name], ends, SCENARIO)
        if on_curve and comparison.changed:
            _ring(drawn, table[values == comparison.reference[setting.name]], x, y, comparison.baseline_name, BASELINE)
        now = lab.settings[setting.name]
        _ring(drawn, table[values == now], x, y, f"Now ({plain(now)})", DATA)
        if "best_setting" in summary:
            best = summary["best_setting"]
            _ring(drawn, table[values == best], x, y, f"Best for households ({plain(best)})", POLICY, 19, "diamond")
        if y == "crisis_rate":
            drawn.line(
                values.iloc[[0, -1]], np.full(2, lab.settings["target"]), "Target", RUN, "dash", hoverinfo="skip"
            )
            drawn.y_axis["rangemode"] = "tozero"
        return drawn

    along = dict.fromkeys(["crisis_rate", "mean_output", "welfare", *comparison.model.lab.reported])
    figures = {"target_setting": decimals_for(values.iloc[-1]), "target_crisis_rate": 2}
    figures |= {"best_setting": figures["target_setting"], "welfare": 2}
    return Drawing(
        figures,
        [
            Section(
                f"{plural.capitalize()} against output, volatility and welfare",
                f"{lab.meta.get('best', '')} {_WELFARE} {lab.method}",
                [chart("crisis_rate", name) for name in TRADED],
            ),
            Section(
                "Along the slider",
                lab.meta.get("target", ""),
                [chart(setting.name, name) for name in along],
            ),
            Section(
                "Point by point",
                "Monte Carlo standard errors are in brackets.",
                [lab.numbers("The sweep", table, [plain(value) for value in values], (setting.label, setting.unit))],
                "one",
            ),
        ],
    )


def draw_map(comparison: Comparison) -> Drawing:
    lab = _Lab(comparison)
    first, second = (lab.setting(lab.settings[name]) for name in ("sweep", "across"))
    xs, ys = (lab.table[each.name].unique() for each in (first, second))

    def grid(values: Any) -> list[list[Any]]:
        cells = listed(values)
        return [cells[row :: len(ys)] for row in range(len(ys))]

    def place(among: Any, value: float) -> float:
        return float(np.interp(value, among, np.arange(len(among))))

    def chart(name: str) -> Chart:
        values, unit = lab.table[name], lab.meta["units"][name]
        drawn = Chart(
            f"{lab.outcomes[name]} ({unit})", lab.axis(first.name), lab.axis(second.name), 330, clickable=True
        )
        decimals = 2 if name in ("crisis_rate", "welfare") else 3
        shades: dict[str, Any] = {"colorscale": [[0, "#f7fafd"], [1, "#7fb2de"]]}
        if name in ("crisis_rate", "sd_output_growth"):
            shades = {"colorscale": [[0, "#fef7f2"], [1, "#ee9c60"]]}
        elif name == "welfare":
            shades = {"colorscale": [[0, "#ee9c60"], [0.5, "#fafafa"], [1, "#7fb2de"]], "zmid": 0}
        texts = [number(value, decimals) if math.isfinite(value) else "" for value in values]
        drawn.add(
            None,
            type="heatmap",
            name=lab.outcomes[name],
            x=[plain(x) for x in xs],
            y=[plain(y) for y in ys],
            z=grid(values),
            text=grid(texts),
            texttemplate="%{text}",
            textfont={"color": DATA, "size": 12},
            customdata=grid([{first.name: plain(x), second.name: plain(y)} for x in xs for y in ys]),
            hovertemplate=f"{first.label} %{{x}}<br>{second.label} %{{y}}<br><b>%{{text}}</b><extra></extra>",
            hoverongaps=False,
            showscale=False,
            xgap=2,
            ygap=2,
            **shades,
        )
        for axis, among in (drawn.x_axis, xs), (drawn.y_axis, ys):
            axis |= {"type": "category", "range": [-0.5, len(among) - 0.5], "showgrid": False, "zeroline": False}
        blanks = [
            {
                "x": index // len(ys),
                "y": index % len(ys),
                "text": "…" if status == WAITING else status,
                "showarrow": False,
                "font": {"size": 11},
            }
            for index, status in enumerate(lab.table["status"])
            if status != SOLVED
        ]
        drawn.layout |= {"hovermode": "closest", "annotations": blanks}
        outlined = [("Nearest the sliders", DATA, lab.settings[first.name], lab.settings[second.name], 0.48)]
        if "best_setting" in lab.result.summary:
            best = (lab.result.summary[each] for each in ("best_setting", "best_second"))
            outlined.append(("Best for households", POLICY, next(best), next(best), 0.42))
        for label, colour, across, up, reach in outlined:
            x, y = round(place(xs, across)), round(place(ys, up))
            box = {"x0": x - reach, "x1": x + reach, "y0": y - reach, "y1": y + reach}
            drawn.shapes.append({"type": "rect", "line": {"color": colour, "width": 2}, **box})
            drawn.keys.append(Key(label, colour, "square"))
        return drawn

    figures = {"best_setting": decimals_for(xs[-1]), "best_second": decimals_for(ys[-1]), "best_welfare": 2}
    title = f"{first.label} by {lower(second.label)}"
    caption = f"{lab.meta.get('best', '')} {_WELFARE} {lab.method}"
    return Drawing(figures, [Section(title, caption, [chart(name) for name in ("crisis_rate", *TRADED)], "two")])


def draw_taxes(comparison: Comparison) -> Drawing:
    lab, design = _Lab(comparison), comparison.model.lab.rivals
    assert design
    swept, pair = [design.flat, design.cyclical], lab.result.tables.get("equal_revenue")

    def chart(name: str) -> Chart:
        drawn = lab.chart(design.revenue, name)
        for rule, colour in ("flat", SCENARIO), ("countercyclical", BENCHMARK):
            lab.curve(
                drawn,
                lab.table[lab.table["rule"] == rule],
                design.revenue,
                name,
                swept,
                f"{rule.capitalize()} tax",
                colour,
            )
        if pair is not None:
            _ring(drawn, pair, design.revenue, name, "The pair compared below", DATA)
        return drawn

    caption = (
        "The countercyclical tax is our extension, not the paper's. Read upwards from one level of revenue to compare "
        f"the two. {_WELFARE} {lab.method}"
    )
    sections = [
        Section(
            "Two taxes, by what they raise",
            caption,
            [chart(name) for name in ("crisis_rate", "mean_output", "welfare")],
        )
    ]
    if pair is not None:
        moving, summary = pair.iloc[0], lab.result.summary
        labels = [
            f"Countercyclical: slope {plain(moving[design.cyclical])}"
            + f", on top of {plain(moving[design.flat])}" * bool(moving[design.flat]),
            f"Flat: {number(summary['equal_flat_tax'], 3)}",
        ]
        caption = "Move the slope's slider to compare another. At zero, the middle of its range is shown."
        if "welfare_gap" in summary:
            clear = abs(summary["welfare_gap"]) > NOISE * summary["welfare_gap_error"]
            winner = "countercyclical" if summary["welfare_gap"] > 0 else "flat"
            verdict = f"Households prefer the {winner} tax." if clear else "The gap in welfare is within the noise."
            caption = f"{verdict} {caption}"
        sections.append(
            Section("At equal revenue", caption, [lab.numbers("The pair", pair, labels, ("Tax", ""))], "one")
        )
    return Drawing({"equal_flat_tax": 3, "crisis_rate_gap": 2, "output_gap": 2, "welfare_gap": 3}, sections)
