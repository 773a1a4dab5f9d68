"""A result as text for a terminal."""

import math
import re
import shutil
import textwrap

import pandas as pd

from ..analysis.result import Result

MOST_ROWS = 40
WIDEST_CELL = 34


def as_text(result: Result, name: str, *, whole: bool) -> str:
    """Unless `whole`, lines are wrapped and the table is cut to fit."""
    table, width = result.table(name), 10**6 if whole else max(shutil.get_terminal_size((100, 24)).columns, 40)

    def wrapped(line: str, indent: int = 2) -> str:
        return textwrap.fill(line, width, subsequent_indent=" " * min(indent, width // 2))

    longest, meta = max(map(len, result.summary), default=0), result.meta
    lines = [wrapped(f"{each:<{longest}}  {_figure(result, each)}", longest + 14) for each in result.summary]
    lines += [
        wrapped(f"Data: {each} from {series['source']}, {series['first']} to {series['last']}")
        for each, series in meta["data"].items()
    ]
    lines += ["", wrapped(f"Table {name or next(iter(result.tables))} (of: {', '.join(result.tables)})")]
    shown = table if whole else _fitted(table, width)
    lines.append(_printed(shown, whole))
    if shown.shape != table.shape or (len(table) > MOST_ROWS and not whole):
        size = f"{len(table):,} rows and {table.shape[1]} columns"
        lines.append(wrapped(f"Cut to fit. --format csv or --format table gives all {size}."))
    for kind, sentences in ("Note", meta["notes"]), ("Warning", result.warnings):
        lines += [wrapped(f"{kind}: {sentence}") for sentence in sentences]
    return "\n".join(lines)


def _figure(result: Result, name: str) -> str:
    value, meta = result.summary[name], result.meta
    date, paper = meta.get("dates", {}).get(name), meta.get("paper", {}).get(name)
    remarks = (f", in {date}" if date else "") + ("" if paper is None else f" [paper: {paper:g}]")
    shown = "none" if math.isnan(value) else f"{value:.5g}"
    unit = f" ({meta['units'][name]})" if meta["units"][name] else ""
    return f"{shown:>10}  {meta['labels'][name]}{unit}{remarks}"


def _printed(table: pd.DataFrame, whole: bool = False) -> str:
    limits = {} if whole else {"max_rows": MOST_ROWS, "min_rows": MOST_ROWS // 2, "max_colwidth": WIDEST_CELL}
    return str(table.to_string(index=False, na_rep="", float_format="{:.4f}".format, **limits))


def _fitted(table: pd.DataFrame, width: int) -> pd.DataFrame:
    """As many columns as there is room for. Percentiles and empty columns are the first to go."""
    useful = [name for name in table if not re.search(r"_p\d\d$", name) and table[name].notna().any()]
    count = 1
    while count < len(useful) and len(_printed(table[useful[: count + 1]]).partition("\n")[0]) <= width:
        count += 1
    return table[useful[:count]]
