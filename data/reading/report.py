"""Says in words how a file was read, for the terminal and the Data tab."""

import pandas as pd

from ..._errors import BadInput
from ..series import Series
from .outcome import Column, Reading

_NAMED_COLUMNS = 8


def layout(reading: Reading) -> str:
    text = "; ".join(reading.remarks)
    return f"{text[0].upper()}{text[1:]}." if text else ""


def span(series: Series) -> str:
    first, last = series.values.index[[0, -1]]
    gaps = f", {series.gaps} missing" if series.gaps else ""
    count = int(series.values.count())
    return f"{first}–{last}, {count} quarter{'s' * (count != 1)}{gaps}"


def column_name(reading: Reading, column: Column) -> str:
    several_sheets = reading.columns[0].sheet != reading.columns[-1].sheet
    title = f"{column.title} ({column.description})" if column.description else column.title
    return f"{title} (sheet {column.sheet})" if several_sheets else title


def cautions(reading: Reading) -> list[str]:
    return list(dict.fromkeys(caution for series in reading.series for caution in series.cautions))


def as_lines(reading: Reading) -> list[str]:
    lines = [f"{reading.name}: {layout(reading)}"]
    for column in reading.columns:
        if series := column.series:
            described, origin = series.describe(), f"{column.kind} {column_name(reading, column)}"
            lines += [
                f"  {series.name} ({described['label']}) from {origin}: {span(series)}",
                f"    Read as: {series.how}. Units: {described['units']}. Country: {described['country']}.",
            ]
            lines += _firm_lines(column)
    lines += [f"  The {name} panel: {len(panel.frame):,} rows." for name, panel in reading.panels.items()]
    unused = [
        f"{column_name(reading, column)} [{column.key}]" + (f" ({column.remark})" if column.remark else "")
        for column in reading.columns
        if not column.series and not column.problem
    ]
    if unused:
        more = f" and {len(unused) - _NAMED_COLUMNS} more" if len(unused) > _NAMED_COLUMNS else ""
        lines.append(f"  Not used: {', '.join(unused[:_NAMED_COLUMNS])}{more}.")
    return lines


def _firm_lines(column: Column) -> list[str]:
    """At the end of each year."""
    if column.firms is None:
        return []
    yearly = column.firms.groupby(column.firms.index.year).tail(1)
    lines = [f"    {date!s:8} {row.firms:5}  {row.largest}" for date, row in yearly.iterrows()]
    return [f"    {'Date':8} Firms  Largest shares of assets", *lines]


def firm_table(readings: list[Reading]) -> pd.DataFrame:
    """A row for each recipe and date."""
    columns = [column for reading in readings for column in reading.columns if column.firms is not None]
    if not columns:
        problems = [reading.problem for reading in readings if reading.problem]
        raise BadInput(" ".join(problems) or "--firms needs a file of firms, as Compustat or CRSP export it.")
    return pd.concat({each.title: each.firms for each in columns}, names=["recipe", "date"]).reset_index()
