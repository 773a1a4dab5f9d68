"""The table and charts for `moments`."""

from ...analysis.result import Result
from .chart import BASELINE, SCENARIO, Chart, Comparison, Drawing, Row, Section, Table, number


def _table(comparison: Comparison, prefix: str, title: str) -> Table:
    statistics = comparison.model.statistics

    def rows(name: str, result: Result) -> list[Row]:
        table = result.tables["moments"]
        values, errors, paper = (table[prefix + column] for column in ("value", "standard_error", "paper"))
        ours = [
            f"{number(value, each.decimals)} ({number(error, each.decimals + 1)})"
            for each, value, error in zip(statistics, values, errors, strict=True)
        ]
        printed = [
            (f"{value:g}" if value % 1 else number(value, each.decimals))
            + "*" * (prefix + each.name in result.meta["fitted"])
            for each, value in zip(statistics, paper, strict=True)
        ]
        return [Row(name, ours), *([Row("Paper", printed, "paper")] if paper.notna().any() else [])]

    before = rows(comparison.baseline_name, comparison.baseline) if comparison.baseline else []
    columns = [("Economy", ""), *((each.label, each.unit) for each in statistics)]
    return Table(title, columns, rows(comparison.name, comparison.scenario) + before)


def _distribution(comparison: Comparison, name: str) -> Chart:
    variable = comparison.model.variable(name)
    logarithmic = name == "output_growth"  # runs are too rare to see otherwise
    chart = Chart(variable.label, variable.unit, "Density" + (", log scale" if logarithmic else ""), height=250)
    chart.x_axis["hoverformat"] = ".3~f"
    chart.y_axis |= (
        {"type": "log", "dtick": 1, "tickformat": "~g", "hoverformat": ".2~g"}
        if logarithmic
        else {"rangemode": "tozero"}
    )
    for result, label, colour in (
        (comparison.baseline, comparison.baseline_name, BASELINE),
        (comparison.scenario, comparison.name, SCENARIO),
    ):
        if result:
            table = result.tables["distributions"]
            density = table[f"{name}_density"]
            chart.line(table[name], density.where(density > 0) if logarithmic else density, label, colour)
    return chart


def draw(comparison: Comparison) -> Drawing:
    result = comparison.scenario
    simulation = result.meta["simulation"]
    tables = [_table(comparison, "", "With runs"), _table(comparison, "no_sunspot_", "If the sunspot never fires")]
    names = [name for name in result.tables["distributions"] if not name.endswith("_density")]
    return Drawing(
        {},
        [
            Section(
                "Long-run statistics",
                f"From {simulation['quarters']:,} quarters in {simulation['chains']} independent chains, with Monte "
                "Carlo standard errors in brackets. In the second table people fear runs just as much, but no sunspot "
                "ever appears. The paper's Table 2 is shown where the settings are its own; we fitted the defaults to "
                "the starred figures.",
                tables,
                "one",
            ),
            Section(
                "Where the economy spends its time",
                "Distributions over the same quarters, with runs. "
                f"{result.summary['outside_grid']:.1f}% of them lie outside the solution grid. "
                f"{result.meta['labels']['euler_error']} (log₁₀): {number(result.summary['euler_error'], 1)}.",
                [_distribution(comparison, name) for name in names],
                "two",
            ),
        ],
    )
