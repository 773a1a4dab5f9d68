"""Dates that the views treat specially."""

import numpy as np
from numpy.typing import ArrayLike

# Quarters of business-cycle peaks and troughs, as dated by the NBER.
US_RECESSIONS = (
    ("1948Q4", "1949Q4"),
    ("1953Q2", "1954Q2"),
    ("1957Q3", "1958Q2"),
    ("1960Q2", "1961Q1"),
    ("1969Q4", "1970Q4"),
    ("1973Q4", "1975Q1"),
    ("1980Q1", "1980Q3"),
    ("1981Q3", "1982Q4"),
    ("1990Q3", "1991Q1"),
    ("2001Q1", "2001Q4"),
    ("2007Q4", "2009Q2"),
    ("2019Q4", "2020Q2"),
)

# Lockdown and reopening: growth that no model here can produce without inventing a run.
PANDEMIC = "2020Q1", "2020Q2", "2020Q3"


def spells(flags: ArrayLike) -> list[tuple[int, int]]:
    """The first and last position of each unbroken stretch of true values."""
    steps = np.diff(np.asarray(flags, dtype=int), prepend=0, append=0)
    return list(zip(np.flatnonzero(steps > 0).tolist(), (np.flatnonzero(steps < 0) - 1).tolist(), strict=True))
