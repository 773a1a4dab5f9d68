"""Brings leverage into the model's range, and builds a public stand-in for the paper's Compustat series."""

from dataclasses import replace

import numpy as np
import scipy

from .._errors import BadInput
from .reading.frequency import unbroken
from .series import LEAST_QUARTERS, Series

# The paper's series has this mean and standard deviation over this window.
TARGET_MEAN, TARGET_SD = 14.4, 1.9
WINDOW = "1985Q1", "2007Q3"
_RATIO = "broker-dealers' assets / equity"


def from_balance_sheet(assets: Series, liabilities: Series) -> Series:
    """Assets / equity. Quarters without positive equity are gaps."""
    if assets.united_states != liabilities.united_states:
        raise BadInput(
            f"Assets from {assets.source} and liabilities from {liabilities.source} are not both known to be US "
            "data, so they give no leverage; supply both, or state their country."
        )
    source = " and ".join(dict.fromkeys([assets.source, liabilities.source]))
    equity = (assets.values - liabilities.values).dropna()
    ratio = unbroken(assets.values / equity[equity > 0])
    if ratio.count() <= len(equity) / 2 or ratio.median() < 1.01:
        raise BadInput(f"{source}: assets and liabilities give no leverage; they must share their dates and units.")
    insolvent = equity.index[equity <= 0]
    how = f"{len(insolvent)} quarters without positive equity, first {insolvent[0]}, are gaps" if len(insolvent) else ""
    cautions = tuple(dict.fromkeys(assets.cautions + liabilities.cautions))
    return Series(
        "leverage", ratio, source, assets.united_states, assets.abroad, proxy=_RATIO, how=how, cautions=cautions
    )


def rescaled(leverage: Series) -> Series:
    """a · leverage^b, with a and b fitted to the targets: on the paper's window or, lacking that, on every quarter."""
    raw = leverage.values
    window = raw[WINDOW[0] : WINDOW[1]].dropna()
    if len(window) < LEAST_QUARTERS:
        window = raw.dropna()
    span = f"{window.index[0]}–{window.index[-1]}"
    if len(window) < LEAST_QUARTERS:
        raise BadInput(f"{leverage.source} gives {len(window)} quarters of leverage; rescaling needs {LEAST_QUARTERS}.")
    largest = window.max()

    def excess_spread(power: float) -> float:
        scaled = (window / largest) ** power
        return scaled.std() / scaled.mean() - TARGET_SD / TARGET_MEAN

    try:
        power = scipy.optimize.brentq(excess_spread, 0.01, 20)
    except ValueError:
        raise BadInput(
            f"{leverage.source}: leverage varies too little or too much over {span} to be rescaled."
        ) from None
    peak = TARGET_MEAN / np.mean((window / largest) ** power)
    how = (
        f"{peak * largest**-power:.5g} × ({leverage.proxy or 'leverage as given'})^{power:.4f}, scaled to the paper's "
        f"mean of {TARGET_MEAN} and standard deviation of {TARGET_SD} over {span}"
    )
    return replace(leverage, values=peak * (raw / largest) ** power, proxy=how, monthly=None)


def as_given(leverage: Series) -> Series:
    """Unchanged, but with a caution if the model cannot come near it."""
    usual = leverage.values.median()
    if abs(usual - TARGET_MEAN) <= 3 * TARGET_SD:
        return leverage
    caution = (
        f"Leverage in {leverage.source} is typically {usual:.3g}, far from the model's {TARGET_MEAN}, so filtered "
        "run risk will be misjudged; rescale it (on the Data tab, or with rescale_leverage=yes)."
    )
    return replace(leverage, cautions=(*leverage.cautions, caution))
