"""Charts for `policy`: two settings as heat maps."""

import math
from typing import Any

import numpy as np

from ...._text import lower, plain
from ....analysis.views.policy.sweeps import SOLVED, WAITING
from ..parts.chart import Chart, Key, listed
from ..parts.comparison import Comparison
from ..parts.drawing import Drawing, Section
from ..parts.findings import counted_crises
from ..parts.numerals import decimals_for, number
from ..parts.palette import DATA, POLICY
from .common import TRADED, WELFARE, PolicySweep


def draw(comparison: Comparison) -> Drawing:
    policy_sweep = PolicySweep(comparison)
    first, second = (policy_sweep.setting(policy_sweep.settings[name]) for name in ("sweep", "across"))
    xs, ys = (policy_sweep.table[each.name].unique() for each in (first, second))

    has_best = math.isfinite(policy_sweep.result.summary.get("best_setting", math.nan))

    def grid(values: Any) -> list[list[Any]]:
        cells = listed(values)
        return [cells[row :: len(ys)] for row in range(len(ys))]

    def place(among: Any, value: float) -> float:
        return float(np.interp(value, among, np.arange(len(among))))

    def chart(name: str) -> Chart:
        values, unit = policy_sweep.table[name], policy_sweep.units[name]
        drawn = Chart(
            f"{policy_sweep.outcomes[name]} ({unit})",
            policy_sweep.axis(first.name),
            policy_sweep.axis(second.name),
            330,
            clickable=True,
        )
        decimals = {"crisis_rate": 2, "welfare": policy_sweep.welfare_decimals}.get(name, 3)
        shades: dict[str, Any] = {"colorscale": [[0, "#f7fafd"], [1, "#7fb2de"]]}
        if name in ("crisis_rate", "sd_output_growth"):
            shades = {"colorscale": [[0, "#fef7f2"], [1, "#ee9c60"]]}
        elif name == "welfare":
            shades = {"colorscale": [[0, "#ee9c60"], [0.5, "#fafafa"], [1, "#7fb2de"]], "zmid": 0}
        texts = [number(value, decimals) if math.isfinite(value) else "" for value in values]
        drawn.add(
            None,
            type="heatmap",
            name=policy_sweep.outcomes[name],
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
            for index, status in enumerate(policy_sweep.table["status"])
            if status != SOLVED
        ]
        drawn.layout |= {"hovermode": "closest", "annotations": blanks}
        outlined = [
            ("Nearest the sliders", DATA, policy_sweep.settings[first.name], policy_sweep.settings[second.name], 0.48)
        ]
        if has_best:
            best = (policy_sweep.result.summary[each] for each in ("best_setting", "best_second"))
            outlined.append(("Best for households", POLICY, next(best), next(best), 0.42))
        for label, colour, across, up, reach in outlined:
            x, y = round(place(xs, across)), round(place(ys, up))
            box = {"x0": x - reach, "x1": x + reach, "y0": y - reach, "y1": y + reach}
            drawn.shapes.append({"type": "rect", "line": {"color": colour, "width": 2}, **box})
            drawn.keys.append(Key(label, colour, "square"))
        return drawn

    figures = {
        "best_setting": decimals_for(xs[-1]),
        "best_second": decimals_for(ys[-1]),
        "best_welfare": policy_sweep.welfare_decimals,
    }
    title = f"{first.label} by {lower(second.label)}"
    caption = f"{policy_sweep.meta.get('best', '')} {WELFARE} {policy_sweep.method}"
    rates, crises = policy_sweep.table["crisis_rate"], counted_crises(policy_sweep.model)
    span = f"from {number(rates.min(), 1)} to {number(rates.max(), 1)} a century"
    finding = f"Over the two settings, {crises} range {span}"
    if not {first.name, second.name} <= set(policy_sweep.model.policy):
        finding = f"Sensitivity: {lower(finding)}"
    section = Section(title, caption, [chart(name) for name in ("crisis_rate", *TRADED)], "two")
    return Drawing(figures if has_best else {}, [section], finding)
