"""Trends and autoregressions that are fitted to one window, and then applied to the whole of a series."""

from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.polynomial import Polynomial


def detrended(values: pd.Series, window: pd.Index, degree: int = 1) -> pd.Series:
    """Less a polynomial in time, fitted to the values in `window` that are present."""
    time, fitted = np.arange(len(values)), values.index.isin(window) & values.notna().to_numpy()
    return values - Polynomial.fit(time[fitted], values[fitted], degree)(time)


class Autoregression(NamedTuple):
    persistence: float
    sd: float  # of the innovations in the window
    innovations: pd.Series


def autoregression(values: pd.Series, window: pd.Index) -> Autoregression:
    """Of first order, with an intercept. The window's first value serves only as a lag."""
    lagged = values.shift()
    persistence, intercept = np.polyfit(lagged[window[1:]], values[window[1:]], 1)
    innovations = values - intercept - persistence * lagged
    return Autoregression(persistence, innovations[window[1:]].std(), innovations)
