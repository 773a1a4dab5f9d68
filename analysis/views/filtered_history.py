"""The model on data: filtered run risk, its sources, and the same history under a policy."""

from collections.abc import Iterable

import numpy as np
from scipy.ndimage import gaussian_filter1d

from ...cache.store import Arrays
from ...data.calendar import PANDEMIC, US_RECESSIONS, spells
from ...models.interface import Economy
from ...models.settings import Choice, Number, Quarter, Settings, lower
from ...solvers.genealogy import Genealogy
from ...solvers.kernels import Array, Flags
from .. import observations as observing
from ..filtering import Replayed, chance_of_crisis, replay, run_filter, year_ahead
from ..observations import OBSERVED, Observations
from ..result import Draft
from ..simulation import SEED, change
from ..study import Study, View

LEAST_EFFECTIVE_SIZE = 100
FORECAST_DRAWS = 40  # per particle
FORECAST_BIN = 0.05

# fmt: off
SETTINGS = (
    Choice(name="source", label="History", default="data", main=True,
           options={"data": "Data", "simulated": "Simulated"},
           help="A simulated history comes from the model itself, so its true run probability is known."),
    Choice(name="observe", label="Filter on", default="all", main=True,
           options={"all": "GDP and leverage", "gdp": "GDP alone"},
           help="Leverage is used when it is loaded."),
    Number(name="measurement_error", label="Measurement error", unit="% of variance", main=True,
           default=25, low=5, high=75, step=5, provenance="printed",
           help="The share of each series' variance that is treated as noise."),
    Quarter(name="forecast_from", label="Forecast growth from", main=True,
            help="Auto is the quarter before the likeliest run or, with no run, the riskiest quarter."),
    Quarter(name="sample_start", label="First quarter", help="Auto is 1985Q1, if the data reach back that far."),
    Quarter(name="sample_end", label="Last quarter", help="Auto is the last quarter with GDP."),
    Number(name="particles", label="Particles", default=10_000, low=500, high=50_000, step=500, whole=True,
           stops=(500, 1000, 2000, 5000, 10_000, 20_000, 50_000), help="More are slower and less noisy."),
    SEED,
)
# fmt: on


def _series(settings: Settings) -> tuple[str, ...]:
    if settings["source"] == "simulated":
        return ()
    return ("gdp", "leverage") if settings["observe"] == "all" else ("gdp",)


def _band(name: str, values: Iterable[Array]) -> dict[str, Array]:
    """The median and 68% band across particles, by quarter."""
    percentiles = np.percentile(np.array(list(values)), [50, 16, 84], axis=1)
    return dict(zip((name, f"{name}_p16", f"{name}_p84"), percentiles, strict=True))


def _risks(study: Study, economy: Economy, quarters: Iterable[Replayed], stage: str, count: int) -> Array:
    """Percent chances of a run next quarter, by quarter and particle."""
    risks = []
    for index, quarter in enumerate(quarters):
        study.progress(stage, index / count)
        risks.append(100 * economy.crisis_probability(quarter.states))
    return np.array(risks)


def _filter(study: Study, economy: Economy, seen: Observations) -> Arrays:
    """Everything that depends on neither the policy nor the forecast's origin."""
    model, settings, count = study.model, study.settings, len(seen.dates)
    filtered = run_filter(model, economy, seen, settings["particles"], settings["seed"], study.progress)
    random = np.random.default_rng([settings["seed"], 3])
    tracked = [*OBSERVED, "outside_grid", *(shock.name for shock in model.shocks)]

    risks, yearly, spared, columns = [], [], [], []
    for index, (states, parents, shocks) in enumerate(replay(economy, filtered.genealogy)):
        study.progress("Measuring run risk", index / count)
        risks.append(economy.crisis_probability(states))
        yearly.append(year_ahead(model, economy, states, risks[-1], random))
        columns.append(states[:, [model.column[name] for name in tracked]])
        if filtered.run_weight[index] > 0.5:
            states = economy.advance(parents, shocks, np.zeros(len(states), dtype=bool))
        spared.append(np.median(states[:, model.column["output_growth"]]))
    paths = dict(zip(tracked, np.array(columns).transpose(2, 0, 1), strict=True))

    found = {
        "run_weight": 100 * filtered.run_weight,
        "effective_sample_size": filtered.effective_size,
        "log_likelihood": np.array(filtered.log_likelihood),
        "outside_grid": 100 * paths["outside_grid"].mean(axis=1),
        "run_probability_mean": 100 * np.mean(risks, axis=1),
        "year_probability_mean": 100 * np.mean(yearly, axis=1),
        "output_growth_without_run": np.array(spared) + seen.trend[0],
        **_band("run_probability", 100 * np.array(risks)),
        **_band("year_probability", 100 * np.array(yearly)),
    }
    for name, trend in zip(OBSERVED, seen.trend, strict=True):
        found |= _band(name, paths[name] + trend)
    for index, shock in enumerate(model.shocks):
        resting = economy.resting_point[model.column[shock.name]]
        found |= _band(shock.name, change(model.variable(shock.name), paths[shock.name], resting))
        alone = replay(economy, filtered.genealogy, np.eye(len(model.shocks))[index])
        stage = f"Replaying with {lower(shock.label)} shocks alone"
        found[f"run_probability_{shock.name}_alone"] = np.median(_risks(study, economy, alone, stage, count), axis=1)
    return found | filtered.genealogy.to_arrays()


def _forecast(study: Study, economy: Economy, states: Array, trend: float, draft: Draft) -> None:
    """The density of next quarter's growth, split by whether there is a run. The sunspot is integrated out."""
    model, parents = study.model, np.repeat(states, FORECAST_DRAWS, axis=0)
    shocks = np.random.default_rng([study.settings["seed"], 4]).standard_normal((len(parents), len(model.shocks)))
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


def _tabulate(study: Study, found: Arrays, seen: Observations, draft: Draft) -> None:
    model = study.model

    def add(prefix: str, unit: str) -> None:
        draft.columns("history", {name: found[name] for name in found if name.startswith(prefix)}, unit)

    draft.column("history", "date", seen.dates, "quarter")
    for prefix in "run_probability", "year_probability", "run_weight":
        add(prefix, "%")
    for index, name in enumerate(OBSERVED):
        draft.column("history", f"{name}_observed", seen.values[:, index], model.variable(name).unit)
        add(name, model.variable(name).unit)
    for shock in model.shocks:
        add(shock.name, "% from the resting point")
    add("effective_sample_size", "particles")
    add("outside_grid", "% of particles")

    starved, strayed = found["effective_sample_size"] < LEAST_EFFECTIVE_SIZE, found["outside_grid"] > 50
    flags = {"unreliable": starved | strayed, "growth_ignored": seen.ignored[:, 0]}
    draft.columns("history", {name: flag.astype(int) for name, flag in flags.items()}, "0 or 1")
    if starved.any():
        draft.warnings.append(
            f"The filter is unreliable in {_spans(seen.dates, starved)}: fewer than {LEAST_EFFECTIVE_SIZE} particles "
            "carry the weight. Use more particles or a larger measurement error."
        )
    if strayed.any():
        draft.warnings.append(
            f"The filter is less reliable in {_spans(seen.dates, strayed)}: most particles lie outside the grid on "
            "which the model was solved."
        )
    if seen.ignored.any():
        draft.notes.append(
            f"GDP growth in {PANDEMIC[0]}–{PANDEMIC[-1]} is treated as missing: the model has no pandemic, and could "
            "explain it only by inventing a run."
        )


def _spans(dates: list[str], flagged: Flags) -> str:
    spans = [dates[first] if first == last else f"{dates[first]}–{dates[last]}" for first, last in spells(flagged)]
    return ", ".join(spans[:6]) + (f" and {len(spans) - 6} more spells" if len(spans) > 6 else "")


def _describe_sources(study: Study, seen: Observations, draft: Draft) -> None:
    series = study.dataset.series
    if seen.true_states is not None:
        with_run = seen.true_states[:, study.model.column["crisis"]].any()
        picked = ", picked because they hold a run" if with_run else ""
        draft.warnings.append(
            f"This is a simulated history, not data: {len(seen.dates)} quarters of the model{picked}."
        )
    if np.isnan(seen.values[:, 1]).all():
        advice = " Add it on the Data tab or with --data" + (
            "." if study.dataset.abroad else ", or run `runrisk data fetch`."
        )
        absent = seen.true_states is None and study.settings["observe"] == "all"
        draft.warnings.append(
            ("No leverage series is loaded, so the filter sees" if absent else "The filter sees")
            + " GDP alone. That can date a run, but it gives no early warning: do not read these probabilities as one."
            + advice * absent
        )
    elif "leverage" in series and series["leverage"].proxy:
        draft.notes.append(f"Leverage is a proxy, not the paper's series: {series['leverage'].proxy}.")
    american = bool(series) and series["gdp"].united_states
    draft.meta["recessions"] = US_RECESSIONS if american else ()
    draft.meta["paper"] = {}
    if american and "leverage" in series and "2008Q4" in seen.dates:
        draft.meta["paper"] = study.model.published_figures("history", _without_policy(study))
    draft.meta["measurement_error_sd"] = {
        name: sd
        for name, sd, column in zip(OBSERVED, seen.error_sd, seen.values.T, strict=True)
        if not np.isnan(column).all()
    }
    draft.meta["method"] = "filter"
    draft.meta["mean_growth"] = seen.trend[0]


def _without_policy(study: Study) -> Settings:
    return {**study.settings, **{name: study.model.defaults[name] for name in study.model.policy}}


def compute(study: Study) -> Draft:
    model, settings, draft = study.model, study.settings, Draft()
    factual = _without_policy(study)
    seen = None if settings["source"] == "simulated" else observing.from_data(study.dataset, settings)
    economy, under_policy = study.economy(factual), study.economy()
    seen = seen or observing.simulated(model, economy, settings)
    observing.position(seen.dates, "forecast_from", settings, 0)  # refuse a bad date before the long part

    inputs = {**factual, "forecast_from": None}, study.dataset.fingerprint()
    found = study.remember("filter", inputs, lambda: _filter(study, economy, seen))
    genealogy, risk = Genealogy.from_arrays(found), found["run_probability"]
    _describe_sources(study, seen, draft)
    _tabulate(study, found, seen, draft)

    likeliest, peak = int(found["run_weight"].argmax()), int(risk.argmax())
    had_run = found["run_weight"][likeliest] > 50
    origin = observing.position(seen.dates, "forecast_from", settings, max(likeliest - 1, 0) if had_run else peak)
    ancestry = genealogy.leading_to(len(genealogy.periods) - len(seen.dates) + origin)
    _forecast(study, economy, next(replay(economy, ancestry)).states, seen.trend[0], draft)

    dates = draft.meta["dates"] = {"forecast": seen.dates[origin], "peak_run_weight": seen.dates[likeliest]}
    draft.figure("peak_run_weight", found["run_weight"][likeliest], "Largest weight on a run", "%")
    if not np.isnan(seen.values[:, 1]).all():  # GDP alone supports no headline probability
        yearly = found["year_probability_mean"]
        draft.figure("peak_run_probability", risk[peak], "Peak risk next quarter (median)", "%")
        draft.figure("peak_year_probability", yearly.max(), "Peak risk within a year (mean)", "%")
        dates |= {"peak_run_probability": seen.dates[peak], "peak_year_probability": seen.dates[yearly.argmax()]}
    draft.figure("log_likelihood", found["log_likelihood"], "Log-likelihood", "log density")

    if factual != settings:
        stage = "Replaying history under the policy"
        risks = _risks(study, under_policy, replay(under_policy, genealogy), stage, len(seen.dates))
        replayed = _band("policy_run_probability", risks)
        draft.columns("history", replayed, "%")
        if "peak_run_probability" in dates:
            effect = replayed["policy_run_probability"][peak] - risk[peak]
            draft.figure("policy_effect", effect, "Effect of the policy at the peak", "percentage points")
    if seen.true_states is not None:
        truth = 100 * economy.crisis_probability(seen.true_states)
        draft.column("history", "true_run_probability", truth, "%")
        draft.column("history", "true_run", seen.true_states[:, model.column["crisis"]].astype(int), "0 or 1")
        correlation = np.corrcoef(truth, risk)[0, 1] if min(truth.std(), risk.std()) > 1e-6 else np.nan
        draft.figure("true_correlation", correlation, "Correlation with the true probability", "−1 to 1")
    return draft


VIEW = View(
    name="history",
    title="History",
    description="Run probabilities filtered from GDP growth and leverage, and the same history under the policy.",
    settings=lambda model: SETTINGS,
    compute=compute,
    series=_series,
    check_data=lambda model, dataset, settings: observing.from_data(dataset, settings),
    slow=True,
    # A policy is replayed beside the factual history, and a simulated baseline would be another history altogether.
    needs_no_baseline=lambda model, settings: model.defaults if settings["source"] == "simulated" else model.policy,
)
