"""Growth at risk: the distribution of future growth at each quarter, with and without an indicator."""

import numpy as np

from ...._errors import BadInput
from ....data.calendar import US_RECESSIONS
from ....models.spec.dates import Quarter, position
from ....models.spec.quantiles import (
    ESTIMATES,
    ON_THE_LINE,
    POOR_FIT,
    SERIES,
    WORDS,
    QuantileModel,
    Sample,
    series,
    spare,
)
from ....models.spec.samples import PANDEMIC_DATES, pandemic_quarters
from ....models.spec.settings import Choice, Number
from ...context import Context, View
from ...result import ResultBuilder
from .forecasts import estimate
from .tables import GROWTH, Findings, tabulate

EVE_OF_CRISIS = "2007Q4"
THIN_SAMPLE = 60  # below this, fewer than three outcomes are expected under the 5% quantile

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
    *PANDEMIC_DATES,
)
# fmt: on


def _find(context: Context[QuantileModel]) -> Findings:
    settings, sample = context.settings, context.model.sample(context.dataset, context.settings)
    forecastable = np.flatnonzero(np.isfinite(sample.regressors).all(axis=1))
    usual = next((index for index in forecastable if sample.dates[index] == EVE_OF_CRISIS), forecastable[-1])
    origin = position(sample.dates, "forecast_from", settings, int(usual))
    fits = {"": estimate(context, sample.regressors, sample.outcomes)}
    if settings["estimate"] == "real_time" and not fits[""]["real_time"].made.any():
        raise BadInput(_no_real_time(context, sample))
    if sample.choice in SERIES:
        fits["_without"] = estimate(context, sample.growth_alone, sample.outcomes)
    return Findings(sample, fits, settings["estimate"], origin)


def _no_real_time(context: Context[QuantileModel], sample: Sample) -> str:
    return (
        f"There are no real-time forecasts: they begin once {context.settings['first_window']} outcomes are known "
        f"(first_window), and the sample has {sample.complete.sum()} in all."
    )


def _caution(context: Context[QuantileModel], found: Findings, draft: ResultBuilder) -> None:
    sample, origin, date, shown = found.sample, found.origin, found.date, found.shown[""]
    if (count := sample.complete.sum()) < THIN_SAMPLE:
        draft.warnings.append(f"With only {count} observations, the 5% quantile rests on the worst two or three.")
    if not found.own["real_time"].made.any():
        draft.warnings.append(_no_real_time(context, sample))
    if not shown.made[origin]:
        lacking = np.isnan(sample.regressors[origin]).any()
        cause = "a regressor is missing or left out there" if lacking else "too little was known by then to fit one"
        draft.warnings.append(f"There is no forecast from {date}, as {cause}. Choose another quarter.")
    elif shown.poor_fit[origin]:
        draft.footnote(
            f"The skew-t fits poorly in {date}: it misses a quantile by {shown.miss[origin]:.2f} points. Trust the "
            "quantiles, and read the density and the probabilities as illustration."
        )
    if found.has_indicator and np.prod([each.coefficients[origin, 0, 2] for each in found.own.values()]) < 0:
        draft.warnings.insert(
            0,
            f"The full-sample result rests on hindsight: on the outcomes known in {date}, {WORDS[sample.choice]} "
            "moves the 5% quantile the opposite way.",
        )


def _describe(context: Context[QuantileModel], found: Findings, draft: ResultBuilder) -> None:
    settings, sample, shown, data = context.settings, found.sample, found.shown[""], context.dataset.series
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
        pandemic = pandemic_quarters(data["gdp"], settings)
        draft.notes.append(f"Observations that touch {pandemic[0]}–{pandemic[-1]} are left out of every fit and score.")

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
        "paper": context.model.published_figures("history", {**settings, **in_effect}) if american else {},
    }
    context.diagnostics.update(
        observations=int(sample.complete.sum()),
        crossed=int(shown.crossed.sum()),
        poor_fits=int(shown.poor_fit.sum()),
        largest_miss=float(np.nanmax(shown.miss)),
    )


def compute(context: Context[QuantileModel]) -> ResultBuilder:
    found, draft = _find(context), ResultBuilder()
    tabulate(context, found, draft)
    _caution(context, found, draft)
    _describe(context, found, draft)
    return draft


VIEW: View[QuantileModel] = View(
    name="history",
    title="History",
    description="Quantiles of future GDP growth at each quarter, on the full sample and in real time.",
    settings=lambda model: SETTINGS,
    compute=compute,
    series=series,
    spare=spare,
    check_data=lambda model, dataset, settings: model.sample(dataset, settings),
)
