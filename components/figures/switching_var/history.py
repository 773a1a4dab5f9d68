"""Charts for the `history` of a regime-switching VAR."""

from typing import Any

from ....analysis.result import Result
from ....analysis.views.switching_var.estimate import AGREEMENT
from ..parts.chart import Chart
from ..parts.comparison import Comparison
from ..parts.drawing import Drawing, Row, Section, Table
from ..parts.numerals import number
from ..parts.palette import BASELINE, DATA, POLICY, RUN, SCENARIO, tint
from ..parts.timeline import shade, shade_recessions, timeline

FIGURES = {"constraint_share": 1, "r_hat": 3, "log_marginal_density": 0, "density_range": 1}
FROZEN = {"growth_gain": 1, "level_gain": 2, "staying_change": 1}
PERCENT = {"range": [-2, 102]}


def cautions(result: Result) -> Section:
    return Section("Read with care", result.meta["cautions"], [])


def _regimes(comparison: Comparison[Any]) -> list[Section]:
    meta, table = comparison.scenario.meta, comparison.scenario.tables["history"]
    dates, constrained = table["date"].tolist(), table["constraint_probability"] > 50

    def chart(name: str, title: str, height: int = 235, labels: int = 9) -> Chart:
        drawn = timeline(dates, title, "%", height, labels).bands(dates, table, name)
        if comparison.baseline:
            before = comparison.baseline.tables["history"].set_index("date")[name].reindex(dates)
            drawn.line(dates, before, comparison.baseline_name, BASELINE)
        return drawn.line(dates, table[name], comparison.line_name("median"), SCENARIO)

    def in_regime(drawn: Chart) -> Chart:
        return shade(drawn, constrained, "Constraint regime, more likely than not", tint(RUN, 0.13))

    probabilities = [
        chart("constraint_probability", "Constraint regime, smoothed: given the whole sample", 250, 18),
        chart("filtered_probability", "Constraint regime, filtered: given the months so far", 200, 18),
        chart("volatile_probability", "The rarer variance regime, smoothed", 160, 18),
    ]
    for each in probabilities:
        shade_recessions(each, dates, meta["recessions"]).y_axis |= PERCENT
    transitions = [
        in_regime(chart("staying_probability", "Staying in the constraint regime next month", 270)),
        in_regime(chart("entering_probability", "Entering it next month, from the normal regime", 270)),
    ]
    series = []
    for name, label in meta["variables"].items():
        series.append(
            in_regime(timeline(dates, label, meta["units"][name], 190, 5).line(dates, table[name], "Data", DATA))
        )
        series[-1].traces[0]["line"]["width"] = 1.2
    return [
        Section(
            "When the economy was financially constrained",
            "Of the two sets of coefficients, the constraint regime is the one that prevails from {} to {}. Filtered "
            "probabilities still use parameters estimated on the whole sample. The shocks' variances switch on their "
            "own, and the rarer setting takes up outliers.".format(*meta["window"]),
            probabilities,
            "one",
            choice="Regimes",
            summary=meta["sample"],
        ),
        Section(
            "The probability that it lasts",
            "Given each month's data. The first chart means most in the shaded months, and the second outside them."
            if meta["drivers"]
            else "Nothing drives regime changes at these settings, so both probabilities are constant.",
            transitions,
            "one",
            choice="Staying",
        ),
        Section("The data", "Growth rates are 1,200 times the monthly change in the log.", series, choice="Data"),
    ]


def _counterfactual(comparison: Comparison[Any]) -> Section:
    meta, table = comparison.scenario.meta, comparison.scenario.tables["counterfactual"]
    dates, frozen = table["date"].tolist(), meta["frozen"]
    alike = comparison.baseline and comparison.baseline.meta.get("frozen") == frozen

    def chart(name: str, title: str, actual: str = "") -> Chart:
        drawn = timeline(dates, title, meta["units"][name]).bands(dates, table, name, POLICY)
        ticks = dates[dates.index(frozen["from"]) % 6 :: 6 * (1 + len(dates) // 26)]
        drawn.x_axis |= {"tickvals": ticks, "ticktext": ticks}
        if comparison.baseline and alike:
            before = comparison.baseline.tables["counterfactual"].set_index("date").reindex(dates)
            if name in before:
                drawn.line(dates, before[name], f"{comparison.baseline_name}, frozen", BASELINE)
        drawn.line(dates, table[name], comparison.line_name("frozen, median"), POLICY)
        if actual:
            drawn.line(dates, table[actual], "As it happened", DATA)
            drawn.traces[-1]["line"]["width"] = 1.4
        return drawn.mark(dates.index(frozen["from"]))

    charts = [chart(f"{name}_frozen", label, name) for name, label in meta["variables"].items()]
    if len(charts) > 4:  # six is the most, and inflation says the least
        del charts[1]
    charts.insert(1, chart("output_level_gain", "Level of production, against history"))
    charts.append(chart("staying_probability_frozen", "Staying in the constraint regime", "staying_probability"))
    gain, held = comparison.scenario.summary["level_gain"], frozen["variable"].replace("cond", "financial cond")
    how = (
        "the shocks are changed by the least"
        if meta["settings"]["freeze_by"] == "all"
        else "the financial shock is set"
    )
    return Section(
        f"Had {frozen['label']} stayed as in {frozen['from']}",
        f"History is replayed, and each month {how} that holds this variable still. The regimes keep the dates that "
        "they had, so the last chart does not feed back into the others. The yield has no floor."
        " The paper does not give its own method.",
        charts,
        choice="Counterfactual",
        finding=f"Had {held} stayed as in {frozen['from']}, production would have ended {number(abs(gain), 1)}% "
        + ("higher" if gain > 0 else "lower"),
        figures=FROZEN,
    )


def _convergence(result: Result) -> Section:
    seeds, table = result.tables["seeds"], result.tables["convergence"]
    rows = [
        Row(row["quantity"], "", [*(number(row[f"seed_{seed}"], 2) for seed in seeds["seed"]), number(row["r_hat"], 3)])
        for _, row in table.iterrows()
    ]
    rows.append(
        Row("Log marginal data density", "", [*(number(each, 1) for each in seeds["log_marginal_density"]), ""])
    )
    columns = [
        (f"Seed {seed}", "" if used else "not used") for seed, used in zip(seeds["seed"], seeds["used"], strict=True)
    ]
    return Section(
        "Whether the seeds agree",
        f"Each seed is a separate run from the prior. They are pooled if every R-hat is under {AGREEMENT}; the charts "
        f"use {result.meta['solver']['draws']:,} draws. Marginal densities compare settings only on the same data, and "
        "only by more than they differ between seeds.",
        [Table("Posterior means by seed", [("Quantity", ""), *columns, ("R-hat", "")], rows)],
        "one",
        choice="Seeds",
    )


def draw(comparison: Comparison[Any]) -> Drawing:
    result = comparison.scenario
    probabilities, transitions, data = _regimes(comparison)
    frozen = [_counterfactual(comparison)] if "frozen" in result.meta else []
    finding = f"The economy was financially constrained in {result.summary['constraint_share']:.0f}% of months"
    finding += ", estimated without leverage" * ("leverage" not in result.meta["variables"])
    sections = [probabilities, transitions, *frozen, cautions(result), data, _convergence(result)]
    return Drawing(FIGURES, sections, finding)
