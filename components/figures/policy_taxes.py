"""Charts for `policy`: two taxes at equal revenue."""

from ...analysis.frontier import NOISE
from ...models.words import plain
from .chart import Chart
from .comparison import Comparison
from .drawing import Drawing, Section
from .lab import WELFARE, Lab, ring
from .numerals import number
from .palette import BENCHMARK, DATA, SCENARIO


def draw(comparison: Comparison) -> Drawing:
    lab, design = Lab(comparison), comparison.model.lab.rivals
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
            ring(drawn, pair, design.revenue, name, "The pair compared below", DATA)
        return drawn

    caption = (
        "The countercyclical tax is our extension, not the paper's. Read upwards from one level of revenue to compare "
        f"the two. {WELFARE} {lab.method}"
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
