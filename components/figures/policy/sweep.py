"""Charts for `policy`: one setting swept."""

import math

import numpy as np

from ...._text import lower, plain
from ....analysis.simulation.charted import CHARTS
from ....models.spec.settings import Setting
from ..parts.chart import Chart
from ..parts.comparison import Comparison
from ..parts.drawing import Drawing, Section
from ..parts.findings import counted_crises
from ..parts.numerals import decimals_for, number, printed
from ..parts.palette import BASELINE, DATA, POLICY, RUN, SCENARIO
from .common import TRADED, WELFARE, PolicySweep, ring


def draw(comparison: Comparison) -> Drawing:
    policy_sweep = PolicySweep(comparison)
    setting, table, summary = (
        policy_sweep.setting(policy_sweep.settings["sweep"]),
        policy_sweep.table,
        comparison.scenario.summary,
    )
    values, plural = table[setting.name], comparison.model.crises.plural
    on_curve = all(each is setting for each in comparison.changed)

    def chart(x: str, y: str) -> Chart:
        drawn = policy_sweep.chart(x, y)
        ends = f"{setting.label} from {plain(values.iloc[0])} to {plain(values.iloc[-1])}"
        policy_sweep.curve(drawn, table, x, y, [setting.name], ends, SCENARIO)
        if on_curve and comparison.changed:
            ring(drawn, table[values == comparison.reference[setting.name]], x, y, comparison.baseline_name, BASELINE)
        now = policy_sweep.settings[setting.name]
        ring(drawn, table[values == now], x, y, f"Now ({plain(now)})", DATA)
        if math.isfinite(summary.get("best_setting", math.nan)):
            best = summary["best_setting"]
            ring(drawn, table[values == best], x, y, f"Best for households ({plain(best)})", POLICY, 19, "diamond")
        if y == "crisis_rate":
            drawn.line(
                values.iloc[[0, -1]],
                np.full(2, policy_sweep.settings["target"]),
                "Target",
                RUN,
                "dash",
                hoverinfo="skip",
            )
            drawn.y_axis["rangemode"] = "tozero"
        return drawn

    reported = [name for name in comparison.model.policy_sweep.reported if name in policy_sweep.outcomes]
    along = list(dict.fromkeys(["crisis_rate", "mean_output", "welfare", *reported]))[:CHARTS]
    is_policy = setting.name in comparison.model.policy
    verdict = policy_sweep.meta.get("best", "")
    stated = [verdict] if verdict and math.isnan(summary["best_setting"]) else []
    figures = {"target_setting": decimals_for(values.iloc[-1]), "target_crisis_rate": 2}
    figures |= {"best_setting": figures["target_setting"], "welfare": policy_sweep.welfare_decimals}
    trade_off = Section(
        f"{plural.capitalize()} against output, volatility and welfare",
        f"{verdict} {WELFARE} {policy_sweep.method}",
        [chart("crisis_rate", name) for name in TRADED],
        choice="Trade-off",
        text=stated,
    )
    slider = Section(
        "Along the slider" if is_policy else f"Sensitivity to {lower(setting.label)}",
        f"{policy_sweep.meta.get('target', '')} {WELFARE} {policy_sweep.method}",
        [chart(setting.name, name) for name in along],
        choice="Along the slider",
        text=stated,
    )
    numbers = policy_sweep.numbers("The sweep", table, list(map(plain, values)), (setting.label, setting.unit))
    points = Section("Point by point", "Monte Carlo standard errors are in brackets.", [numbers], "one", "Table")
    sections = [trade_off, slider, points] if is_policy else [slider, trade_off, points]
    shown = {name: decimals for name, decimals in figures.items() if math.isfinite(summary.get(name, math.nan))}
    return Drawing(shown, sections, _finding(policy_sweep, setting))


def _finding(policy_sweep: PolicySweep, setting: Setting) -> str:
    rows, summary = policy_sweep.table.dropna(subset="crisis_rate"), policy_sweep.result.summary
    crises, label = counted_crises(policy_sweep.model), lower(setting.label)
    if "welfare" not in summary or len(rows) < 2:
        return f"Sweeping {label}"
    (low, high), rates = map(printed, rows[setting.name].iloc[[0, -1]]), rows["crisis_rate"].iloc[[0, -1]]
    span = f"{crises} go from {number(rates.iloc[0], 1)} to {number(rates.iloc[1], 1)} a century"
    if setting.name not in policy_sweep.model.policy:
        return f"Sensitivity: as {label} goes from {low} to {high}, {span}"
    best = summary["best_setting"]
    if math.isnan(best):
        return f"With {label} from {low} to {high}, {span}"
    verdict = f"at {printed(best)}" + "%" * setting.unit.startswith("%")
    if best == setting.default == 0:
        verdict = "with none"
    elif best == rows[setting.name].iloc[-1]:
        verdict += ", the highest tried"
    return f"{setting.label}: {span}, and households fare best {verdict}"
