"""What the filtered particles say: run risk, the shocks behind it, and the density of next quarter's growth."""

import numpy as np
from scipy.ndimage import gaussian_filter1d

from ....cache.store import Arrays
from ....models.spec.economy import Economy
from ....solvers.filtering.genealogy import Genealogy
from ....solvers.runtime.parallel import BackgroundMap, limit_threads
from ....solvers.types import Array
from ...context import Context
from ...result import ResultBuilder
from ...simulation.deviations import change
from ...simulation.statistics import BAND, bands
from .filtering import chance_of_crisis, replay, run_filter, year_ahead
from .observations import OBSERVED, Observations

FORECAST_DRAWS = 40  # per particle
FORECAST_BIN = 0.05


def risk_under_policy(context: Context, economy: Economy, genealogy: Genealogy, count: int) -> Arrays:
    """The percent chance of a run next quarter, in each of the `count` reported quarters."""
    risks = []
    for index, quarter in enumerate(replay(economy, genealogy)):
        context.progress("Replaying history under the policy", index / count)
        risks.append(100 * economy.crisis_probability(quarter.states))
    return bands("policy_run_probability", np.array(risks), BAND)


def measure_risk(context: Context, economy: Economy, seen: Observations) -> Arrays:
    """Everything that depends on neither the policy nor the forecast's origin."""
    model, settings, count = context.model, context.settings, len(seen.dates)
    filtered = run_filter(model, economy, seen, settings["particles"], settings["seed"], context.progress)
    random = np.random.default_rng([settings["seed"], 3])
    tracked = [*OBSERVED, "outside_grid", *(shock.name for shock in model.shocks)]

    def median_risk(scale: Array) -> Array:
        quarters = replay(economy, filtered.genealogy, scale)
        return np.median([100 * economy.crisis_probability(quarter.states) for quarter in quarters], axis=1)

    risks, yearly, spared, columns = [], [], [], []
    with BackgroundMap(median_risk, list(np.eye(len(model.shocks)))) as each_shock_alone, limit_threads(lambda: 1):
        for index, (states, parents, shocks) in enumerate(replay(economy, filtered.genealogy)):
            context.progress("Measuring run risk", index / count)
            risks.append(economy.crisis_probability(states))
            yearly.append(year_ahead(model, economy, states, risks[-1], random))
            columns.append(states[:, [model.column[name] for name in tracked]])
            if filtered.run_weight[index] > 0.5:
                states = economy.advance(parents, shocks, np.zeros(len(states), dtype=bool))
            spared.append(np.median(states[:, model.column["output_growth"]]))
        context.progress("Replaying with one kind of shock at a time", 1)
        alone = each_shock_alone.results()
    paths = dict(zip(tracked, np.array(columns).transpose(2, 0, 1), strict=True))

    found = {
        "run_weight": 100 * filtered.run_weight,
        "effective_sample_size": filtered.effective_size,
        "log_likelihood": np.array(filtered.log_likelihood),
        "outside_grid": 100 * paths["outside_grid"].mean(axis=1),
        "run_probability_mean": 100 * np.mean(risks, axis=1),
        "year_probability_mean": 100 * np.mean(yearly, axis=1),
        "output_growth_without_run": np.array(spared) + seen.trend[0],
        **bands("run_probability", 100 * np.array(risks), BAND),
        **bands("year_probability", 100 * np.array(yearly), BAND),
    }
    for name, trend in zip(OBSERVED, seen.trend, strict=True):
        found |= bands(name, paths[name] + trend, BAND)
    for index, shock in enumerate(model.shocks):
        resting = economy.risky_steady_state[model.column[shock.name]]
        found |= bands(shock.name, change(model.variable(shock.name), paths[shock.name], resting), BAND)
        found[f"run_probability_{shock.name}_alone"] = alone[index]
    return found | filtered.genealogy.to_arrays()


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
        density = gaussian_filter1d(counts / len(parents) / FORECAST_BIN, 1.0)
        draft.column("forecast", f"density_{name}", density, "probability density")
