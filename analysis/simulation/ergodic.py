"""The long simulation behind a view, with a guard against economies that break down on the way."""

from collections.abc import Callable, Iterator
from typing import TypeVar

import numpy as np

from ..._errors import NoSolution
from ..._text import counted
from ...models.spec.economy import Economy
from ...models.spec.settings import Choice, Number, Setting
from ...models.spec.structural import StructuralModel
from ...models.spec.view_options import Statistic
from ...solvers.types import Flags
from ..context import Context
from ..result import ResultBuilder
from .paths import Block, long_run

Value = TypeVar("Value")

LEAST_SURVIVORS = 10

QUARTERS = Number(
    name="quarters",
    label="Quarters simulated",
    default=500_000,
    low=1000,
    high=2_000_000,
    step=1000,
    stops=(1000, 10_000, 50_000, 100_000, 200_000, 500_000, 1_000_000, 2_000_000),
    whole=True,
    help="The total over all chains, after their burn-in.",
)
SEED = Number(
    name="seed",
    label="Random seed",
    default=0,
    low=0,
    high=2**32 - 1,
    step=1,
    stops=tuple(range(21)),
    whole=True,
    help="With one seed, every setting gets the same random draws.",
)
OUTSIDE_GRID = Statistic("outside_grid", "", "share of quarters", "outside_grid", "mean", 4)
OUTSIDE_GRID_WARNING = 10  # percent of quarters
VIOLATIONS_WARNING = 5  # percent of crises; fewer get a footnote
DESIGN = Choice(
    name="simulation",
    label="Simulation",
    default="long",
    options={"long": "Long chains", "short": "Short runs"},
    help="Short runs start from the steady state and understate the long-run crisis rate. "
    "They are used anyway if chains collapse.",
)


def simulation_settings(model: StructuralModel) -> tuple[Setting, ...]:
    return (QUARTERS, SEED, DESIGN) if model.collapse else (QUARTERS, SEED)


def simulate(
    context: Context,
    economy: Economy,
    draft: ResultBuilder,
    consume: Callable[[Iterator[Block]], Value],
    *,
    quarters: int = 0,
    sunspots: bool = True,
    extra: int = 0,
) -> Value:
    """What `consume` makes of the simulation. No chain that collapsed is ever part of the value returned."""
    model, quarters, collapse = context.model, quarters or context.settings["quarters"], context.model.collapse
    watched = ["crisis", *model.crises.violations, *([collapse.variable] if collapse else [])]

    def attempt(short: int = 0, kept: Flags | slice = slice(None)) -> tuple[Value, dict[str, np.ndarray]]:
        """Also the count, chain by chain, of each watched variable."""
        counts, lengths = [], []

        def blocks() -> Iterator[Block]:
            seed, progress = context.settings["seed"], context.progress
            for states, shocks in long_run(
                model, economy, quarters, seed, progress, sunspots=sunspots, extra=extra, short=short
            ):
                counts.append([states[:, kept, model.column[name]].sum(axis=0) for name in watched])
                lengths.append(len(states))
                yield Block(states[:, kept], shocks[:, kept])

        value, chains = consume(blocks()), len(counts[0][0])
        draft.meta["simulation"] = {"chains": chains, "quarters": chains * sum(lengths), "short_run": short}
        return value, dict(zip(watched, np.sum(counts, axis=0).astype(int), strict=True))

    if collapse is None:
        value, counts = attempt()
    else:
        collapses = 0
        if context.settings["simulation"] == "long":
            value, counts = attempt()
            collapses = int(counts[collapse.variable].sum())
            draft.scalar("collapses", collapses, "Collapses in the long simulation", "count")
        if collapses or context.settings["simulation"] == "short":
            value, counts = attempt(collapse.short_run)
            survived = counts[collapse.variable] == 0
            draft.warnings.append(_explain_short_runs(model, quarters, collapses, survived))
            if not survived.all():
                value, counts = attempt(collapse.short_run, survived)

    for name, violation in model.crises.violations.items():
        affected, crises = counts[name].sum(), counts["crisis"].sum()
        if affected:
            warn = draft.warnings.append if 100 * affected > VIOLATIONS_WARNING * crises else draft.footnote
            warn(f"In {affected:,} of {crises:,} {model.crises.plural} {violation}.")
    return value


def _explain_short_runs(model: StructuralModel, quarters: int, collapses: int, survived: Flags) -> str:
    assert model.collapse
    what, runs = model.collapse.description, f"{len(survived):,} separate runs of {model.collapse.short_run:,} quarters"
    if survived.sum() < LEAST_SURVIVORS:
        raise NoSolution(
            f"The economy {what} in {(~survived).sum():,} of {runs}, so it has no typical behaviour to show."
        )
    times = counted(collapses, "time")
    cause = f"The economy {what} {times} in {quarters:,} quarters, so it has no long run to average. " * bool(collapses)
    lost = f" The {(~survived).sum():,} that collapsed even so are left out." * (not survived.all())
    return (
        f"{cause}The figures come from {runs} from the steady state, which understate the long-run crisis rate.{lost}"
    )


def report_extrapolation(draft: ResultBuilder, share: float) -> None:
    draft.scalar("outside_grid", 100 * share, "Quarters outside the solution grid", "%")
    if 100 * share > OUTSIDE_GRID_WARNING:
        draft.warnings.append(
            f"{share:.0%} of simulated quarters lie outside the grid on which the model was solved, "
            "so these results rest on extrapolation."
        )
