"""A result beside its baseline, and the names by which charts tell the two apart."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Generic

import pandas as pd

from ...._text import lower, plain
from ....analysis.context import Kind
from ....analysis.result import Result
from ....models.spec.settings import Setting, Settings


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
        return (
            self.named("Scenario", self.changed, self.scenario.meta["settings"])
            if self.baseline or self.alone
            else "Baseline"
        )

    def line_name(self, words: str) -> str:
        """A line of the scenario, which needs its owner's name only beside the baseline's."""
        return f"{self.name}, {words}" if self.baseline else words.capitalize()

    @property
    def baseline_name(self) -> str:
        return self.named("Baseline", self.changed, self.reference)

    @property
    def description(self) -> str:
        def listing(settings: Iterable[Setting], values: Settings) -> str:
            return "; ".join(f"{lower(each.label)} {each.spelled(values[each.name])}" for each in settings)

        pinned = listing((each for each in self.model.settings if each.name in self.pinned), self.pinned)
        if not self.changed:
            return f"Baseline: {pinned or 'every setting at its default'}"
        scenario = f"Scenario: {listing(self.changed, self.scenario.meta['settings'])}"
        return f"{scenario} · Baseline: {pinned}" if pinned else scenario


def moving(comparison: Comparison, table: str) -> list[str]:
    """The charted variables, less any that is zero throughout, as a facility's lending is while it is shut."""
    both = pd.concat([each.tables[table] for each in (comparison.scenario, comparison.baseline) if each])
    return [name for name in comparison.model.charted if both.filter(regex=f"^{name}(_|$)").any(axis=None)]
