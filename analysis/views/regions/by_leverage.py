"""The map of safe and fragile states, over last quarter's leverage and this quarter's shock."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from ....models.spec.economy import SAFE, Economy
from ....models.spec.settings import Choice, Number, Setting
from ....models.spec.structural import StructuralModel
from ....models.spec.view_options import Regions
from ....solvers.types import Array
from ...context import Context, View
from ...result import ResultBuilder
from ...simulation.ergodic import report_extrapolation, simulate
from ...simulation.paths import Block, after_sequence, columns_of
from ...simulation.starting_states import leverage_by_shock
from ...simulation.thresholds import first_crossing
from .ergodic_set import QUARTERS, ergodic_set, map_simulation_settings, tabulate_path

SHOCK_POINTS, LEVERAGE_POINTS = 65, 71


def design_of(model: StructuralModel) -> Regions:
    assert isinstance(model.regions, Regions)
    return model.regions


def _settings(model: StructuralModel) -> tuple[Setting, ...]:
    # fmt: off
    between_shocks = (
        Choice(name="mapped_shock", label="Shock on the map", default=model.shocks[0].name, main=True,
               options={each.name: each.label for each in model.shocks},
               help="The innovation that varies across the map."),
        Number(name="other_shock", label="The other shock", unit="standard deviations",
               default=0, low=-3, high=3, step=0.25,
               help="The innovation that hits in the same quarter, and is held fixed across the map."),
    )
    # fmt: on
    return (*(between_shocks if len(model.shocks) > 1 else ()), *map_simulation_settings(model))


def _states_by_leverage(model: StructuralModel, economy: Economy) -> Array:
    """Equilibrium states at evenly spaced leverage."""
    leverage, sizes = leverage_by_shock(model, economy, design_of(model))
    even = np.linspace(leverage[0], leverage[-1], LEVERAGE_POINTS)
    return after_sequence(model, economy, design_of(model).low, np.interp(even, leverage, sizes))[-1]


def _outcomes(economy: Economy, states: Array, mapped: int, sizes: Array, others: Array) -> Array:
    """Next quarter with no sunspot, by state and size of the mapped shock."""
    shocks = np.tile(others, (len(states) * len(sizes), 1))
    shocks[:, mapped] = np.tile(sizes, len(states))
    hit = economy.advance(np.repeat(states, len(sizes), axis=0), shocks, np.zeros(len(shocks), dtype=bool))
    return hit.reshape(len(states), len(sizes), -1)


def _visits(model: StructuralModel, mapped: int, blocks: Iterator[Block]) -> dict[str, Array]:
    """Each quarter's place on the map, and what happened there, by quarter and chain."""
    shocks = []

    def noting_shocks(block: Block) -> Block:
        shocks.append(block.shocks)
        return block

    paths = columns_of(model, map(noting_shocks, blocks), ["leverage", "zone", "outside_grid", model.crises.counted])
    now = {name: values[1:] for name, values in paths.items()}
    now |= {
        f"{each.name}_shock": values
        for each, values in zip(model.shocks, np.concatenate(shocks)[1:].transpose(2, 0, 1), strict=True)
    }
    return now | {"leverage": paths["leverage"][:-1], "shock": now[f"{model.shocks[mapped].name}_shock"]}


def compute(context: Context) -> ResultBuilder:
    model, settings, economy, draft = context.model, context.settings, context.economy(), ResultBuilder()
    design, adverse = design_of(model), np.array([each.adverse for each in model.shocks])
    mapped = model.shock_index(settings.get("mapped_shock", model.shocks[0].name))
    states, sizes = _states_by_leverage(model, economy), np.linspace(-design.reach, design.reach, SHOCK_POINTS)
    axis, others = states[:, model.column["leverage"]], np.full(len(adverse), float(settings.get("other_shock", 0)))
    outcomes = _outcomes(economy, states, mapped, sizes, others)
    visits = simulate(context, economy, draft, partial(_visits, model, mapped), quarters=QUARTERS, extra=1)

    leverage, distance, sd = model.variable("leverage"), model.variable("distance"), "standard deviations"
    draft.column("map", "leverage", np.repeat(axis, len(sizes)), leverage.unit)
    draft.column("map", "shock", np.tile(sizes, len(axis)), sd)
    for name in filter(None, ("distance", "zone", design.severity)):
        draft.column("map", name, outcomes[..., model.column[name]].ravel(), model.variable(name).unit)
    visited = ergodic_set(visits["leverage"], visits["shock"], axis, sizes)
    draft.column("map", "time_spent", visited, "% of quarters in cells visited at least as often")
    units = {"leverage": leverage.unit, "shock": sd} | {f"{each.name}_shock": sd for each in model.shocks}
    tabulate_path(draft, visits[model.crises.counted], visits, units)

    ratios = {"shock": outcomes[..., model.column["distance"]]}
    if len(model.shocks) > 1:
        worse = _outcomes(economy, states, mapped, sizes, others + adverse)
        ratios["shock_if_worse"] = worse[..., model.column["distance"]]
    if design.forced_distance:
        ratios["shock_if_forced"] = outcomes[..., model.column[design.forced_distance]]
    order = slice(None, None, adverse[mapped])
    draft.column("frontier", "leverage", axis, leverage.unit)
    for name, table in ratios.items():
        # A row that is below one throughout has no frontier on the map.
        crossings = [first_crossing(sizes[order], row[order]) if row[order][0] >= 1 else np.nan for row in table]
        draft.column("frontier", name, crossings, sd)

    words, rest = model.crises, economy.risky_steady_state
    label = f"Quarters in which a {words.noun} is possible" if words.sunspots else f"Quarters with a {words.noun}"
    draft.scalar("fragile_share", 100 * (visits["zone"] != SAFE).mean(), label, "%")
    draft.scalar("resting_leverage", rest[model.column["leverage"]], "Leverage in the steady state", leverage.unit)
    draft.scalar(
        "resting_distance", rest[model.column["distance"]], f"{distance.label} in the steady state", distance.unit
    )
    report_extrapolation(draft, visits["outside_grid"].mean())
    if ratios["shock"].min() >= 1:
        draft.footnote(f"The whole map is safe: no {words.noun} is possible anywhere on it at these settings.")
    return draft


VIEW = View(
    name="regions",
    title="Fragility map",
    description="Where a crisis is possible, by last quarter's leverage and this quarter's shock.",
    settings=_settings,
    compute=compute,
)
