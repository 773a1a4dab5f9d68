"""The policy functions: this quarter's variables along one of last quarter's state variables at a time."""

from functools import partial

import numpy as np

from ..context import Context, View
from ..result import ResultBuilder
from ..simulation.charted import RISK, reported, variables_setting
from ..simulation.deviations import against_steady_state, values_of
from ..simulation.ergodic import simulate
from ..simulation.paths import columns_of
from ..simulation.state_variables import state_variables
from .regions.ergodic_set import QUARTERS, map_simulation_settings

POINTS = 61
REACH = 5, 95  # percentiles of each state variable's ergodic distribution


def compute(context: Context) -> ResultBuilder:
    model, economy, draft = context.model, context.economy(), ResultBuilder()
    steady, names = economy.risky_steady_state, state_variables(model, economy)
    visited = simulate(context, economy, draft, partial(columns_of, model, names=names), quarters=QUARTERS)
    axes = {}
    for name in names:
        ends = [*np.percentile(visited[name], REACH), steady[model.column[name]]]
        if max(ends) > min(ends):  # an instrument that is off has a state that never moves
            axes[name] = np.linspace(min(ends), max(ends), POINTS)
    states = np.tile(steady, (len(axes), POINTS, 1))
    for row, (name, values) in zip(states, axes.items(), strict=True):
        row[:, model.column[name]] = values
        variable = model.variable(name)
        label = f"{variable.label.removesuffix(' at the end of the quarter')}, steady state"
        draft.scalar(f"steady_{name}", steady[model.column[name]], label, variable.unit)
    states = states.reshape(-1, len(steady))
    draft.column("functions", "state", np.repeat(list(axes), POINTS), "")
    draft.column("functions", "value", np.concatenate(list(axes.values())), "the state variable's own")

    for kind, sunspot in ("no_run", False), ("run", True):
        now = economy.advance(states, np.zeros((len(states), len(model.shocks))), np.full(len(states), sunspot))
        exists = (now[:, model.column["crisis"]] == sunspot) & (now[:, model.column["outside_grid"]] == 0)
        blank = np.where(exists, 1, np.nan)
        for name in reported(model, context.settings):
            values, unit = against_steady_state(model, economy, name, values_of(model, now, name))
            draft.column("functions", f"{name}_{kind}", blank * values, unit)
        draft.column("functions", f"{RISK}_{kind}", blank * 100 * economy.crisis_probability(now), "%")
    return draft


VIEW = View(
    name="functions",
    title="Policy functions",
    description="This quarter's variables as functions of each of last quarter's state variables.",
    settings=lambda model: (variables_setting(model), *map_simulation_settings(model)),
    compute=compute,
)
