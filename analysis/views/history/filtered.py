"""The model on data: filtered run risk, its sources, and the same history under a policy."""

import numpy as np

from ....cache.store import Arrays
from ....data.calendar import US_RECESSIONS
from ....models.spec.dates import Quarter, position
from ....models.spec.settings import Settings
from ....models.spec.variables import POINTS
from ....solvers.filtering.genealogy import Genealogy
from ...context import Context, View
from ...result import ResultBuilder
from . import observations as observing
from .filter_options import SOURCE, filter_settings, flag_quarters, observe
from .filtered_risk import financial, measure_risk, risk_under_policy, tabulate_forecast, tabulate_policy
from .filtering import replay
from .observations import Observations

FORECAST_FROM = Quarter(
    name="forecast_from",
    label="Forecast growth from",
    main=True,
    help="Auto is the quarter before the likeliest run or, with no run, the riskiest quarter.",
)


def _series(settings: Settings) -> tuple[str, ...]:
    if settings["source"] == "simulated":
        return ()
    return ("gdp", "leverage") if settings["observe"] == "all" else ("gdp",)


def _tabulate(context: Context, found: Arrays, seen: Observations, draft: ResultBuilder) -> None:
    model = context.model

    def add(prefix: str, unit: str) -> None:
        draft.columns("history", {name: found[name] for name in found if name.startswith(prefix)}, unit)

    draft.column("history", "date", seen.dates, "quarter")
    for prefix in "run_probability", "year_probability", "run_weight":
        add(prefix, "%")
    for index, name in enumerate(seen.variables):
        draft.column("history", f"{name}_observed", seen.values[:, index], model.variable(name).unit)
        add(name, model.variable(name).unit)
    for name in financial(model):
        add(name, model.variable(name).unit)
    for shock in model.shocks:
        add(shock.name, "% from steady state")
    add("effective_sample_size", "particles")
    add("outside_grid", "% of particles")

    flag_quarters(found, seen, draft)


def _describe_sources(context: Context, seen: Observations, draft: ResultBuilder) -> None:
    series = context.dataset.series
    draft.warnings += observing.foreign_warnings(context.dataset)
    if seen.true_states is not None:
        with_run = seen.true_states[:, context.model.column["crisis"]].any()
        picked = ", picked because they hold a run" if with_run else ""
        draft.warnings.append(
            f"This is a simulated history, not data: {len(seen.dates)} quarters of the model{picked}."
        )
    if seen.gdp_alone:
        advice = " Add it on the Data tab or with --data" + (
            "." if context.dataset.abroad else ", or run `runrisk data fetch`."
        )
        absent = seen.true_states is None and context.settings["observe"] == "all"
        draft.footnote(
            ("No leverage series is loaded, so the filter sees" if absent else "The filter sees")
            + " GDP alone. That can date a run, but it gives no early warning: do not read these probabilities as one."
            + advice * absent
        )
    elif "leverage" in series and series["leverage"].proxy:
        draft.notes.append(f"Leverage is a proxy, not the paper's series: {series['leverage'].proxy}.")
    american = bool(series) and series["gdp"].united_states
    draft.meta["recessions"] = US_RECESSIONS if american else ()
    draft.meta["paper"] = {}
    if american and "leverage" in series and context.model.measurement.crisis in seen.dates:
        draft.meta["paper"] = context.model.published_figures("history", context.model.without_policy(context.settings))
    draft.meta["measurement_error_sd"] = {
        name: sd
        for name, sd, column in zip(seen.variables, seen.error_sd, seen.values.T, strict=True)
        if not np.isnan(column).all()
    }
    draft.meta["method"] = "filter"
    draft.meta["mean_growth"] = seen.trend[0]


def compute(context: Context) -> ResultBuilder:
    model, settings, draft = context.model, context.settings, ResultBuilder()
    factual = model.without_policy(settings)
    seen = None if settings["source"] == "simulated" else observe(model, context.dataset, settings)
    economy, under_policy = context.economy(factual), context.economy()
    seen = seen or observing.simulated(model, economy, settings)
    position(seen.dates, "forecast_from", settings, 0)  # refuse a bad date before the long part

    inputs = {**factual, "forecast_from": None}, context.dataset.fingerprint()
    found = context.cached("filter", inputs, lambda: measure_risk(context, economy, seen))
    genealogy, risk = Genealogy.from_arrays(found), found["run_probability"]
    _describe_sources(context, seen, draft)
    _tabulate(context, found, seen, draft)

    likeliest, peak = int(found["run_weight"].argmax()), int(risk.argmax())
    had_run = found["run_weight"][likeliest] > 50
    origin = position(seen.dates, "forecast_from", settings, max(likeliest - 1, 0) if had_run else peak)
    ancestry = genealogy.leading_to(len(genealogy.periods) - len(seen.dates) + origin)
    tabulate_forecast(context, economy, next(replay(economy, ancestry)).states, seen.trend[0], draft)

    dates = draft.meta["dates"] = {"forecast": seen.dates[origin], "peak_run_weight": seen.dates[likeliest]}
    draft.scalar("peak_run_weight", found["run_weight"][likeliest], "Largest weight on a run", "%")
    if not seen.gdp_alone:  # GDP alone supports no headline probability
        yearly = found["year_probability_mean"]
        draft.scalar("peak_run_probability", risk[peak], "Peak risk next quarter (median)", "%")
        draft.scalar("peak_year_probability", yearly.max(), "Peak risk within a year (mean)", "%")
        dates |= {"peak_run_probability": seen.dates[peak], "peak_year_probability": seen.dates[yearly.argmax()]}
    draft.scalar("log_likelihood", found["log_likelihood"], "Log-likelihood", "log density")

    if factual != settings:
        replayed = risk_under_policy(context, economy, under_policy, genealogy)
        tabulate_policy(model, replayed, draft)
        if "peak_run_probability" in dates:
            effect = replayed["policy_run_probability"][peak] - risk[peak]
            draft.scalar("policy_effect", effect, "Effect of the policy at the peak", POINTS)
    if seen.true_states is not None:
        truth = 100 * economy.crisis_probability(seen.true_states)
        draft.column("history", "true_run_probability", truth, "%")
        draft.column("history", "true_run", seen.true_states[:, model.column["crisis"]].astype(int), "0 or 1")
        correlation = np.corrcoef(truth, risk)[0, 1] if min(truth.std(), risk.std()) > 1e-6 else np.nan
        draft.scalar("true_correlation", correlation, "Correlation with the true probability", "−1 to 1")
    return draft


VIEW = View(
    name="history",
    title="History",
    description="Run probabilities filtered from GDP growth and leverage, and the same history under the policy.",
    settings=lambda model: (SOURCE, *filter_settings(model), FORECAST_FROM),
    compute=compute,
    series=_series,
    check_data=observe,
    slow=True,
    # A policy is replayed beside the factual history, and a simulated baseline would be another history altogether.
    needs_no_baseline=lambda model, settings: model.defaults if settings["source"] == "simulated" else model.policy,
)
