"""Decides which series each column of a table holds, from its title or the person's choice."""

import re
from dataclasses import dataclass

from ..series import DEFINITIONS, Meaning, Series, recognise, simplified
from . import numerals
from .choices import IGNORE, Choices
from .sheet import as_text, printable
from .table import Table

_FERNALD_TITLES = {"dtfp", "dtfp_util", "dlp"}


@dataclass
class Column:
    key: str  # its position, as a link spells it
    title: str
    example: str  # its last number
    meaning: Meaning | None
    chosen: bool  # by the person
    sheet: str = ""
    series: Series | None = None
    remark: str = ""  # why it is not used
    problem: str = ""


def is_fernalds(table: Table) -> bool:
    return set(map(simplified, table.titles.values())) >= _FERNALD_TITLES


def assign_columns(table: Table, choices: Choices) -> dict[int, Column]:
    chosen = {simplified(key): meaning for key, meaning in choices.columns}
    known = {position: _recognise(table, title) for position, title in table.titles.items()}
    # One US code does not make a file American, as people set US indicators beside their own GDP. US GDP does.
    gdp = next((each.country for each in known.values() if each and each.name == "gdp"), "")
    from_fred = table.date_title in ("observation_date", "sasdate")
    columns = {}
    for position, title in table.titles.items():
        meaning, key = known[position], table.key(position)
        country = meaning.country if meaning else ""
        if is_fernalds(table) or (title == "INDPRO" and (from_fred or table.date_title == "DATE")):
            country = "us"
        choice = chosen.get(key) or chosen.get(simplified(title))
        if choice:
            meaning = None if choice.name == IGNORE else choice
        cells = (row.at(position) for row in reversed(table.below[-300:]) if numerals.is_number(row.at(position)))
        example = printable(as_text(next(cells, "")), 12)
        if meaning and meaning.name == "indicator" and not (example or choice):
            meaning = None  # statistical offices give this title to a column of words
        meaning = meaning and meaning._replace(country=choices.country or country or gdp)
        columns[position] = Column(key, table.label(position), example, meaning, bool(choice), table.sheet.title)
        if not meaning and _is_freds_nominal_gdp(table, title):
            columns[position].remark = "FRED's GDP is nominal; the real series is GDPC1"
    return columns


def _recognise(table: Table, title: str) -> Meaning | None:
    if len(table.titles) == 1 and simplified(title) in ("value", "obs_value"):  # as FRED's oldest files have it
        title = re.sub(r"( ?\(\d+\))?\.\w+$", "", table.sheet.file)
    return None if _is_freds_nominal_gdp(table, title) else recognise(title)


def _is_freds_nominal_gdp(table: Table, title: str) -> bool:
    older = table.date_title == "DATE" and len(table.titles) == 1
    older = older and all(re.fullmatch(r"\d{4}-\d\d-01", table.date_text(row)) for row in table.below[:4])
    return title == "GDP" and (older or table.date_title == "observation_date")


def settle_rivals(name: str, columns: list[Column]) -> str:
    """Of two columns for a series, the one a person chose wins, then a level. A tie is a problem."""

    def rank(column: Column) -> tuple[bool, bool]:
        return column.chosen, bool(column.meaning and column.meaning.form == DEFINITIONS[column.meaning.name].forms[0])

    def called(column: Column) -> str:
        return f"{column.title} ({column.key})"

    best: dict[str, Column] = {}
    problem = ""
    for column in sorted(columns, key=rank, reverse=True):
        if column.meaning and (winner := best.setdefault(column.meaning.name, column)) is not column:
            if rank(winner) != rank(column):
                column.meaning, column.remark = None, f"column {winner.title} gives this series"
            elif not problem:
                problem = (
                    f"{name}: columns {called(winner)} and {called(column)} both hold {column.meaning.name}; "
                    "leave one out (on the Data tab, or with --column)."
                )
    return problem
