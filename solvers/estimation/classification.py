"""Logistic regression, and the area under its ROC curve."""

import numpy as np
from scipy.special import expit

from ..types import Array, Flags


def fit_logit(predictors: Array, outcomes: Flags) -> Array:
    """Maximum-likelihood coefficients, the constant first, by Newton's method. NaN if there is no maximum."""
    design = np.column_stack([np.ones(len(predictors)), predictors])
    coefficients = np.zeros(design.shape[1])
    for _ in range(40):
        fitted = expit(design @ coefficients)
        try:
            step = np.linalg.solve((design.T * (fitted * (1 - fitted))) @ design, design.T @ (outcomes - fitted))
        except np.linalg.LinAlgError:
            break
        coefficients += step
        if np.abs(step).max() < 1e-8 * (1 + np.abs(coefficients).max()):
            return coefficients
    return np.full(design.shape[1], np.nan)


def auroc(scores: Array, outcomes: Flags) -> float:
    """The probability that an event has a higher score than a non-event, with ties counted as half."""
    events, others = scores[outcomes], scores[~outcomes]
    if len(events) == 0 or len(others) == 0 or np.isnan(events).any():
        return np.nan
    others.sort()
    beaten = np.searchsorted(others, events, "left") + np.searchsorted(others, events, "right")
    return float(beaten.mean() / 2 / len(others))
