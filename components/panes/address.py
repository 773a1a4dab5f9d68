"""What the page's address asks for."""

from dataclasses import dataclass, replace
from urllib.parse import parse_qsl

from ..._text import plain
from ...analysis.catalogue import MODELS, OWN_FILES, find_model, headline_view, views_of
from ...analysis.service.request import PINNED, Request, once_each, parse_settings, split_baseline, validate
from ...analysis.service.sources import split_sources
from ...data.sources.paths import Paths
from ...models.spec.model import Model, Story
from ...models.spec.settings import Number, Settings
from ...models.spec.structural import StructuralModel

FIRST_MODEL = next(name for name in (*OWN_FILES, *MODELS) if name in MODELS)  # a person's own, if there is one
ABOUT, DATA = "about", "data"  # the tabs that are no view


def follows_hand(model: Model, setting: Number) -> bool:
    """Whether its slider's positions are solved ahead. Those of a sample size or a seed are not."""
    return setting.main or setting.name in model.defaults


def view_follows_sliders(model: Model, view: str) -> bool:
    return isinstance(model, StructuralModel) and view in views_of(model) and not views_of(model)[view].slow


@dataclass(frozen=True)
class Address:
    model: Model
    view: str
    given: dict[str, str]  # settings, the baseline's, and uploads
    part: str = ""  # the section of the tab
    story_name: str = ""
    step: str = ""

    @classmethod
    def read(cls, query: str) -> "Address":
        given = once_each(parse_qsl(query, keep_blank_values=True))
        model = find_model(given.pop("model", FIRST_MODEL))
        view = given.pop("view", next(iter(views_of(model))))
        given.pop("present", None)  # the browser's business
        return cls(model, view, given, *(given.pop(name, "") for name in ("part", "story", "step")))

    @property
    def scenario(self) -> dict[str, str]:
        return {name: value for name, value in self.given.items() if not name.startswith(PINNED)}

    @property
    def settings(self) -> Settings:
        return parse_settings(self.model, split_sources(self.scenario)[1])

    @property
    def baseline(self) -> Settings:
        return {**self.model.defaults, **split_baseline(self.model, self.given)[0]}

    @property
    def story(self) -> tuple[Story, int] | None:
        """And the index of its step. A step's sentences hold only for its own state, so an altered link tells none."""
        state = self.view, split_sources(self.given)[1]
        for story in self.model.stories:
            for index, step in enumerate(story.steps if story.name == self.story_name else ()):
                if (step.view, as_query(step.settings)) == state and self.step in ("", str(index + 1)):
                    return story, index
        return None

    def moved(self, name: str, value: str) -> "Address":
        return replace(self, given={**self.given, name: value})

    def request(self, paths: Paths, view: str = "") -> Request:
        return validate(self.model.name, view or self.view, self.given, paths, for_page=True)

    def headline(self, paths: Paths) -> Request:
        return self.request(paths, headline_view(self.model))


def as_query(settings: Settings) -> dict[str, str]:
    return {name: plain(value) for name, value in settings.items()}
