"""The data, restrictions and parameters, as the kernels take them.

Equation (1) of the paper is A0(c) y_t = A+(c) x_t + Ξ(v)⁻¹ ε_t. With u_t = (x_t, y_t), each equation's row
b = (−A+, A0) turns that into b'u_t = ε_t / ξ(v).
"""

import math
from typing import NamedTuple

import numpy as np

from ..._errors import BadInput
from ...solvers.runtime.kernels import as_batch
from ...solvers.types import Array, Flags, Indices
from ..spec.settings import Settings
from ..spec.switching import CONSTRAINT, NORMAL, Sample
from .parameters import ZEROS
from .sample import lagged

CALM_SHARE = 0.1  # of the months, those with the loosest conditions


class Parameters(NamedTuple):
    """One draw to a row."""

    rows: Array  # (draws, coefficient regimes, equations, length of u): b
    shares: Array  # (draws, equations): w, which is ξ² in the first variance regime and 1 − ξ² in the second
    switch: Array  # (draws, variance regimes): the probability of leaving
    logits: Array  # (draws, coefficient regimes, 1 + drivers): γ in equation (2)


class Problem(NamedTuple):
    data: Array  # (length of u, months)
    drivers: Array  # (1 + drivers, months): what sets the probability of staying until the month after
    free: Flags  # (coefficient regimes, equations, variables): the entries of A0 that are not held at zero
    ruled_out: Indices  # (any number, 2): a coefficient regime, and a month that is known not to be in it


def pose(sample: Sample, settings: Settings) -> Problem:
    past = lagged(np.vstack([sample.initial, sample.values]), len(sample.initial))
    excluded = [each.pairs(settings[each.name]) or set() for each in ZEROS]
    free = np.array([[[(row, name) not in out for name in sample.names] for row in sample.names] for out in excluded])
    if settings["identification"] == "zeros" and (free[:, :-1] == free[:, -1:]).all(axis=(0, 2)).any():
        raise BadInput(
            "To identify the financial shock by zeros, the conditions equation must differ from each of the others in "
            "what it leaves out. Set zeros_constraint or zeros_normal, for example to recursive."
        )
    return Problem(
        data=as_batch(np.column_stack([past, sample.values]).T),
        drivers=as_batch((standardised(sample, sample.values) * logit_scales(sample, settings)).T),
        free=free,
        ruled_out=np.empty((0, 2), dtype=np.int64) if np.array_equal(*free) else _narrative(sample),
    )


def _narrative(sample: Sample) -> Indices:
    """Regimes with different zeros cannot be relabelled afterwards, so the sampler has to be told which is which.

    Telling it of the crisis alone is not enough: the regime that holds the crisis then spreads over the calm years.
    """
    crisis = np.arange(len(sample.dates))[sample.window]
    calm = np.setdiff1d(
        np.argsort(sample.values[:, -1], kind="stable")[: math.ceil(CALM_SHARE * len(sample.dates))], crisis
    )
    return np.array([*((NORMAL, month) for month in crisis), *((CONSTRAINT, month) for month in calm)], dtype=np.int64)


def logit_scales(sample: Sample, settings: Settings) -> Array:
    """The prior standard deviation of the intercept and of each slope. The sampler works in units of these."""
    return np.array([1.0, *[settings["prior_slope"]] * len(sample.drivers)])


def standardised(sample: Sample, values: Array) -> Array:
    """A one and then the drivers, in the sample's standard deviations from its mean, along the last axis."""
    known = sample.values[: sample.estimated_months]
    scores = (values - known.mean(axis=0)) / known.std(axis=0)
    columns = [sample.names.index(name) for name in sample.drivers]
    return np.concatenate([np.ones((*values.shape[:-1], 1)), scores[..., columns]], axis=-1)
