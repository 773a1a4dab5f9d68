"""A public stand-in for shadow banks' book leverage, which Rottner builds from Compustat."""

import numpy as np
import pandas as pd
from scipy.optimize import brentq

from .._errors import BadInput
from .series import Series

# The paper's series has this mean and standard deviation over this window.
TARGET_MEAN, TARGET_SD = 14.4, 1.9
WINDOW = "1985Q1", "2007Q3"
LEAST_QUARTERS = 20


def leverage_proxy(assets: Series, liabilities: Series) -> Series:
    """a · (assets / equity)^b, with a and b fitted to the targets. Quarters without positive equity are gaps."""
    equity = assets.values - liabilities.values
    raw = (assets.values / equity).where(equity > 0)
    source = " and ".join(dict.fromkeys([assets.source, liabilities.source]))
    window = raw[WINDOW[0] : WINDOW[1]].dropna()
    if len(window) < LEAST_QUARTERS:
        raise BadInput(
            f"{source}: the leverage proxy is scaled on {WINDOW[0]} to {WINDOW[1]} and needs {LEAST_QUARTERS} quarters "
            f"there in which assets exceed liabilities; there are {len(window)}. Supply a leverage column instead."
        )

    def excess_spread(power: float) -> float:
        scaled = (window / window.max()) ** power
        return scaled.std() / scaled.mean() - TARGET_SD / TARGET_MEAN

    try:
        power = brentq(excess_spread, 0.01, 20)
    except ValueError:
        raise BadInput(
            f"{source}: leverage barely varies from {WINDOW[0]} to {WINDOW[1]}, so it cannot be scaled."
        ) from None
    scale = TARGET_MEAN / np.mean(window**power)
    values: pd.Series = (scale * raw**power)[raw.first_valid_index() : raw.last_valid_index()]
    how = (
        f"{scale:.4f} × (broker-dealers' assets / equity)^{power:.4f}, scaled to the paper's mean of {TARGET_MEAN} "
        f"and standard deviation of {TARGET_SD} over {WINDOW[0]}–{WINDOW[1]}"
    )
    return Series("leverage", values, source, assets.united_states, proxy=how)
