"""What the filtered particles say: run risk, the shocks behind it, and the density of next quarter's growth."""

from collections.abc import Mapping

import numpy as np
import scipy

from ....cache.store import Arrays
from ....models.spec.economy import Economy
from ....models.spec.instruments import INSTRUMENT_VARIABLES
from ....models.spec.structural import StructuralModel
from ....solvers.filtering.genealogy import Genealogy
from ....solvers.runtime.parallel import BackgroundMap, limit_threads
from ....solvers.types import Array
from ...context import Context
from ...result import ResultBuilder
from ...simulation.deviations import change
from ...simulation.statistics import BAND, bands
from .filtering import chance_of_crisis, fewer_sunspots, replay, run_filter, year_ahead
from .observations import Observations

FORECAST_DRAWS = 40  # per particle
FORECAST_BIN = 0.05


class Percentiles:
    """Medians and bands across particles, taken quarter by quarter, so that a long history's particles are not kept."""

    def __init__(self) -> None:
        self._names: list[str] = []
        self._quarters: list[dict[str, Array]] = []

    def add(self, values: Mapping[str, Array]) -> None:
        self._names = list(values)
        self._quarters.append(bands("", np.array(list(values.values())), BAND))

    def columns(self) -> dict[str, Array]:
        return {
            name + suffix: np.array([quarter[suffix][row] for quarter in self._quarters])
            for row, name in enumerate(self._names)
            for suffix in self._quarters[0]
        }


def financial(model: StructuralModel) -> list[str]:
    """Unobserved variables that are reported too, as papers compare them with data that the filter did not see."""
    return [name for name in ("credit", "spread") if name in model.column]


def risk_under_policy(context: Context, factual: Economy, economy: Economy, genealogy: Genealogy) -> Arrays:
    """By reported quarter: the percent chance of a run in the next, and the mean of each instrument that was used."""
    model, percentiles, means = context.model, Percentiles(), []
    names = [name for name in INSTRUMENT_VARIABLES if name in model.column]
    if economy.sunspot_probability < factual.sunspot_probability:  # a lender of last resort stops some panics
        random = np.random.default_rng([context.settings["seed"], 7])
        genealogy = fewer_sunspots(genealogy, economy.sunspot_probability / factual.sunspot_probability, random)
    count = sum(len(each.sample) > 0 for each in genealogy.periods)
    for index, quarter in enumerate(replay(economy, genealogy)):
        context.progress("Replaying history under the policy", index / count)
        risk = 100 * economy.crisis_probability(quarter.states)
        percentiles.add({"policy_run_probability": risk})
        means.append([risk.mean(), *(quarter.states[:, model.column[name]].mean() for name in names)])
    risks, *instruments = np.array(means).T
    used = {f"policy_{name}": values for name, values in zip(names, instruments, strict=True) if values.any()}
    return {**percentiles.columns(), "policy_run_probability_mean": risks, **used}


def tabulate_policy(model: StructuralModel, replayed: Arrays, draft: ResultBuilder) -> None:
    for column, values in replayed.items():
        name = column.removeprefix("policy_")
        flag = name in model.column and model.variable(name).unit == "0 or 1"
        unit = "% of particles" if flag else model.variable(name).unit if name in model.column else "%"
        draft.column("history", column, 100 * values if flag else values, unit)


def measure_risk(context: Context, economy: Economy, seen: Observations) -> Arrays:
    """Everything that depends on neither the policy nor the forecast's origin."""
    model, settings, count = context.model, context.settings, len(seen.dates)
    filtered = run_filter(model, economy, seen, settings["particles"], settings["seed"], context.progress)
    random = np.random.default_rng([settings["seed"], 3])

    def median_risk(scale: Array) -> Array:
        quarters = replay(economy, filtered.genealogy, scale)
        return np.array([np.median(100 * economy.crisis_probability(quarter.states)) for quarter in quarters])

    def reported(states: Array) -> dict[str, Array]:
        values = {
            name: states[:, model.column[name]] + trend for name, trend in zip(seen.variables, seen.trend, strict=True)
        }
        for name in (shock.name for shock in model.shocks):
            column = model.column[name]
            values[name] = change(model.variable(name), states[:, column], economy.risky_steady_state[column])
        return values | {name: states[:, model.column[name]] for name in financial(model)}

    percentiles, means, spared = Percentiles(), [], []
    with BackgroundMap(median_risk, list(np.eye(len(model.shocks)))) as each_shock_alone, limit_threads(lambda: 1):
        for index, (states, parents, shocks) in enumerate(replay(economy, filtered.genealogy)):
            context.progress("Measuring run risk", index / count)
            risk = economy.crisis_probability(states)
            yearly = year_ahead(model, economy, states, risk, random)
            percentiles.add({"run_probability": 100 * risk, "year_probability": 100 * yearly, **reported(states)})
            means.append([risk.mean(), yearly.mean(), states[:, model.column["outside_grid"]].mean()])
            if filtered.run_weight[index] > 0.5:
                states = economy.advance(parents, shocks, np.zeros(len(states), dtype=bool))
            spared.append(np.median(states[:, model.column["output_growth"]]))
        context.progress("Replaying with one kind of shock at a time", 1)
        alone = each_shock_alone.results()

    return {
        "run_weight": 100 * filtered.run_weight,
        "effective_sample_size": filtered.effective_size,
        "log_likelihood": np.array(filtered.log_likelihood),
        **dict(
            zip(("run_probability_mean", "year_probability_mean", "outside_grid"), 100 * np.array(means).T, strict=True)
        ),
        "output_growth_without_run": np.array(spared) + seen.trend[0],
        **percentiles.columns(),
        **{f"run_probability_{shock.name}_alone": each for shock, each in zip(model.shocks, alone, strict=True)},
        **filtered.genealogy.to_arrays(),
    }


def tabulate_forecast(context: Context, economy: Economy, states: Array, trend: float, draft: ResultBuilder) -> None:
    """The density of next quarter's growth, split by whether there is a run. The sunspot is integrated out."""
    model, parents = context.model, np.repeat(states, FORECAST_DRAWS, axis=0)
    shocks = np.random.default_rng([context.settings["seed"], 4]).standard_normal((len(parents), len(model.shocks)))
    calm, run = (economy.advance(parents, shocks, np.full(len(parents), sunspot)) for sunspot in (False, True))
    chance = chance_of_crisis(model, economy, calm)
    outcomes = {"no_run": (calm, 1 - chance), "run": (run, chance)}
    growths = np.concatenate([calm, run])[:, model.column["output_growth"]] + trend
    edges = FORECAST_BIN * np.arange(
        (max(growths.min(), -30) - 0.5) // FORECAST_BIN, (min(growths.max(), 30) + 0.5) // FORECAST_BIN
    )

    draft.column("forecast", "growth", (edges[1:] + edges[:-1]) / 2, model.variable("output_growth").unit)
    for name, (children, weights) in outcomes.items():
        counts, _ = np.histogram(children[:, model.column["output_growth"]] + trend, edges, weights=weights)
        density = scipy.ndimage.gaussian_filter1d(counts / len(parents) / FORECAST_BIN, 1.0)
        draft.column("forecast", f"density_{name}", density, "probability density")
