"""Long-run statistics, with and without the sunspot."""

from collections.abc import Iterator, Mapping
from functools import partial

import numpy as np

from ...models.spec.structural import StructuralModel
from ...models.spec.variables import equation_label
from ...solvers.types import Array
from ..context import Context, View
from ..result import ResultBuilder
from ..simulation.ergodic import OUTSIDE_GRID, report_extrapolation, simulate, simulation_settings
from ..simulation.euler_errors import log_errors
from ..simulation.histograms import Histogram
from ..simulation.paths import Block, ByVariable
from ..simulation.statistics import Tally

BINS, CRISIS_BINS = 80, 20  # crises are few
SHOWN = 0.002, 99.95  # percentiles; the lower tail is where the crises are
SHOWN_IF_EXPLOSIVE = 0, 97


def _only_in_crises(model: StructuralModel) -> set[str]:
    return {each.variable for each in model.statistics if each.moment == "crisis_mean"}


def _histograms(model: StructuralModel) -> dict[str, Histogram]:
    headlined = [each.variable for each in model.statistics if each.headline and each.name != "crisis_rate"]
    return {
        name: Histogram(
            CRISIS_BINS if name in _only_in_crises(model) else BINS,
            SHOWN_IF_EXPLOSIVE if model.variable(name).undefined_in_crisis else SHOWN,
        )
        for name in ["output_growth", *headlined]
    }


def _collect(model: StructuralModel, drawn: bool, blocks: Iterator[Block]) -> tuple[Tally, dict[str, Histogram], Array]:
    """The statistics' sums, the distributions if they are `drawn`, and each chain's last state."""
    tally, histograms = Tally([*model.statistics, OUTSIDE_GRID]), _histograms(model) if drawn else {}
    conditional = _only_in_crises(model)
    for states, _ in blocks:
        paths = ByVariable(model, states)
        tally.add(paths)
        for name, histogram in histograms.items():
            partly = name in conditional or model.variable(name).undefined_in_crisis
            histogram.add(paths[name][(paths["crisis"] > 0) == (name in conditional)] if partly else paths[name])
    return tally, histograms, states[-1].copy()


def _distributions(draft: ResultBuilder, model: StructuralModel, histograms: Mapping[str, Histogram]) -> None:
    draft.meta["in_crises_only"] = sorted(_only_in_crises(model))
    for name, histogram in histograms.items():
        columns = np.full((2, BINS), np.nan)
        if histogram.size > BINS:
            found = np.array(histogram.density())
            columns[:, : found.shape[1]] = found
        draft.column("distributions", name, columns[0], model.variable(name).unit)
        draft.column("distributions", f"{name}_density", columns[1], "probability density")


def compute(context: Context) -> ResultBuilder:
    model, economy, draft = context.model, context.economy(), ResultBuilder()
    published = model.published_figures("moments", context.settings)
    draft.meta["fitted"] = [name for each in model.published_at("moments", context.settings) for name in each.fitted]
    draft.column("moments", "statistic", [each.name for each in model.statistics], "")
    draft.column("moments", "unit", [each.unit for each in model.statistics], "")

    for sunspots in (True, False) if model.crises.sunspots else (True,):
        prefix, remark = ("", "") if sunspots else ("no_sunspot_", ", sunspot never fires")
        collect = partial(_collect, model, sunspots)
        tally, histograms, last = simulate(context, economy, draft, collect, sunspots=sunspots)
        resting = {each.name: economy.risky_steady_state[model.column[each.variable]] for each in model.statistics}
        estimates = [tally.estimate(each, resting[each.name]) for each in model.statistics]
        for each, (value, _) in zip(model.statistics, estimates, strict=True):
            draft.scalar(prefix + each.name, value, each.label + remark, each.unit)
        columns = {
            f"{prefix}value": [value for value, _ in estimates],
            f"{prefix}standard_error": [error for _, error in estimates],
            f"{prefix}paper": [published.get(prefix + each.name, np.nan) for each in model.statistics],
        }
        draft.columns("moments", columns, "the row's unit")
        if sunspots:
            _distributions(draft, model, histograms)
            outside, visited = tally.estimate(OUTSIDE_GRID)[0], last[:200]

    context.progress("Checking the equations", 1)
    equation, errors = next(iter(economy.equation_errors(visited).items()))
    draft.scalar("euler_error", log_errors(errors).mean(), f"{equation_label(equation)}, mean error", "log10")
    report_extrapolation(draft, outside)
    return draft


VIEW = View(
    name="moments",
    title="Long run",
    description="Long-run statistics with Monte Carlo errors.",
    settings=simulation_settings,
    compute=compute,
)
