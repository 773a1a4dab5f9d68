"""Turns one column of a table into a quarterly series."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ..._errors import BadInput
from ..series import DEFINITIONS, FORMS, GROWTH_FORMS, YEARLY_FORMS, Definition, Meaning, Series
from . import numerals, seasons
from .choices import Choices
from .frequency import PERIODS, aggregate, find_frequency, unbroken
from .plausibility import doubts
from .sheet import Cell, Percent, Row, shown
from .table import Body, Table

_AS_GROWTH = "; if these are growth rates, say so (on the Data tab, or with --column TITLE=SERIES:percent)"


class RepeatedDate(BadInput):
    """A date with two values, which in a long file means that several series are stacked."""


@dataclass(frozen=True)
class _Cells:
    """The cells of a column that are not missing."""

    table: Table
    column: int
    rows: list[Row]
    cells: list[Cell]
    days: pd.DatetimeIndex

    @property
    def place(self) -> str:
        return self.table.place(self.column)

    def where(self, index: int) -> str:
        return self.table.where(self.rows[index], self.column)

    def refuse(self, wrong: np.ndarray, why: str) -> None:
        for index in np.flatnonzero(wrong)[:1]:
            raise BadInput(f"{self.where(index)}: {shown(self.cells[index])} {why}.")


def read_column(
    table: Table, body: Body, column: int, meaning: Meaning, choices: Choices, file_mark: Callable[[], str]
) -> Series | None:
    """None if it is empty. `file_mark` finds the other columns' decimal mark."""
    present = [index for index, row in enumerate(body.rows) if not numerals.is_missing(row.at(column))]
    if not present:
        return None
    rows = [body.rows[index] for index in present]
    days = pd.DatetimeIndex([body.days[index] for index in present])
    found = _Cells(table, column, rows, [row.at(column) for row in rows], days)
    definition, form = DEFINITIONS[meaning.name], meaning.form

    large = form == "level" and definition.kind in ("quantity", "stock")
    mark, mark_remarks = (choices.decimal, []) if choices.decimal else _decimal_mark(found, file_mark, large=large)
    numbers = numerals.parse(found.cells, mark, found.where)
    frequency = find_frequency(days)
    if frequency not in PERIODS:
        raise BadInput(
            f"{found.place}: the values are {frequency}, and the models need quarterly or finer data; export that."
        )
    _by_period(found, np.array(numbers), frequency)  # first, as a stack of series also fails every later check
    native = _by_period(found, _convert(found, numbers, definition, form, frequency), frequency)
    if form in YEARLY_FORMS:
        native = seasons.from_yearly_growth(unbroken(native), found.place)

    growth = unbroken(native) if form in GROWTH_FORMS else None
    if growth is not None:
        native = _chained(found, growth)
    adjusted = bool(choices.seasonal) and definition.kind == "quantity"
    if adjusted:
        native = seasons.adjusted(unbroken(native), found.place)
        growth = None
    quarters = aggregate(native, frequency, "Q", at_end=definition.at_end)
    values = unbroken(quarters)
    if frequency != "quarterly":
        growth = None
    if definition.kind == "growth":
        growth = unbroken(100 * np.log(values).diff() if growth is None else growth)
        values = 4 * growth
    if values.empty:
        raise BadInput(f"{found.place}: the {frequency} values are too few to give one whole quarter.")

    how = [f"{frequency} {FORMS[form]}"]
    if form in YEARLY_FORMS:
        how.append("each period's growth inferred, on the assumption that it has no seasons")
    if adjusted:
        how.append("seasonally adjusted with STL")
    if frequency != "quarterly":
        how.append("last value of each quarter" if definition.at_end else "mean of each quarter")
    if quarters.index[-1] > values.index[-1]:
        how.append(f"{quarters.index[-1]} dropped as incomplete")
    growth = None if growth is None else growth.reindex(values.index)
    finer = frequency != "quarterly" and definition.kind != "growth"
    return Series(
        meaning.name,
        values,
        table.sheet.file,
        united_states=meaning.country == "us",
        abroad=meaning.country == "other",
        file_columns=len(table.titles),
        units=_units(definition, form, table.titles[column]),
        how="; ".join([*how, *mark_remarks]),
        cautions=tuple(f"{found.place}: {doubt}." for doubt in doubts(definition, form, values, growth)),
        given_growth=growth,
        monthly=unbroken(aggregate(native, frequency, "M", at_end=definition.at_end)) if finer else None,
    )


def _decimal_mark(found: _Cells, file_mark: Callable[[], str], *, large: bool) -> tuple[str, list[str]]:
    mark = numerals.evident_mark(found.cells)
    if mark or (unclear := numerals.first_unclear(found.cells)) is None:
        return mark or "point", ["decimal comma"] if mark == "comma" else []
    example, separator = str(found.cells[unclear]), found.table.sheet.separator
    mark = file_mark() or numerals.customary_mark(example, found.cells, separator, large=large)
    point, comma = (f"{numerals.number(example, each):.12g}" for each in ("point", "comma"))
    if not mark:
        raise BadInput(
            f"{found.where(unclear)}: {shown(example)} could be {point} or {comma}, and no other cell settles it; "
            "choose the decimal mark (on the Data tab, or with --decimal)."
        )
    taken = point if mark == "point" else comma
    return mark, [] if mark == "point" and "," not in example else [f"{shown(example)} read as {taken}"]


def _convert(found: _Cells, numbers: list[float], definition: Definition, form: str, frequency: str) -> np.ndarray:
    """Levels or, from a growth rate, 100 × the log change."""
    values, percent = np.array(numbers), np.array([isinstance(each, Percent) for each in numbers])
    if form in GROWTH_FORMS:
        if frequency not in ("monthly", "quarterly"):
            raise BadInput(f"{found.place}: {frequency} growth rates cannot be used; give the level instead.")
        if form in ("previous_100", "previous_year_100"):
            values = values - 100
        if form not in ("growth", "log_annualised"):
            found.refuse(values <= -100, "is a fall of 100% or more")
            values = 100 * np.log1p(values / 100)
        values = values / (1 if "annualised" not in form else 12 if frequency == "monthly" else 4)
        found.refuse(np.abs(values) > 100, "is too large for a growth rate; if these are levels, say so")
        return values
    if form == "capital_ratio":
        values = np.where(percent, values / 100, values)
        found.refuse((values < 1e-9) | (values >= 1), "is not a capital ratio, which lies between 0 and 1")
        return 1 / values

    advice = _AS_GROWTH if "growth" in definition.forms else ""
    found.refuse(
        percent & (definition.kind != "rate"), f"is a percentage, but {definition.name} must be a level{advice}"
    )
    if form in ("log", "log100"):
        values = values / (1 if form == "log" else 100)
        advice = "; if it is 100 times one, choose the form log100" * (form == "log")
        found.refuse(np.abs(values) > 50, f"is too large for a natural logarithm{advice}")
        return np.exp(values)
    if definition.kind == "leverage":
        advice = ", being assets / equity"
    found.refuse(
        values <= definition.above, f"cannot be {definition.name}, which must be above {definition.above:g}{advice}"
    )
    found.refuse(np.abs(values) > 1e30, "is too large to be an observation")
    return values


def _by_period(found: _Cells, values: np.ndarray, frequency: str) -> pd.Series:
    """In order of time. A date may be repeated only with the same value."""
    periods = found.days.to_period(PERIODS[frequency])
    _, firsts, owners = np.unique(periods.asi8, return_index=True, return_inverse=True)
    for index in np.flatnonzero(values != values[firsts][owners])[:1]:
        earlier, line = firsts[owners[index]], "column" if found.table.source_rows else "row"
        raise RepeatedDate(
            f"{found.where(index)}: {periods[index]} is {shown(found.cells[index])} here but "
            f"{shown(found.cells[earlier])} on {line} {found.rows[earlier].number}; keep one, or pick rows by another "
            "column (with --where COLUMN=VALUE)."
        )
    return pd.Series(values[firsts], periods[firsts])


def _chained(found: _Cells, growth: pd.Series) -> pd.Series:
    """An index that is 100 in the period before the first. It has no value in a gap, and resumes where it stopped."""
    logs = pd.concat([pd.Series([0.0], growth.index[:1] - 1), growth.cumsum() / 100])
    if logs.abs().max() > 200:
        raise BadInput(f"{found.place}: these compound beyond belief as growth rates; if they are levels, say so.")
    return 100 * np.exp(logs)


def _units(definition: Definition, form: str, title: str) -> str:
    if definition.kind == "quantity" and form in GROWTH_FORMS:
        return "index, chained from growth rates"
    if definition.us_units and title.upper() in definition.codes:
        return definition.us_units
    return "level, in the file's units" if definition.units == "level" else definition.units
