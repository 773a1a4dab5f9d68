"""Charts for `policy`: two taxes at equal revenue."""

from ...._text import plain
from ....analysis.views.policy.frontier import NOISE
from ..parts.chart import Chart
from ..parts.comparison import Comparison
from ..parts.drawing import Drawing, Section
from ..parts.findings import counted_crises
from ..parts.numerals import number
from ..parts.palette import BENCHMARK, DATA, SCENARIO
from .common import WELFARE, PolicySweep, ring


def draw(comparison: Comparison) -> Drawing:
    policy_sweep, design = PolicySweep(comparison), comparison.model.policy_sweep.equal_revenue
    assert design
    swept, pair = [design.flat, design.cyclical], policy_sweep.result.tables.get("equal_revenue")
    if pair is not None:
        pair = policy_sweep.against_baseline(pair)

    def chart(name: str) -> Chart:
        drawn = policy_sweep.chart(design.revenue, name)
        for rule, colour in ("flat", SCENARIO), ("countercyclical", BENCHMARK):
            policy_sweep.curve(
                drawn,
                policy_sweep.table[policy_sweep.table["rule"] == rule],
                design.revenue,
                name,
                swept,
                f"{rule.capitalize()} tax",
                colour,
            )
        if pair is not None:
            ring(drawn, pair, design.revenue, name, "The pair compared below", DATA)
        return drawn

    caption = (
        "The countercyclical tax is our extension, not the paper's. Read upwards from one level of revenue to compare "
        f"the two. {WELFARE} {policy_sweep.method}"
    )
    sections = [
        Section(
            "Two taxes, by what they raise",
            caption,
            [chart(name) for name in ("crisis_rate", "mean_output", "welfare")],
            choice="By revenue",
        )
    ]
    finding = "A flat tax against a countercyclical one, by what they raise"
    if pair is not None:
        moving, summary = pair.iloc[0], policy_sweep.result.summary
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
            caption, gap = f"{verdict} {caption}", summary["crisis_rate_gap"]
            crises = f"{number(abs(gap), 2)} {'more' if gap > 0 else 'fewer'} {counted_crises(comparison.model)}"
            finding = f"For the same revenue, the countercyclical tax leaves {crises} a century than the flat one"
        sections.append(
            Section("At equal revenue", caption, [policy_sweep.numbers("The pair", pair, labels, ("Tax", ""))], "one")
        )
    return Drawing({"equal_flat_tax": 3, "crisis_rate_gap": 2, "output_gap": 2, "welfare_gap": 3}, sections, finding)
