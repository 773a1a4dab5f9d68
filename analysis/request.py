"""Turns what a person asked for into a checked request. The page, command, route and Python all come through here."""

import difflib
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace

from .._errors import BadInput
from ..data.dataset import Dataset, Paths
from ..models.interface import StructuralModel
from ..models.settings import Settings, quoted
from .catalogue import MODELS, all_settings, find_model, find_view
from .sources import RESCALE, split_sources
from .study import cache_key


@dataclass(frozen=True)
class Request:
    model: str
    view: str
    settings: Settings  # every one that the view uses
    dataset: Dataset
    unused: tuple[str, ...] = ()  # settings that were given but belong to other views

    @property
    def key(self) -> str:
        return cache_key(f"{self.model}/{self.view}", self.settings, self.dataset.fingerprint(), self.unused)

    def baseline(self) -> "Request | None":
        """The same view of the model at its defaults, or None if this request already shows that."""
        model = MODELS[self.model]
        shown = find_view(model, self.view).needs_no_baseline(model, self.settings)
        if all(self.settings[name] == default for name, default in model.defaults.items() if name not in shown):
            return None
        return replace(self, settings={**self.settings, **model.defaults})


def once_each(pairs: Iterable[tuple[str, str]]) -> dict[str, str]:
    given: dict[str, str] = {}
    for name, value in pairs:
        if given.setdefault(name, value) != value:
            raise BadInput(f"{quoted(name)} is given twice, as {quoted(given[name])} and {quoted(value)}. Keep one.")
    return given


def parse_settings(model: StructuralModel, given: Mapping[str, object]) -> Settings:
    """The given settings in canonical form. One error lists everything that is wrong with them."""
    known = all_settings(model) | {RESCALE.name: RESCALE}
    parsed, problems = {}, []
    for name, value in given.items():
        if name in known:
            try:
                parsed[name] = known[name].parse(value)
            except BadInput as error:
                problems.append(str(error))
        elif close := difflib.get_close_matches(name[:60], known, n=1, cutoff=0.5):
            hint = f"Did you mean {close[0]}, which must be {known[close[0]].allowed}?"
            problems.append(f"{model.name} has no setting {quoted(name)}. {hint}")
        else:
            problems.append(f"{model.name} has no setting {quoted(name)}. Its settings are: {', '.join(known)}.")
    if problems:
        raise BadInput(" ".join(problems[:5]))
    return parsed


def validate(
    model_name: str, view_name: str, given: Mapping[str, object], paths: Paths = (), *, for_page: bool = False
) -> Request:
    """The page's address serves every tab, so it may hold other views' settings, and uploads that await a choice."""
    model = find_model(model_name)
    view = find_view(model, view_name)
    sources, given = split_sources(given)
    parsed = parse_settings(model, given)
    settings = {
        each.name: parsed.get(each.name, each.parse(each.default)) for each in (*model.settings, *view.settings(model))
    }
    series = view.series(settings)
    dataset = sources.load(paths, strict=not for_page).only(series) if series else Dataset()
    if dataset.refusals:
        raise BadInput(" ".join(dataset.refusals.values()))
    if "leverage" in series and sources.rescale != RESCALE.default:
        settings[RESCALE.name] = sources.rescale
    unused = () if for_page else tuple(sorted(parsed.keys() - settings.keys()))
    return Request(model.name, view.name, settings, dataset, unused)
