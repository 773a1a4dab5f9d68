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

# The same, by month.
US_RECESSION_MONTHS = (
    ("1948-11", "1949-10"),
    ("1953-07", "1954-05"),
    ("1957-08", "1958-04"),
    ("1960-04", "1961-02"),
    ("1969-12", "1970-11"),
    ("1973-11", "1975-03"),
    ("1980-01", "1980-07"),
    ("1981-07", "1982-11"),
    ("1990-07", "1991-03"),
    ("2001-03", "2001-11"),
    ("2007-12", "2009-06"),
    ("2020-02", "2020-04"),
)

# Lockdown and reopening: growth that no model here can produce without inventing a run.
PANDEMIC = "2020Q1", "2020Q2", "2020Q3"


def spells(flags: ArrayLike) -> list[tuple[int, int]]:
    """The first and last position of each unbroken stretch of true values."""
    steps = np.diff(np.asarray(flags, dtype=int), prepend=0, append=0)
    return list(zip(np.flatnonzero(steps > 0).tolist(), (np.flatnonzero(steps < 0) - 1).tolist(), strict=True))
