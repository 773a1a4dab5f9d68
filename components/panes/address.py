"""What the page's address asks for."""

from dataclasses import dataclass, replace
from urllib.parse import parse_qsl, urlencode

from ..._text import plain
from ...analysis.catalogue import MODELS, all_settings, find_model, headline_view, views_of
from ...analysis.service.request import PINNED, Request, once_each, parse_settings, split_baseline, validate
from ...analysis.service.sources import split_sources
from ...data.sources.paths import Paths
from ...models.spec.model import Model, Story
from ...models.spec.settings import Number, Settings

FIRST_MODEL = next(iter(MODELS))
ABOUT, DATA = "about", "data"  # the tabs that are no view


@dataclass(frozen=True)
class Address:
    model: Model
    view: str
    given: dict[str, str]  # settings, the baseline's, and uploads
    story_name: str

    @classmethod
    def read(cls, query: str) -> "Address":
        given = once_each(parse_qsl(query, keep_blank_values=True))
        model = find_model(given.pop("model", FIRST_MODEL))
        view, story = given.pop("view", next(iter(views_of(model)))), given.pop("story", "")
        return cls(model, view, given, story)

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
    def story(self) -> Story | None:
        """Its sentences hold only for its own state, so a link that has been altered tells none."""
        named = (each for each in self.model.stories if (each.name, each.view) == (self.story_name, self.view))
        return next((each for each in named if as_query(each.settings) == split_sources(self.given)[1]), None)

    def neighbours(self, name: str) -> list["Address"]:
        """With this slider one or two positions either way, the nearest first."""
        setting = all_settings(self.model).get(name)
        if not isinstance(setting, Number) or name not in self.model.defaults:
            return []
        now = self.settings.get(name, setting.default)
        above, below = (
            [each for each in setting.positions if each > now],
            [each for each in setting.positions if each < now],
        )
        values = [*above[:1], *below[-1:], *above[1:2], *below[-2:-1]]
        return [replace(self, given={**self.given, name: plain(value)}) for value in values]

    def request(self, paths: Paths, view: str = "") -> Request:
        return validate(self.model.name, view or self.view, self.given, paths, for_page=True)

    def headline(self, paths: Paths) -> Request:
        return self.request(paths, headline_view(self.model))


def as_query(settings: Settings) -> dict[str, str]:
    return {name: plain(value) for name, value in settings.items()}


def link_to(model: Model, story: Story) -> str:
    return "?" + urlencode({"model": model.name, "view": story.view, "story": story.name, **as_query(story.settings)})
