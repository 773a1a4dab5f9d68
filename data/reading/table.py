"""A table in a sheet: its columns, and the rows that are data rather than titles or notes."""

import datetime
import re
from dataclasses import dataclass, field, replace
from functools import cached_property

from ..._errors import BadInput
from .. import limits
from ..series import simplified
from . import dates
from .dates import Stamp, stamp
from .day_numbers import counted_dates
from .numerals import is_missing, is_number
from .sheet import Row, Sheet, printable

SEARCHED_ROWS, EXTRA_HEADER_ROWS = 300, 25

YEAR_TITLES = {"year", "yr", "jahr", "année", "año", "anno"}
QUARTER_TITLES = {"quarter", "qtr", "q", "quartal", "trimestre", "period"}
MONTH_TITLES = {"month", "monat", "mois", "mes"}
DATE_TITLES = {"date", "dates", "observation_date", "sasdate", "time", "period", "time_period", "yyyymm", "yyyyq"}
DATE_TITLES |= {
    "datum",
    "fecha",
    "période",
    "periode",
    "periodo",
    "zeit",
    "obs_date",
    "ref_date",
    "daten",
    "qdate",
    "yq",
    "day",
    "week",
    *YEAR_TITLES,
    *QUARTER_TITLES,
    *MONTH_TITLES,
}

# Labels of rows that hold numbers but not observations: FRED-QD's codes, Fernald's averages, totals.
_SUMMARY = re.compile(
    r"#|\b(factors|transform|units?|multiplier|scale|mean|average|median|total|sum|min|max|std|count|source|notes?)\b"
    r"|^(since|past|last) |^\d{4}\S{0,3} ?(-|–|to) ?\d{4}\S{0,3}$",
    re.IGNORECASE,
)
_PART_OF_YEAR = re.compile(
    r"[qt] ?[1-4]|[1-4] ?q|iv|i{1,3}|\d\d? ?- ?\d\d?\.|[a-z]{3}\.?( ?- ?[a-z]{3}\.?)?", re.IGNORECASE
)
_WHOLE_NUMBER = re.compile(r"-?\d{1,13}([.,]0+)?")
_BOTCHED_DATE = re.compile(r"(?=.*\d\d)[^ ]{0,12}( [^ ]{1,5}){0,2}")


@dataclass(frozen=True)
class Body:
    rows: list[Row]
    days: list[datetime.date]
    remarks: list[str]
    cautions: list[str]


@dataclass(frozen=True)
class Table:
    sheet: Sheet
    header: Row  # numbered 0 if there is none
    date_columns: tuple[int, ...]  # one, or a year's and then a quarter's or month's
    below: list[Row]
    above: list[Row] = field(default_factory=list)  # the rows before the dates, which may describe the columns
    source_rows: tuple[int, ...] = ()  # if the dates ran across: for each column, the row of the sheet that it was
    pointed: bool = False  # the person said which the dates are, so no other column dates anything

    @cached_property
    def titles(self) -> dict[int, str]:
        """Of every column but the dates. A column with no title counts only if it holds numbers."""
        untitled = {
            column
            for row in self.below[:SEARCHED_ROWS]
            for column, cell in enumerate(row.cells)
            if not self.header.text(column) and is_number(cell)
        }
        titled = {column for column, cell in enumerate(self.header.cells) if cell != ""}
        columns = sorted((titled | untitled) - set(self.date_columns))
        return {column: printable(self.header.text(column), 1000) for column in columns}

    @cached_property
    def descriptions(self) -> list[Row]:
        """Rows above the dates with a cell for most columns, as statistical offices write them."""
        own = [column for column in self.titles if any(is_number(row.at(column)) for row in self.sampled)]
        return [row for row in self.above if sum(row.at(column) != "" for column in own) > len(own) / 2]

    @cached_property
    def sampled(self) -> list[Row]:
        """A few rows from all along the table."""
        return [*self.below[:: len(self.below) // 20 + 1], *self.below[-3:]]

    @cached_property
    def constants(self) -> dict[str, str]:
        """By title, the columns that say the same in every row, as a long file's unit and country do."""
        rows, found = [row for row, each in zip(self.below, self.stamps, strict=True) if each], {}
        for column, title in self.titles.items() if rows else ():
            text = rows[0].text(column)
            if text and not is_number(text) and not is_missing(text) and all(row.at(column) == text for row in rows):
                found[title or str(column)] = text
        return found

    @cached_property
    def written(self) -> list[str]:
        """Each row's date, with the year carried down where only a year's first period has it."""
        texts, year = [], ""
        for row in self.below:
            text = self.date_text(row)
            if match := re.match(r"\d{4}\b", text):
                year = match[0]
            elif year and _PART_OF_YEAR.fullmatch(text) and stamp(f"{year} {text}"):
                text = f"{year} {text}"
            elif text:
                year = ""
            texts.append(text)
        return texts

    @cached_property
    def stamps(self) -> list[Stamp | None]:
        return [stamp(text) for text in self.written]

    @property
    def annual(self) -> bool:
        return {each.kind for each in self.stamps[:SEARCHED_ROWS] if each} == {"year"} and all(
            each.kind == "year" for each in self.stamps if each
        )

    def counts(self, order: str) -> dict[int, int]:
        """By row, if the dates are whole numbers of which some have no date's shape."""
        if all(self.stamps):
            return {}
        whole = {at: text for at, text in enumerate(self.written) if _WHOLE_NUMBER.fullmatch(text)}
        numbers = {at: int(re.split(r"[.,]", text)[0]) for at, text in whole.items()}
        odd = [number for at, number in numbers.items() if not self.stamps[at]]
        others = sum(each is not None for at, each in enumerate(self.stamps) if at not in numbers)
        return numbers if odd and not others and (len(odd) > 1 or order or 9000 < odd[0] < 10_000) else {}

    @property
    def date_title(self) -> str:
        return self.header.text(self.date_columns[0])

    @cached_property
    def other_dates(self) -> list[int]:
        """Further columns of dates, with values between them and the table's own."""
        found: list[int] = []
        values_between = False
        for column in range(max(self.date_columns) + 1, len(self.header.cells)):
            cells = [row.text(column) for row in self.below[:EXTRA_HEADER_ROWS] if row.text(column)]
            dated = sum(stamp(cell) is not None and not is_number(cell) for cell in cells)
            titled = self._stem(column) == simplified(self.date_title)
            if dated > len(cells) / 2 or (titled and self.date_title and any(map(stamp, cells))):
                found += [column] * values_between
                values_between = False
            elif any(map(is_number, cells)):
                values_between = True
        return found

    def side_by_side(self) -> "list[Table]":
        """People paste series next to each other, each with its own dates under the same title."""
        starts = [
            column for column in self.other_dates if self._stem(column) in {simplified(self.date_title), *DATE_TITLES}
        ]
        if not starts or self.source_rows or self.pointed:
            return [self]
        limits.check_count(self.sheet.file, len(self.below) * sum(starts), limits.CELLS, "cells")
        tables = []
        for start, end in zip([0, *starts], [*starts, None], strict=True):
            header, *below = (
                Row(row.number, [*[""] * start, *row.cells[start:end]]) for row in (self.header, *self.below)
            )
            above = [Row(row.number, [*[""] * start, *row.cells[start:end]]) for row in self.above]
            columns = (start,) if start else self.date_columns
            below = [row for row in below if any(cell != "" for cell in row.cells[start:])]
            tables.append(replace(self, header=header, date_columns=columns, below=below, above=above))
        return tables

    def key(self, column: int) -> str:
        sheet = f"s{self.sheet.position}" if self.sheet.position else ""
        return sheet + (f"r{self.source_rows[column]}" if self.source_rows else f"c{column + 1}")

    def place(self, column: int) -> str:
        return f"{self.sheet.place}, {'row' if self.source_rows else 'column'} {self.label(column)}"

    def label(self, column: int) -> str:
        return printable(self.header.text(column)) or str(column + 1)

    def where(self, row: Row, column: int) -> str:
        if self.source_rows:
            return f"{self.sheet.place}, row {self.source_rows[column]}, column {row.number}"
        return f"{self.sheet.place}, row {row.number}, column {self.label(column)}"

    def date_text(self, row: Row) -> str:
        if len(self.date_columns) == 1:
            return row.text(self.date_columns[0])
        year, part = (row.text(column) for column in self.date_columns)
        letter = "M" if simplified(self.header.text(self.date_columns[1])) in MONTH_TITLES else "Q"
        return f"{year} {letter if part.isdecimal() else ''}{part}".strip()

    def body(self, order: str) -> Body:
        """The dated rows. Any other row that might be an observation is refused rather than passed over."""
        stamps, counted, doubt = list(self.stamps), "", ""
        if counts := self.counts(order):
            texts, counted, doubt = counted_dates(list(counts.values()), order, self.place(self.date_columns[0]))
            for index, text in zip(counts, texts, strict=True):
                stamps[index] = stamp(text)
        dated = [index for index, row in enumerate(self.below) if stamps[index] and self.filled(row)]
        if not dated and any(stamps):
            hint = "" if self.sheet.separator else " (if they are formulas, open the workbook and save it again)"
            raise BadInput(f"{self.sheet.place} has dates but no values{hint}.")
        first, last = (dated[0], dated[-1]) if dated else (-1, len(self.below))
        for index, row in enumerate(self.below):
            if stamps[index] is None and not self._is_aside(index, inside=first < index < last, before=index < first):
                raise BadInput(dates.not_a_date(self.where(row, self.date_columns[0]), self.date_text(row)))
        if not dated:
            raise BadInput(f"{self.sheet.place} has no dated rows below its header.")

        found = [(self.below[index], each) for index in range(first, last + 1) if (each := stamps[index])]
        found = _without_annual_rows(found)
        rows, column = [row for row, _ in found], self.date_columns[0]
        order = order or ("mdy" if simplified(self.date_title) == "sasdate" else "")
        days, how, unsure = dates.resolve([each for _, each in found], order, lambda at: self.where(rows[at], column))
        how, line = counted or how, "column" if self.source_rows else "row"

        header = f"header on row {self.header.number}" if self.header.number else "no header"
        if self.source_rows:
            header = f"dates across row {self.source_rows[column]}"
        remarks = [
            header,
            f"{len(rows):,} dated {line}s from {printable(found[0][1].text)} to {printable(found[-1][1].text)}"
            + (f", read {how}" if how else ""),
        ]
        kept = {row.number for row in rows}
        aside = [str(row.number) for row in self.below if row.number not in kept and self.filled(row)]
        if aside:
            listed = ", ".join(aside[:8]) + (f" and {len(aside) - 8:,} more" if len(aside) > 8 else "")
            remarks.append(f"{line}{'s' * (len(aside) > 1)} {listed} left out as notes or summaries")
        doubts = [
            f"{self.sheet.place}, column {self.label(other)}: these look like dates too, but every value is dated by "
            f"column {self.label(column)}; if they belong to the values after them, title them date."
            for other in ([] if self.source_rows else self.other_dates)
            if any(is_number(cell) for cell in rows[0].cells[other + 1 :])
        ]
        return Body(
            rows,
            days,
            remarks,
            [
                *self._check_widths(rows),
                *doubts[:1],
                *(f"{self.sheet.place}: {each}." for each in (doubt, unsure) if each),
            ],
        )

    def _stem(self, column: int) -> str:
        """A title without the number that keeps it apart from its twin, as in date.1."""
        return simplified(self.label(column)).rstrip("._0123456789")

    def _others(self, row: Row) -> list[str]:
        return [row.text(column) for column in range(len(row.cells)) if column not in self.date_columns]

    def filled(self, row: Row) -> bool:
        return any(row.at(column) != "" for column in range(len(row.cells)) if column not in self.date_columns)

    def _is_aside(self, index: int, *, inside: bool, before: bool) -> bool:
        row = self.below[index]
        label, others = self.date_text(row)[:100], self._others(row)
        if list(row.cells) == list(self.header.cells) or label.startswith("#") or all(map(is_missing, others)):
            # With the wrong separator, a whole observation lands in the date's cell.
            return not (stamp(re.split(r"[,;\t]", label)[0]) and re.search(r"[,;\t] ?-?\d[\d.,;\t -]*$", label))
        if not any(map(is_number, others)):  # among the data, words may head a second table
            return not inside or bool(_SUMMARY.search(label))
        if _SUMMARY.search(label) or (before and label and not re.search(r"\d\d", label)):  # such as a row of codes
            return True
        adjoins = row.number == 1 + (self.below[index - 1] if index else self.header).number
        return not (inside or not label or _BOTCHED_DATE.fullmatch(label) or (adjoins and label.isalpha()))

    def _check_widths(self, rows: list[Row]) -> list[str]:
        """In text, a row of the wrong length may have its values in the wrong columns."""
        if not self.sheet.separator or self.source_rows:
            return []
        model = self.header if self.header.number else rows[0]
        width = max(*self.date_columns, *(column for column, cell in enumerate(model.cells) if cell != "")) + 1
        for row in rows:
            if len(row.cells) > len(model.cells) and any(map(is_number, row.cells[width:])):
                raise BadInput(
                    f"{self.sheet.place}, row {row.number}: it has {len(row.cells)} cells but row {model.number} has "
                    f"{len(model.cells)}; a number with a comma in it needs quotation marks around it."
                )
        short = [row for row in rows if len(row.cells) < width and self.filled(row)]
        return [
            f"{self.sheet.place}, row {row.number}: it has {len(row.cells)} cells but row {model.number} has {width}, "
            "so its last columns are taken as missing."
            for row in short[:1]
        ]


def _without_annual_rows(found: list[tuple[Row, Stamp]]) -> list[tuple[Row, Stamp]]:
    """Statistical offices list years beside quarters. Among fractions of a year, though, 2008 is 2008.0."""
    finer = [(row, each) for row, each in found if each.kind != "year"]
    if finer and all(each.kind == "year and part" and each.part in (25, 5, 50, 75) for _, each in finer):
        return [(row, stamp(f"{each.year}.0") or each) if each.kind == "year" else (row, each) for row, each in found]
    return finer or found
