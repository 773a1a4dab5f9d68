"""The approximate posterior of a model's shock processes, from the particle filter's likelihood."""

from dataclasses import replace
from functools import partial

import numpy as np
from scipy.special import expit, logit, ndtri

from ...._errors import NoSolution
from ....cache.store import Arrays
from ....models.spec.settings import Choice, Number, Setting, Settings
from ....models.spec.structural import StructuralModel
from ....solvers.estimation import surrogate
from ....solvers.estimation.surrogate import Approximation
from ....solvers.types import Array
from ...context import Context, View
from ...result import ResultBuilder
from ...tasks import task
from ..history import observations
from ..history.filter_options import SOURCE, filter_settings, not_missed, observe, observed_series
from ..history.filtering import run_filter
from ..history.observations import Observations
from .particles import as_filtered

PARTICLES = 2000
SUNSPOT, SUNSPOTS = "sunspot_probability", (0.05, 0.2, 0.5, 0.8)  # tried at the estimate, to show how little it matters
BAND = {"p05": 0.05, "median": 0.5, "p95": 0.95}
ROW = "the row's unit"

WHEN = Choice(
    name="estimation",
    label="Estimate",
    default="auto",
    main=True,
    options={"auto": "Auto", "yes": "Yes", "no": "No"},
    help="It takes about a minute. Auto estimates if there is a series besides GDP, and otherwise shows the prior.",
)


class Prior:
    """Centred on the default: normal in the logit of a persistence, and in the log of anything else."""

    def __init__(self, setting: Number) -> None:
        self.setting, self._bounded = setting, setting.low >= 0.5 and setting.high < 1
        self._sd = 0.6 if self._bounded else 0.4

    def value(self, score: Array) -> Array:
        """At this many of its standard deviations from its centre."""
        centre, moved = self.setting.default, self._sd * score
        return expit(logit(centre) + moved) if self._bounded else centre * np.exp(moved)

    def density(self, scores: Array, mean: float, sd: float) -> Array:
        """Of the value, if its score is normal."""
        values = self.value(scores)
        slope = self._sd * values * (1 - values if self._bounded else 1)
        return np.exp(-(((scores - mean) / sd) ** 2) / 2) / (sd * np.sqrt(2 * np.pi) * slope)


def _priors(model: StructuralModel) -> list[Prior]:
    numbers = {each.name: each for each in model.settings if isinstance(each, Number)}
    return [Prior(numbers[name]) for name in model.fitting.estimated]


def _values(model: StructuralModel, point: Array) -> dict[str, float]:
    return {
        each.setting.name: float(f"{each.value(score):.5g}") for each, score in zip(_priors(model), point, strict=True)
    }


def _observations(context: Context) -> Observations:
    """A simulated history comes from the model as it is set."""
    model, settings = context.model, context.settings
    if settings["source"] == "data":
        return observe(model, context.dataset, settings, model.measurement.reference[1])
    return observations.simulated(model, context.economy(), settings)


@task
def log_likelihood(context: Context, changes: Settings) -> Arrays:
    """NaN where the model does not solve or cannot explain the data. Every point has the same draws."""
    model, seen = context.model, _observations(context)
    try:
        economy = context.at(changes).economy()
        found = run_filter(
            model, economy, seen.centred(model, economy), PARTICLES, context.settings["seed"], context.progress
        )
    except NoSolution:
        return {"value": np.array(np.nan)}
    return {"value": np.array(found.log_likelihood)}


def _evaluate(context: Context, changes: list[dict[str, float]], stage: str, start: float, share: float) -> Array:
    within = replace(context, progress=lambda words, done: context.progress(words, start + share * done))
    return np.array([each["value"] for each in within.distribute(log_likelihood, changes, stage)], dtype=float)


def _tabulate(context: Context, seen: Observations, found: Approximation | None, rounds: int) -> ResultBuilder:
    draft, priors, simulated = ResultBuilder(), _priors(context.model), seen.true_states is not None
    count, scores = len(priors), ndtri(np.array(list(BAND.values())))
    normals: dict[str, tuple[Array, Array]] = {"prior": (np.zeros(count), np.ones(count))}
    if found:
        normals["posterior"] = found.mean, np.sqrt(np.diag(found.covariance))
        draft.column("estimates", "relative_sd", normals["posterior"][1], "of the prior's")
        draft.meta["fitted"] = _values(context.model, found.mean)
    draft.column("estimates", "setting", [each.setting.name for each in priors], "")
    for kind, (means, sds) in normals.items():
        quantiles = np.array(
            [each.value(mean + sd * scores) for each, mean, sd in zip(priors, means, sds, strict=True)]
        )
        draft.columns(
            "estimates", {f"{kind}_{name}": column for name, column in zip(BAND, quantiles.T, strict=True)}, ROW
        )
    for index, prior in enumerate(priors):
        name, edges = (
            prior.setting.name,
            [means[index] + side * sds[index] for means, sds in normals.values() for side in (-3, 3)],
        )
        grid = np.linspace(min(edges), max(edges), 241)
        draft.column("densities", name, prior.value(grid), prior.setting.unit)
        for kind, (means, sds) in normals.items():
            draft.column(
                "densities", f"{name}_{kind}", prior.density(grid, means[index], sds[index]), "probability density"
            )
        if found:
            draft.scalar(name, draft.meta["fitted"][name], prior.setting.label, prior.setting.unit)
    if simulated:
        draft.column("estimates", "truth", [float(context.settings[each.setting.name]) for each in priors], ROW)
        draft.footnote("This is a check on a simulated history, whose true values are those on the sliders.")
    draft.warnings += observations.foreign_warnings(context.dataset)
    if found and seen.gdp_alone:
        draft.warnings.append("The filter sees GDP alone, which says little about the financial shock.")
    draft.footnote(
        "The posterior is an approximation: a normal, fitted to noisy particle likelihoods. The sunspot probability is "
        "not identified by one crisis, and stays as it is set, like every setting that is not shown."
    )
    draft.meta |= {"sample": [seen.dates[0], seen.dates[-1]], "rounds": rounds, "gdp_alone": seen.gdp_alone}
    return draft


def _check(context: Context, found: Approximation, draft: ResultBuilder) -> None:
    """The likelihood itself at the estimate, at the prior's centre, and along the sunspot probability."""
    model = context.model
    best, sunspots = _values(model, found.mean), SUNSPOTS if SUNSPOT in model.defaults else ()
    changes = [best, _values(model, 0 * found.mean), *({**best, SUNSPOT: each} for each in sunspots)]
    at_best, at_centre, *along = _evaluate(context, changes, "Checking the estimate: {done} of {count}", 0.96, 0.04)
    draft.scalar("log_likelihood", at_best, "Log-likelihood at the estimate", "log density")
    draft.scalar("likelihood_gain", at_best - at_centre, "Gain on the defaults", "log points")
    draft.scalar("misfit", found.misfit, "Scatter around the quadratic", "log points")
    draft.scalar("evaluations", len(found.points), "Likelihoods used", "count")
    draft.column("sunspot", SUNSPOT, list(sunspots), "0 to 1")
    draft.column("sunspot", "log_likelihood", along, "log density")
    if not at_best > found.log_likelihoods.max() - 5 or found.misfit > 3:
        draft.warnings.append(
            "The quadratic describes this likelihood poorly, so the estimate is rough. Try a larger measurement error."
        )


def compute(original: Context) -> ResultBuilder:
    model, settings = original.model, original.settings
    context = original.at(as_filtered(model, model.without_policy(settings)))
    seen, rounds = _observations(context), 0
    if settings["estimation"] == "no" or (settings["estimation"] == "auto" and seen.gdp_alone):
        return _tabulate(context, seen, None, 0)

    def evaluate(points: Array) -> Array:
        stage, share = (
            f"Round {rounds + 1} of {surrogate.ROUNDS}: {{done}} of {{count}} likelihoods",
            0.96 / surrogate.ROUNDS,
        )
        return _evaluate(context, [_values(model, point) for point in points], stage, rounds * share, share)

    try:
        for found in surrogate.approximations(evaluate, len(model.fitting.estimated), settings["seed"]):
            rounds += 1
            context.preview(_tabulate(context, seen, found, rounds))
    except surrogate.TooFewPoints:
        raise NoSolution(
            "At most values under the prior the model does not solve or cannot explain these data. Raise "
            "measurement_error, or move the other settings nearer their defaults."
        ) from None
    draft = _tabulate(context, seen, found, rounds)
    _check(context, found, draft)
    return draft


def _settings(model: StructuralModel) -> tuple[Setting, ...]:
    shared = {each.name: each for each in filter_settings(model) if each.name != "particles"}
    last = model.measurement.reference[1]
    shared["sample_end"] = replace(shared["sample_end"], help=f"Auto is {last}, if the data reach that far.")
    return WHEN, SOURCE, *shared.values()


def view_of(model: StructuralModel) -> View:
    return View(
        name="estimate",
        title="Estimate",
        description="An approximate posterior of the shock processes, from the particle filter's likelihood.",
        settings=_settings,
        compute=compute,
        series=partial(observed_series, model),
        spare=lambda settings, loaded: not_missed(observed_series(model, settings), loaded),
        check_data=observe,
        needs_no_baseline=lambda model, settings: model.defaults,
        slow=True,
    )
