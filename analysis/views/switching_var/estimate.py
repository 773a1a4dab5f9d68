"""What every view of a regime-switching VAR starts from: the posterior, and whether to trust it."""

from collections.abc import Callable, Collection
from dataclasses import dataclass

import numpy as np

from ...._text import lower
from ....data.calendar import US_RECESSION_MONTHS
from ....models.spec.settings import Setting, Settings
from ....models.spec.switching import UNIDENTIFIED, Arrays, Posterior, Sample, SwitchingModel
from ....solvers.estimation.tempering import r_hat
from ....solvers.filtering.weights import log_mean
from ....solvers.types import Array, Flags, Indices
from ...context import Context, View
from ...result import ResultBuilder
from ...simulation.statistics import BAND, bands
from ...tasks import task

AGREEMENT = 1.05  # the largest R-hat at which seeds are pooled
FEW_DRAWS = 50


@dataclass(frozen=True)
class Estimate:
    sample: Sample
    posterior: Posterior
    shocks: Indices  # the financial shock in each draw
    draws: Arrays  # those that the posterior was made from


def switching_view(
    model: SwitchingModel,
    name: str,
    title: str,
    description: str,
    settings: tuple[Setting, ...],
    compute: Callable[[Context[SwitchingModel]], ResultBuilder],
) -> View[SwitchingModel]:
    def needs_no_baseline(model: SwitchingModel, chosen: Settings) -> Collection[str]:
        """With other data the default may not even exist, and with another effort or seed it says nothing new."""
        changed = {name for name, default in model.defaults.items() if chosen[name] != default}
        return () if changed <= set(model.comparable) else changed

    return View(
        name=name,
        title=title,
        description=description,
        settings=lambda model: settings,
        compute=compute,
        series=model.series,
        check_data=lambda model, dataset, chosen: model.sample(dataset, chosen),
        needs_no_baseline=needs_no_baseline,
        slow=True,
    )


def with_bands(draft: ResultBuilder, table: str, name: str, draws: Array, unit: str) -> Array:
    """Tabulate the median and the 68% band of `draws`, which lie along the first axis. Returns the median."""
    columns = bands(name, draws.T, BAND)
    draft.columns(table, columns, unit)
    return columns[name]


def estimate(context: Context[SwitchingModel], sample: Sample, draft: ResultBuilder) -> Estimate:
    """Runs every seed, or finds it in the store, and writes the diagnostics and doubts into the draft."""
    model, settings = context.model, context.settings
    seeds = range(settings["seed"], settings["seed"] + settings["seeds"])
    stage = "Sampling the posterior on {count} seeds"
    runs = context.distribute(_one_seed, seeds, stage, inputs=model.inputs(sample, settings), at_once=len(seeds))
    evidence = np.array([run["log_evidence"] for run in runs])
    draws: Arrays = {name: np.concatenate([run[name] for run in runs]) for name in runs[0] if name != "log_evidence"}
    posterior = model.posterior(sample, settings, draws)
    context.progress("Summarising the draws", 1)

    used = _compare_seeds(context, posterior, seeds, evidence, draft)
    if not used.all():
        draws = runs[int(used.argmax())]
        posterior = model.posterior(sample, settings, draws)
    shocks = posterior.financial_shock(settings["identification"])
    identified, share = int((shocks != UNIDENTIFIED).sum()), 100 * posterior.smoothed.mean()
    draft.scalar("constraint_share", share, "Time in the constraint regime", "% of months")
    draft.scalar("identified_share", 100 * identified / len(shocks), "Financial shock identified", "% of draws")
    draft.scalar("log_marginal_density", log_mean(evidence[used]), "Log marginal data density", "")
    draft.scalar("density_range", np.ptp(evidence), "Its range over the seeds", "log points")
    context.diagnostics.update(draws=len(shocks), identified_draws=identified, seeds_used=int(used.sum()))
    context.diagnostics.update({name: draft.summary[name] for name in ("r_hat", "log_marginal_density")})

    earlier, draft.warnings = draft.warnings, list(sample.warnings)
    for text in sample.footnotes:
        draft.footnote(text)
    draft.warnings += earlier
    if share > 50:
        draft.warnings.append(
            f"The constraint regime covers {share:.0f}% of the sample. The coefficient and variance regimes have "
            "probably swapped roles, so that crises show as volatile months. Try more seeds or another sample."
        )
    elif (in_window := 100 * posterior.smoothed[:, sample.window].mean()) < 50:
        draft.warnings.append(
            f"The constraint regime covers only {in_window:.0f}% of the crisis window, so it may not deserve the name."
        )
    draft.notes += sample.notes
    american = all(each.united_states for each in context.dataset.series.values())
    draft.meta |= {
        "sample": f"{len(sample.variables)} variables{', without leverage' * ('leverage' not in sample.names)}, "
        f"{sample.dates[0]} to {sample.dates[-1]}",
        "variables": {each.name: each.label for each in sample.variables},
        "frequency": "monthly",
        "drivers": sample.drivers,
        "window": [sample.dates[sample.window][end] for end in (0, -1)],
        "recessions": US_RECESSION_MONTHS if american else (),
        "cautions": model.cautions,
    }
    return Estimate(sample, posterior, shocks, draws)


@task
def _one_seed(context: Context[SwitchingModel], seed: int) -> Arrays:
    model, settings = context.model, context.settings
    sample = model.sample(context.dataset, settings)  # again, as this may be another host
    return model.estimate(sample, settings, np.random.default_rng(seed), lambda share: context.progress("", share))


def _compare_seeds(
    context: Context[SwitchingModel], pooled: Posterior, seeds: range, evidence: Array, draft: ResultBuilder
) -> Flags:
    """Which to use: all if they agree, and otherwise the one that found the most posterior mass."""
    monitored = {label: values.reshape(len(seeds), -1) for label, values in pooled.monitored().items()}
    ratios = {label: r_hat(values) for label, values in monitored.items()}
    worst = max(ratios, key=ratios.__getitem__)
    used = (np.arange(len(seeds)) == evidence.argmax()) | (ratios[worst] < AGREEMENT)
    draft.scalar("r_hat", ratios[worst], "R-hat across seeds, at worst", "")
    draft.columns("seeds", {"seed": list(seeds), "log_marginal_density": evidence, "used": used}, "")
    draft.columns("convergence", {"quantity": list(ratios), "r_hat": list(ratios.values())}, "")
    for index, seed in enumerate(seeds):
        draft.column("convergence", f"seed_{seed}", [each[index].mean() for each in monitored.values()], "mean")
    if not used.all():
        advice = "the SMC sampler" if context.settings["sampler"] != "smc" else "more effort or more seeds"
        draft.warnings.append(
            f"The seeds disagree: R-hat is {ratios[worst]:.2f} for {lower(worst)}, and should be under {AGREEMENT}. "
            f"Only seed {seeds[int(used.argmax())]} is shown, as it has the highest marginal data density. Treat the "
            f"results as provisional, and try {advice}."
        )
    return used


def doubt_identification(found: Estimate, draft: ResultBuilder) -> str:
    """Warns if few draws identify the shock. If none does, returns a sentence that says so."""
    count = int((found.shocks != UNIDENTIFIED).sum())
    if count == 0:
        return (
            "No draw has exactly one shock with the required signs. Choose another identification; "
            "zero restrictions can rule out the impacts that the signs ask for."
        )
    if count < FEW_DRAWS:
        draft.warnings.append(f"Only {count} draws identify the financial shock, so its medians and bands are rough.")
    return ""
