"""Finds and removes a seasonal pattern."""

import numpy as np
import pandas as pd
import scipy

from ..._errors import BadInput
from ..pandemic import without_pandemic
from ..series import LEAST_QUARTERS

_PERIODS_A_YEAR = {"Q": 4, "M": 12}
_YEARS_SMOOTHED = 13  # STL's window for the pattern: shorter ones take part of a recession for a season


def is_seasonal(growth: pd.Series) -> bool:
    """Whether the quarter of the year explains much of growth, and by more than chance. A few extremes hide nothing."""
    usual = without_pandemic(growth)
    usual = usual if len(usual) >= LEAST_QUARTERS - 4 else growth
    usual = usual.clip(*usual.quantile([0.05, 0.95]))
    groups = usual.groupby(usual.index.quarter)
    if groups.ngroups < 4 or not usual.std() > 0.1:
        return False
    share = groups.transform("mean").var() / usual.var()
    if not 0.25 < share <= 0.6:  # as for most series, which spares them the slow import of scipy.stats
        return bool(share > 0.6)
    return bool(scipy.stats.kruskal(*(each for _, each in groups)).pvalue < 0.001)


def adjusted(levels: pd.Series, place: str) -> pd.Series:
    """Divided by the seasonal factors of a robust STL decomposition of the logarithm (Cleveland and others, 1990)."""
    from statsmodels.tsa.seasonal import STL  # slow to import

    periods = _PERIODS_A_YEAR.get(levels.index.freqstr[0])
    if periods is None or levels.count() < 4 * periods:
        raise BadInput(f"{place}: seasonal adjustment needs four years of months or quarters; turn it off.")
    logs = np.log(levels).interpolate().to_numpy()
    return levels / np.exp(STL(logs, period=periods, seasonal=_YEARS_SMOOTHED, robust=True).fit().seasonal)


def from_yearly_growth(yearly: pd.Series, place: str) -> pd.Series:
    """Growth on the period before, from growth on a year before, both in 100 × log changes.

    g(t) − g(t − a year) = yearly(t) − yearly(t − 1) fixes g up to one constant for each season. They are chosen so
    that no season grows faster than another outside the pandemic, and so that g sums to the yearly rates.
    """
    periods = _PERIODS_A_YEAR[yearly.index.freqstr[0]]
    if yearly.isna().any() or len(yearly) < 3 * periods:
        raise BadInput(f"{place}: growth on a year before needs three unbroken years; give the level instead.")
    season = pd.Series(np.arange(len(yearly)) % periods, yearly.index)
    growth = yearly.diff().fillna(0).groupby(season).cumsum()
    usual = without_pandemic(growth)
    usual = usual if len(usual) >= 2 * periods else growth
    growth -= season.map(usual.groupby(season).mean()).fillna(0)
    return growth + (yearly - growth.rolling(periods).sum()).mean() / periods
