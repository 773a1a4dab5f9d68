"""Long files stack many series. This finds the columns that tell them apart, and keeps the rows that a person picks."""

import re
import shlex
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass, field

from ..series import simplified
from .numerals import is_missing, is_number
from .outcome import Dimension
from .sheet import Row, Sheet, as_text, printable, shown

COUNTRY_TITLE = re.compile(r"(geo|geography|ref(erence)?_area|area|country|location|iso)(\b|_|\d)")
_ATTRIBUTE = re.compile(r"flag|status|footnote|conf(_|$|id)|comment|pre_break|^(obs_)?value\b|^codes?$|^notes?$")
_KEY = re.compile(r"(^|_)(key|series_code|vector)\b")
_TITLE_PARTS = [
    re.compile(each)
    for each in (r"\(([^()\s]+)\)$", r"^(\w+) ?: ?([^:]*[a-z][^:]*)$", r"[a-z\]] +([A-Z][A-Z0-9]{5,})$", r"^(\w+)@\w+$")
]
_LISTED = 12


def spellings(title: str) -> set[str]:
    """A title in full, the code that it ends with, the code before Haver's @, and both halves of SDMX's CODE:Label."""
    parts = next(filter(None, (pattern.search(title) for pattern in _TITLE_PARTS)), None)
    return {simplified(each) for each in (title, *(parts.groups() if parts else ()))}


def find_dimensions(header: Row, rows: Sequence[Row], dates: Sequence[Hashable], columns: Iterable[int]) -> list[int]:
    """The columns of labels that differ between rows of one date. Of a code and its label, only the code."""
    stacked = len(set(dates)) < len(dates)
    labels: list[int] = []
    keys: list[int] = []
    numbers: list[int] = []
    for column in columns:
        title = simplified(header.text(column))
        sample = [cell for row in rows[:: len(rows) // 50 + 1] if not is_missing(cell := row.at(column))]
        if not sample or _ATTRIBUTE.search(title) or not (stacked or COUNTRY_TITLE.match(title)):
            continue
        if sum(map(is_number, sample)) <= len(sample) / 2:
            (keys if _KEY.search(title) else labels).append(column)
        elif stacked and len(set(sample)) <= len(sample) / 3 and all(as_text(cell).isdecimal() for cell in sample):
            numbers.append(column)

    def differing(candidates: list[int]) -> list[int]:
        found: list[int] = []
        for column in candidates:
            cells = [row.text(column) for row in rows]
            differs = len(set(zip(dates, cells, strict=True))) > len(set(dates)) if stacked else len(set(cells)) > 1
            if differs and not any(_are_twins(rows, earlier, column) for earlier in found[-2:]):
                found.append(column)
        return found

    # A series' key repeats what the labels say, and makes a poor menu. So does a country's number.
    return differing(labels) or differing(keys) or differing(numbers)


def _are_twins(rows: Sequence[Row], one: int, other: int) -> bool:
    pairs = {(row.at(one), row.at(other)) for row in rows}
    return len(pairs) == len({first for first, _ in pairs}) == len({second for _, second in pairs})


@dataclass
class Selection:
    rows: list[Row]
    dimensions: list[Dimension] = field(default_factory=list)
    answered: set[str] = field(default_factory=set)
    problem: str = ""

    @property
    def unsettled(self) -> list[Dimension]:
        return [each for each in self.dimensions if not each.chosen and len(each.values) > 1]

    def advice(self, sheet: Sheet) -> str:
        """Empty if one series is left."""
        if not self.unsettled:
            return ""
        differences = "; ".join(f"{each.title} ({_listed(each.values)})" for each in self.unsettled[:5])
        first = self.unsettled[0]
        value = next((each for each in first.values if each.isprintable() and ")" not in each), "VALUE")
        example = shlex.quote(f"{first.title.partition(' (')[0]}={value}")
        return (
            f"{sheet.place} holds several series, which differ in {differences}; choose one (on the Data tab, or "
            f"with --where {example})."
        )


def _listed(values: Iterable[str]) -> str:
    values = [printable(value, 50) for value in values]
    return ", ".join(values[:_LISTED]) + (f" and {len(values) - _LISTED:,} more" if len(values) > _LISTED else "")


def select(
    sheet: Sheet, header: Row, rows: list[Row], dimensions: list[int], where: Sequence[tuple[str, str]]
) -> Selection:
    """Each dimension offers the values that go with what was chosen in the others."""
    selection, wanted = Selection(rows), {}
    for name, value in where:
        for column in range(len(header.cells)):
            title = header.text(column)
            if simplified(name) in {f"c{column + 1}", simplified(title.partition(" (")[0]), *spellings(title)}:
                wanted[column] = _matches(header, rows, column, value)
                selection.answered.add(name)
                if not wanted[column]:
                    held = _listed(dict.fromkeys(row.text(column) for row in rows))
                    selection.problem = (
                        f"{sheet.place}: no row has {shown(value)} in {printable(header.text(column) or name)}, which "
                        f"holds {held or 'nothing'}; choose one of these (on the Data tab, or with --where)."
                    )
                break

    def kept(but: int = -1) -> list[Row]:
        tests = [(column, values) for column, values in wanted.items() if column != but and values]
        return [row for row in rows if all(row.text(at) in values for at, values in tests)] if tests else rows

    selection.rows = kept()
    if rows and not selection.rows:
        selection.problem = (
            f"{sheet.place}: no row has all the values chosen; change one (on the Data tab, or with --where)."
        )
    for column in sorted({*dimensions, *wanted}):
        among = kept(column) if column in wanted else selection.rows
        labelled = _is_labelled(header, rows, column)
        values = {row.text(column): row.text(column + 1) * labelled for row in among if row.text(column)}
        words = {
            value: printable(f"{value}: {label}" if label else value, 90) for value, label in sorted(values.items())
        }
        title = printable(header.text(column)) or f"c{column + 1}"
        selection.dimensions.append(Dimension(f"c{column + 1}", title, words, min(wanted.get(column) or [""])))
    return selection


def _is_labelled(header: Row, rows: list[Row], column: int) -> bool:
    """Whether the next column spells out this one's codes."""
    if not rows or not header.text(column + 1) or is_number(label := rows[0].at(column + 1)):
        return False
    return len(str(label)) > len(rows[0].text(column)) and _are_twins(rows, column, column + 1)


def _matches(header: Row, rows: list[Row], column: int, value: str) -> set[str]:
    """The value as it is written; failing that, in any case, or by its code or label."""
    written = {row.text(column) for row in rows}
    if value in written:
        return {value}
    close = {each for each in written if simplified(value) in spellings(each)}
    if close or not _is_labelled(header, rows, column):
        return close
    return {row.text(column) for row in rows if simplified(row.text(column + 1)) == simplified(value)}
