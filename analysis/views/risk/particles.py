"""One run of the particle filter on the data, which the filter, the monitor and the stress test share."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ....cache.store import Arrays
from ....models.spec.economy import Economy
from ....models.spec.settings import Settings
from ....models.spec.structural import StructuralModel
from ....solvers.filtering.genealogy import Genealogy
from ....solvers.types import Array
from ...context import Context
from ...result import ResultBuilder
from ...simulation.deviations import change
from ..history import observations
from ..history.filter_options import filter_settings, observe
from ..history.filtered_risk import Percentiles
from ..history.filtering import replay, run_filter
from ..history.observations import Observations


@dataclass(frozen=True)
class Particles:
    context: Context  # at the settings of the economy that is filtered, which has no policy
    economy: Economy
    seen: Observations
    arrays: Arrays  # the family tree, and what is known by quarter

    @property
    def genealogy(self) -> Genealogy:
        return Genealogy.from_arrays(self.arrays)

    @property
    def inputs(self) -> object:
        return _inputs(self.context)


def as_filtered(model: StructuralModel, settings: Settings) -> Settings:
    return {**settings, **model.measurement.settings}


def _inputs(context: Context) -> object:
    model, settings = context.model, context.settings
    names = [*model.defaults, *(each.name for each in filter_settings(model))]
    return {name: settings[name] for name in names}, settings.get("source", "data"), context.dataset.fingerprint()


def filtered(context: Context) -> Particles:
    model, settings = context.model, context.settings
    seen = None if settings.get("source") == "simulated" else observe(model, context.dataset, settings)
    factual = context.at(as_filtered(model, model.without_policy(settings)))
    economy = factual.economy()
    context.diagnostics.update(factual.diagnostics)
    centred = (seen or observations.simulated(model, economy, settings)).centred(model, economy)
    arrays = context.cached("particles", _inputs(factual), lambda: _filter(factual, economy, centred))
    return Particles(factual, economy, centred, arrays)


def under_policy(context: Context) -> Economy | None:
    """The economy with the policy on the sliders, if there is any."""
    model, settings = context.model, context.settings
    return None if model.without_policy(settings) == settings else context.economy(as_filtered(model, settings))


def _filter(context: Context, economy: Economy, seen: Observations) -> Arrays:
    model, settings = context.model, context.settings
    found = run_filter(model, economy, seen, settings["particles"], settings["seed"], context.progress)
    percentiles, means, steady = Percentiles(), [], economy.risky_steady_state
    for states, risk in risk_by_quarter(context, economy, found.genealogy, "Measuring risk"):
        values = {
            name: states[:, model.column[name]] + trend for name, trend in zip(seen.variables, seen.trend, strict=True)
        }
        for name, column in ((shock.name, model.column[shock.name]) for shock in model.shocks):
            values[name] = change(model.variable(name), states[:, column], steady[column])
        percentiles.add({"run_probability": risk, **values})
        means.append([risk.mean(), 100 * states[:, model.column["outside_grid"]].mean()])
    return {
        "run_weight": 100 * found.run_weight,
        "effective_sample_size": found.effective_size,
        "log_likelihood": np.array(found.log_likelihood),
        **dict(zip(("run_probability_mean", "outside_grid"), np.array(means).T, strict=True)),
        **percentiles.columns(),
        "latest": states,
        **found.genealogy.to_arrays(),
    }


def risk_by_quarter(
    context: Context, economy: Economy, genealogy: Genealogy, stage: str
) -> Iterator[tuple[Array, Array]]:
    """Each quarter's reported particles, and their percent chance of a crisis in the next."""
    samples = [ancestry.sample for ancestry in genealogy.periods if len(ancestry.sample)]
    for index, (quarter, sample) in enumerate(zip(replay(economy, genealogy), samples, strict=True)):
        context.progress(stage, index / len(samples))
        _, distinct, copies = np.unique(sample, return_index=True, return_inverse=True)
        yield quarter.states, 100 * economy.crisis_probability(quarter.states[distinct])[copies]


def describe_sources(found: Particles, draft: ResultBuilder) -> None:
    model, dataset, seen = found.context.model, found.context.dataset, found.seen
    draft.warnings += observations.foreign_warnings(dataset)
    if seen.true_states is not None:
        draft.warnings.append(f"This is a simulated history, not data: {len(seen.dates)} quarters of the model.")
    if seen.gdp_alone:
        others = " or ".join(each.series for each in model.measurement.others)
        advice = f" This model can also use a series named {others}." * bool(others and seen.true_states is None)
        draft.footnote(
            "The filter sees GDP alone. Its risk then follows growth, and is no early warning."
            + advice * (found.context.settings["observe"] == "all")
        )
    draft.notes += [
        f"{model.variable(each.variable).label} is a proxy: {dataset.series[each.series].proxy}."
        for each in seen.present
        if each.series in dataset.series and dataset.series[each.series].proxy
    ]
    draft.meta["observed"] = {each.variable: each.series for each in seen.present}
