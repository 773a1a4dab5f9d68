"""A result outside the page: in a notebook, as plotly figures, or saved to a file."""

import math
from collections.abc import Callable
from html import escape
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pandas as pd

from .._errors import BadInput, NoSolution
from .._text import quoted
from ..analysis.catalogue import find_model, find_view
from ..analysis.result import Result
from ..analysis.service import compute
from .figures import draw, source_line
from .figures.parts.chart import Chart
from .figures.parts.comparison import Comparison

if TYPE_CHECKING:
    from plotly.graph_objects import Figure

ROWS, COLUMNS = 12, 10  # of each table in a notebook


def compared(result: Result, *, patient: bool = True) -> Comparison[Any]:
    """Beside its baseline, as on the page. Unless `patient`, a baseline that would take long is left out."""
    model, request = find_model(result.meta["model"]), result._request
    if request is None:  # read from JSON, without the data that a baseline would need
        return Comparison(model, result, alone=True)
    baseline = request.baseline()
    if baseline is None:
        return Comparison(model, result, None, request.pinned)
    try:
        answer = compute.answer(baseline) if patient else compute.store().get(baseline.key)
    except (BadInput, NoSolution):
        answer = None
    return Comparison(model, result, Result.from_json(answer) if answer else None, request.pinned, alone=not answer)


def figures(result: Result) -> dict[str, "Figure"]:
    from plotly.graph_objects import Figure

    comparison = compared(result)
    sections, source = draw(comparison).sections, source_line(comparison)
    found = {}
    for section in sections:
        prefix = "" if section is sections[0] else f"{section.choice or section.title}: "
        for chart in (each for each in section.panels if isinstance(each, Chart)):
            figure = chart.figure(source)
            size = {"width": 900, "height": 540, "template": "none"}
            found[prefix + chart.title] = Figure(figure["data"], figure["layout"] | size)
    return found


def finding(result: Result) -> str:
    quick = result._request is None or not find_view(find_model(result.meta["model"]), result.meta["view"]).slow
    return draw(compared(result, patient=quick)).finding


def as_html(result: Result) -> str:
    labels, units = result.meta["labels"], result.meta["units"]
    rows = {
        name: (labels[name], "none" if math.isnan(value) else f"{value:.5g}", units[name])
        for name, value in result.summary.items()
    }
    summary = pd.DataFrame.from_dict(rows, orient="index", columns=["", "value", "unit"])
    tables = {"summary": summary} | {f'tables["{name}"]': table for name, table in result.tables.items()}
    parts = [f"<h4>{escape(finding(result))}</h4>", *(f"<p>Warning: {escape(each)}</p>" for each in result.warnings)]
    for index, (name, table) in enumerate(tables.items()):
        most = ROWS if index else None  # the summary is shown whole
        shown = table.to_html(max_rows=most, max_cols=COLUMNS, float_format="{:.4g}".format, na_rep="", border=0)
        title = f"<code>{escape(name)}</code>, {len(table):,} rows"
        parts += [f"<details{' open' * (index < 2)}><summary>{title}</summary>{shown}</details>"] * bool(len(table))
    return "".join(parts)


def _workbook(result: Result, table: str) -> bytes:
    from .panes.workbook import workbook

    return workbook(compared(result))


def _report(result: Result, table: str) -> bytes:
    from .panes.report import report

    return report([(compared(result), ())]).encode()


def _csv(result: Result, table: str) -> bytes:
    return result.table(table).to_csv(index=False, lineterminator="\n").encode()


WRITERS: dict[str, Callable[[Result, str], bytes]] = {
    ".html": _report,
    ".xlsx": _workbook,
    ".csv": _csv,
    ".json": lambda result, table: result.to_json().encode(),
}


def check_target(path: Path) -> None:
    """Before the work, so that none is lost to a mistyped name."""
    if path.suffix.lower() not in WRITERS:
        raise BadInput(
            f"{quoted(path.name)} must end in .html (a report), .xlsx (a workbook), .csv (a table) or .json."
        )
    if not path.parent.is_dir():
        raise BadInput(f"Cannot write {path}: there is no folder {path.parent}.")


def save(result: Result, path: Path, table: str) -> None:
    check_target(path)
    content = WRITERS[path.suffix.lower()](result, table)
    try:
        path.write_bytes(content)
    except OSError as error:
        raise BadInput(f"Cannot write {path}: {error.strerror}. If it is open in another program, close it.") from None
