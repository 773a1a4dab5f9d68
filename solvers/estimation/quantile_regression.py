"""Linear quantile regression (Koenker and Bassett, 1978), on a whole sample and on an expanding window.

Regressors are (observations, variables) with no constant. Coefficients are (levels, 1 + variables), constant first.
"""

import numpy as np
import scipy

from ..._errors import NoSolution
from ..types import Array, Progress, quiet

_TOLERANCE = 1e-6  # relative, for a variable that does not move or that others explain
_NEAREST = 16  # outcomes that may cross a guessed line


def pinball_loss(outcomes: Array, quantiles: Array, levels: Array) -> Array:
    """By observation and level."""
    errors = outcomes[:, None] - quantiles
    return errors * (levels - (errors < 0))


def varies(values: Array) -> bool:
    return bool(np.ptp(values) > _TOLERANCE * np.abs(values).max())


def identified(regressors: Array) -> bool:
    """Whether no regressor is a constant, or a straight-line function of the others."""
    if not all(varies(column) for column in regressors.T):
        return False
    standard = (regressors - regressors.mean(axis=0)) / regressors.std(axis=0)
    return np.linalg.matrix_rank(standard, rtol=_TOLERANCE) == regressors.shape[1]


def fit(regressors: Array, outcomes: Array, levels: Array, guess: Array | None = None) -> Array:
    """The coefficients that minimise the pinball loss, exactly. The regressors must be `identified`.

    A `guess` only saves time: outcomes far from its line are taken to stay on their side, which shrinks the
    programme, and the answer stands if they do.
    """

    def errors(coefficients: Array) -> Array:
        return outcomes - coefficients[:, :1] - coefficients[:, 1:] @ regressors.T

    if guess is not None:
        presumed = np.sign(errors(guess))
        np.put_along_axis(presumed, np.abs(errors(guess)).argsort(axis=1)[:, :_NEAREST], 0, axis=1)
        found = _solve(regressors, outcomes, levels, presumed)
        if found is not None and (presumed * errors(found) >= 0).all():
            return found
    found = _solve(regressors, outcomes, levels, np.zeros((len(levels), len(outcomes))))
    if found is None:
        raise NoSolution("The quantile regression could not be solved on these data.")
    return found


def _solve(regressors: Array, outcomes: Array, levels: Array, sides: Array) -> Array | None:
    """The dual programme, max y'a subject to X'a = (1 − τ) X'1 and 0 ≤ a ≤ 1, whose multipliers are the coefficients.

    a is 1 for an outcome above the line and 0 below. `sides`, by level and observation, fixes it where it is not zero.
    The levels are separate blocks of one programme, because setting a programme up costs more than solving it.
    """
    centre, spread = regressors.mean(axis=0), regressors.std(axis=0)  # the solver's tolerances are absolute
    design, free = np.column_stack([np.ones(len(outcomes)), (regressors - centre) / spread]), sides.ravel() == 0
    solved = scipy.optimize.linprog(
        -np.tile(outcomes, len(levels))[free],
        A_eq=np.kron(np.eye(len(levels)), design.T)[:, free],
        b_eq=((1 - levels[:, None] - (sides > 0)) @ design).ravel(),
        bounds=(0, 1),
        method="highs-ds",
        options={"presolve": False},
    )
    if not solved.success:
        return None
    standard = -solved.eqlin.marginals.reshape(len(levels), -1)
    slopes = standard[:, 1:] / spread
    return np.column_stack([standard[:, 0] - slopes @ centre, slopes])


def fit_expanding(
    regressors: Array, outcomes: Array, levels: Array, *, delay: int, least: int, progress: Progress = quiet
) -> Array:
    """Each period's coefficients, from the outcomes known by then: a row's is known `delay` periods after it.

    Rows with a NaN are skipped. The coefficients are NaN until `least` rows are known and identify them.
    """
    complete = np.flatnonzero(np.isfinite(regressors).all(axis=1) & np.isfinite(outcomes))
    known = np.searchsorted(complete + delay, np.arange(len(outcomes)), side="right")
    coefficients = np.full((len(outcomes), len(levels), 1 + regressors.shape[1]), np.nan)
    latest = None
    for count in np.unique(known[known >= least]):
        progress("Re-estimating at each quarter", count / len(complete))
        rows = complete[:count]
        if identified(regressors[rows]):
            coefficients[known == count] = latest = fit(regressors[rows], outcomes[rows], levels, latest)
    return coefficients


def predict(coefficients: Array, regressors: Array) -> Array:
    """(periods, levels), from coefficients for each period. Nothing keeps them from crossing."""
    return coefficients[:, :, 0] + np.einsum("tlv,tv->tl", coefficients[:, :, 1:], regressors)
