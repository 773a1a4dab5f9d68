"""The table and charts for `moments`."""

import itertools
import math

from .parts.chart import Chart
from .parts.comparison import Comparison
from .parts.drawing import Drawing, Row, Section, Table
from .parts.findings import crisis_frequency, long_run_effect
from .parts.numerals import number, printed
from .parts.palette import BASELINE, SCENARIO


def _table(comparison: Comparison) -> Table:
    model = comparison.model
    results = (
        [("Scenario", comparison.scenario), ("Baseline", comparison.baseline)]
        if comparison.baseline
        else [("Baseline", comparison.scenario)]
    )
    economies = {"": f"with {model.crises.plural}", "no_sunspot_": "no sunspot"} if model.crises.sunspots else {"": ""}
    columns: dict[tuple[str, str], list[str]] = {}
    for (prefix, economy), (name, result) in itertools.product(economies.items(), results):
        table, remark = result.tables["moments"], "short runs" if result.meta["simulation"]["short_run"] else economy
        values, errors, paper = (table[prefix + column] for column in ("value", "standard_error", "paper"))
        columns[name, remark] = [
            number(value, each.decimals) + ("" if math.isnan(error) else f" ({number(error, each.decimals + 1)})")
            for each, value, error in zip(model.statistics, values, errors, strict=True)
        ]
        if paper.notna().any():
            columns["Paper", ", ".join(filter(None, [name.lower() * (len(results) > 1), economy]))] = [
                printed(value) + "*" * (prefix + each.name in result.meta["fitted"])
                for each, value in zip(model.statistics, paper, strict=True)
            ]
    rows = [Row(each.label, each.unit, cells) for each, *cells in zip(model.statistics, *columns.values(), strict=True)]
    return Table("Statistics", [("", ""), *columns], rows)


def _distribution(comparison: Comparison, name: str) -> Chart:
    variable = comparison.model.variable(name)
    logarithmic = name == "output_growth"  # crises are too rare to see otherwise
    title = variable.label + f", in {comparison.model.crises.plural}" * (
        name in comparison.scenario.meta["in_crises_only"]
    )
    # Output's own unit means nothing to a reader.
    usual = (comparison.baseline or comparison.scenario).summary["mean_output"] if name == "output" else None
    unit = variable.unit if usual is None else "% from the baseline's mean"
    chart = Chart(title, unit, "density" + (", log scale" if logarithmic else ""), height=250)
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
            values, density = table[name], table[f"{name}_density"]
            if usual is not None:
                values, density = 100 * (values / usual - 1), density * usual / 100
            chart.line(values, density.where(density > 0) if logarithmic else density, label, colour)
    return chart


def draw(comparison: Comparison) -> Drawing:
    result, words = comparison.scenario, comparison.model.crises
    simulation = result.meta["simulation"]
    caption = (
        f"From {simulation['quarters']:,} quarters in {simulation['chains']:,} independent chains, with Monte Carlo "
        "standard errors in brackets. The paper's figures are shown where the settings are its own"
        + ("; we fitted the defaults to the starred ones." if (comparison.baseline or result).meta["fitted"] else ".")
        + f" With no sunspot, people fear {words.plural} just as much, but the sunspot never fires." * words.sunspots
    )
    accuracy = (
        f"Distributions over the same quarters. {result.summary['outside_grid']:.1f}% of them lie outside the solution "
        f"grid. {result.meta['labels']['euler_error']}: {number(result.summary['euler_error'], 1)}, in log₁₀."
    )
    table = result.tables["distributions"]
    charts = [
        _distribution(comparison, name) for name in table if not name.endswith("_density") and table[name].notna().any()
    ]
    title = "Statistics from short runs" if simulation["short_run"] else "Long-run statistics"
    sections = [
        Section("The ergodic distribution", accuracy, charts, "two", choice="Distributions"),
        Section(title, caption, [_table(comparison)], "one", choice="Statistics"),
    ]
    figures = {each.name: each.decimals for each in comparison.model.statistics if each.headline}
    return Drawing(figures, sections, long_run_effect(comparison) or f"{crisis_frequency(comparison)} in the long run")
