"""A backstop that nobody expects beside one that everyone does. The difference is what anticipation takes back."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from ...._errors import NoSolution
from ....cache.store import Arrays
from ....models.spec.economy import Economy
from ....models.spec.instruments import Tool
from ....models.spec.structural import StructuralModel
from ....solvers.types import Array, Flags
from ...context import Context, View
from ...result import ResultBuilder
from ...simulation.ergodic import simulate, simulation_settings
from ...simulation.key_moments import key_statistics
from ...simulation.paths import columns_of
from ...simulation.statistics import standard_error
from ...tasks import task
from .frontier import NOISE
from .sweeps import described, during, points_at_once, tool_values

RATE_UNIT, OUTPUT_UNIT, SHARE_UNIT = "per 100 years", "% from none", "% of the fall in crises"


@dataclass(frozen=True)
class Surprised:
    """An economy that is priced as if there were no backstop, and never learns otherwise.

    Sunspots fire as often as under the backstop. If it `clears` crises, a quarter that would have been one is cleared
    again with the backstop's solution, from the same balance sheets and shocks: it is announced on that day.
    """

    unaware: Economy
    aware: Economy
    clears: bool
    crisis_column: int

    @property
    def sunspot_probability(self) -> float:
        return self.aware.sunspot_probability

    @property
    def risky_steady_state(self) -> Array:
        return self.unaware.risky_steady_state

    def advance(self, states: Array, shocks: Array, sunspots: Flags) -> Array:
        ahead = self.unaware.advance(states, shocks, sunspots)
        if self.clears and (crises := ahead[:, self.crisis_column] > 0).any():
            ahead[crises] = self.aware.advance(states[crises], shocks[crises], sunspots[crises])
        return ahead

    def crisis_probability(self, states: Array) -> Array:
        """As people see it."""
        return self.unaware.crisis_probability(states)

    def equation_errors(self, states: Array) -> Mapping[str, Array]:
        return self.unaware.equation_errors(states)


def backstops(model: StructuralModel) -> list[Tool]:
    return [each for each in model.tools if each.surprise]


@task
def _by_chain(context: Context, case: dict[str, Any]) -> Arrays:
    """Each simulated chain's crisis rate and mean output. All cases share their draws, so chains can be paired."""
    model, own = context.model, during(context.at(case["changes"]), "", 0)
    rate = key_statistics(model)["crisis_rate"]
    try:
        economy = own.economy()
        if case["surprise"]:
            unaware = own.at({name: model.defaults[name] for name in case["changes"]}).economy()
            economy = Surprised(unaware, economy, case["surprise"] == "clears the crisis", model.column["crisis"])
        paths = simulate(own, economy, ResultBuilder(), partial(columns_of, model, names=[rate.variable, "output"]))
    except NoSolution:
        return {"crisis_rate": np.full(1, np.nan), "output": np.full(1, np.nan)}
    return {"crisis_rate": rate.scale * paths[rate.variable].mean(axis=0), "output": paths["output"].mean(axis=0)}


def taken_back(none: Array, surprise: Array, foreseen: Array) -> tuple[float, float]:
    """The percent of a surprise's fall in crises that is lost when it is foreseen, and its error, from paired chains.

    It is NaN if the surprise does nothing that can be told from noise.
    """
    gain, lost = np.broadcast_arrays(none - surprise, foreseen - surprise)
    if not (np.isfinite(lost).all() and np.isfinite(gain).all() and gain.mean() > NOISE * standard_error(gain)):
        return math.nan, math.nan
    share = lost.mean() / gain.mean()
    return 100 * share, 100 * standard_error(lost - share * gain) / gain.mean()


def compute(context: Context) -> ResultBuilder:
    model, settings, draft = context.model, context.settings, ResultBuilder()
    context.economy()  # a scenario with no solution is an error, not a blank point
    quoted = {each.name: settings[each.setting] or each.example for each in backstops(model)}
    rows = [
        (each, value) for each in backstops(model) for value in sorted({*tool_values(model, each), quoted[each.name]})
    ]
    cases = {
        (tool.name, value, how): {"changes": {tool.setting: value}, "surprise": how}
        for tool, value in rows
        for how in ("", tool.surprise * bool(value))
    }
    stage = "Simulating each backstop, foreseen and as a surprise: {done} of {count} done"
    results = context.distribute(_by_chain, list(cases.values()), stage, at_once=points_at_once(context))
    found = dict(zip(cases, results, strict=True))

    none = [found[tool.name, 0, ""] for tool, _ in rows]
    kinds = {
        "surprise": [found[tool.name, value, tool.surprise * bool(value)] for tool, value in rows],
        "foreseen": [found[tool.name, value, ""] for tool, value in rows],
    }
    rates = {kind: [each["crisis_rate"] for each in chains] for kind, chains in {"none": none, **kinds}.items()}
    shares = list(map(taken_back, *rates.values()))

    draft.column("backstops", "tool", [tool.name for tool, _ in rows], "")
    draft.column("backstops", "value", [value for _, value in rows], "the instrument's own")
    for kind, chains in kinds.items():
        output = [100 * (a["output"].mean() / b["output"].mean() - 1) for a, b in zip(chains, none, strict=True)]
        errors = [standard_error(each) if len(each) > 1 else math.nan for each in rates[kind]]
        draft.column("backstops", f"{kind}_crisis_rate", [each.mean() for each in rates[kind]], RATE_UNIT)
        draft.column("backstops", f"{kind}_crisis_rate_error", errors, RATE_UNIT)
        draft.column("backstops", f"{kind}_output", output, OUTPUT_UNIT)
    draft.column("backstops", "taken_back", [share for share, _ in shares], SHARE_UNIT)
    draft.column("backstops", "taken_back_error", [error for _, error in shares], SHARE_UNIT)

    plural = model.crises.plural.capitalize()
    for index, (tool, value) in enumerate(rows):
        if value == quoted[tool.name]:
            for kind, words in ("none", "without it"), ("surprise", "as a surprise"), ("foreseen", "when foreseen"):
                draft.scalar(f"{tool.name}_{kind}", rates[kind][index].mean(), f"{plural} {words}", RATE_UNIT)
            draft.scalar(f"{tool.name}_taken_back", shares[index][0], "Taken back by anticipation", SHARE_UNIT)
    draft.meta["backstops"] = [described(model, each) | {"quoted": quoted[each.name]} for each in backstops(model)]
    if blank := sum(math.isnan(each.mean()) for kind in kinds for each in rates[kind]):
        draft.warnings.append(f"The model could not be solved or simulated at {blank} points, which are left blank.")
    return draft


VIEW = View(
    name="moral_hazard",
    title="Moral hazard",
    description="A backstop as a surprise beside the same one foreseen, and how much anticipation takes back.",
    settings=simulation_settings,
    compute=compute,
    needs_no_baseline=lambda model, settings: model.defaults,
    slow=True,
)
