"""Any structural model filtered on data: the chance of a crisis in each quarter, and now."""

from functools import partial

import numpy as np

from ....cache.store import Arrays
from ....data.calendar import US_RECESSIONS
from ....models.spec.structural import StructuralModel
from ....models.spec.variables import POINTS
from ...context import Context, View
from ...result import ResultBuilder
from ..history.filter_options import SOURCE, filter_settings, flag_quarters, not_missed, observe, observed_series
from ..history.filtered_risk import risk_under_policy, tabulate_policy
from ..history.filtering import year_ahead
from .particles import Particles, describe_sources, filtered, risk_by_quarter, under_policy

METHOD = "run_probability"
SMOOTHING_LAG = 8  # quarters of later data that a smoothed probability uses
YEAR_PATHS = 8  # random futures of each particle, for the chance within a year


def smoothed(found: Particles) -> Arrays:
    context, crisis = found.context, found.context.model.column["crisis"]
    quarters = risk_by_quarter(context, found.economy, found.genealogy.smoothed(SMOOTHING_LAG), "Smoothing")
    risk, weight = np.array([(risk.mean(), 100 * states[:, crisis].mean()) for states, risk in quarters]).T
    return {"run_probability_smoothed": risk, "run_weight_smoothed": weight}


def _tabulate(found: Particles, draft: ResultBuilder) -> None:
    model, seen = found.context.model, found.seen
    arrays = {**found.arrays, **found.context.cached("smoothed", found.inputs, partial(smoothed, found))}

    def add(name: str, unit: str, *others: str) -> None:
        draft.columns("history", {name + each: arrays[name + each] for each in ("", *others)}, unit)

    draft.column("history", "date", seen.dates, "quarter")
    add("run_probability", "%", "_p16", "_p84", "_mean", "_smoothed")
    add("run_weight", "%", "_smoothed")
    for name, observed in zip(seen.variables, seen.values.T, strict=True):
        add(name, model.variable(name).unit, "_p16", "_p84")
        draft.column("history", f"{name}_observed", observed, model.variable(name).unit)
    for shock in model.shocks:
        variable = model.variable(shock.name)
        add(shock.name, "% from steady state" if variable.relative else "from steady state", "_p16", "_p84")
    add("effective_sample_size", "particles")
    add("outside_grid", "% of particles")
    flag_quarters(arrays, seen, draft)


def _summarise(found: Particles, draft: ResultBuilder) -> None:
    model, economy, dates, arrays = found.context.model, found.economy, found.seen.dates, found.arrays
    risk, weight = arrays["run_probability_mean"], arrays["run_weight"]
    futures = np.repeat(arrays["latest"], YEAR_PATHS, axis=0)
    random = np.random.default_rng([found.context.settings["seed"], 3])
    yearly = year_ahead(model, economy, futures, economy.crisis_probability(futures), random)
    figures = {
        "latest_run_probability": (risk[-1], "Risk next quarter", dates[-1]),
        "latest_year_probability": (100 * yearly.mean(), "Risk within a year", dates[-1]),
        "peak_run_probability": (risk.max(), "Peak risk next quarter", dates[risk.argmax()]),
        "peak_run_weight": (weight.max(), f"Largest weight on a {model.crises.noun}", dates[weight.argmax()]),
    }
    for name, (value, label, _) in figures.items():
        draft.scalar(name, value, label, "%")
    draft.meta["dates"] = {name: date for name, (*_, date) in figures.items()}
    draft.scalar("mean_outside_grid", arrays["outside_grid"].mean(), "Particles outside the solution grid", "%")
    draft.scalar("log_likelihood", arrays["log_likelihood"], "Log-likelihood", "log density")


def compute(context: Context) -> ResultBuilder:
    model, found, draft = context.model, filtered(context), ResultBuilder()
    seen, risk = found.seen, found.arrays["run_probability_mean"]
    describe_sources(found, draft)
    _tabulate(found, draft)
    _summarise(found, draft)
    if economy := under_policy(context):
        replayed = risk_under_policy(context, found.economy, economy, found.genealogy)
        tabulate_policy(model, replayed, draft)
        effect = replayed["policy_run_probability_mean"][-1] - risk[-1]
        draft.scalar("policy_effect", effect, "Effect of the policy now", POINTS)
    if seen.true_states is not None:
        draft.column("history", "true_run_probability", 100 * found.economy.crisis_probability(seen.true_states), "%")
        draft.column("history", "true_run", seen.true_states[:, model.column["crisis"]].astype(int), "0 or 1")
    gdp = context.dataset.series.get("gdp")
    errors = zip(seen.variables, seen.error_sd, strict=True)
    draft.meta |= {
        "method": METHOD,
        "recessions": US_RECESSIONS if gdp and gdp.united_states else (),
        "measurement_error_sd": {name: sd for name, sd in errors if name in draft.meta["observed"]},
        "mean_growth": seen.trend[0],
    }
    return draft


def view_of(model: StructuralModel) -> View:
    return View(
        name="filter",
        title="Run probability",
        description="The chance of a crisis in each quarter and now, filtered from GDP and whatever else is observed.",
        settings=lambda model: (SOURCE, *filter_settings(model)),
        compute=compute,
        series=partial(observed_series, model),
        spare=lambda settings, loaded: not_missed(observed_series(model, settings), loaded),
        check_data=observe,
        slow=True,
        # A policy is replayed beside the factual history, and a simulated baseline would be another history altogether.
        needs_no_baseline=lambda model, settings: model.defaults if settings["source"] == "simulated" else model.policy,
    )
