"""A result beside its baseline, and the names by which charts tell the two apart."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Generic

import numpy as np

from ...._text import lower, plain
from ....analysis.context import Kind
from ....analysis.result import Result
from ....analysis.simulation.charted import CHARTS, chosen, with_risk
from ....models.spec.calibrations import CALIBRATION, calibrated
from ....models.spec.settings import Choice, Setting, Settings


def _brief(setting: Setting, value: Any) -> str:
    return setting.spelled(value) if isinstance(setting, Choice) else plain(value) + "%" * setting.unit.startswith("%")


@dataclass(frozen=True)
class Comparison(Generic[Kind]):
    model: Kind
    scenario: Result
    baseline: Result | None = None
    pinned: Settings = field(default_factory=dict)  # where the baseline differs from the defaults
    alone: bool = False  # the baseline failed

    @property
    def reference(self) -> Settings:
        """The model's settings in the baseline."""
        return {**self.model.defaults, **self.pinned}

    @property
    def comparable(self) -> bool:
        """False if only one of the two had to fall back on short runs."""
        results = [self.scenario, self.baseline or self.scenario]
        return len({each.meta.get("simulation", {}).get("short_run") for each in results}) == 1

    @property
    def changed(self) -> list[Setting]:
        return [
            each
            for each in self.model.settings
            if self.scenario.meta["settings"][each.name] != self.reference[each.name]
        ]

    def named(self, role: str, settings: Sequence[Setting], values: Mapping[str, Any]) -> str:
        """Such as "Scenario (leverage tax 0.25)". Long names go by their symbols, and many by nothing."""
        if len(settings) == 1 and len(settings[0].label) <= 20:
            return f"{role} ({lower(settings[0].label)} {plain(values[settings[0].name])})"
        symbols = ", ".join(f"{each.symbol} = {plain(values[each.name])}" for each in settings)
        return f"{role} ({symbols})" if 0 < len(settings) <= 2 and all(each.symbol for each in settings) else role

    @property
    def name(self) -> str:
        """Such as "Leverage tax 0.25"."""
        if not (self.baseline or self.alone):
            return "Baseline"
        settings = self.scenario.meta["settings"]
        if len(self.changed) == 1 and len((only := self.changed[0]).label) <= 22:
            return f"{only.label} {_brief(only, settings[only.name])}"
        return self.named("Scenario", self.changed, settings)

    def line_name(self, words: str) -> str:
        """A line of the scenario, which needs its owner's name only beside the baseline's."""
        return f"{self.name}, {words}" if self.baseline else words.capitalize()

    @property
    def baseline_name(self) -> str:
        if len(self.changed) == 1:
            return f"Baseline ({_brief(self.changed[0], self.reference[self.changed[0].name])})"
        return self.named("Baseline", self.changed, self.reference)

    @property
    def description(self) -> str:
        def listing(settings: Iterable[Setting], values: Settings) -> str:
            return "; ".join(f"{lower(each.label)} {each.spelled(values[each.name])}" for each in settings)

        # A calibration stands for all the defaults that it moves.
        moved = calibrated(self.model.settings, self.pinned).items() - {(CALIBRATION, self.pinned.get(CALIBRATION))}
        own = dict(self.pinned.items() - moved)
        pinned = listing((each for each in self.model.settings if each.name in own), own)
        if not self.changed:
            return f"Baseline: {pinned or 'every setting at its default'}"
        scenario = f"Scenario: {listing(self.changed, self.scenario.meta['settings'])}"
        return f"{scenario} · Baseline: {pinned}" if pinned else scenario


def _moves(result: Result | None, table: str, name: str) -> bool:
    columns = [] if result is None else [each for each in result.tables[table] if f"{each}_".startswith(f"{name}_")]
    return any(np.nan_to_num(result.tables[table][each].to_numpy(float)).any() for each in columns if result)


def moving(comparison: Comparison, table: str) -> list[str]:
    """The model's usual variables, less any that is zero throughout, as a facility's lending is while it is shut."""
    both = comparison.scenario, comparison.baseline
    return [name for name in comparison.model.charted if any(_moves(each, table, name) for each in both)]


def charted(comparison: Comparison, table: str) -> list[str]:
    """The variables that a person chose. Or else six: the risk of a crisis, and the most telling of the model's."""
    if names := chosen(comparison.scenario.meta["settings"]):
        return names
    names = moving(comparison, table) or list(comparison.model.charted)
    # Whatever only the scenario moves, such as what a central bank holds, is what the scenario is about.
    before = comparison.baseline if _moves(comparison.baseline, table, "output") else None
    new = [name for name in names[CHARTS - 1 :] if before and not _moves(before, table, name)][:2]
    return [*with_risk(names, CHARTS - len(new)), *new]
