"""A result as one Excel workbook: what it is, its key figures, and each of its tables."""

import io
import math
from collections.abc import Iterable, Sequence
from typing import Any

from ...analysis.result import Result
from ..figures import draw, sources
from ..figures.parts.comparison import Comparison


def _about(comparison: Comparison[Any]) -> list[Sequence[Any]]:
    result, model = comparison.scenario, comparison.model
    return [
        ("Finding", draw(comparison).finding),
        ("Model", model.title),
        ("After", model.citation),
        ("Settings", comparison.description),
        ("Made with", f"runrisk {result.meta['version']}, view {result.meta['view']}"),
        *(("Data", text) for text in sources(result)),
        *(("Warning", text) for text in result.warnings),
        *(("Note", text) for text in result.meta["notes"]),
        (),
        *result.meta["settings"].items(),
    ]


def _summary(result: Result, baseline: Result | None) -> list[Sequence[Any]]:
    labels, units = result.meta["labels"], result.meta["units"]
    rows = [
        [labels[name], name, units[name], value, *([baseline.summary.get(name)] if baseline else [])]
        for name, value in result.summary.items()
    ]
    return [["Figure", "Name", "Unit", "Value", *(["Baseline"] if baseline else [])], *rows]


def workbook(comparison: Comparison[Any]) -> bytes:
    import xlsxwriter  # only now, so that the server starts sooner

    file = io.BytesIO()
    # A person's text, such as a file's name, must not become a formula or a link.
    with xlsxwriter.Workbook(file, {"in_memory": True, "strings_to_formulas": False, "strings_to_urls": False}) as book:
        bold = book.add_format({"bold": True})

        def sheet(title: str, rows: Iterable[Sequence[Any]], headers: int, width: int) -> None:
            page = book.add_worksheet(title[:31])
            page.set_column(0, 0, width)
            page.set_column(1, 400, 18)
            page.freeze_panes(headers, 0)
            for index, row in enumerate(rows):
                cells = [None if isinstance(cell, float) and not math.isfinite(cell) else cell for cell in row]
                page.write_row(index, 0, cells, bold if index == 0 else None)

        sheet("About", _about(comparison), 0, 28)
        sheet("Key figures", _summary(comparison.scenario, comparison.baseline), 1, 48)
        for prefix, result in ("", comparison.scenario), ("baseline ", comparison.baseline):
            for name, table in result.tables.items() if result else ():
                units = [result.meta["units"].get(column, "") for column in table] if result else []
                sheet(prefix + name, [list(table), units, *table.itertuples(index=False)], 2, 18)
    return file.getvalue()
