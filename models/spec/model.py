"""What every model declares, structural or empirical."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple

from .published import Paper, Published, Statement
from .settings import Setting, Settings


@dataclass(frozen=True)
class Preset:
    label: str
    settings: Settings
    view: str = ""  # the tab to open, for an experiment that belongs to one


class Facts(NamedTuple):
    """What a story may quote."""

    shown: Any  # the `Result` of the step's view
    before: Any  # the same, at the model's defaults
    long_run: Mapping[str, float]  # the crisis rate, mean output and the other headline figures
    baseline: Mapping[str, float]  # the same, at the defaults


@dataclass(frozen=True)
class Step:
    """One state of the page, and a sentence or two on it."""

    view: str
    settings: Settings
    tell: Callable[[Facts], str]
    part: str = ""  # the section of the tab


@dataclass(frozen=True, kw_only=True)
class Story:
    """A question, answered in three to five steps."""

    name: str
    title: str
    steps: tuple[Step, ...]


@dataclass(frozen=True, kw_only=True, eq=False)
class Model:
    name: str
    title: str
    citation: str
    mechanism: str  # one sentence
    calibration: str  # where the defaults come from, and why
    explanation: str  # Markdown, with the equations

    settings: tuple[Setting, ...]
    presets: tuple[Preset, ...]
    published: tuple[Published, ...] = ()
    paper: Paper = field(default_factory=Paper)  # its claims, its figures and tables, and its smaller exercises
    stories: tuple[Story, ...] = ()

    @cached_property
    def defaults(self) -> Settings:
        return {setting.name: setting.parse(setting.default) for setting in self.settings}

    def published_at(self, view: str, settings: Settings) -> list[Published]:
        """What the paper reports for this view at just these settings."""
        return [
            each
            for each in self.published
            if each.view == view and {**self.defaults, **each.settings}.items() <= settings.items()
        ]

    def published_figures(self, view: str, settings: Settings) -> dict[str, float]:
        return {
            name: figure
            for each in self.published_at(view, settings)
            for name, figure in each.figures.items()
            if not isinstance(figure, Statement)
        }


@dataclass(frozen=True, kw_only=True, eq=False)
class EmpiricalModel(Model):
    """Estimated on data. It has views of its own, which the catalogue names."""

    headline: Mapping[str, int]  # figures in the summary of its `history` view, with their decimals
