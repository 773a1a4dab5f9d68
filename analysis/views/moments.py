"""Long-run statistics, with and without the sunspot."""

from collections.abc import Mapping

import numpy as np

from ...models.interface import Economy, Statistic
from ...solvers.kernels import Array
from ..result import Draft
from ..simulation import QUARTERS, SEED, long_run, report_extrapolation
from ..study import Study, View

ECONOMIES = {"": True, "no_sunspot_": False}  # prefix of names: whether the sunspot can fire
BINS = 80
SHOWN = 0.002, 99.95  # percentiles; the lower tail is where the runs are


def estimate(statistic: Statistic, values: Array) -> tuple[float, float]:
    """The statistic and its Monte Carlo standard error, from the spread across the chains (columns) of `values`."""
    by_chain = values.mean(axis=0) if statistic.moment == "mean" else ((values - values.mean()) ** 2).mean(axis=0)
    value, error = by_chain.mean(), by_chain.std(ddof=1) / np.sqrt(len(by_chain))
    if statistic.moment == "sd":
        value, error = np.sqrt(value), error / (2 * np.sqrt(value))
    return statistic.scale * value, statistic.scale * error


def _simulate(study: Study, economy: Economy, sunspots: bool) -> tuple[Mapping[str, Array], Array]:
    """The variables that the statistics need, and each chain's last state."""
    model, settings = study.model, study.settings
    kept: dict[str, list[Array]] = {
        name: [] for name in ("outside_grid", *(each.variable for each in model.statistics))
    }
    for block in long_run(model, economy, settings["quarters"], settings["seed"], study.progress, sunspots=sunspots):
        for name, parts in kept.items():
            parts.append(block.states[..., model.column[name]].copy())
    return {name: np.concatenate(parts) for name, parts in kept.items()}, block.states[-1]


def _distributions(draft: Draft, study: Study, paths: Mapping[str, Array]) -> None:
    for name in dict.fromkeys(each.variable for each in study.model.statistics if each.variable != "crisis"):
        counts, edges = np.histogram(paths[name], BINS, tuple(np.percentile(paths[name], SHOWN)))
        density = counts / paths[name].size / np.diff(edges)
        draft.column("distributions", name, (edges[1:] + edges[:-1]) / 2, study.model.variable(name).unit)
        draft.column("distributions", f"{name}_density", density, "probability density")


def compute(study: Study) -> Draft:
    model, economy, draft = study.model, study.economy(), Draft()
    published = draft.meta["paper"] = dict(model.published_figures("moments", study.settings))
    draft.meta["fitted"] = [name for name in published if name in model.fitted] if study.is_baseline else []
    draft.column("moments", "statistic", [each.name for each in model.statistics], "")
    draft.column("moments", "unit", [each.unit for each in model.statistics], "")

    for prefix, sunspots in ECONOMIES.items():
        paths, last = _simulate(study, economy, sunspots)
        estimates = [estimate(each, paths[each.variable]) for each in model.statistics]
        for each, (value, _) in zip(model.statistics, estimates, strict=True):
            draft.figure(
                prefix + each.name, value, each.label + ("" if sunspots else ", sunspot never fires"), each.unit
            )
        columns = {
            f"{prefix}value": [value for value, _ in estimates],
            f"{prefix}standard_error": [error for _, error in estimates],
            f"{prefix}paper": [published.get(prefix + each.name, np.nan) for each in model.statistics],
        }
        draft.columns("moments", columns, "the row's unit")
        if sunspots:
            _distributions(draft, study, paths)
            outside, visited = paths["outside_grid"], last

    study.progress("Checking the equations", 1)
    equation, errors = next(iter(economy.equation_errors(visited).items()))
    draft.figure("euler_error", np.log10(np.abs(errors)).mean(), f"Mean error in the {equation} equation", "log10")
    report_extrapolation(draft, outside.mean())
    draft.meta["simulation"] = {"chains": outside.shape[1], "quarters": outside.size}
    return draft


VIEW = View(
    name="moments",
    title="Long run",
    description="Long-run statistics with Monte Carlo errors, beside the economy whose sunspot never fires.",
    settings=lambda model: (QUARTERS, SEED),
    compute=compute,
)
