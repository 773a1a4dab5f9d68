"""What the charts of `policy` share."""

import math
from collections.abc import Sequence

import pandas as pd

from ...._text import lower, plain, with_minus
from ....analysis.views.policy.frontier import NOISE
from ....analysis.views.policy.sweeps import SOLVED, WAITING
from ....models.spec.settings import Setting
from ..parts.chart import Chart, Key, listed
from ..parts.comparison import Comparison
from ..parts.drawing import Row, Table
from ..parts.numerals import number
from ..parts.palette import tint

TRADED = "mean_output", "sd_output_growth", "welfare"
ROOMY_COLUMNS = 8
WELFARE = (
    "Welfare is the change in the baseline's consumption, in every quarter, that households would value as much. "
    "Both economies start from the baseline's risky steady state, so the transition counts."
)


class PolicySweep:
    def __init__(self, comparison: Comparison) -> None:
        self.comparison, self.model, self.result = comparison, comparison.model, comparison.scenario
        self.meta, self.settings = self.result.meta, self.result.meta["settings"]
        self.units = self.meta["units"] | ({"mean_output": "% from baseline"} if "baseline_output" in self.meta else {})
        self.table = self.against_baseline(self.result.tables["frontier"])
        self.welfare_decimals = 3 if self.table["welfare"].abs().max() < 0.1 else 2
        # What only an instrument moves, such as how often it binds, is left out while that is off.
        idle = {name for name in self.model.policy_sweep.reported if not self.table[name].fillna(0).any()}
        idle -= {"crisis_rate", *TRADED}
        self.outcomes = {name: label for name, label in self.meta["outcomes"].items() if name not in idle}
        self.outcomes["sd_output_growth"] = "Volatility of growth"

    def against_baseline(self, rows: pd.DataFrame) -> pd.DataFrame:
        """Output in percent from the baseline's, since its level in goods says nothing to a reader."""
        if usual := self.meta.get("baseline_output"):
            output, error = 100 * rows["mean_output"] / usual, 100 * rows["mean_output_error"] / usual
            return rows.assign(mean_output=output - 100, mean_output_error=error)
        return rows

    def setting(self, name: str) -> Setting:
        return next(each for each in self.model.settings if each.name == name)

    def axis(self, name: str) -> str:
        label = self.outcomes.get(name) or self.setting(name).label
        unit = self.units[name]
        return f"{label} ({unit})" if unit else label

    def chart(self, x: str, y: str) -> Chart:
        chart = Chart(self.outcomes[y], self.axis(x), self.units[y], 270, clickable=True)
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

        digits = {each.name: each.decimals for each in self.model.statistics} | {
            "welfare": self.welfare_decimals,
            "sd_output_growth": 3,
        }
        if "baseline_output" in self.meta:
            digits["mean_output"] = 2
        columns = [heading, *((label, self.units[name]) for name, label in self.outcomes.items())]
        cells = [[cell(row, name) for name in self.outcomes] for _, row in rows.iterrows()]
        style = "sweep crowded" if len(columns) > ROOMY_COLUMNS else "sweep"
        return Table(title, columns, [Row(label, "", each) for label, each in zip(labels, cells, strict=True)], style)

    @property
    def method(self) -> str:
        return (
            f"Each point is a global solution and {self.settings['quarters']:,} simulated quarters, on the same random "
            "draws. Click one to move the sliders there."
        )


def with_unit(value: float, unit: str) -> str:
    return with_minus(plain(value)) + (unit if unit.startswith("%") else f" {unit}").rstrip()


def with_article(label: str) -> str:
    """Such as "a leverage tax", but "asset purchases" and "leaning against the wind"."""
    bare = label.endswith("s") or label.split()[0].endswith("ing")
    return lower(label) if bare else f"{'an' if label[0] in 'AEIOU' else 'a'} {lower(label)}"


def ring(
    chart: Chart, rows: pd.DataFrame, x: str, y: str, name: str, colour: str, size: int = 15, shape: str = "circle"
) -> None:
    if rows[y].notna().any():
        marker = {"symbol": f"{shape}-open", "size": size, "color": colour, "line": {"width": 2}}
        style = {"mode": "markers", "marker": marker, "hoverinfo": "skip", "cliponaxis": False}
        chart.add(Key(name, colour, shape), x=listed(rows[x]), y=listed(rows[y]), name=name, **style)
