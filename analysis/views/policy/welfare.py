"""Households' welfare, as the change in baseline consumption that would be worth as much to them.

Both economies start from the baseline's risky steady state and meet the same shocks, so the transition counts and
much of the noise cancels.
"""

import math
from typing import NamedTuple

import numpy as np
import scipy
from numpy.polynomial import Chebyshev
from numpy.polynomial.chebyshev import chebpts1

from ....cache.store import Arrays
from ....models.spec.economy import Economy
from ....models.spec.structural import StructuralModel
from ....solvers.types import Array, Progress
from ...context import Context
from ...simulation.paths import BLOCK, LEAST_CHAINS, simulate_random
from ...simulation.statistics import standard_error

NEGLECTED = 1e-3  # the weight of the quarters beyond the horizon, which are taken to be like the last block
REACH = 0.25  # of the log of the factor on consumption
LOG_SCALES = np.append(0.0, REACH * chebpts1(8))  # the baseline's utility is interpolated between these


class Gain(NamedTuple):
    percent: float  # of consumption, in every quarter
    by_future: Array  # the same to first order, for each simulated future

    @property
    def error(self) -> float:
        return standard_error(self.by_future)


def lifetime_utility(
    model: StructuralModel,
    economy: Economy,
    start: Array,
    quarters: int,
    seed: int,
    log_scales: Array,
    progress: Progress,
) -> Array:
    """Discounted mean utility (scales, futures), over futures that hold about `quarters`. NaN if one collapses."""
    discount = model.welfare.discount
    horizon = BLOCK * math.ceil(math.log(NEGLECTED) / math.log(discount) / BLOCK)
    futures, random = max(quarters // horizon, LEAST_CHAINS), np.random.default_rng([seed, 5])
    weights = (1 - discount) * discount ** np.arange(horizon)
    weights[-BLOCK:] += discount**horizon / BLOCK

    total, quarter = np.zeros((len(log_scales), futures)), 0
    for states, _ in simulate_random(model, economy, np.tile(start, (futures, 1)), horizon, random):
        progress("Measuring welfare", quarter / horizon)
        if model.collapse and states[..., model.column[model.collapse.variable]].any():
            return total * np.nan
        stretch, quarter = weights[quarter : quarter + len(states)], quarter + len(states)
        with np.errstate(invalid="ignore"):  # where consumption is scaled below subsistence
            for row, log_scale in zip(total, log_scales, strict=True):
                row += stretch @ model.welfare.utility(economy, states, math.exp(log_scale))
    return total


def consumption_equivalent(scenario: Array, baseline: Array) -> Gain:
    """From lifetime utility by future: the scenario's, and the baseline's at each of LOG_SCALES."""
    gaps = scenario - baseline[0]
    if not (np.isfinite(gaps).all() and np.isfinite(baseline).all()):
        return Gain(math.nan, gaps * math.nan)
    curve = Chebyshev.fit(LOG_SCALES, (baseline - baseline[0]).mean(axis=1), len(LOG_SCALES) - 1)
    shortfall = curve - curve(0) - gaps.mean()
    if not shortfall(-REACH) < 0 < shortfall(REACH):
        return Gain(math.nan, gaps * math.nan)
    log_scale = scipy.optimize.brentq(shortfall, -REACH, REACH) if gaps.any() else 0.0
    return Gain(100 * math.expm1(log_scale), 100 * gaps / curve.deriv()(log_scale))


def welfare_gain(context: Context) -> Gain:
    """Of the context's settings over its baseline."""
    baseline = context.at(context.baseline)

    def utility(own: Context, log_scales: Array) -> Array:
        def compute() -> Arrays:
            start, size = baseline.economy().risky_steady_state, (own.settings["quarters"], own.settings["seed"])
            return {"utility": lifetime_utility(own.model, own.economy(), start, *size, log_scales, own.progress)}

        return own.cached("utility", (own.of_simulation, context.baseline, len(log_scales)), compute)["utility"]

    before = utility(baseline, LOG_SCALES)
    after = before if context.of_simulation == baseline.of_simulation else utility(context, LOG_SCALES[:1])
    return consumption_equivalent(after[0], before)
