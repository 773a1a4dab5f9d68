"""Reads dates. One cell often allows several readings, so a column is settled as a whole."""

import datetime
import re
from collections.abc import Callable, Sequence
from functools import lru_cache
from typing import NamedTuple

from ..._errors import BadInput
from .day_numbers import EPOCHS, find_epoch
from .sheet import shown

_CENTURY_PIVOT = 45  # 45 is 1945, when the US financial accounts begin, and 44 is 2044

# English, then the abbreviations that differ in German, French, Spanish, Italian, Portuguese and Dutch.
_MONTH_NAMES = (
    "january jan janv ene gen",
    "february feb févr fév fev",
    "march mar mär mrz mars mrt",
    "april apr avr abr",
    "may mai mag mei",
    "june jun juin giu",
    "july jul juil lug",
    "august aug août ago",
    "september sep sept set",
    "october oct okt ott out",
    "november nov",
    "december dec dez déc dic",
)
_MONTHS = {name: month for month, names in enumerate(_MONTH_NAMES, start=1) for name in names.split()}
_ROMAN = {"i": 1, "ii": 2, "iii": 3, "iv": 4}

_YEAR = r"(?P<year>(?:1[6-9]|2[01])\d\d)"
_ANY_YEAR = r"'?(?P<year>(?:1[6-9]|2[01])?\d\d)"
_NAME, _GAP = r"(?P<part>[^\W\d_]{3,9})\.?", r"[ :./_,-]{0,3}"
_TIME = r"(?:[ t](?P<hour>\d\d?):(?P<minute>\d\d)(?::\d\d(?:\.\d+)?)? ?(?P<zone>[ap]m|z|utc|gmt|[+-]\d\d(?::?\d\d)?)?)?"
_UNIVERSAL = {"z", "utc", "gmt", "+00", "+0000", "+00:00"}
_PATTERNS = [
    (kind, re.compile(pattern))
    for kind, pattern in (
        ("day", rf"{_YEAR}[-/.](?P<part>\d\d?)[-/.](?P<day>\d\d?){_TIME}"),
        ("quarter", rf"{_ANY_YEAR}{_GAP}(?:[qtk]|qtr|quarter|kw) ?0?(?P<part>[1-4])"),
        ("quarter", rf"{_YEAR}{_GAP}(?P<part>[1-4])(?:st|nd|rd|th|\.)? ?(?:q|quarter|quartal|kwartaal|/4)"),
        ("three months", rf"{_YEAR}[/ ] ?(?P<part>1|4|7|10) ?- ?(?P<day>3|6|9|12)\."),
        ("three months", rf"{_YEAR}{_GAP}(?P<part>jan|apr|jul|oct)\.? ?- ?(?:mar|jun|sep|dec)\.?"),
        ("three months", rf"(?P<part>jan|apr|jul|oct)\.? ?- ?(?:mar|jun|sep|dec){_GAP}{_YEAR}"),
        ("quarter", rf"[qtk](?P<part>[1-4]){_GAP}{_ANY_YEAR}"),
        ("quarter", rf"(?P<part>[1-4])(?:st|nd|rd|th|\.)? ?(?:[qt]|quarter|quartal){_GAP}{_ANY_YEAR}"),
        ("quarter", rf"{_YEAR}{_GAP}(?P<part>iv|i{{1,3}})"),
        ("month", rf"{_YEAR}{_GAP}m(?P<part>\d\d?)"),
        ("either order", rf"(?P<part>\d\d?)(?P<mark>[-/.]) ?(?P<day>\d\d?)(?P=mark) ?{_ANY_YEAR}{_TIME}"),
        ("day", rf"{_YEAR}(?P<part>[01]\d)(?P<day>[0-3]\d)"),
        ("month", rf"{_YEAR}(?P<mark>)(?P<part>0[1-9]|1[0-2])"),
        ("year and part", rf"{_YEAR}(?P<mark>[-/:.,])(?P<part>\d\d?)"),
        ("month", rf"(?P<part>\d\d?)[-/.]{_YEAR}"),
        ("year", _YEAR),
        ("serial", r"(?P<day>[1-7]\d{4})(?:[.,]0+)?"),
        ("month", rf"{_NAME}{_GAP}{_ANY_YEAR}"),
        ("month", rf"{_YEAR}{_GAP}{_NAME}"),
        ("day", rf"(?P<day>\d\d?)(?:st|nd|rd|th)?{_GAP}{_NAME}{_GAP}{_ANY_YEAR}{_TIME}"),
        ("day", rf"{_NAME}{_GAP}(?P<day>\d\d?)(?:st|nd|rd|th)?[ ,/-]+{_ANY_YEAR}{_TIME}"),
    )
]


class Stamp(NamedTuple):
    """What one cell says, with the doubts that only its column can settle."""

    kind: str
    year: int
    part: int  # the month or quarter; in "either order", the first number
    day: int
    mark: str
    short_year: bool
    text: str
    evening: int = 0  # the hour, if the time could be midnight further east


@lru_cache(maxsize=4096)  # a long file repeats its dates
def stamp(text: str) -> Stamp | None:
    """None if the text does not have the shape of a date."""
    if not 4 <= len(text) <= 40:
        return None
    tidy = " ".join(text.lower().replace("–", "-").replace("‑", "-").lstrip("'").split())
    tidy = tidy.partition(" [yr")[0]  # the World Bank writes 2008Q4 [YR2008Q4]
    for kind, pattern in _PATTERNS:
        if match := pattern.fullmatch(tidy):
            fields = match.groupdict()
            written, year = fields.get("part", "1"), int(fields.get("year", 2000))
            part = int(written) if written.isdecimal() else (_ROMAN if kind == "quarter" else _MONTHS).get(written)
            if part is not None:
                century = 0 if year >= 100 else 1900 if year >= _CENTURY_PIVOT else 2000
                day, mark = int(fields.get("day", 1)), fields.get("mark", "")
                if kind == "three months":
                    kind, part, day = "quarter", part // 3 + 1, 1
                return Stamp(kind, century + year, part, day, mark, bool(century), text, _evening(fields))
    return None


def _evening(fields: dict[str, str]) -> int:
    hour, zone = int(fields.get("hour") or 0), fields.get("zone")
    round_time = fields.get("minute") in ("00", "30") and hour < 24
    return hour if round_time and (hour >= 11 if zone in _UNIVERSAL else hour >= 22 and not zone) else 0


Where = Callable[[int], str]  # names the file, row and column of the stamp at an index


class Dates(NamedTuple):
    days: list[datetime.date]  # the first of each period
    how: str  # the column was read
    doubt: str = ""


def resolve(stamps: Sequence[Stamp], order: str, where: Where) -> Dates:
    """`order` is one of the choices of --dates, or empty."""
    settled, how, doubt = list(stamps), "", ""
    for kind in dict.fromkeys(each.kind for each in stamps):
        alike = {index: each for index, each in enumerate(stamps) if each.kind == kind}
        change: Callable[[Stamp], Stamp]
        if kind == "either order":
            change, how = _ORDERS[order if order in _ORDERS else _find_order(alike, where)]
        elif kind == "year and part":
            change, how = _year_and_part(list(alike.values()))
        elif kind == "serial":
            epoch = order if len(alike) >= len(stamps) / 2 else "excel"
            change, how, doubt = _serial(list(alike.values()), epoch)
            for index, each in alike.items() if len(alike) < len(stamps) / 2 else ():
                # A date that lost its format falls beside its neighbour. A stray number does not.
                neighbour = settled[index - 1 if index else 1]
                neighbour = change(neighbour) if neighbour.kind == kind else neighbour
                if abs(change(each).year - neighbour.year) > 1:
                    raise BadInput(not_a_date(where(index), each.text))
        else:
            continue
        for index, each in alike.items():
            settled[index] = change(each)

    if order != "written" and (mended := _misplaced_parts(settled)):
        settled, how = mended
    days: list[datetime.date] = []
    for index, each in enumerate(settled):
        try:
            days.append(datetime.date(each.year, 3 * each.part - 2 if each.kind == "quarter" else each.part, each.day))
        except ValueError:
            raise BadInput(not_a_date(where(index), each.text, how)) from None
        if index and each.short_year and abs(each.year - settled[index - 1].year) > 90:
            raise BadInput(f"{where(index)}: the century of {shown(each.text)} is unclear; write years in full.")
    if order != "written" and _are_midnights(settled, days):
        days = [day + datetime.timedelta(bool(each.evening)) for each, day in zip(settled, days, strict=True)]
        how = "as local midnights written in UTC"
        if example := next((each.text for each in settled if 0 < each.evening < 22), ""):
            doubt = f"{shown(example)} is taken for midnight of the next day further east; if not, use --dates written"
    return Dates(days, how, doubt)


def _are_midnights(stamps: list[Stamp], days: list[datetime.date]) -> bool:
    """1 January in Paris is 31 December, 23:00 in UTC, which would put a value in the quarter before its own."""
    hours = {each.evening for each in stamps} - {0}
    moved = [day + datetime.timedelta(bool(each.evening)) for each, day in zip(stamps, days, strict=True)]
    return bool(hours) and (min(hours) >= 22 or (hours != {12} and all(day.day == 1 for day in moved)))


def _misplaced_parts(stamps: list[Stamp]) -> tuple[list[Stamp], str] | None:
    """No series has just January to April of each year, or just the first days of each January."""
    years, parts, days = ({getattr(each, name) for each in stamps} for name in ("year", "part", "day"))
    if len(years) < 2 or len(stamps) < 6 or any(each.kind in ("quarter", "year") for each in stamps):
        return None
    if parts == {1, 2, 3, 4} and days == {1}:
        return [each._replace(kind="quarter") for each in stamps], "as year and quarter"
    months = {1, 4, 7, 10}, {3, 6, 9, 12}, set(range(1, 13))
    if parts == {1} and days in months and all(each.kind == "day" for each in stamps):
        return [_swap(each) for each in stamps], "with day and month exchanged"
    return None


def not_a_date(where: str, text: str, how: str = "") -> str:
    fault = f"{shown(text)} is not a date" if text else "there are numbers but no date"
    option = "say how they are written" if how else "point to the first of them"
    return (
        f"{where}: {fault}{f' when read {how}' if how else ''}; write dates as 2008Q4, 2008-10 or 2008-10-01, or "
        f"{option} (on the Data tab, or with {'--dates' if how else '--first-date'})."
    )


def _swap(each: Stamp) -> Stamp:
    return each._replace(part=each.day, day=each.part)


def _year_first(each: Stamp) -> Stamp:
    if not each.short_year:
        return each._replace(part=0)  # refused as no date
    year = each.part + (1900 if each.part >= _CENTURY_PIVOT else 2000)
    return each._replace(year=year, part=each.day, day=each.year % 100)


_ORDERS: dict[str, tuple[Callable[[Stamp], Stamp], str]] = {
    "dmy": (_swap, "day first"),
    "mdy": (Stamp._replace, "month first"),
    "ymd": (_year_first, "year first"),
}


def _is_year_first(stamps: list[Stamp]) -> bool:
    """91/04/01 can be nothing else. 03/04/01 is, if the last number is always a month's first or last day."""
    if not all(each.short_year and 1 <= each.day <= 12 and 1 <= each.year % 100 <= 31 for each in stamps):
        return False
    if sum(each.part > 31 or each.part == 0 for each in stamps) > 1:
        return True
    last = {each.year % 100 for each in stamps}
    varied = len(stamps) > 4 and len({each.part for each in stamps}) > 1 and len({each.day for each in stamps}) > 1
    # Read so, a series fills the months or quarters of its inner years. The weeks or days of 2001 do not.
    months = [{each.day for each in stamps if each.part == year} for year in sorted({each.part for each in stamps})]
    full = all(each == set.union(*months) for each in months[1:-1]) and len(months) < 28
    return varied and full and (last == {1} or (min(last) >= 28 and {30, 31} <= last))


def _find_order(stamps: dict[int, Stamp], where: Where) -> str:
    if _is_year_first(list(stamps.values())):
        return "ymd"
    day_first = [index for index, each in stamps.items() if each.part > 12 >= each.day]
    month_first = [index for index, each in stamps.items() if each.day > 12 >= each.part]
    if day_first and month_first:
        usual, odd = (stamps[each[0]].text for each in sorted([day_first, month_first], key=len, reverse=True))
        at = next(index for index, each in stamps.items() if each.text == odd)
        raise BadInput(f"{where(at)}: {shown(odd)} and {shown(usual)} put day and month in opposite orders.")
    if day_first or month_first:
        return "dmy" if day_first else "mdy"
    unclear = [index for index, each in stamps.items() if each.part != each.day and each.day <= 12]
    if not unclear:
        return "dmy"
    # The first of each month, year after year, is a series. The first days of each January are not.
    if len(stamps) > 2 and len({each.year for each in stamps.values()}) > 1:
        if all(each.part == 1 for each in stamps.values()):
            return "dmy"
        if all(each.day == 1 for each in stamps.values()):
            return "mdy"
    if all(each.mark == "." for each in stamps.values()):  # hardly anybody writes month.day.year
        return "dmy"
    raise BadInput(
        f"{where(unclear[0])}: {shown(stamps[unclear[0]].text)} could be day/month or month/day, and no other row "
        "settles it; choose the order (on the Data tab, or with --dates dmy, mdy or ymd), or write dates as 2008-10-01."
    )


def _year_and_part(stamps: list[Stamp]) -> tuple[Callable[[Stamp], Stamp], str]:
    """2008-10 is a month, but 2008:4, 2008.4 and 2008.75 are quarters if the whole column is like them."""
    parts, marks = {each.part for each in stamps}, {each.mark for each in stamps}
    padded = any(each.text[5] == "0" for each in stamps)
    if marks <= {".", ","} and parts <= {0, 25, 5, 50, 75} and parts & {25, 75}:
        quarters = {0: 1, 25: 2, 5: 3, 50: 3, 75: 4}
        return lambda each: each._replace(kind="quarter", part=quarters[each.part]), "as fractions of a year"
    if parts == {0}:
        return lambda each: each._replace(part=1), "as years"
    wraps = parts == {1, 2, 3, 4} and len({each.year for each in stamps}) > 1
    if parts <= {1, 2, 3, 4} and (wraps or (not padded and marks <= {":", ".", ","})):
        return lambda each: each._replace(kind="quarter"), "as year and quarter"
    if padded and marks <= {".", ","}:  # a spreadsheet drops the zero of 2008.10
        return lambda each: each._replace(part=int(each.text[5:].ljust(2, "0"))), "as year and month"
    return Stamp._replace, "as year and month"


def _serial(stamps: list[Stamp], epoch: str) -> tuple[Callable[[Stamp], Stamp], str, str]:
    """Five digits count days, unless all are a year and a quarter, as in 19701."""

    def as_quarter(each: Stamp) -> Stamp:
        return each._replace(kind="quarter", year=each.day // 10, part=each.day % 10, day=1)

    def as_day(each: Stamp) -> Stamp:
        day = EPOCHS[epoch].day + datetime.timedelta(each.day)
        return each._replace(year=day.year, part=day.month, day=day.day)

    like_quarters = sum(1 <= each.day % 10 <= 4 for each in stamps) / len(stamps)  # a typo should not tip it
    if like_quarters > 0.8 and all(18000 < each.day < 21000 for each in stamps):
        return as_quarter, "as year and quarter", ""
    epoch, doubt = (epoch, "") if epoch in EPOCHS else find_epoch([each.day for each in stamps])
    return as_day, f"as {EPOCHS[epoch].owner} day numbers", doubt
