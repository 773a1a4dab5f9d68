"""Dates that a program saved as a count: of days, months, quarters or seconds since a day of its own."""

import datetime
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from ..._errors import BadInput


class Epoch(NamedTuple):
    day: datetime.date
    owner: str


EPOCHS = {
    "excel": Epoch(datetime.date(1899, 12, 30), "Excel's"),
    "stata": Epoch(datetime.date(1960, 1, 1), "Stata's or SAS's"),
    "r": Epoch(datetime.date(1970, 1, 1), "R's"),
}
_MATLAB_1970 = 719_529
_LAST_YEAR = 2040  # of any projection. Fixed, so that a file reads the same on any day.
_OTHERWISE = "if not, say how the dates are written (on the Data tab, or with --dates)"


def find_epoch(numbers: Sequence[int]) -> tuple[str, str]:
    """The one under which the days are months' first, or months' last, or weekdays; and any doubt that is left.

    Stata's firsts of the month are Excel's lasts, sixty years before. Data that end before 1970 are the rarer.
    """

    def fit(epoch: str) -> tuple[bool, float, bool]:
        days = [EPOCHS[epoch].day + datetime.timedelta(number) for number in numbers]
        first = sum(day.day == 1 for day in days)
        last = sum((day + datetime.timedelta(1)).day == 1 for day in days)
        regular = max(first, last) / len(days)
        weekdays = len({day.weekday() for day in days}) == 5 and all(day.weekday() < 5 for day in days)
        return 1970 <= max(days).year <= _LAST_YEAR and min(days).year > 1850, regular * (regular > 0.8), weekdays

    fits = {epoch: fit(epoch) for epoch in EPOCHS}
    best = max(fits, key=fits.__getitem__)
    if max(numbers) > 30_000:  # Stata's would be after 2040
        return "excel", ""
    first, last = (EPOCHS[best].day + datetime.timedelta(each(numbers)) for each in (min, max))
    return best, f"the dates are taken for {EPOCHS[best].owner} day numbers, from {first} to {last}; {_OTHERWISE}"


def counted_dates(numbers: Sequence[int], order: str, place: str) -> tuple[list[str], str, str]:
    """For whole numbers that have no date's shape: the dates as text, how they were read, and any doubt."""
    distinct = sorted(set(numbers))
    low, high = distinct[0], distinct[-1]
    step = min((after - before for before, after in pairwise(distinct)), default=0)
    if not order and step == 1 and low > -400 and low not in (0, 1) and high < 12 * (_LAST_YEAR - 1960):
        order = "stata_quarters" if high < 4 * (_LAST_YEAR - 1960) else "stata_months"
        dates, how, _ = counted_dates(numbers, order, place)
        return dates, how, f"the dates are read {how}, from {min(dates)} to {max(dates)}; {_OTHERWISE}"
    if order == "stata_quarters":
        return [f"{1960 + each // 4}Q{each % 4 + 1}" for each in numbers], "as Stata's quarter numbers", ""
    if order == "stata_months":
        return [f"{1960 + each // 12}M{each % 12 + 1:02}" for each in numbers], "as Stata's month numbers", ""
    if 650_000 < low <= high < 750_000:
        days = (EPOCHS["r"].day + datetime.timedelta(each - _MATLAB_1970) for each in numbers)
        return [str(day) for day in days], "as MATLAB's day numbers", ""
    if step >= 3600 * 23 and max(-low, high) < 3e12:
        scale = 1000 if max(-low, high) > 3e9 else 1
        start = datetime.datetime.combine(EPOCHS["stata" if order == "stata" else "r"].day, datetime.time())
        times = [f"{start + datetime.timedelta(seconds=each // scale):%Y-%m-%dT%H:%M:%S}Z" for each in numbers]
        return times, f"as time since {start.year}", ""
    if -40_000 < low <= high < 80_000 and (order in EPOCHS or (len(distinct) > 3 and high > 3000)):
        epoch, doubt = (order, "") if order in EPOCHS else find_epoch(numbers)
        days = (EPOCHS[epoch].day + datetime.timedelta(each) for each in numbers)
        return [str(day) for day in days], f"as {EPOCHS[epoch].owner} day numbers", doubt
    raise BadInput(
        f"{place}: the numbers from {low} to {high} are not dates. Write dates as 2008Q4 or, if these count Stata's "
        "quarters from 1960, say so (on the Data tab, or with --dates stata_quarters)."
    )
