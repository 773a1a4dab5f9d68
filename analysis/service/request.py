"""Turns what a person asked for into a checked request. The page, command, route and Python all come through here."""

import difflib
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

from ..._errors import BadInput
from ..._text import quoted
from ...data.dataset import Dataset
from ...data.sources.paths import Paths
from ...models.spec.calibrations import CALIBRATION, calibrated
from ...models.spec.model import Model
from ...models.spec.settings import Settings
from ..catalogue import MODELS, all_settings, find_model, find_view, revision_of
from ..context import View, cache_key
from .sources import RESCALE, split_sources

PINNED = "baseline."  # before the name of a setting, gives its value in the baseline


@dataclass(frozen=True)
class Request:
    model: str
    view: str
    settings: Settings  # every one that the view uses
    dataset: Dataset  # the series that the view reads
    pool: Dataset  # those and the ones that its baseline reads
    unused: tuple[str, ...] = ()  # settings that were given but belong to other views
    pinned: Settings = field(default_factory=dict)  # where the baseline differs from the model's defaults
    revision: str = ""  # of the file, if the model is a person's own

    @property
    def reference(self) -> Settings:
        """The model's settings in the baseline."""
        return {**MODELS[self.model].defaults, **self.pinned}

    @property
    def explicit(self) -> dict[str, Any]:
        """The fewest settings, the baseline's among them, that give this request again."""
        model = MODELS[self.model]
        usual = {name: each.default for name, each in (all_settings(model) | {RESCALE.name: RESCALE}).items()}
        usual |= defaults_under(model, self.settings) | _of_calibration(model.defaults)
        own = {name: value for name, value in self.settings.items() if value != usual[name]}
        if not self.takes_baseline:
            return own
        usual = defaults_under(model, self.reference) | _of_calibration(self.settings)
        return own | {PINNED + name: value for name, value in self.reference.items() if value != usual[name]}

    @property
    def takes_baseline(self) -> bool:
        return find_view(MODELS[self.model], self.view).takes_baseline

    @property
    def missing_series(self) -> list[str]:
        wanted = find_view(MODELS[self.model], self.view).reads(self.settings, self.pool)
        return [name for name in wanted if name not in self.dataset.series and name not in self.dataset.panels]

    @cached_property
    def key(self) -> str:
        pinned = self.pinned if self.takes_baseline else {}
        inputs = self.settings, self.dataset.fingerprint(), self.unused, pinned, self.revision
        return cache_key(f"{self.model}/{self.view}", *inputs)

    def baseline(self) -> "Request | None":
        """The same view of the baseline, or None if this request already shows that."""
        model, reference = MODELS[self.model], self.reference
        view = find_view(model, self.view)
        # A view that shows these settings' defaults by itself does not show a pinned value of them.
        shown = set(view.needs_no_baseline(model, self.settings))
        shown = shown if shown >= reference.keys() else shown - self.pinned.keys()
        same = all(self.settings[name] == value for name, value in reference.items() if name not in shown)
        if same or view.takes_baseline:
            return None
        settings = {**self.settings, **reference}
        return replace(self, settings=settings, dataset=self.pool.only(view.reads(settings, self.pool)))

    def related(self, view_name: str, given: Settings) -> "Request":
        """Another view of this model on the same data, at the defaults but for `given`."""
        model = MODELS[self.model]
        view = find_view(model, view_name)
        settings = _complete(model, view, given)
        dataset = self.pool.only(view.reads(settings, self.pool))
        return Request(model.name, view.name, settings, dataset, self.pool, revision=self.revision)


def defaults_under(model: Model, given: Mapping[str, object]) -> dict[str, Any]:
    """Where the model's settings stand, unless they are given, under the calibration that `given` names."""
    return {**model.defaults, **calibrated(model.settings, given)}


def _of_calibration(settings: Mapping[str, object]) -> dict[str, object]:
    return {CALIBRATION: settings[CALIBRATION]} if CALIBRATION in settings else {}


def _complete(model: Model, view: View[Any], given: Settings) -> dict[str, Any]:
    given = {**calibrated(model.settings, given), **given}
    return {
        each.name: each.parse(given.get(each.name, each.default)) for each in (*model.settings, *view.settings(model))
    }


def once_each(pairs: Iterable[tuple[str, str]]) -> dict[str, str]:
    given: dict[str, str] = {}
    for name, value in pairs:
        if given.setdefault(name, value) != value:
            raise BadInput(f"{quoted(name)} is given twice, as {quoted(given[name])} and {quoted(value)}. Keep one.")
    return given


def parse_settings(model: Model, given: Mapping[str, object]) -> Settings:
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


def split_baseline(model: Model, given: Mapping[str, object]) -> tuple[Settings, dict[str, object]]:
    """Where the baseline differs from the defaults, and the other settings. It follows the scenario's calibration."""
    named = {name.removeprefix(PINNED): value for name, value in given.items() if name.startswith(PINNED)}
    try:
        parsed = parse_settings(model, named)
    except BadInput as error:
        raise BadInput(f"In the baseline: {error}") from None
    if strays := parsed.keys() - model.defaults.keys():
        raise BadInput(f"The baseline shares {', '.join(sorted(strays))} with the scenario, so leave out {PINNED!r}.")
    others = {name: value for name, value in given.items() if not name.startswith(PINNED)}
    parsed = {**calibrated(model.settings, {**others, **parsed}), **parsed}
    return {name: value for name, value in parsed.items() if value != model.defaults[name]}, others


def validate(
    model_name: str, view_name: str, given: Mapping[str, object], paths: Paths = (), *, for_page: bool = False
) -> Request:
    """The page's address serves every tab, so it may hold other views' settings, and uploads that await a choice."""
    model = find_model(model_name)
    view = find_view(model, view_name)
    sources, given = split_sources(given)
    pinned, given = split_baseline(model, given)
    parsed = parse_settings(model, given)
    settings = _complete(model, view, parsed)
    wanted = {*view.series(settings), *view.series({**settings, **model.defaults, **pinned})}
    pool = sources.load(paths, strict=not for_page).only(sorted(wanted)) if wanted else Dataset()
    series = view.reads(settings, pool)
    dataset = pool.only(series)
    if dataset.refusals:
        raise BadInput(" ".join(dataset.refusals.values()))
    if "leverage" in series and sources.rescale != RESCALE.default:
        settings[RESCALE.name] = sources.rescale
    unused = () if for_page else tuple(sorted(parsed.keys() - settings.keys()))
    return Request(model.name, view.name, settings, dataset, pool, unused, pinned, revision_of(model.name))
