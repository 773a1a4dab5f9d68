"""The figures and tables of growth at risk."""

from dataclasses import dataclass

import numpy as np

from ...._text import lower, plain, with_minus
from ....models.spec.quantiles import ESTIMATES, LEVELS, SERIES, Forecasts, QuantileModel, Sample
from ....models.spec.variables import POINTS
from ...context import Context
from ...result import ResultBuilder
from .forecasts import Score, score

GROWTH, SLOPE = "% a year", "points of growth per unit"

DENSITY_POINTS = 401


@dataclass(frozen=True)
class Findings:
    sample: Sample
    fits: dict[str, dict[str, Forecasts]]  # by the suffix of their columns, then by estimate
    estimate: str
    origin: int

    @property
    def own(self) -> dict[str, Forecasts]:
        return self.fits[""]

    @property
    def shown(self) -> dict[str, Forecasts]:
        return {suffix: each[self.estimate] for suffix, each in self.fits.items()}

    @property
    def date(self) -> str:
        return self.sample.dates[self.origin]

    @property
    def has_indicator(self) -> bool:
        return self.sample.choice in SERIES


def _history(context: Context[QuantileModel], found: Findings, draft: ResultBuilder) -> None:
    sample, shown = found.sample, found.shown[""]
    draft.column("history", "date", sample.dates, "quarter")
    quantiles = {f"q{100 * level:02.0f}": column for level, column in zip(LEVELS, shown.quantiles.T, strict=True)}
    draft.columns("history", {**quantiles, "outcome": sample.outcomes, "growth": sample.regressors[:, 0]}, GROWTH)
    if found.has_indicator:
        units = context.dataset.series[SERIES[sample.choice]].describe()["units"]
        draft.column("history", "indicator", sample.regressors[:, 1], units)
        slopes = {f"slope_{name}": each.coefficients[:, 0, 2] for name, each in found.own.items()}
        draft.columns("history", slopes, SLOPE)
    for suffix, forecasts in found.shown.items():
        tails = {f"q05_{name}{suffix}": each.quantiles[:, 0] for name, each in found.fits[suffix].items()}
        draft.columns("history", tails, GROWTH)
        chance = 100 * forecasts.distribution().below(context.settings["threshold"])
        draft.column("history", f"probability_below{suffix}", chance, "%")
        draft.column("history", f"skew_t_miss{suffix}", forecasts.miss, POINTS)
    location, scale, slant, degrees = shown.distribution()
    draft.columns("history", {"location": location, "scale": scale}, GROWTH)
    draft.columns("history", {"slant": slant, "degrees_of_freedom": degrees}, "of the skew-t")
    flags = {"poor_fit": shown.poor_fit, "crossed": shown.crossed, "left_out": sample.left_out}
    draft.columns("history", {name: flag.astype(int) for name, flag in flags.items()}, "0 or 1")


def _at_origin(context: Context[QuantileModel], found: Findings, draft: ResultBuilder) -> None:
    origin, outcome, threshold = found.origin, found.sample.outcomes[found.origin], context.settings["threshold"]
    estimated = lower(ESTIMATES[found.estimate])
    for suffix, forecasts in found.shown.items():
        alone, distribution = ", from growth alone" * bool(suffix), forecasts.distribution(origin)
        for name, each in found.fits[suffix].items():
            label = f"5% quantile, {lower(ESTIMATES[name])}{alone}"
            draft.scalar(f"q05_{name}{suffix}", each.quantiles[origin, 0], label, GROWTH)
        label = f"Chance of growth below {with_minus(plain(threshold))}%, {estimated}{alone}"
        draft.scalar(f"probability_below{suffix}", 100 * distribution.below(threshold), label, "%")
        label = f"Chance of the outcome or worse, {estimated}{alone}"
        draft.scalar(f"outcome_probability{suffix}", 100 * distribution.below(outcome), label, "%")
    dates = dict.fromkeys([*draft.summary, "forecast"], found.date)
    draft.scalar("outcome", outcome, f"Growth that followed {found.date}", GROWTH)

    latest = np.flatnonzero(found.shown[""].made)[-1]
    draft.scalar("latest_q05", found.shown[""].quantiles[latest, 0], "Latest 5% quantile", GROWTH)
    draft.meta["dates"] = dates | {"latest_q05": found.sample.dates[latest]}


def _density(found: Findings, draft: ResultBuilder) -> None:
    """Over the bulk of both distributions and the outcome. A tail like Cauchy's is cut short."""
    made = {suffix: each for suffix, each in found.shown.items() if each.made[found.origin]}
    if "" not in made:
        return
    marks = np.concatenate([each.quantiles[found.origin] for each in made.values()])
    marks = np.append(marks, found.sample.outcomes[found.origin])
    low, high = np.nanmin(marks), np.nanmax(marks)
    margin = max((high - low) / 2, 0.5)
    grid = np.linspace(low - margin, high + margin / 2, DENSITY_POINTS)
    draft.column("density", "growth", grid, GROWTH)
    for suffix, each in made.items():
        distribution = each.distribution(found.origin)
        draft.column("density", f"density{suffix}", distribution.density(grid), "probability density")
        draft.column("density", f"cumulative{suffix}", 100 * distribution.below(grid), "%")


def _coefficients(found: Findings, draft: ResultBuilder) -> None:
    """Real time's are those at the chosen origin."""
    rows = np.concatenate([each.coefficients[found.origin] for each in found.own.values()])
    draft.column("coefficients", "estimate", [name for name in found.own for _ in LEVELS], "")
    draft.column("coefficients", "quantile", np.tile(100 * LEVELS, len(found.own)), "%")
    draft.column("coefficients", "constant", rows[:, 0], GROWTH)
    draft.columns("coefficients", dict(zip(("on_growth", "on_indicator"), rows.T[1:], strict=False)), SLOPE)


def _scores(found: Findings, draft: ResultBuilder) -> None:
    """The full sample is scored twice, because a fair comparison with real time needs the same origins."""
    sample = found.sample
    shared = sample.complete & found.own["real_time"].made
    cases = [
        ("full_sample", "shared", shared),
        ("real_time", "shared", shared),
        ("full_sample", "all", sample.complete),
    ]
    scores = {
        (name, origins, "none" if suffix else sample.choice): score(fit[name], sample.outcomes, rows)
        for name, origins, rows in cases
        for suffix, fit in found.fits.items()
    }
    for name, column in zip(("estimate", "origins", "regressor"), zip(*scores, strict=True), strict=True):
        draft.column("scores", name, list(column), "")
    units = "count", POINTS, POINTS, "%", "%", "%"
    for name, unit, column in zip(Score._fields, units, zip(*scores.values(), strict=True), strict=True):
        draft.column("scores", name, list(column), unit)
    draft.meta["scored"] = [sample.dates[index] for index in np.flatnonzero(shared)[[0, -1]]] if shared.any() else []
    for name, title in ESTIMATES.items() if found.has_indicator else ():
        own, alone = (scores[name, "shared", each].pinball_q05 for each in (sample.choice, "none"))
        ratio = own / alone if alone > 0 else np.nan
        draft.scalar(f"relative_loss_{name}", ratio, f"5% pinball loss, {lower(title)}", "× growth alone's")


def tabulate(context: Context[QuantileModel], found: Findings, draft: ResultBuilder) -> None:
    _history(context, found, draft)
    _at_origin(context, found, draft)
    _density(found, draft)
    _scores(found, draft)
    _coefficients(found, draft)
