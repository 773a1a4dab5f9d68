"""Charts for `stress`."""

from ....analysis.views.risk.stress import HORIZON
from ..parts.chart import Chart
from ..parts.comparison import Comparison
from ..parts.drawing import Drawing, Section
from ..parts.numerals import number
from ..parts.palette import BASELINE, CAUTION, DATA, POLICY, SCENARIO, tint

FIGURES = {
    "stress_probability": 1,
    "policy_probability": 1,
    "ordinary_probability": 1,
    "output_trough": 1,
    "output_at_risk": 1,
}
_AFTER = {"calm": "After three calm years", "own": "After your shocks", "ordinary": "With ordinary shocks"}


def _chart(comparison: Comparison, column: str, title: str) -> Chart:
    table, meta = comparison.scenario.tables["stress"], comparison.scenario.meta
    quarters, given = table["quarter"], meta["given_quarters"]
    chart = Chart(title, f"Quarters after {meta['origin']}", meta["units"][column], 320)
    chart.x_axis |= {"dtick": 4, "range": [0, HORIZON]}
    chart.shade([(0, given)] * bool(given), "Given shocks", tint(CAUTION, 0.1)).bands(quarters, table, column)
    if comparison.baseline:
        chart.line(quarters, comparison.baseline.tables["stress"][column], comparison.baseline_name, BASELINE)
    if given:
        chart.line(quarters, table[f"ordinary_{column}"], "Ordinary shocks", DATA, "dash")
    policy = f"policy_{column}" in table
    chart.line(quarters, table[column], "Without the policy" if policy else "Scenario", SCENARIO)
    if policy:
        chart.line(quarters, table[f"policy_{column}"], "With the policy", POLICY)
    if f"policy_{column}_p05" in table:
        chart.line(quarters, table[f"policy_{column}_p05"], "Its 5th percentile", POLICY, "dot")
    return chart


def _chance(percent: float) -> str:
    return f"{number(percent, 0 if percent >= 10 else 1)}%"


def _finding(comparison: Comparison) -> str:
    summary, model = comparison.scenario.summary, comparison.model
    scenario = comparison.scenario.meta["settings"]["scenario"]
    opening = _AFTER.get(scenario, f"With {model.measurement.crisis[:4]}'s shocks")
    chance = _chance(summary["stress_probability"])
    finding = f"{opening}, the chance of a {model.crises.noun} in {HORIZON // 4} years is {chance}"
    if "policy_probability" in summary:
        return f"{finding}, or {_chance(summary['policy_probability'])} with the policy"
    return finding + f", against {_chance(summary['ordinary_probability'])} as usual" * (scenario != "ordinary")


def draw(comparison: Comparison) -> Drawing:
    meta, noun = comparison.scenario.meta, comparison.model.crises.noun
    caption = (
        f"Each path starts from a particle of the filter in {meta['origin']}, and meets {meta['shocks']}"
        + f" for {meta['given_quarters']} quarters, and then random ones" * bool(meta["given_quarters"])
        + ". Sunspots are random throughout. Output has no trend, and its lines are medians. A policy on the sliders "
        "begins next quarter, unannounced, and meets the same draws."
    )
    charts = [
        _chart(comparison, "output", "Output"),
        _chart(comparison, "cumulative_probability", f"Chance of a {noun} by then"),
    ]
    return Drawing(FIGURES, [Section(f"From {meta['origin']}", caption, charts, "two")], _finding(comparison))
