"""Growth at risk: the distribution of future growth at each quarter, with and without an indicator."""

from dataclasses import dataclass

import numpy as np

from ..._errors import BadInput
from ...data.calendar import PANDEMIC, US_RECESSIONS
from ...models.model import EmpiricalModel
from ...models.settings import Choice, Number, Quarter, lower, plain
from ..observations import position
from ..result import Draft
from ..study import Study, View
from .quantile_forecasts import ESTIMATES, LEVELS, ON_THE_LINE, POOR_FIT, Forecasts, Score, estimate, score
from .quantile_sample import SERIES, WORDS, Sample, prepare, series, spare

GROWTH, POINTS, SLOPE = "% a year", "percentage points", "points of growth per unit"
EVE_OF_CRISIS = "2007Q4"
THIN_SAMPLE = 60  # below this, fewer than three outcomes are expected under the 5% quantile
DENSITY_POINTS = 401

# fmt: off
SETTINGS = (
    Choice(name="estimate", label="Estimated on", default="full_sample", main=True, options=ESTIMATES,
           help="The full sample has hindsight. Real time re-estimates each quarter, on the outcomes known by then."),
    Quarter(name="forecast_from", label="Forecast growth from", main=True,
            help=f"Or click a chart. Auto is {EVE_OF_CRISIS} or, with no forecast there, the latest quarter."),
    Number(name="threshold", label="Threshold", unit=GROWTH, default=0, low=-10, high=10, step=0.1, main=True,
           help="For the probability that growth falls short of it."),
    Quarter(name="sample_start", label="First quarter", help="Auto is 1985Q1, if the data reach back that far."),
    Quarter(name="sample_end", label="Last quarter",
            help="Auto is the last quarter with GDP. The paper's is 2014Q4."),
    Number(name="first_window", label="First real-time window", unit="quarters", default=40, low=20, high=120, step=4,
           whole=True, help="Real-time forecasts begin once this many outcomes are known."),
)
# fmt: on


@dataclass(frozen=True)
class _Findings:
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


def _find(study: Study[EmpiricalModel]) -> _Findings:
    settings, sample = study.settings, prepare(study.dataset, study.settings)
    forecastable = np.flatnonzero(np.isfinite(sample.regressors).all(axis=1))
    usual = next((index for index in forecastable if sample.dates[index] == EVE_OF_CRISIS), forecastable[-1])
    origin = position(sample.dates, "forecast_from", settings, int(usual))
    fits = {"": estimate(study, sample.regressors, sample.outcomes)}
    if settings["estimate"] == "real_time" and not fits[""]["real_time"].made.any():
        raise BadInput(_no_real_time(study, sample))
    if sample.choice in SERIES:
        fits["_without"] = estimate(study, sample.growth_alone, sample.outcomes)
    return _Findings(sample, fits, settings["estimate"], origin)


def _no_real_time(study: Study[EmpiricalModel], sample: Sample) -> str:
    return (
        f"There are no real-time forecasts: they begin once {study.settings['first_window']} outcomes are known "
        f"(first_window), and the sample has {sample.complete.sum()} in all."
    )


def _history(study: Study[EmpiricalModel], found: _Findings, draft: Draft) -> None:
    sample, shown = found.sample, found.shown[""]
    draft.column("history", "date", sample.dates, "quarter")
    quantiles = {f"q{100 * level:02.0f}": column for level, column in zip(LEVELS, shown.quantiles.T, strict=True)}
    draft.columns("history", {**quantiles, "outcome": sample.outcomes, "growth": sample.regressors[:, 0]}, GROWTH)
    if found.has_indicator:
        units = study.dataset.series[SERIES[sample.choice]].describe()["units"]
        draft.column("history", "indicator", sample.regressors[:, 1], units)
        slopes = {f"slope_{name}": each.coefficients[:, 0, 2] for name, each in found.own.items()}
        draft.columns("history", slopes, SLOPE)
    for suffix, forecasts in found.shown.items():
        tails = {f"q05_{name}{suffix}": each.quantiles[:, 0] for name, each in found.fits[suffix].items()}
        draft.columns("history", tails, GROWTH)
        chance = 100 * forecasts.distribution().below(study.settings["threshold"])
        draft.column("history", f"probability_below{suffix}", chance, "%")
        draft.column("history", f"skew_t_miss{suffix}", forecasts.miss, POINTS)
    location, scale, slant, degrees = shown.distribution()
    draft.columns("history", {"location": location, "scale": scale}, GROWTH)
    draft.columns("history", {"slant": slant, "degrees_of_freedom": degrees}, "of the skew-t")
    flags = {"poor_fit": shown.poor_fit, "crossed": shown.crossed, "left_out": sample.left_out}
    draft.columns("history", {name: flag.astype(int) for name, flag in flags.items()}, "0 or 1")


def _at_origin(study: Study[EmpiricalModel], found: _Findings, draft: Draft) -> None:
    origin, outcome, threshold = found.origin, found.sample.outcomes[found.origin], study.settings["threshold"]
    estimated = lower(ESTIMATES[found.estimate])
    for suffix, forecasts in found.shown.items():
        alone, distribution = ", from growth alone" * bool(suffix), forecasts.distribution(origin)
        for name, each in found.fits[suffix].items():
            label = f"5% quantile, {lower(ESTIMATES[name])}{alone}"
            draft.figure(f"q05_{name}{suffix}", each.quantiles[origin, 0], label, GROWTH)
        label = f"Chance of growth below {plain(threshold)}%, {estimated}{alone}".replace("-", "−")
        draft.figure(f"probability_below{suffix}", 100 * distribution.below(threshold), label, "%")
        label = f"Chance of the outcome or worse, {estimated}{alone}"
        draft.figure(f"outcome_probability{suffix}", 100 * distribution.below(outcome), label, "%")
    dates = dict.fromkeys([*draft.summary, "forecast"], found.date)
    draft.figure("outcome", outcome, f"Growth that followed {found.date}", GROWTH)

    latest = np.flatnonzero(found.shown[""].made)[-1]
    draft.figure("latest_q05", found.shown[""].quantiles[latest, 0], "Latest 5% quantile", GROWTH)
    draft.meta["dates"] = dates | {"latest_q05": found.sample.dates[latest]}


def _density(found: _Findings, draft: Draft) -> None:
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


def _coefficients(found: _Findings, draft: Draft) -> None:
    """Real time's are those at the chosen origin."""
    rows = np.concatenate([each.coefficients[found.origin] for each in found.own.values()])
    draft.column("coefficients", "estimate", [name for name in found.own for _ in LEVELS], "")
    draft.column("coefficients", "quantile", np.tile(100 * LEVELS, len(found.own)), "%")
    draft.column("coefficients", "constant", rows[:, 0], GROWTH)
    draft.columns("coefficients", dict(zip(("on_growth", "on_indicator"), rows.T[1:], strict=False)), SLOPE)


def _scores(found: _Findings, draft: Draft) -> None:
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
        draft.figure(f"relative_loss_{name}", ratio, f"5% pinball loss, {lower(title)}", "× growth alone's")


def _caution(study: Study[EmpiricalModel], found: _Findings, draft: Draft) -> None:
    sample, origin, date, shown = found.sample, found.origin, found.date, found.shown[""]
    if (count := sample.complete.sum()) < THIN_SAMPLE:
        draft.warnings.append(f"With only {count} observations, the 5% quantile rests on the worst two or three.")
    if not found.own["real_time"].made.any():
        draft.warnings.append(_no_real_time(study, sample))
    if not shown.made[origin]:
        lacking = np.isnan(sample.regressors[origin]).any()
        cause = "a regressor is missing or left out there" if lacking else "too little was known by then to fit one"
        draft.warnings.append(f"There is no forecast from {date}, as {cause}. Choose another quarter.")
    elif shown.poor_fit[origin]:
        draft.warnings.append(
            f"The skew-t fits poorly in {date}: it misses a quantile by {shown.miss[origin]:.2f} points. Trust the "
            "quantiles, and read the density and the probabilities as illustration."
        )
    if found.has_indicator and np.prod([each.coefficients[origin, 0, 2] for each in found.own.values()]) < 0:
        draft.warnings.insert(
            0,
            f"The full-sample result rests on hindsight: on the outcomes known in {date}, {WORDS[sample.choice]} "
            "moves the 5% quantile the opposite way.",
        )


def _describe(study: Study[EmpiricalModel], found: _Findings, draft: Draft) -> None:
    settings, sample, shown, data = study.settings, found.sample, found.shown[""], study.dataset.series
    words, american = WORDS[sample.choice], data["gdp"].united_states
    if settings["indicator"] == "auto":
        wanting = ", as no leverage series is loaded" * (sample.choice in ("nfci", "none"))
        draft.notes.append(f"Auto chose {words}{wanting}.")
    if sample.choice == "leverage" and data["leverage"].proxy:
        draft.notes.append(f"Leverage is a proxy, not the paper's series: {data['leverage'].proxy}.")
    draft.notes += [
        "Real time uses only the outcomes that had ended by each origin, but it takes every series as loaded, with "
        "its later revisions and any rescaling, so it still flatters a forecaster of the day.",
        f"Of {shown.made.sum()} forecasts, {shown.crossed.sum()} had quantiles that crossed and were sorted, and the "
        f"skew-t misses a quantile by over {POOR_FIT} points in {shown.poor_fit.sum()}.",
    ]
    if sample.left_out.any():
        draft.notes.append(f"Observations that touch {PANDEMIC[0]}–{PANDEMIC[-1]} are left out of every fit and score.")

    first, last = sample.dates[0], sample.dates[-1]
    in_effect = {"indicator": sample.choice, "sample_start": first, "sample_end": last, "forecast_from": found.date}
    ahead = {1: "next quarter", 4: "next year"}.get(settings["horizon"], f"next {settings['horizon']} quarters")
    gap = found.own["full_sample"].quantiles[found.origin, 0] - sample.outcomes[found.origin]
    chose = " (chosen by auto)" * (settings["indicator"] == "auto")
    draft.meta |= {
        "method": "quantiles",
        "indicator": sample.choice,
        "indicator_words": words,
        "ahead": ahead,
        "sample": f"Growth over the {ahead}, with {words}{chose}, {first}–{last}",
        "passes_through_outcome": bool(abs(gap) < ON_THE_LINE),
        "recessions": US_RECESSIONS if american else (),
        "paper": study.model.published_figures("history", {**settings, **in_effect}) if american else {},
    }
    study.diagnostics.update(
        observations=int(sample.complete.sum()),
        crossed=int(shown.crossed.sum()),
        poor_fits=int(shown.poor_fit.sum()),
        largest_miss=float(np.nanmax(shown.miss)),
    )


def compute(study: Study[EmpiricalModel]) -> Draft:
    found, draft = _find(study), Draft()
    _history(study, found, draft)
    _at_origin(study, found, draft)
    _density(found, draft)
    _scores(found, draft)
    _coefficients(found, draft)
    _caution(study, found, draft)
    _describe(study, found, draft)
    return draft


VIEW: View[EmpiricalModel] = View(
    name="history",
    title="History",
    description="Quantiles of future GDP growth at each quarter, on the full sample and in real time.",
    settings=lambda model: SETTINGS,
    compute=compute,
    series=series,
    spare=spare,
    check_data=lambda model, dataset, settings: prepare(dataset, settings),
)
