"""Which quarters of the data a model sees."""

import pandas as pd

from ..._errors import BadInput
from ...data import pandemic
from ...data.calendar import PANDEMIC
from ...data.series import LEAST_QUARTERS, Series
from .dates import Quarter, position
from .settings import Settings

# fmt: off
PANDEMIC_DATES = (
    Quarter(name="pandemic_start", label="Pandemic's first quarter", help="Auto is 2020Q1."),
    Quarter(name="pandemic_end", label="Pandemic's last quarter",
            help="Auto is 2020Q3 for the US, and elsewhere the last quarter of abnormal growth up to 2022Q3."),
)
# fmt: on


def pandemic_quarters(gdp: Series, settings: Settings) -> list[str]:
    """The quarters whose growth is left out."""
    if settings.get("pandemic") == "in":
        return []
    first, last = (settings.get(each.name, "auto") for each in PANDEMIC_DATES)
    first, last = PANDEMIC[0] if first == "auto" else first, pandemic.last_quarter(gdp) if last == "auto" else last
    if not "1900Q1" <= first <= last <= "2200Q1":
        raise BadInput(f"pandemic_start ({first}) to pandemic_end ({last}) must be calendar quarters, in that order.")
    return list(pd.period_range(first, last, freq="Q").astype(str))


def choose_sample(quarters: pd.PeriodIndex, settings: Settings, source: str, start: str, end: str = "") -> slice:
    """The quarters asked for. Auto means `start` and `end`, where the data allow, and otherwise the data's own ends."""
    dates = list(quarters.astype(str))
    if len(dates) < LEAST_QUARTERS:
        raise BadInput(f"{source} gives {len(dates)} quarters of growth; a history needs {LEAST_QUARTERS}.")
    first = position(dates, "sample_start", settings, dates.index(start) if start in dates[:-LEAST_QUARTERS] else 0)
    usual_end = dates.index(end) if end in dates[first + LEAST_QUARTERS :] else len(dates) - 1
    last = position(dates, "sample_end", settings, usual_end)
    if last - first + 1 < LEAST_QUARTERS:
        raise BadInput(
            f"sample_start ({dates[first]}) to sample_end ({dates[last]}) must span at least {LEAST_QUARTERS} quarters."
        )
    return slice(first, last + 1)
