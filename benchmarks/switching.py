"""The regime-switching VAR's log likelihood beside statsmodels', on the same one-variable problem in the same run.

Both evaluate one set of parameters per call, over 373 months and four states whose transitions depend on the data.
"""

import math
import timeit
from functools import partial
from typing import Any

import numpy as np
from scipy.special import logit
from statsmodels.tsa.regime_switching.markov_regression import MarkovRegression
from timing import Row, best_of

from runrisk.models.rsvar.likelihood import log_likelihood
from runrisk.models.rsvar.problem import Parameters, Problem

MONTHS, CALLS, REPEATS = 373, 100, 9


def one_variable() -> tuple[Problem, Parameters, Any, np.ndarray]:
    """A switching autoregression, as our problem and parameters and as statsmodels' model and parameters."""
    random = np.random.default_rng(0)
    series = random.standard_normal(MONTHS + 1) * np.resize(np.repeat([1, 3, 0.5], 40), MONTHS + 1)
    past, present = np.column_stack([series[:-1], np.ones(MONTHS)]), series[1:]
    rows, share = np.array([[-0.3, 0.2, 0.7], [0.4, -0.1, 1.6]]), 0.85
    switch, logits = np.array([0.05, 0.2]), np.array([[2.0, 0.3], [2.5, -0.2]])
    problem = Problem(
        np.vstack([past.T, present]).copy(),
        np.vstack([np.ones(MONTHS), present]),
        np.ones((2, 1, 1), bool),
        np.empty((0, 2), np.int64),
    )
    draws = Parameters(rows[None, :, None].copy(), np.array([[share]]), switch[None], logits[None])

    # The product of our two chains is a multinomial logit over four states, with the last as its base.
    model = MarkovRegression(present, 4, trend="n", exog=past, exog_tvtp=past[:, ::-1].copy(), switching_variance=True)
    parameters = np.zeros(model.k_params)
    for state in range(4):
        c, v = divmod(state, 2)
        to_first, to_calm = (-1) ** c * logits[c], (-1) ** v * logit(1 - switch[v]) * np.array([1, 0])
        parameters[model.parameters[state, "regime_transition"]] = np.ravel([to_first + to_calm, to_first, to_calm])
        parameters[model.parameters[state, "exog"]] = -rows[c, :2] / rows[c, 2]
        parameters[model.parameters[state, "variance"]] = 1 / (rows[c, 2] ** 2 * (1 - share if v else share))
    first = model.regime_transition_matrix(parameters)[..., 0]
    model.initialize_known(np.linalg.solve(first @ first, np.full(4, 0.25)))  # it steps twice before month one
    return problem, draws, model, parameters


def measure() -> list[Row]:
    problem, draws, model, parameters = one_variable()
    calls = [lambda: log_likelihood(problem, draws)[0], lambda: model.loglike(parameters)]
    equal = math.isclose(*(call() for call in calls), rel_tol=1e-12)
    jobs = [partial(timeit.timeit, call, number=CALLS) for call in calls]
    ours, theirs = (1e6 * seconds / CALLS for seconds in best_of(REPEATS, jobs))
    work, beside = "Switching-model log-likelihood", "statsmodels' MarkovRegression"
    return [Row(work=work, beside=beside, ours=ours, theirs=theirs, unit="CPU µs", faster=30, sound=equal)]
