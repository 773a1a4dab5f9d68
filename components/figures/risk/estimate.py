"""Charts and tables for `estimate`."""

from ...._text import lower
from ....analysis.views.risk.estimate import PARTICLES, SUNSPOT
from ....models.spec.settings import Number
from ....solvers.estimation.surrogate import POINTS, ROUNDS
from ..parts.chart import Chart
from ..parts.comparison import Comparison
from ..parts.drawing import Drawing, Row, Section, Table
from ..parts.numerals import number
from ..parts.palette import BASELINE, DATA, SCENARIO, tint
from .links import with_settings

METHOD = (
    f"The model is solved and filtered with {PARTICLES:,} particles at {POINTS} points in each of {ROUNDS} rounds, and "
    "a quadratic is fitted to the log-likelihoods. With the prior, that gives a normal posterior in the logs of the "
    "shocks' sizes and the logits of their persistence, around which the next round draws. It is an approximation, "
    "and no sample from the posterior."
)


def _value(value: float) -> str:
    return f"{value:.3g}"


def _estimated(comparison: Comparison) -> dict[str, Number]:
    numbers = {each.name: each for each in comparison.model.settings if isinstance(each, Number)}
    return {name: numbers[name] for name in comparison.model.fitting.estimated}


def _density(comparison: Comparison, setting: Number) -> Chart:
    table, estimates = (comparison.scenario.tables[name] for name in ("densities", "estimates"))
    chart, values = Chart(setting.label, "", "density"), table[setting.name]
    chart.x_axis |= {"exponentformat": "none", "hoverformat": ".3r"}
    chart.y_axis |= {"showticklabels": False, "rangemode": "tozero"}
    chart.line(values, table[f"{setting.name}_prior"], "Prior", BASELINE)
    if (name := f"{setting.name}_posterior") in table:
        chart.line(
            values, table[name], "Approximate posterior", SCENARIO, fill="tozeroy", fillcolor=tint(SCENARIO, 0.15)
        )
    if "truth" in estimates:
        truth = estimates.loc[estimates["setting"] == setting.name, "truth"]
        chart.dots(truth, 0 * truth, "True value", DATA, 11)
    return chart


def _table(comparison: Comparison) -> Table:
    result, settings = comparison.scenario, _estimated(comparison)
    table = result.tables["estimates"]
    kinds = [kind for kind in ("prior", "posterior") if f"{kind}_median" in table]
    extras = {"relative_sd": ("Uncertainty left", "of the prior's"), "truth": ("True value", "")}
    extras = {name: heading for name, heading in extras.items() if name in table}
    rows = []
    for _, row in table.iterrows():
        cells = [
            "{} ({} to {})".format(*(_value(row[f"{kind}_{part}"]) for part in ("median", "p05", "p95")))
            for kind in kinds
        ]
        rows.append(Row(settings[row["setting"]].label, "", [*cells, *(_value(row[name]) for name in extras)]))
    columns = [("Setting", ""), *((kind.capitalize(), "median (90% band)") for kind in kinds), *extras.values()]
    return Table("Prior and posterior", columns, rows)


def _links(comparison: Comparison) -> list[tuple[str, str]]:
    fitted, settings = comparison.scenario.meta.get("fitted"), _estimated(comparison)
    if not fitted:
        source = comparison.scenario.meta["settings"]["source"]
        return [("Estimate now", with_settings(comparison, view="estimate", estimation="yes", source=source))]
    within = {name: min(max(value, settings[name].low), settings[name].high) for name, value in fitted.items()}
    words = "Move the sliders there" + ", or as far as they go" * (within != fitted)
    return [(words, with_settings(comparison, view="filter", **within))]


def _sunspot(comparison: Comparison) -> Section:
    table = comparison.scenario.tables["sunspot"]
    gaps = table["log_likelihood"] - table["log_likelihood"].max()
    chart = Chart("Log-likelihood at the estimate", "Sunspot probability", "points from the highest")
    chart.y_axis["autorangeoptions"] = {"include": [-10, 1]}
    chart.line(table[SUNSPOT], gaps, "Log-likelihood", SCENARIO).dots(table[SUNSPOT], gaps, "Computed", SCENARIO, 9)
    span = f"{table[SUNSPOT].min():g} to {table[SUNSPOT].max():g}"
    finding = f"Sunspot probabilities from {span} differ by {number(-gaps.min(), 1)} points of log-likelihood"
    caption = (
        "Each value carries noise of about half a point. A sample with one run says little of how often panics come."
    )
    return Section("The sunspot is not identified", caption, [chart], "one", choice="Sunspot", finding=finding)


def _finding(comparison: Comparison) -> str:
    meta, table = comparison.scenario.meta, comparison.scenario.tables["estimates"]
    if not meta["rounds"]:
        advice = "load leverage, or set Estimate to Yes" if meta["gdp_alone"] else "set Estimate to Yes"
        return f"These are the priors of {len(table)} settings: for the posterior, {advice}"
    if meta["rounds"] < ROUNDS:
        return f"A first look, after {meta['rounds']} of {ROUNDS} rounds"
    if "truth" in table:
        held = table["truth"].between(table["posterior_p05"], table["posterior_p95"]).sum()
        return f"On a simulated history, {held} of the {len(table)} bands of 90% hold the true value"
    parts = [
        f"{lower(each.label)} near {_value(meta['fitted'][name])}" for name, each in _estimated(comparison).items()
    ]
    return f"The data put {' and '.join(parts[:2])}"


def draw(comparison: Comparison) -> Drawing:
    result, settings = comparison.scenario, _estimated(comparison)
    summary = "{}–{}; an approximation; the sunspot probability is not identified".format(*result.meta["sample"])
    charts = [_density(comparison, each) for each in settings.values()]
    sections = [
        Section("Prior and posterior", METHOD, charts, "two", "Densities", summary, links=_links(comparison)),
        Section("The numbers", METHOD, [_table(comparison)], "one", links=_links(comparison)),
    ]
    if "sunspot" in result.tables and result.tables["sunspot"]["log_likelihood"].notna().any():
        sections.append(_sunspot(comparison))
    return Drawing(
        {name: 3 if each.default > 0.1 else 5 for name, each in settings.items()}, sections, _finding(comparison)
    )
