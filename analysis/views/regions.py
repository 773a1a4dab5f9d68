"""The map of safe and fragile states, over last quarter's leverage and this quarter's shock."""

import numpy as np
from scipy.ndimage import gaussian_filter

from ..._errors import NoSolution
from ...models.interface import SAFE, Economy, StructuralModel
from ...models.settings import Choice, Number, Setting
from ...solvers.kernels import Array
from ..result import Draft
from ..simulation import SEED, after_spell, first_crossing, long_run, report_extrapolation
from ..study import Study, View

SHOCKS = np.linspace(-4, 4, 65)
LEVERAGE_POINTS = 71
QUARTERS = 100_000


def _settings(model: StructuralModel) -> tuple[Setting, ...]:
    return (
        Choice(
            name="mapped_shock",
            label="Shock on the vertical axis",
            default=model.shocks[0].name,
            options={each.name: each.label for each in model.shocks},
            main=True,
            help="The innovation that varies across the map.",
        ),
        Number(
            name="other_shock",
            label="The other shock",
            unit="standard deviations",
            default=0,
            low=-3,
            high=3,
            step=0.25,
            main=True,
            help="The innovation that hits in the same quarter, and is held fixed across the map.",
        ),
        SEED,
    )


def _states_by_leverage(model: StructuralModel, economy: Economy) -> Array:
    """Equilibrium states at evenly spaced leverage, reached by slumps and booms of varying strength."""
    sizes = model.boom.size * np.linspace(-2, 1.9, 157)
    leverage = after_spell(model, economy, sizes)[:, model.column["leverage"]]
    if not leverage[-1] > leverage[0]:
        raise NoSolution("Booms do not raise leverage at these settings, so there is no map over leverage.")
    rising = leverage >= np.maximum.accumulate(leverage)
    even = np.linspace(leverage[0], leverage.max(), LEVERAGE_POINTS)
    return after_spell(model, economy, np.interp(even, leverage[rising], sizes[rising]))


def _distances(model: StructuralModel, economy: Economy, states: Array, mapped: int, others: Array) -> Array:
    """The distance to a run, by state and mapped shock."""
    shocks = np.tile(others, (len(states) * len(SHOCKS), 1))
    shocks[:, mapped] = np.tile(SHOCKS, len(states))
    hit = economy.advance(np.repeat(states, len(SHOCKS), axis=0), shocks, np.zeros(len(shocks), dtype=bool))
    return hit[:, model.column["distance"]].reshape(len(states), -1)


def time_spent(leverage: Array, shocks: Array, axis: Array) -> Array:
    """For each cell, the percent of quarters spent in cells that are visited at least as often."""

    def edges(centres: Array) -> Array:  # with an open cell at each end, for whatever falls off the map
        half = (centres[-1] - centres[0]) / (len(centres) - 1) / 2
        return np.concatenate(
            [[-np.inf], np.linspace(centres[0] - half, centres[-1] + half, len(centres) + 1), [np.inf]]
        )

    counts = np.histogram2d(leverage, shocks, [edges(axis), edges(SHOCKS)])[0][1:-1, 1:-1]
    order = np.argsort(-gaussian_filter(counts, 2.5), axis=None, kind="stable")
    share = np.empty(counts.size)
    share[order] = 100 * np.cumsum(counts.ravel()[order]) / len(leverage)
    return share


def compute(study: Study) -> Draft:
    model, settings, economy, draft = study.model, study.settings, study.economy(), Draft()
    mapped, adverse = model.shock_index(settings["mapped_shock"]), np.array([each.adverse for each in model.shocks])
    states = _states_by_leverage(model, economy)
    axis, others = states[:, model.column["leverage"]], np.full(len(adverse), float(settings["other_shock"]))
    distances = _distances(model, economy, states, mapped, others)

    blocks = list(long_run(model, economy, QUARTERS, settings["seed"], study.progress, extra=1))
    simulated, shocks = (np.concatenate(parts) for parts in zip(*blocks, strict=True))
    visited = time_spent(simulated[:-1, :, model.column["leverage"]].ravel(), shocks[1:, :, mapped].ravel(), axis)

    leverage, distance, sd = model.variable("leverage"), model.variable("distance"), "standard deviations"
    draft.column("map", "leverage", np.repeat(axis, len(SHOCKS)), leverage.unit)
    draft.column("map", "shock", np.tile(SHOCKS, len(axis)), sd)
    draft.column("map", "distance", distances.ravel(), distance.unit)
    draft.column("map", "time_spent", visited, "% of quarters in cells visited at least as often")

    order = slice(None, None, adverse[mapped])
    draft.column("frontier", "leverage", axis, leverage.unit)
    for name, table in (
        ("shock", distances),
        ("shock_if_worse", _distances(model, economy, states, mapped, others + adverse)),
    ):
        # A row that is fragile throughout has no frontier on the map.
        crossings = [first_crossing(SHOCKS[order], row[order]) if row.max() >= 1 else np.nan for row in table]
        draft.column("frontier", name, crossings, sd)

    fragile = simulated[1:, :, model.column["zone"]] != SAFE
    draft.figure("fragile_share", 100 * fragile.mean(), "Quarters in which a run is possible", "%")
    draft.figure("resting_leverage", economy.resting_point[model.column["leverage"]], "Leverage at rest", leverage.unit)
    draft.figure(
        "resting_distance", economy.resting_point[model.column["distance"]], f"{distance.label} at rest", distance.unit
    )
    report_extrapolation(draft, simulated[..., model.column["outside_grid"]].mean())
    draft.meta["simulation"] = {"chains": fragile.shape[1], "quarters": fragile.size}
    if distances.min() >= 1:
        draft.warnings.append("The whole map is safe: no run is possible anywhere on it at these settings.")
    return draft


VIEW = View(
    name="regions",
    title="Safe or fragile",
    description="Where a run is possible, by last quarter's leverage and this quarter's shock.",
    settings=_settings,
    compute=compute,
)
