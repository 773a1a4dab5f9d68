"""Compares a Monte Carlo figure with the truth, to a tolerance that comes from its measured spread over seeds."""

import inspect
import os
import re
from collections import defaultdict

import numpy as np

# A normal error passes this many standard deviations once in 1.7 million draws. That leaves room for many comparisons,
# and for a spread that was measured a fifth too low, before a test fails by chance once in 10,000 runs.
SPREADS = 5

_errors = defaultdict(list)


def assert_close(found, expected, *, sd, bias=0.0):
    """`sd` is the spread of the difference over seeds, and `bias` bounds its mean. `make seeds` measures both."""
    __tracebackhide__ = True
    error = np.asarray(found, dtype=float) - expected
    test = os.environ.get("PYTEST_CURRENT_TEST", "").rpartition("/")[2].removesuffix(" (call)")
    case = re.sub(r"seed\d+-?", "", test).removesuffix("[]")
    _errors[f"{case} line {inspect.currentframe().f_back.f_lineno}"].append((error, np.broadcast_to(sd, error.shape)))
    assert (np.abs(error) <= bias + SPREADS * np.asarray(sd)).all(), f"{found} is not {expected}, with an sd of {sd}"


def summary():
    for place, seen in _errors.items():
        errors, stated = (np.array(each) for each in zip(*seen, strict=True))
        figures = errors.mean(axis=0), errors.std(axis=0, ddof=len(seen) > 1), stated.mean(axis=0)
        mean, sd, stated = (" ".join(f"{value:.2g}" for value in np.ravel(each)[:6]) for each in figures)
        yield f"{place}: mean {mean}, sd {sd} (stated {stated}), n = {len(seen)}"
