"""Charts for `policy`: one setting swept."""

import numpy as np

from ...models.words import plain
from .chart import Chart
from .comparison import Comparison
from .drawing import Drawing, Section
from .lab import TRADED, WELFARE, Lab, ring
from .numerals import decimals_for
from .palette import BASELINE, DATA, POLICY, RUN, SCENARIO


def draw(comparison: Comparison) -> Drawing:
    lab = Lab(comparison)
    setting, table, summary = lab.setting(lab.settings["sweep"]), lab.table, comparison.scenario.summary
    values, plural = table[setting.name], comparison.model.crises.plural
    on_curve = all(each is setting for each in comparison.changed)

    def chart(x: str, y: str) -> Chart:
        drawn = lab.chart(x, y)
        ends = f"{setting.label} from {plain(values.iloc[0])} to {plain(values.iloc[-1])}"
        lab.curve(drawn, table, x, y, [setting.name], ends, SCENARIO)
        if on_curve and comparison.changed:
            ring(drawn, table[values == comparison.reference[setting.name]], x, y, comparison.baseline_name, BASELINE)
        now = lab.settings[setting.name]
        ring(drawn, table[values == now], x, y, f"Now ({plain(now)})", DATA)
        if "best_setting" in summary:
            best = summary["best_setting"]
            ring(drawn, table[values == best], x, y, f"Best for households ({plain(best)})", POLICY, 19, "diamond")
        if y == "crisis_rate":
            drawn.line(
                values.iloc[[0, -1]], np.full(2, lab.settings["target"]), "Target", RUN, "dash", hoverinfo="skip"
            )
            drawn.y_axis["rangemode"] = "tozero"
        return drawn

    along = dict.fromkeys(["crisis_rate", "mean_output", "welfare", *comparison.model.lab.reported])
    figures = {"target_setting": decimals_for(values.iloc[-1]), "target_crisis_rate": 2}
    figures |= {"best_setting": figures["target_setting"], "welfare": lab.welfare_decimals}
    return Drawing(
        figures,
        [
            Section(
                f"{plural.capitalize()} against output, volatility and welfare",
                f"{lab.meta.get('best', '')} {WELFARE} {lab.method}",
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
