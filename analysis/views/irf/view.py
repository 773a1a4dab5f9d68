"""Impulse responses: with and without a crisis, on average over later shocks, and by the size of the shock."""

import numpy as np

from ...._text import lower, with_minus
from ....models.spec.economy import Economy
from ....models.spec.settings import Choice, Number, Setting
from ....models.spec.structural import StructuralModel
from ....solvers.types import Array
from ...context import Context, View
from ...result import ResultBuilder
from ...simulation.charted import variables_setting
from ...simulation.ergodic import SEED
from ...simulation.paths import simulate_one
from .responses import BEYOND, Experiment, Paths, lead_in_to, map_settings, threshold_of


def _settings(model: StructuralModel) -> tuple[Setting, ...]:
    design, noun = model.responses, model.crises.noun
    signs = " and ".join(
        f"{'positive' if each.adverse > 0 else 'negative'} for {lower(each.label)}" for each in model.shocks
    )
    several = len(model.shocks) > 1
    # fmt: off
    imposed = Choice(
        name="run_path", label=f"The {noun} happens", default="possible",
        options={"possible": "If it can", "imposed": "Regardless"},
        help=f"Regardless imposes a {noun} with the last shock, even where it is not an equilibrium.")
    return (
        Choice(name="shock", label="Shock", default=model.shocks[0].name, main=several,
               options={each.name: each.label for each in model.shocks}, help="Which innovation hits."),
        Number(name="shock_size", label="Shock size", unit="standard deviations", main=True,
               default=design.shock_size, low=-design.largest_shock, high=design.largest_shock, step=0.25,
               help=f"Bad news is {signs}."),
        Number(name="shock_quarters", label="Quarters of shocks",
               default=1, low=1, high=4, step=1, whole=True, help="The same shock hits in each."),
        Choice(name="sizing", label="Size is", default="given",
               options={"given": "As set", "threshold": "Just enough"},
               help=f"Just enough is what makes a {noun} possible at the defaults."),
        Choice(name="starting_state", label="Starting state", default=design.starting_state, main=True,
               options={"rest": "Steady state", "boom": "End of a boom", "map": "A point on the map"},
               help=f"The boom is {_describe_boom(model)}."),
        *map_settings(model),
        *([imposed] if design.impose_run else []),
        Number(name="horizon", label="Horizon", unit="quarters", default=design.horizon, low=4, high=80, step=4,
               whole=True, help="How long the responses are followed."),
        variables_setting(model),
        SEED,
    )
    # fmt: on


def _signed(number: float, form: str) -> str:
    return with_minus(format(number, "+" + form))


def _describe_boom(model: StructuralModel) -> str:
    boom = model.responses.boom
    shock = lower(model.shocks[model.shock_index(boom.shock)].label)
    return f"{boom.quarters} quarters of {shock} shocks of {_signed(boom.size, 'g')} standard deviations"


def _describe_start(context: Context, lead_in: Array, draft: ResultBuilder) -> str:
    model, start = context.model, context.settings["starting_state"]
    if start != "map":
        return f"the end of a boom ({_describe_boom(model)})" if start == "boom" else "the risky steady state"
    parts = []
    for setting in map_settings(model):
        column = model.column[setting.name.removeprefix("start_")]
        reached, name = 100 * lead_in[-1, column] / lead_in[0, column], lower(model.variables[column].label)
        parts.append(f"{name} at {reached:.0f}%")
        if abs(reached - context.settings[setting.name]) > 1:
            draft.warnings.append(f"The nearest state on the map has {name} at {reached:.0f}% of its steady state.")
    return f"a point on the fragility map, with {' and '.join(parts)} of the steady state"


def _warn(context: Context, economy: Economy, paths: Paths, needed: float, draft: ResultBuilder) -> None:
    model, words = context.model, context.model.crises
    if paths.run is None:
        enough = (
            f"Not even {model.responses.largest_shock:g} standard deviations of it would allow one."
            if np.isnan(needed)
            else f"It would take {_signed(needed, '.2f')} standard "
            f"deviations{' a quarter' * (context.settings['shock_quarters'] > 1)}."
        )
        draft.footnote(f"No {words.noun} is possible from this state after this shock. {enough}")
    elif paths.imposed:
        draft.warnings.append(f"The {words.noun} shown is imposed. It is not an equilibrium at these settings.")
    elif paths.no_run is None and words.sunspots:
        draft.warnings.append(
            "Banks fail after this shock whatever the sunspot does, so there is no path on which they survive."
        )
    elif words.sunspots and economy.sunspot_probability == 0:
        draft.warnings.append(
            f"The sunspot probability is zero, so the {words.noun} shown is one that nobody thought could happen."
        )
    shown = np.concatenate([path for path in paths[:3] if path is not None])
    if (anyway := paths.no_shock[:, model.column["crisis"]]).any():
        sentence = f"Even without the shock, a {words.noun} would come in quarter {anyway.argmax()}."
        if model.responses.benchmark and model.responses.benchmark.crisis_free:
            draft.meta["reference"] = f"{sentence} The path of reference leaves it out."
        else:
            draft.warnings.append(f"{sentence} The responses show only what the shock adds.")
    if model.collapse and shown[:, model.column[model.collapse.variable]].any():
        draft.warnings.append(
            f"The economy {model.collapse.description} on these paths, which mean nothing from then on."
        )
    for name, violation in words.violations.items():
        if shown[:, model.column[name]].any():
            draft.warnings.append(f"In this {words.noun} {violation}.")
    if shown[:, model.column["outside_grid"]].any():
        draft.warnings.append("These paths leave the grid on which the model was solved, so they are extrapolated.")


def compute(context: Context) -> ResultBuilder:
    model, settings, economy, draft = context.model, context.settings, context.economy(), ResultBuilder()
    context.progress("Tracing the responses", 0.5)
    shock, size, needed = model.shock_index(settings["shock"]), settings["shock_size"], threshold_of(context, economy)
    if settings["sizing"] == "threshold":
        enough = threshold_of(context, context.economy(model.defaults))
        if np.isnan(enough):
            draft.warnings.append(
                f"No shock of this kind is enough for a {model.crises.noun} at the defaults, so the size is as set."
            )
        else:
            size = enough + BEYOND * model.shocks[shock].adverse
    shocks = np.zeros((settings["horizon"] + 1, len(model.shocks)))
    shocks[: settings["shock_quarters"], shock] = size

    experiment = Experiment(context, economy, lead_in_to(context, economy), shocks, draft)
    paths = experiment.paths()
    leverage, distance = model.variable("leverage"), model.variable("distance")
    hit = simulate_one(economy, experiment.lead_in[-1], shocks[: experiment.last + 1])[-1]
    draft.scalar("shock", size, "Size of the shock", "standard deviations")
    draft.scalar("threshold_shock", needed, f"Shock that makes a {model.crises.noun} possible", "standard deviations")
    draft.scalar(
        "starting_leverage",
        experiment.lead_in[-1, model.column["leverage"]],
        "Leverage before the shock",
        leverage.unit,
    )
    draft.scalar("impact_distance", hit[model.column["distance"]], f"{distance.label} on impact", distance.unit)
    draft.scalar("run_quarter", paths.run_quarter, f"Quarter of the {model.crises.noun}", "quarters")
    experiment.tabulate_responses(paths)
    experiment.tabulate_generalized()
    experiment.tabulate_impact()
    if settings["starting_state"] == "boom":
        experiment.tabulate_episode(paths)
    draft.meta["start"] = _describe_start(context, experiment.lead_in, draft)
    _warn(context, economy, paths, needed, draft)
    return draft


VIEW = View(
    name="irf",
    title="Impulse responses",
    description="The response to a shock, with and without a crisis, on average over later shocks, and by its size.",
    settings=_settings,
    compute=compute,
)
