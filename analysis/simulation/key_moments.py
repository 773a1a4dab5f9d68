"""The few long-run figures that the headline and each point of a sweep need. One simulation serves them all."""

import json
from collections.abc import Iterator, Mapping
from typing import NamedTuple

import numpy as np

from ...cache.store import Arrays
from ...models.spec.economy import Economy
from ...models.spec.structural import StructuralModel
from ...models.spec.view_options import Statistic
from ..context import Context, View
from ..result import ResultBuilder
from .ergodic import simulate, simulation_settings
from .paths import Block, ByVariable
from .statistics import Tally

VOLATILITY = Statistic(
    "sd_output_growth", "Standard deviation of output growth", "% a quarter", "output_growth", "sd", 3
)


class KeyMoments(NamedTuple):
    estimates: Mapping[str, tuple[float, float]]  # value and Monte Carlo standard error
    simulation: Mapping[str, int]
    collapses: int


def key_statistics(model: StructuralModel) -> dict[str, Statistic]:
    policy_sweep = model.policy_sweep
    wanted = {
        "crisis_rate",
        "mean_output",
        *policy_sweep.reported,
        *([policy_sweep.equal_revenue.revenue] if policy_sweep.equal_revenue else []),
    }
    chosen = [each for each in model.statistics if each.headline or each.name in wanted]
    return {each.name: each for each in (*chosen, VOLATILITY)}


class KeyTally:
    """Tallies the key statistics of a simulation that passes through, without any extra quarters at its end."""

    def __init__(self, context: Context) -> None:
        self._context, self._tally = context, Tally(key_statistics(context.model).values())
        self._quarters = 0

    def add(self, block: Block, whole: bool = False) -> Block:
        chains = block.states.shape[1]
        due = len(block.states) if whole else -(-(self._context.settings["quarters"] - self._quarters) // chains)
        if due > 0:
            self._tally.add(ByVariable(self._context.model, block.states[:due]))
            self._quarters += chains * len(block.states[:due])
        return block

    def arrays(self, economy: Economy, simulation: Mapping[str, int], collapses: float = 0) -> Arrays:
        model, facts = self._context.model, {"simulation": {**simulation, "quarters": self._quarters}}
        found = {
            name: np.array(self._tally.estimate(each, economy.risky_steady_state[model.column[each.variable]]))
            for name, each in key_statistics(model).items()
        }
        return found | {"facts": np.array(json.dumps(facts | {"collapses": collapses}))}

    def keep(self, economy: Economy, simulation: Mapping[str, int]) -> None:
        """Spare the headline its own simulation, which would begin with the same quarters."""
        if not simulation["short_run"]:
            self._context.cached("key_moments", self._context.of_simulation, lambda: self.arrays(economy, simulation))


def key_moments(context: Context) -> KeyMoments:
    def tallied(blocks: Iterator[Block]) -> KeyTally:
        tally = KeyTally(context)
        for block in blocks:
            tally.add(block, whole=True)
        return tally

    def compute() -> Arrays:
        economy, draft = context.economy(), ResultBuilder()
        tally = simulate(context, economy, draft, tallied)
        return tally.arrays(economy, draft.meta["simulation"], draft.summary.get("collapses", 0))

    found = dict(context.cached("key_moments", context.of_simulation, compute))
    facts = json.loads(str(found.pop("facts")))
    return KeyMoments({name: (float(value), float(error)) for name, (value, error) in found.items()}, **facts)


def report_key_moments(context: Context, draft: ResultBuilder) -> KeyMoments:
    found = key_moments(context)
    for name, each in key_statistics(context.model).items():
        draft.scalar(name, found.estimates[name][0], each.label, each.unit)
    draft.meta["standard_errors"] = {name: error for name, (_, error) in found.estimates.items() if np.isfinite(error)}
    return found


def _compute(context: Context) -> ResultBuilder:
    draft = ResultBuilder()
    found = report_key_moments(context, draft)
    draft.scalar("collapses", found.collapses, "Collapses in the long simulation", "count")
    draft.meta["simulation"] = found.simulation
    return draft


HEADLINE = View(name="_headline", title="", description="", settings=simulation_settings, compute=_compute)
