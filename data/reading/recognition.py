"""Decides which series each column of a table holds, from the person's choice, its title or its description."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

from ..series import DEFINITIONS, Meaning, recognise, simplified
from . import numerals, publishers
from .choices import IGNORE, Choices
from .dates import stamp
from .outcome import Column
from .selection import spellings
from .sheet import Row, as_text, printable
from .table import Table

_FERNALD_TITLES = {"dtfp", "dtfp_util", "dlp"}
_DESCRIBED = "the description of"
_VALUE_TITLE = re.compile(r"(obs(ervation)?_)?values?(:.*)?|v4_\d")
_ROW_OF_TITLES = re.compile(r"title|(series )?description|comments|libell|label|name", re.IGNORECASE)


@dataclass(frozen=True)
class Candidate:
    """A column of a table, and all that the file says about it."""

    table: Table
    position: int

    @cached_property
    def example(self) -> str:
        rows = (*self.table.sampled, *self.table.below[-60:])
        cells = (row.at(self.position) for row in reversed(rows))
        return printable(as_text(next(filter(numerals.is_number, cells), "")), 12)

    @property
    def is_value(self) -> bool:
        """Whether its title leaves it to other cells to say what it is."""
        return bool(_VALUE_TITLE.fullmatch(simplified(self.table.titles[self.position])))

    @cached_property
    def own_labels(self) -> dict[str, str]:
        table, dates = self.table, self.table.date_columns[0]
        labels = {row.text(dates) or str(row.number): row.text(self.position) for row in table.descriptions}
        if self.is_value and len(table.titles) == 1:  # FRED's add-in writes the code and title above the dates
            labels = {str(row.number): row.text(dates) for row in table.above if row is not table.header} | labels
        return {title: label for title, label in labels.items() if label}

    @cached_property
    def labels(self) -> dict[str, str]:
        shared = self.table.constants if self.is_value else {}
        if self.table.source_rows and publishers.country(self.own_labels):  # what is measured is said above the table
            filled = ([as_text(cell) for cell in row.cells if cell != ""] for row in _rows_above(self.table))
            shared = {cells[0]: cells[1] for cells in filled if len(cells) == 2}
        return {"": self.table.titles[self.position], **shared, **self.own_labels}

    @cached_property
    def titles(self) -> set[str]:
        title, key = self.table.titles[self.position], self.table.key(self.position)
        return {key, simplified(printable(title)), *spellings(title)} - {""}

    @cached_property
    def other_names(self) -> set[str]:
        names = {name for label in self.labels.values() for name in spellings(label)} if self.example else set()
        return names | {re.sub(r"^s\d+", "", self.table.key(self.position))}

    @property
    def description(self) -> str:
        title = self.table.titles[self.position]
        if self.is_value:
            return printable(next((each for each in self.own_labels.values() if each != title), ""))
        named = [label for name, label in self.own_labels.items() if _ROW_OF_TITLES.match(name) and label != title]
        return printable(named[0]) if named else ""


def is_fernalds(table: Table) -> bool:
    return set(map(simplified, table.titles.values())) >= _FERNALD_TITLES


def find_chosen(candidates: list[Candidate], name: str) -> list[int]:
    """The indices of the columns that a person's word names: by title or position or, failing that, any label."""
    simple = simplified(name)
    titled = [index for index, each in enumerate(candidates) if simple in each.titles]
    return titled or [index for index, each in enumerate(candidates) if simple in each.other_names]


def assign_columns(tables: list[Table], choices: Choices) -> tuple[list[tuple[Candidate, Column]], set[str]]:
    """Every column, and the names in the person's choices that were found."""
    candidates = [Candidate(table, position) for table in tables for position in table.titles]
    chosen: dict[int, Meaning] = {}
    answered = set()
    # A position is the more exact, so it comes last and wins.
    for name, choice in sorted(choices.columns, key=lambda pair: bool(re.fullmatch(r"(s\d+)?[cr]\d+", pair[0]))):
        for index in find_chosen(candidates, name):
            chosen[index] = choice
            answered.add(name)
    known = [_by_title(each) for each in candidates]
    names = {each.name for each in (*known, *chosen.values()) if each} - {IGNORE}
    # A column called just GDP is the exception: it was misread if a real one stands beside it.
    infer = choices.infer or not names or any(each and each.name == "gdp" for each in known)
    columns = []
    for table in tables:
        own = [index for index, each in enumerate(candidates) if each.table is table]
        # One US code does not make a file American, as people set US indicators beside their own GDP. US GDP does.
        gdp = next((meaning.country for at in own if (meaning := known[at]) and meaning.name == "gdp"), "")
        preamble, fernalds = _preamble(table), is_fernalds(table)
        for index in own:
            column = _column(candidates[index], known[index], chosen.get(index), preamble, choices, infer=infer)
            if meaning := column.meaning:
                country = "us" if fernalds else meaning.country or gdp
                column.meaning = meaning._replace(country=choices.country or country)
            columns.append(column)
    return list(zip(candidates, columns, strict=True)), answered


def _column(
    candidate: Candidate,
    known: Meaning | None,
    choice: Meaning | None,
    preamble: list[str],
    choices: Choices,
    *,
    infer: bool,
) -> Column:
    table, position, labels = candidate.table, candidate.position, candidate.labels
    title, example = table.titles[position], candidate.example
    column = Column(table.key(position), table.label(position), example, None, bool(choice), table.sheet.title)
    column.kind, column.description = "row" if table.source_rows else "column", candidate.description
    if _is_freds_nominal_gdp(table, title) and not choice:
        column.remark = "FRED's GDP is nominal; the real series is GDPC1"
        return column
    if known and known.name == "leverage" and not choice and _is_nfci_subindex(candidate):
        column.remark = "a subindex of the NFCI, not assets / equity"
        return column
    if known and known.name == "indicator" and not example:
        known = None  # statistical offices give this title to a column of words
    inferred, evidence = _infer(candidate, preamble) if infer and example and not known else (None, "")
    found = known or inferred
    country = found.country if found and (known or not choice or found.name == choice.name) else ""
    if title == "INDPRO" and table.date_title in ("observation_date", "sasdate", "DATE"):
        country = "us"
    meaning = choice or found
    if meaning is None or meaning.name == IGNORE:
        return column
    if meaning.name == "gdp" and (inferred or choices.where or table.source_rows):
        notes = {row.text(0): row.text(1) for row in _rows_above(table) if not row.text(2)}  # such as Geography, Canada
        country = country or publishers.country({**table.constants, **labels}) or publishers.country(notes)
    column.meaning, column.inferred = meaning._replace(country=country), "" if choice else evidence
    if DEFINITIONS[meaning.name].kind == "quantity" and publishers.is_nominal(labels.values()):
        column.cautions = (
            f"{table.place(position)}: it is labelled as in current prices, and the models need volumes.",
        )
    return column


def _rows_above(table: Table) -> list[Row]:
    """Titles and notes."""
    first = table.source_rows[0] if table.source_rows else table.header.number
    return [row for row in table.sheet.rows[:30] if row.number < first and row not in table.descriptions]


def _preamble(table: Table) -> list[str]:
    cells = (cell for row in _rows_above(table) for cell in row.cells[:40])
    return [cell for cell in cells if isinstance(cell, str) and cell and not stamp(cell)]


def _by_title(candidate: Candidate) -> Meaning | None:
    table, title = candidate.table, candidate.table.titles[candidate.position]
    if len(table.titles) == 1 and simplified(title) in ("value", "obs_value"):  # as FRED's oldest files have it
        title = re.sub(r"( ?\(\d+\))?(\.\w+)+$", "", table.sheet.file)
    return None if _is_freds_nominal_gdp(table, title) else recognise(title)


def _infer(candidate: Candidate, preamble: list[str]) -> tuple[Meaning | None, str]:
    """A meaning, and the code or words that gave it."""
    if candidate.table.annual:
        return None, ""
    names = [name for label in candidate.labels.values() if not stamp(label) for name in sorted(spellings(label))]
    for name in names:
        if meaning := publishers.by_code(name):
            return meaning, "a vintage" if publishers.is_vintage(name) else name
    if meaning := publishers.by_description(candidate.labels, preamble):
        return meaning, f"{_DESCRIBED} {candidate.table.key(candidate.position)}"
    for label in candidate.labels.values():
        # Among labels, GDP may be FRED's nominal series, and Indicator is a heading.
        if label not in ("GDP", "Indicator") and (meaning := recognise(label)):
            return meaning, simplified(label)
    return None, ""


def _is_nfci_subindex(candidate: Candidate) -> bool:
    titles = {simplified(title) for title in candidate.table.titles.values()}
    numbers = (numerals.number(candidate.example, mark) for mark in ("point", "comma"))
    small = any(number is not None and number <= 1 for number in numbers)
    return bool(titles & {"nfci", "anfci"}) and (small or {"risk", "credit"} <= titles)


def _is_freds_nominal_gdp(table: Table, title: str) -> bool:
    if title != "GDP":
        return False
    older = table.date_title == "DATE" and len(table.titles) == 1
    older = older and all(re.fullmatch(r"\d{4}-\d\d-01", table.date_text(row)) for row in table.below[:4])
    return older or table.date_title == "observation_date"


def settle_rivals(name: str, pairs: Iterable[tuple[Candidate, Column]]) -> str:
    """Leaves one column for each series, and returns the problem if two tie.

    The person's choice wins, then a title, then a guess; within each, a level, an adjusted series and a code.
    But a column called just GDP yields to one that is marked as real, as vendors give that name to nominal GDP.
    """

    def rank(pair: tuple[Candidate, Column]) -> tuple[int, bool, bool, bool]:
        candidate, column = pair
        assert column.meaning
        level = column.meaning.form == DEFINITIONS[column.meaning.name].forms[0]
        outranked = marked_real and simplified(column.title) == "gdp"
        source = 3 if column.chosen else 0 if outranked else 1 if column.inferred else 2
        return (
            source,
            level,
            not publishers.is_unadjusted(candidate.labels.values()),
            not column.inferred.startswith(_DESCRIBED),
        )

    rivals = [pair for pair in pairs if pair[1].meaning]
    marked_real = any(each.inferred and each.meaning and each.meaning[:2] == ("gdp", "level") for _, each in rivals)
    vintages = [column for _, column in rivals if column.inferred == "a vintage"]
    for column in vintages[:-1]:
        column.meaning = None
    best: dict[str, tuple[Candidate, Column]] = {}
    problem = ""
    for pair in sorted((pair for pair in rivals if pair[1].meaning), key=rank, reverse=True):
        column = pair[1]
        assert column.meaning
        winner = best.setdefault(column.meaning.name, pair)
        if winner is pair:
            continue
        if rank(winner) != rank(pair) or (column.inferred and column.inferred == winner[1].inferred):
            column.meaning, column.remark = None, f"{column.kind} {winner[1].title} gives this series"
        elif not problem:
            likelier = column if simplified(winner[1].title) == "gdp" else winner[1]
            problem = (
                f"{name}: {column.kind}s {winner[1].title} ({winner[1].key}) and {column.title} ({column.key}) both "
                f"hold {column.meaning.name}; choose one (on the Data tab, or with --column "
                f"{likelier.key}={'none' if column.chosen else column.meaning.name})."
            )
    return problem
