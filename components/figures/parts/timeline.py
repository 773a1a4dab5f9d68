"""Charts over calendar quarters or months."""

from collections.abc import Iterable, Sequence

from numpy.typing import ArrayLike

from ....data.calendar import spells
from .chart import Chart
from .palette import DATA, tint


def timeline(dates: list[str], title: str, unit: str, height: int = 235, labels: int = 9) -> Chart:
    """The axis is of categories, so that the pointer and the CSV both say 2008Q4."""
    years = {date: int(date[:-2].strip("Y-")) for date in dates if date.endswith(("Q1", "-01"))}
    every = next(step for step in (1, 2, 5, 10, 20, 50, 1000) if len(years) <= labels * step)
    ticks = {date: str(year) for date, year in years.items() if year % every == 0}
    axis = {"type": "category", "tickvals": list(ticks), "ticktext": list(ticks.values()), "tickangle": 0}
    axis |= {"range": [-0.5, len(dates) - 0.5], "categoryorder": "array", "categoryarray": dates}
    return Chart(title, "", unit, height, x_axis=axis)


def shade(chart: Chart, flags: ArrayLike, name: str, colour: str) -> Chart:
    return chart.shade([(first - 0.5, last + 0.5) for first, last in spells(flags)], name, colour)


def shade_recessions(chart: Chart, dates: list[str], recessions: Iterable[Sequence[str]]) -> Chart:
    """From the period after each peak through the trough."""
    slump = [any(peak < date <= trough for peak, trough in recessions) for date in dates]
    return shade(chart, slump, "US recession (NBER)", tint(DATA, 0.08))


def backdrop(
    chart: Chart,
    dates: list[str],
    recessions: Iterable[Sequence[str]],
    strips: Iterable[tuple[ArrayLike, str, str]],
    *,
    keyed: bool,
) -> Chart:
    """Recessions and other strips that are the same on every chart of a tab, so that only one legend names them."""
    keys = len(chart.keys)
    shade_recessions(chart, dates, recessions)
    for strip in strips:
        shade(chart, *strip)
    if not keyed:
        del chart.keys[keys:]
    return chart
