"""Says in words how a file was read, for the terminal and the Data tab."""

from ..series import Series
from .reader import Reading
from .recognition import Column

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
    return f"{column.title} (sheet {column.sheet})" if several_sheets else column.title


def cautions(reading: Reading) -> list[str]:
    return list(dict.fromkeys(caution for series in reading.series for caution in series.cautions))


def as_lines(reading: Reading) -> list[str]:
    lines = [f"{reading.name}: {layout(reading)}"]
    for column in reading.columns:
        if series := column.series:
            described = series.describe()
            lines += [
                f"  {series.name} ({described['label']}) from column {column_name(reading, column)}: {span(series)}",
                f"    Read as: {series.how}. Units: {described['units']}. Country: {described['country']}.",
            ]
    unused = [
        column_name(reading, column) + (f" ({column.remark})" if column.remark else "")
        for column in reading.columns
        if not column.series and not column.problem
    ]
    if unused:
        more = f" and {len(unused) - _NAMED_COLUMNS} more" if len(unused) > _NAMED_COLUMNS else ""
        lines.append(f"  Not used: {', '.join(unused[:_NAMED_COLUMNS])}{more}.")
    return lines
