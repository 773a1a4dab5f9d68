"""Responses to one good TFP shock: of every variable (section 4.1), and of leverage by ψ and in the data (3.1)."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd

from ....data.series import Series
from ....solvers.estimation.regression import least_squares
from ....solvers.estimation.trends import autoregression, detrended
from ....solvers.types import Array
from ...spec.exercises import Exercise, Findings, Line, Part, Plot, Role, Tools
from .. import variables as v
from ..economy import PaulEconomy, risky_steady_state
from ..parameters import NO_CRISES, SAMPLE
from ..steady_state import steady_state
from .windows import BY_NAME, GROUPS

HORIZON = 40
AFTER = "quarters after the shock"
PREMIUMS: Mapping[float, Role] = {0.01: "second", 0.0049: "model", 0.0035: "crisis"}  # ψ in Figure 2
PROJECTED = 19  # quarters, in equation (24)


def _response(economy: PaulEconomy, start: Array) -> dict[str, Array]:
    """In percent, or as a difference for rates and ratios, from the path without the shock."""
    states, path = np.array([start, start]), []
    for quarter in range(HORIZON + 1):
        path.append(states := economy.calm_advance(states, np.array([[quarter == 0], [0.0]])))
    shocked, calm = np.transpose(path, (1, 2, 0))
    return {
        each.name: 100 * (shocked[column] / calm[column] - 1) if each.relative else shocked[column] - calm[column]
        for column, each in enumerate(v.VARIABLES)
    }


def _plot(name: str, lines: Sequence[Line]) -> Plot:
    variable = BY_NAME[name]
    unit = "% change" if variable.relative else variable.change_unit or f"change in {variable.unit}"
    return Plot(variable.label, unit, AFTER, np.arange(HORIZON + 1), lines)


def _every_variable(tools: Tools) -> Findings:
    economy = tools.economy()
    paths = _response(economy, economy.risky_steady_state)
    caption = "One good TFP shock of one standard deviation, from the risky steady state."
    parts = [
        Part(title, caption, [_plot(name, [Line("Response", paths[name])]) for name in names])
        for title, names in list(GROUPS.items())[:3]
    ]
    first, last = 100 * paths["leverage"][[0, 20]]
    return Findings(
        f"A good shock moves leverage by {first:+.2f} points at once, and {last:+.2f} after five years", parts
    )


def _local_projections(tfp: Series, leverage: Series) -> Plot | None:
    """Equation (24), for a shock of one standard deviation."""
    window = pd.period_range(*SAMPLE, freq="Q")
    growth = tfp.values.reindex(window)
    if growth.isna().any() or leverage.values.reindex(window).count() < 3 * PROJECTED:
        return None
    fit = autoregression(detrended(growth.cumsum() / 400, window), window)
    levels, slopes = leverage.values.reindex(window.union(leverage.values.index)), []
    for k in range(1, PROJECTED + 1):
        both = pd.DataFrame(
            {"change": levels.shift(1 - k) - levels.shift(2), "shock": fit.innovations / fit.sd}
        ).dropna()
        found = least_squares(both["change"], both["shock"], lags=k)
        slopes.append((found.coefficients[1], 1.96 * found.errors[1]))
    slope, margin = np.transpose(slopes)
    line = Line("Data", slope, "data", (slope - margin, slope + margin))
    return Plot("Leverage in the data", "change in assets / equity", AFTER, np.arange(PROJECTED), [line], "95% band")


def _by_premium(tools: Tools) -> Findings:
    responses = {}
    for premium in PREMIUMS:
        economy = tools.economy(debt_premium=premium, **NO_CRISES)
        start = risky_steady_state(economy.p, economy.rule, economy.policies, steady_state(economy.p).state)
        responses[premium] = _response(economy, start)
    plots = [
        _plot(name, [Line(f"ψ = {premium:g}", responses[premium][name], role) for premium, role in PREMIUMS.items()])
        for name in ("leverage", "debt", "credit", "loan_price")
    ]
    loaded = tools.dataset.series
    data = _local_projections(loaded["dtfp"], loaded["market_leverage"]) if {*BY_PREMIUM.series} <= {*loaded} else None
    caption = "One good TFP shock of one standard deviation, from the deterministic steady state and without crises."
    later = [100 * each["leverage"][20] for each in responses.values()]
    return Findings(
        f"Five years on, leverage is {later[0]:+.2f} points at the highest ψ, and {later[-1]:+.2f} at the lowest",
        [Part("Responses by ψ", caption, plots[:1] + ([data] if data else []) + plots[1:])],
        notes=[
            "The data's response is a local projection, with Newey-West errors, on a proxy for the paper's leverage."
            if data
            else f"Load TFP and market leverage for {'–'.join(SAMPLE)} to see the response in the data."
        ],
    )


EVERY_VARIABLE = Exercise(name="responses", title="A TFP shock, in every variable", compute=_every_variable)
BY_PREMIUM = Exercise(
    name="debt_premium", title="Leverage's response, by ψ", compute=_by_premium, series=("dtfp", "market_leverage")
)
