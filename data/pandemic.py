"""How long the pandemic lasted in a series. No model here can produce a lockdown without inventing a run."""

import pandas as pd

from .calendar import PANDEMIC
from .series import Series

LATEST = "2022Q3"  # the rebound from the last national lockdowns
# Growth is abnormal this far from its median over the twenty years before: in standard deviations, and in points.
DEVIATIONS, LEAST_POINTS = 2.5, 1.5
MAD_TO_SD = 1.4826  # the median absolute deviation's factor, for a normal distribution


def last_quarter(gdp: Series) -> str:
    """2020Q3 in the United States. Elsewhere the last quarter of abnormal growth up to LATEST, if that is later."""
    growth = gdp.growth.dropna()
    before, after = growth["2000Q1":"2019Q4"], growth[PANDEMIC[-1] : LATEST]
    if gdp.united_states or after.empty:
        return PANDEMIC[-1]
    usual = before if len(before) >= 8 else growth
    limit = max(DEVIATIONS * MAD_TO_SD * (usual - usual.median()).abs().median(), LEAST_POINTS)
    abnormal = after.index[(after - usual.median()).abs() > limit]
    return str(abnormal[-1]) if len(abnormal) else PANDEMIC[-1]


def without_pandemic(values: pd.Series) -> pd.Series:
    """For checks of a series' usual behaviour, which those quarters would swamp."""
    return values[(values.index < PANDEMIC[0]) | (values.index > LATEST)]
