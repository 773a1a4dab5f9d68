"""What the histories share in which the shocks are measured or inferred from one series, and not filtered."""

from collections.abc import Iterable

import numpy as np
import pandas as pd

from ...._errors import BadInput
from ....data.calendar import US_RECESSIONS
from ....data.series import Series
from ....models.spec.economy import Economy
from ....solvers.types import Array
from ...context import Context
from ...result import ResultBuilder
from ...simulation.deviations import against_steady_state, values_of

LARGEST_SHOCK = 8  # standard deviations


def covering(series: Series, first: pd.Period, last: pd.Period, *, gaps: bool = False) -> Array:
    """The values from `first` to `last`. Even with `gaps`, the two ends must be there."""
    values = series.values.reindex(pd.period_range(first, last, freq="Q"))
    needed = values.iloc[[0, -1]] if gaps else values
    if needed.isna().any():
        raise BadInput(
            f"{series.source} has no value of {series.name} for {needed.index[needed.isna()][0]}, "
            f"and this history needs {first} to {last}."
        )
    return values.to_numpy(dtype=float)


def tabulate_path(
    context: Context, economy: Economy, states: Array, draft: ResultBuilder, suffix: str = "", also: Iterable[str] = ()
) -> None:
    model = context.model
    draft.column("history", f"run_probability{suffix}", 100 * economy.crisis_probability(states), "%")
    for name in (*model.charted, *also, model.shocks[0].name):
        draft.column(
            "history", name + suffix, *against_steady_state(model, economy, name, values_of(model, states, name))
        )
    draft.column("history", f"crisis{suffix}", states[:, model.column["crisis"]].astype(int), "0 or 1")


def describe(draft: ResultBuilder, series: Series, title: str, method: str, shocks: Array) -> None:
    draft.column("history", "shock", shocks, "standard deviations")
    draft.meta |= {"method": "driven", "title": title, "description": method}
    draft.meta["recessions"] = US_RECESSIONS if series.united_states else ()
    if not series.united_states:
        draft.meta["paper"] = {}
    if np.abs(shocks).max() >= LARGEST_SHOCK:
        draft.warnings.append(
            f"Some quarters need shocks of {LARGEST_SHOCK} standard deviations or more, which the model all "
            "but rules out."
        )
