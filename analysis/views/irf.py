"""Impulse responses: with and without a run, and on average over later shocks."""

import numpy as np

from ...models.interface import FORCED, SAFE, Economy, StructuralModel
from ...models.settings import Choice, Number, Setting, lower
from ...solvers.kernels import Array
from ..result import Draft
from ..simulation import SEED, after_spell, bands, change, change_unit, draw, first_crossing, follow
from ..study import Study, View

LARGEST_SHOCK = 6
FUTURES = 2000


def _settings(model: StructuralModel) -> tuple[Setting, ...]:
    first = model.shocks[0]
    adverse = " and ".join(
        f"{'positive' if each.adverse > 0 else 'negative'} for {lower(each.label)}" for each in model.shocks
    )
    return (
        Choice(
            name="shock",
            label="Shock",
            default=first.name,
            options={each.name: each.label for each in model.shocks},
            main=True,
            help="Which innovation hits in quarter 0.",
        ),
        Number(
            name="shock_size",
            label="Size and sign",
            unit="standard deviations",
            default=3 * first.adverse,
            low=-LARGEST_SHOCK,
            high=LARGEST_SHOCK,
            step=0.25,
            main=True,
            help=f"Bad news is {adverse}.",
        ),
        Choice(
            name="starting_state",
            label="Starting state",
            default="boom",
            options={"rest": "Resting point", "boom": "End of a boom"},
            main=True,
            help=f"The boom is {_describe_boom(model)}.",
        ),
        Number(name="horizon", label="Horizon", unit="quarters", default=20, low=4, high=80, step=4, whole=True,
               help="How long the responses are followed."),
        SEED,
    )  # fmt: skip


def _describe_boom(model: StructuralModel) -> str:
    boom = model.boom
    return f"{boom.quarters} quarters of {boom.shock} innovations of {boom.size:+g} standard deviations".replace(
        "-", "−"
    )


def _quiet_paths(study: Study, economy: Economy, start: Array, impulse: Array) -> tuple[Array, int | None]:
    """With no later shocks: no impulse; the impulse; and the impulse with a run at the first chance, if any."""
    shocks = np.zeros((study.settings["horizon"] + 1, 3, len(impulse)))
    shocks[0, 1:] = impulse
    sunspots, starts = np.zeros(shocks.shape[:2], dtype=bool), np.tile(start, (3, 1))
    paths = follow(economy, starts, shocks, sunspots)
    possible = np.flatnonzero(paths[:, 1, study.model.column["zone"]] != SAFE)
    if len(possible) == 0:
        return paths, None
    sunspots[possible[0], 2] = True
    return follow(economy, starts, shocks, sunspots), int(possible[0])


def _futures(study: Study, economy: Economy, start: Array, impulse: Array) -> tuple[Array, Array]:
    """Paths without and with the impulse, which share all later shocks and every sunspot."""
    random = np.random.default_rng(study.settings["seed"])
    shocks, sunspots = draw(study.model, economy, (study.settings["horizon"] + 1, FUTURES), random)
    starts = np.tile(start, (FUTURES, 1))
    shocks[0] = 0
    without = follow(economy, starts, shocks, sunspots)
    shocks[0] = impulse
    return without, follow(economy, starts, shocks, sunspots)


def _threshold(model: StructuralModel, economy: Economy, start: Array, shock: int) -> float:
    """The least adverse innovation that makes a run possible on impact, or NaN if none in range does."""
    sizes = model.shocks[shock].adverse * np.linspace(-LARGEST_SHOCK, LARGEST_SHOCK, 481)
    shocks = np.outer(sizes, np.arange(len(model.shocks)) == shock)
    hit = economy.advance(np.tile(start, (len(sizes), 1)), shocks, np.zeros(len(sizes), dtype=bool))
    return first_crossing(sizes, hit[:, model.column["distance"]])


def compute(study: Study) -> Draft:
    model, settings, economy, draft = study.model, study.settings, study.economy(), Draft()
    study.progress("Tracing the responses", 0.5)
    booming = settings["starting_state"] == "boom"
    start = after_spell(model, economy, np.array([model.boom.size]))[0] if booming else economy.resting_point
    shock = model.shock_index(settings["shock"])
    impulse = np.where(np.arange(len(model.shocks)) == shock, settings["shock_size"], 0.0)

    paths, run_quarter = _quiet_paths(study, economy, start, impulse)
    forced = run_quarter is not None and paths[run_quarter, 1, model.column["zone"]] == FORCED
    risk = 100 * economy.crisis_probability(paths.reshape(-1, len(start))).reshape(-1, 3)
    shown = {"no_run": (1, np.nan if forced else 1.0), "run": (2, np.nan if run_quarter is None else 1.0)}
    without, shocked = _futures(study, economy, start, impulse)

    draft.column("responses", "quarter", np.arange(len(paths)), "quarters from the shock")
    for name in (*model.charted, settings["shock"]):
        variable, column = model.variable(name), model.column[name]
        quiet = change(variable, paths[..., column], paths[:, :1, column])
        # Relative to the mean path, not each future's own, which is near zero for credit after a run.
        usual = without[..., column].mean(axis=1, keepdims=True)
        gaps = change(variable, usual + shocked[..., column] - without[..., column], usual)
        columns = {f"{name}_{path}": exists * quiet[:, index] for path, (index, exists) in shown.items()}
        draft.columns("responses", columns, change_unit(variable, "the no-shock path"))
        columns = {f"{name}_mean": gaps.mean(axis=1), **bands(name, gaps, "_median")}
        draft.columns("responses", columns, change_unit(variable, "the mean path"))
    risks = {f"run_probability_{path}": exists * risk[:, index] for path, (index, exists) in shown.items()}
    risks["run_probability_no_shock"] = risk[:, 0]
    for name, futures in ("run_so_far", shocked), ("run_so_far_no_shock", without):
        risks[name] = 100 * np.maximum.accumulate(futures[..., model.column["crisis"]]).mean(axis=1)
    draft.columns("responses", risks, "%")

    threshold, distance = _threshold(model, economy, start, shock), model.variable("distance")
    draft.figure("starting_leverage", start[model.column["leverage"]], "Leverage before the shock", "assets / equity")
    draft.figure("impact_distance", paths[0, 1, model.column["distance"]], f"{distance.label} on impact", distance.unit)
    draft.figure("threshold_shock", threshold, "Shock that makes a run possible", "standard deviations")
    draft.figure("run_quarter", np.nan if run_quarter is None else run_quarter, "Quarter of the run", "quarters")
    draft.meta["simulation"] = {"futures": FUTURES}
    draft.meta["start"] = f"the end of a boom ({_describe_boom(model)})" if booming else "the resting point"

    if run_quarter is None:
        needed = (
            f"Not even {LARGEST_SHOCK} standard deviations of it would allow one."
            if np.isnan(threshold)
            else f"It would take {threshold:+.1f} standard deviations.".replace("-", "−")
        )
        draft.warnings.append(f"No run is possible from this state after this shock. {needed}")
    elif forced:
        draft.warnings.append("This shock forces a run whatever the sunspot does, so there is no path without one.")
    elif economy.sunspot_probability == 0:
        draft.warnings.append(
            "The sunspot probability is zero, so the run shown is one that nobody thought could happen."
        )
    if paths[..., model.column["outside_grid"]].any():
        draft.warnings.append("These paths leave the grid on which the model was solved, so they are extrapolated.")
    return draft


VIEW = View(
    name="irf",
    title="Impulse responses",
    description="The response to one shock, with and without a run, and its mean over later shocks.",
    settings=_settings,
    compute=compute,
)
