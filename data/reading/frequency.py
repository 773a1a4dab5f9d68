"""Turns daily, weekly and monthly observations into months and quarters."""

import numpy as np
import pandas as pd

# The longest usual step between observations, in days.
_STEPS = {"daily": 4, "weekly": 20, "monthly": 75, "quarterly": np.inf}
PERIODS = {"daily": "D", "weekly": "D", "monthly": "M", "quarterly": "Q"}  # each holds one observation at most


def find_frequency(days: pd.DatetimeIndex) -> str:
    """One of PERIODS, or "annual" or "half-yearly". Gaps do not change it."""
    steps = np.diff(np.unique(days.to_numpy().astype("datetime64[D]"))).astype(int)
    if len(steps) >= 2 and steps.min() > 360:
        return "annual"
    if len(steps) >= 6 and steps.min() > 175:
        return "half-yearly"
    usual = np.quantile(steps, 0.5, method="lower") if len(steps) else np.inf
    return next(name for name, longest in _STEPS.items() if usual <= longest)


def unbroken(values: pd.Series) -> pd.Series:
    """From the first value to the last, with NaN for the periods between that have none."""
    present = values.dropna()
    if present.empty:
        return present
    return present.reindex(pd.period_range(present.index[0], present.index[-1]))


def aggregate(values: pd.Series, frequency: str, period: str, *, at_end: bool) -> pd.Series:
    """The mean or the last value of each month ("M") or quarter ("Q"); NaN where the period is not covered.

    `values` is sorted, on an index of the periods that PERIODS gives for `frequency`.
    """
    if PERIODS[frequency] == period:
        return values
    if period == "Q" and frequency != "monthly":  # so that a weekly file and its monthly means give the same quarters
        return aggregate(aggregate(values, frequency, "M", at_end=at_end), "monthly", "Q", at_end=at_end)
    periods = values.index.asfreq(period)
    groups = values.groupby(periods)
    result = groups.last() if at_end else groups.mean()
    positions = pd.Series(values.index.asi8).where(values.notna().to_numpy()).groupby(periods)
    opens, closes = (result.index.asfreq(PERIODS[frequency], how).asi8 for how in ("start", "end"))
    first, last, count = positions.min().to_numpy(), positions.max().to_numpy(), positions.count().to_numpy()

    if frequency == "monthly":
        return result.where(last == closes if at_end else count == 3)
    step = np.median(np.diff(values.index.asi8)) if frequency == "weekly" else 1
    # Markets close for days at a time, so only the series' own last period is held to the calendar.
    slack = max(step, 10)
    covered = closes - last <= slack
    if frequency == "weekly":
        covered[-1] = closes[-1] - last[-1] < step
    else:  # its last weekday may be a holiday
        covered[-1] = np.busday_count(*np.array([last[-1] + 1, closes[-1] + 1]).astype("datetime64[D]")) <= 1
    if not at_end:
        covered &= (first - opens <= slack) & (count * step >= (closes - opens) / 3)
    return result.where(covered)
