"""The map of safe and fragile states over two sectors' net worth, and of where a constraint binds."""

from functools import partial

import numpy as np

from ....models.spec.economy import SAFE
from ....models.spec.structural import StructuralModel
from ....models.spec.view_options import SectorRegions
from ...context import Context, View
from ...result import ResultBuilder
from ...simulation.ergodic import report_extrapolation, simulate
from ...simulation.paths import columns_of
from ...simulation.starting_states import one_percent
from .ergodic_set import QUARTERS, ergodic_set, map_simulation_settings, tabulate_path

POINTS = 101  # along each axis


def design_of(model: StructuralModel) -> SectorRegions:
    assert isinstance(model.regions, SectorRegions)
    return model.regions


def compute(context: Context) -> ResultBuilder:
    model, economy, draft = context.model, context.economy(), ResultBuilder()
    design, column, noun = design_of(model), model.column, model.crises.noun
    names = [design.across.net_worth, design.up.net_worth]
    percent = one_percent(model, economy, design)
    axes = [np.linspace(*sector.reach, POINTS) for sector in (design.across, design.up)]
    cells = np.stack(np.meshgrid(*axes, indexing="ij"), axis=-1).reshape(-1, 2)

    states = design.place(economy, *(cells * percent).T)
    ahead = economy.advance(states, np.zeros((len(states), len(model.shocks))), np.zeros(len(states), dtype=bool))
    solved = np.where(states[:, column["outside_grid"]] > 0, np.nan, 1)
    for name, values in zip(names, cells.T, strict=True):
        draft.column("map", name, values, "% of steady state")
    draft.column("map", "distance", solved * ahead[:, column["distance"]], model.variable("distance").unit)
    draft.column("map", "run_probability", solved * 100 * economy.crisis_probability(states), "%")
    for name in design.constraint, design.tightness:
        draft.column("map", name, solved * states[:, column[name]], model.variable(name).unit)

    watched = [*names, "zone", model.crises.counted, design.constraint, "outside_grid"]
    visits = simulate(context, economy, draft, partial(columns_of, model, names=watched), quarters=QUARTERS)
    x, y = (visits[name] / unit for name, unit in zip(names, percent, strict=True))
    draft.column("map", "time_spent", ergodic_set(x, y, *axes), "% of quarters in cells visited at least as often")
    units = dict.fromkeys(names, "% of steady state")
    tabulate_path(draft, visits[model.crises.counted], dict(zip(names, (x, y), strict=True)), units)

    binds, distance = model.variable(design.constraint), model.variable("distance")
    draft.scalar("fragile_share", 100 * (visits["zone"] != SAFE).mean(), f"Quarters in which a {noun} is possible", "%")
    draft.scalar("constrained_share", 100 * visits[binds.name].mean(), binds.label, "% of quarters")
    draft.scalar(
        "resting_distance",
        economy.risky_steady_state[column["distance"]],
        f"{distance.label} in the steady state",
        distance.unit,
    )
    report_extrapolation(draft, visits["outside_grid"].mean())
    for name, wanted in zip(names, (cells * percent).T, strict=True):
        if not np.allclose(states[:, column[name]], wanted, rtol=1e-3):
            draft.notes.append(f"{model.variable(name).label} is not a state here, so the map does not vary with it.")
    draft.meta["method"] = "sectors"
    return draft


VIEW = View(
    name="regions",
    title="Fragility map",
    description="Where a crisis is possible and where a constraint binds, by two sectors' net worth.",
    settings=map_simulation_settings,
    compute=compute,
)
