"""Would a reading have warned? Each quarter is ranked among the quarters before it, and no later one."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from ....data.calendar import US_RECESSIONS, spells
from ....data.series import Series
from ....solvers.types import Array, Flags

LEADS = 8, 4, 1  # quarters before an event
ALARM = 80  # a percentile
LEAST_HISTORY = 12  # quarters
WARNING_WINDOW = 8  # quarters within which a recession must begin for an alarm to be right


def percentile(value: float, history: Array) -> float:
    """Ties count as half."""
    return 100 * float(np.mean(history < value) + np.mean(history == value) / 2)


def real_time_percentiles(risk: Array) -> Array:
    ranks = np.full(len(risk), np.nan)
    for quarter in np.flatnonzero(np.isfinite(risk)):
        past = risk[:quarter][np.isfinite(risk[:quarter])]
        if len(past) >= LEAST_HISTORY:
            ranks[quarter] = percentile(risk[quarter], past)
    return ranks


def in_recession(gdp: Series, quarters: pd.PeriodIndex) -> Flags:
    """From the quarter after an NBER peak to the trough. Outside the US, two or more quarters of falling GDP."""
    if gdp.united_states:
        return np.array([any(peak < str(date) <= trough for peak, trough in US_RECESSIONS) for date in quarters])
    flags = np.zeros(len(quarters), dtype=bool)
    for first, last in spells(gdp.growth.reindex(quarters) < 0):
        flags[first : last + 1] = last > first
    return flags


class Record(NamedTuple):
    """Counts of quarters, but for the last two."""

    judged: int
    before_recession: int  # of those judged
    alarms: int
    false_alarms: int
    recessions: int
    warned: int


def record(ranks: Array, recession: Flags) -> Record:
    """Quarters in a recession are not judged, nor those too recent to know what followed."""
    starts = [first for first, _ in spells(recession)]
    quarters = np.arange(len(ranks))
    windows = [(quarters < start) & (quarters >= start - WARNING_WINDOW) for start in starts]
    before = np.any([np.zeros(len(ranks), dtype=bool), *windows], axis=0)
    judged = np.isfinite(ranks) & ~recession & (before | (quarters < len(ranks) - WARNING_WINDOW))
    alarms = judged & (ranks >= ALARM)
    seen, warned = ([(window & flags).any() for window in windows] for flags in (judged, alarms))
    return Record(*(int(np.sum(each)) for each in (judged, judged & before, alarms, alarms & ~before, seen, warned)))
