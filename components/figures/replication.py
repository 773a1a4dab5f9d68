"""The way into a paper: what replicates, its figures and tables, the scorecard, and the equation errors."""

import math
from typing import Any
from urllib.parse import urlencode

import pandas as pd

from ..._text import counted, lower, plain, slug
from ...analysis.result import Result
from ...analysis.views.replication.scorecard import FAILS, IN_PART, REPLICATES, UNTESTED
from ...analysis.views.replication.verdicts import UNAVAILABLE
from ...models.spec.model import Model
from ...models.spec.published import Exhibit
from ...models.spec.variables import equation_label
from .exercises import draw_exercise
from .parts.chart import Chart, listed
from .parts.comparison import Comparison
from .parts.drawing import Drawing, Row, Section, Table
from .parts.numerals import decimals_for, number, printed
from .parts.palette import SCENARIO

_STANDINGS = {REPLICATES: "Replicates", IN_PART: "In part", FAILS: "Does not replicate", UNTESTED: "Needs your data"}


def opening(result: Result) -> list[str]:
    """A line for each standing that one of the paper's claims has."""
    claims: dict[str, list[str]] = {}
    for row in result.tables["claims"].itertuples() if "claims" in result.tables else ():
        count = f" ({row.met} of {row.judged} figures)" * (row.standing == IN_PART)
        claims.setdefault(row.standing, []).append(row.claim + count)
    return [f"{words}: {'; '.join(claims[standing])}." for standing, words in _STANDINGS.items() if standing in claims]


def address(model: Model, exhibit: Exhibit) -> str:
    """The state of the page that draws it, or nothing if none does."""
    state = {"model": exhibit.model or model.name, "view": exhibit.view}
    state |= {name: plain(value) for name, value in exhibit.settings.items()}
    return "?" + urlencode(state | ({"part": slug(exhibit.section)} if exhibit.section else {})) if exhibit.view else ""


def _exhibits(model: Model) -> Table:
    rows = [Row(each.name, "", [each.title, each.note], link=address(model, each)) for each in model.paper.exhibits]
    return Table("Figures and tables", [("In the paper", ""), ("Shows", ""), ("Note", "")], rows, "exhibits")


def _ours(row: Any, decimals: int) -> str:
    spread = "" if pd.isna(row.spread) else f" ± {number(row.spread, decimals)}"
    return "" if row.verdict == UNAVAILABLE else number(row.ours, decimals) + spread


def _gap(row: Any) -> str:
    if not math.isnan(row.difference):
        return number(row.difference, 2, signed=True)
    return "" if math.isnan(row.gap) else number(row.gap, 1, signed=True) + "%"


def _paper(row: Any) -> str:
    if not row.statement:
        return printed(row.paper)
    if pd.isna(row.lowest):
        return f"≤ {printed(row.highest)}"
    if row.lowest == row.highest:
        return printed(row.lowest)
    return f"≥ {printed(row.lowest)}" if pd.isna(row.highest) else f"{printed(row.lowest)} to {printed(row.highest)}"


def scorecard(result: Result) -> Table:
    rows, source = [], None
    for row in result.tables["scorecard"].itertuples():
        decimals = max(min(decimals_for(row.ours), 3), len(printed(row.paper).partition(".")[2]))
        decimals *= row.unit not in ("year", "count")
        cells = [
            _paper(row).replace(",", "") if row.unit == "year" else _paper(row),
            _ours(row, decimals).replace(",", "") if row.unit == "year" else _ours(row, decimals),
            _gap(row),
            "fitted by us" if row.fitted_by_us else "the paper's" if row.targeted else "no",
            row.verdict,
            f"Paper: {lower(row.statement)}. {row.remark}".strip() if row.statement else row.remark,
        ]
        rows.append(Row(row.quantity, row.unit, cells, row.source if row.source != source else "", row.verdict))
        source = row.source
    columns = [
        ("", ""),
        ("Paper", ""),
        ("Ours", ""),
        ("Gap", ""),
        ("Target", ""),
        ("Verdict", ""),
        ("Remark", ""),
    ]
    return Table("Scorecard", columns, rows, "scorecard")


def _accuracy(comparison: Comparison[Any]) -> Section:
    result = comparison.scenario
    errors, charts = result.tables["errors"], []
    for row in result.tables["accuracy"].itertuples():
        summary = f"mean {number(row.mean_error, 1)}, largest {number(row.largest_error, 1)}"
        title = equation_label(row.equation)
        chart = Chart(
            title, f"log₁₀ of the error ({summary})", "% of states", 190, x_axis={"dtick": 2}, layout={"bargap": 0.08}
        )
        shares = listed(errors[f"{row.equation}_share"])
        bars = {"type": "bar", "name": "Share of states", "marker": {"color": SCENARIO}}
        charts.append(chart.add(None, x=listed(errors["log10_error"]), y=shares, **bars))
    caption = (
        f"At your settings. Unit-free errors at {result.meta['states_checked']:,} simulated states, from an "
        f"integration that the solver does not use: −4 is one part in 10,000. {result.summary['outside_grid']:.1f}% "
        "of simulated quarters lie outside the solution grid, where it is extrapolated."
    )
    return Section("How well the equations hold", caption, charts, choice="Accuracy")


def draw(comparison: Comparison[Any]) -> Drawing:
    model, result, sections = comparison.model, comparison.scenario, []
    if "parts" in result.meta:
        return draw_exercise(result)
    if model.paper.exhibits:
        caption = "Each link opens the page at the paper's settings. The lines above follow from the scorecard's rows."
        title = "The paper, figure by figure"
        sections.append(Section(title, caption, [_exhibits(model)], "one", choice="The paper", text=opening(result)))
    if "scorecard" in result.tables:
        caption = (
            f"Every row is computed now, at the paper's settings, wherever your sliders stand. {result.meta['rule']} "
            "A positive gap in percent means that ours is larger in size. A match to a target shows only that the "
            "calibration worked."
        )
        title = "The paper's numbers beside ours"
        sections.append(Section(title, caption, [scorecard(result)], "one", choice="Scorecard"))
    if "errors" in result.tables:
        sections.append(_accuracy(comparison))
    matches, close, misses = (result.summary[name] for name in ("matches", "close", "misses"))
    if not (judged := matches + close + misses):
        return Drawing({}, sections, "There is no published figure to compare with")
    figures = ["matches", "close", "misses", *(["not_computed"] if result.summary["not_computed"] else [])]
    verdicts = [f"{verb} {n}" for verb, n in (("match", matches), ("come close to", close), ("miss", misses)) if n]
    listed_verdicts = " and ".join(filter(None, [", ".join(verdicts[:-1]), verdicts[-1]]))
    finding = f"Of {counted(int(judged), 'published number')} that we can compute, we {listed_verdicts}"
    return Drawing(dict.fromkeys(figures, 0), sections, finding)
