"""How the probability of staying in a regime depends on its drivers."""

import numpy as np

from ...._errors import BadInput
from ....models.spec.settings import Choice, Settings
from ....models.spec.switching import CONSTRAINT, NORMAL, REGIMES, Sample, SwitchingModel
from ....solvers.types import Array
from ...context import Context, View
from ...result import ResultBuilder
from .estimate import Estimate, estimate, switching_view, with_bands

POINTS = 41

_AXES = {"auto": "Auto", "conditions": "Conditions", "leverage": "Leverage", "rate": "Yield"}
_AXES |= {"output": "Output", "inflation": "Inflation"}

# fmt: off
SETTINGS = (
    Choice(name="regime", label="Staying in", default="constraint", main=True,
           options={"constraint": "The constraint regime", "normal": "The normal regime"},
           help="Each regime has its own coefficients."),
    Choice(name="across", label="Across", default="auto", options=_AXES, main=True, help="One of the drivers."),
    Choice(name="up", label="Up", default="auto", options=_AXES, main=True, help="Another."),
)
# fmt: on


def _axes(sample: Sample, settings: Settings, draft: ResultBuilder) -> list[str]:
    """The two drivers to map, if there are two."""
    asked = [settings["across"], settings["up"]]
    if asked[0] == asked[1] != "auto":
        raise BadInput(f"across and up are both {asked[0]}. Choose two different drivers.")
    if len(sample.drivers) < 2:
        return []
    for name in asked:
        if name not in ("auto", *sample.drivers):
            draft.warnings.append(f"Regime changes do not depend on {name} here, so the map shows another driver.")
    spare = (name for name in _AXES if name in sample.drivers and name not in asked)
    return [name if name in sample.drivers else next(spare) for name in asked]


def _varied(sample: Sample, typical: Array, names: list[str]) -> Array:
    """(points, variables): a grid over these variables' ranges, the last moving fastest, with the rest typical."""
    columns = [sample.names.index(name) for name in names]
    lines = np.linspace(sample.values.min(axis=0), sample.values.max(axis=0), POINTS)[:, columns].T
    grid = np.tile(typical, (POINTS ** len(names), 1))
    grid[:, columns] = np.column_stack([each.ravel() for each in np.meshgrid(*lines, indexing="ij")])
    return grid


def _coefficients(found: Estimate, draft: ResultBuilder) -> None:
    draft.column("coefficients", "driver", ["constant", *found.sample.drivers], "")
    for regime, name in enumerate(REGIMES):
        with_bands(draft, "coefficients", name, found.posterior.logits[:, regime], "log odds of staying")


def log_bayes_factor(slopes: Array, prior_sd: float) -> float:
    """That these slopes (draws, any) are not all zero: Savage and Dickey's ratio, from a normal fit."""
    scaled = slopes.reshape(len(slopes), -1) / prior_sd
    mean, covariance = scaled.mean(axis=0), np.atleast_2d(np.cov(scaled.T))
    return float(mean @ np.linalg.solve(covariance, mean) + np.linalg.slogdet(covariance)[1]) / 2


def _evidence(context: Context[SwitchingModel], found: Estimate, draft: ResultBuilder) -> None:
    """For each driver and for all, in both regimes at once."""
    slopes, prior_sd = found.posterior.logits[..., 1:], context.settings["prior_slope"]
    cases = {"all": slopes} | {name: slopes[..., k] for k, name in enumerate(found.sample.drivers)}
    seeds = int(context.diagnostics["seeds_used"])
    by_seed = np.array([[log_bayes_factor(own, prior_sd) for own in np.split(each, seeds)] for each in cases.values()])
    factors = [log_bayes_factor(each, prior_sd) for each in cases.values()]
    draft.column("evidence", "driver", list(cases), "")
    columns = {"log_bayes_factor": factors, "lowest_seed": by_seed.min(axis=1), "highest_seed": by_seed.max(axis=1)}
    draft.columns("evidence", columns, "log odds")
    draft.scalar("log_bayes_factor", factors[0], "Evidence that the drivers matter", "log odds")


def compute(context: Context[SwitchingModel]) -> ResultBuilder:
    draft, sample = ResultBuilder(), context.model.sample(context.dataset, context.settings)
    axes, regime = _axes(sample, context.settings, draft), REGIMES.index(context.settings["regime"])
    found = estimate(context, sample, draft)
    posterior, units = found.posterior, {each.name: each.unit for each in sample.variables}
    weights = {CONSTRAINT: posterior.smoothed.mean(axis=0), NORMAL: 1 - posterior.smoothed.mean(axis=0)}
    typical = {each: np.average(sample.values, axis=0, weights=weights[each] + 1e-12) for each in weights}
    for each, name in enumerate(REGIMES):
        probability = 100 * np.median(posterior.staying(each, typical[each][None]))
        draft.scalar(
            f"staying_{name}", probability, f"Probability of staying in the {name} regime, at its average", "% a month"
        )

    if axes:
        grid = _varied(sample, typical[regime], axes)
        for name in axes:
            draft.column("map", name, grid[:, sample.names.index(name)], units[name])
        with_bands(draft, "map", "staying_probability", 100 * posterior.staying(regime, grid), "%")
        draft.column("months", "date", sample.dates, "month")
        draft.column("months", "constraint_probability", 100 * np.median(posterior.smoothed, axis=0), "%")
        for name in axes:
            draft.column("months", name, sample.values[:, sample.names.index(name)], units[name])
    for name in sample.drivers:
        grid = _varied(sample, typical[regime], [name])
        draft.column("curves", name, grid[:, sample.names.index(name)], units[name])
        with_bands(draft, "curves", f"staying_by_{name}", 100 * posterior.staying(regime, grid), "%")
    _coefficients(found, draft)
    if sample.drivers:
        _evidence(context, found, draft)
    held = {name: float(typical[regime][sample.names.index(name)]) for name in sample.drivers}
    draft.meta |= {"method": "switching_regions", "axes": axes, "held_at": held}
    return draft


def view_of(model: SwitchingModel) -> View[SwitchingModel]:
    description = "The probability of staying in a regime, over two of its drivers and over each alone."
    return switching_view(model, "regions", "What prolongs a regime", description, SETTINGS, compute)
