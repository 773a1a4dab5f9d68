"""Charts for `policy`: one setting swept."""

import numpy as np

from ...._text import plain
from ..parts.chart import Chart
from ..parts.comparison import Comparison
from ..parts.drawing import Drawing, Section
from ..parts.numerals import decimals_for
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
        if "best_setting" in summary:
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

    along = dict.fromkeys(["crisis_rate", "mean_output", "welfare", *comparison.model.policy_sweep.reported])
    figures = {"target_setting": decimals_for(values.iloc[-1]), "target_crisis_rate": 2}
    figures |= {"best_setting": figures["target_setting"], "welfare": policy_sweep.welfare_decimals}
    return Drawing(
        figures,
        [
            Section(
                f"{plural.capitalize()} against output, volatility and welfare",
                f"{policy_sweep.meta.get('best', '')} {WELFARE} {policy_sweep.method}",
                [chart("crisis_rate", name) for name in TRADED],
            ),
            Section(
                "Along the slider",
                policy_sweep.meta.get("target", ""),
                [chart(setting.name, name) for name in along],
            ),
            Section(
                "Point by point",
                "Monte Carlo standard errors are in brackets.",
                [
                    policy_sweep.numbers(
                        "The sweep", table, [plain(value) for value in values], (setting.label, setting.unit)
                    )
                ],
                "one",
            ),
        ],
    )
