"""Long-run statistics, with and without the sunspot."""

from collections.abc import Iterator, Mapping
from functools import partial

import numpy as np

from ...models.spec.structural import StructuralModel
from ...models.spec.variables import equation_label
from ...solvers.types import Array
from ..context import Context, View
from ..result import ResultBuilder
from ..simulation.ergodic import report_extrapolation, simulate, simulation_settings
from ..simulation.euler_errors import log_errors
from ..simulation.paths import Block, columns_of
from ..simulation.statistics import estimate

BINS, CRISIS_BINS = 80, 20  # crises are few
SHOWN = 0.002, 99.95  # percentiles; the lower tail is where the crises are
SHOWN_IF_EXPLOSIVE = 0, 97


def _collect(model: StructuralModel, blocks: Iterator[Block]) -> tuple[Mapping[str, Array], Array]:
    """The paths that the statistics need, and each chain's last state.

    A variable of which only the mean is wanted has a path of one row, its mean in each chain.
    """
    whole = {"output", "output_growth", "crisis"}
    for each in model.statistics:
        if each.headline or each.weight or each.moment not in ("mean", "resting"):
            whole.update(each.variables)
    averaged = {"outside_grid", *(each.variable for each in model.statistics)} - whole
    last, sums = np.empty(0), []

    def watching() -> Iterator[Block]:
        nonlocal last
        for block in blocks:
            last = block.states[-1]
            sums.append(block.states.sum(axis=0))
            yield block

    paths = columns_of(model, watching(), whole)
    means = np.sum(sums, axis=0) / len(paths["output"])
    return paths | {name: means[None, :, model.column[name]] for name in averaged}, last


def _distributions(draft: ResultBuilder, model: StructuralModel, paths: Mapping[str, Array]) -> None:
    headlined = [each.variable for each in model.statistics if each.headline and each.name != "crisis_rate"]
    conditional = {each.variable for each in model.statistics if each.moment == "crisis_mean"}
    draft.meta["in_crises_only"] = sorted(conditional)
    for name in dict.fromkeys(["output_growth", *headlined]):
        variable, values = model.variable(name), paths[name]
        if name in conditional or variable.undefined_in_crisis:
            values = values[(paths["crisis"] > 0) == (name in conditional)]
        centres, density = np.full((2, BINS), np.nan)
        if values.size > BINS:
            bins = CRISIS_BINS if name in conditional else BINS
            shown = np.percentile(values, SHOWN_IF_EXPLOSIVE if variable.undefined_in_crisis else SHOWN)
            counts, edges = np.histogram(values, bins, tuple(shown))
            centres[:bins], density[:bins] = (edges[1:] + edges[:-1]) / 2, counts / values.size / np.diff(edges)
        draft.column("distributions", name, centres, variable.unit)
        draft.column("distributions", f"{name}_density", density, "probability density")


def compute(context: Context) -> ResultBuilder:
    model, economy, draft = context.model, context.economy(), ResultBuilder()
    published = model.published_figures("moments", context.settings)
    draft.meta["fitted"] = [name for each in model.published_at("moments", context.settings) for name in each.fitted]
    draft.column("moments", "statistic", [each.name for each in model.statistics], "")
    draft.column("moments", "unit", [each.unit for each in model.statistics], "")

    for sunspots in (True, False) if model.crises.sunspots else (True,):
        prefix, remark = ("", "") if sunspots else ("no_sunspot_", ", sunspot never fires")
        paths, last = simulate(context, economy, draft, partial(_collect, model), sunspots=sunspots)
        resting = {each.name: economy.risky_steady_state[model.column[each.variable]] for each in model.statistics}
        estimates = [estimate(each, paths, resting[each.name]) for each in model.statistics]
        for each, (value, _) in zip(model.statistics, estimates, strict=True):
            draft.scalar(prefix + each.name, value, each.label + remark, each.unit)
        columns = {
            f"{prefix}value": [value for value, _ in estimates],
            f"{prefix}standard_error": [error for _, error in estimates],
            f"{prefix}paper": [published.get(prefix + each.name, np.nan) for each in model.statistics],
        }
        draft.columns("moments", columns, "the row's unit")
        if sunspots:
            _distributions(draft, model, paths)
            outside, visited = paths["outside_grid"].mean(), last[:200]
        del paths  # before the next simulation needs the room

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
