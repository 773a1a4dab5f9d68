"""The part of a request that says which data to use, and what the views need of them."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

from ..._errors import BadInput
from ...data import limits
from ...data.dataset import Dataset, load
from ...data.reading.reader import Reading, read_together
from ...data.sources import uploads
from ...data.sources.paths import Paths
from ...models.spec.model import Model
from ...models.spec.settings import Choice, Settings
from ..catalogue import MODELS, views_of
from ..context import View
from ..views.replication import view as replication

RESCALE = Choice(
    name="rescale_leverage",
    label="Rescale leverage to the model's range",
    default="auto",
    options={"auto": "Auto", "yes": "Yes", "no": "No"},
    help="Auto rescales the broker-dealer proxy, and uses your own leverage as given.",
)


@dataclass(frozen=True)
class Sources:
    uploads: Mapping[str, str]  # id: how it is read, as a link spells it
    rescale: str

    def open_uploads(self) -> dict[str, Reading]:
        """One that cannot be opened becomes a reading with a problem, so that it can be shown and removed."""
        readings = {}
        for identity, choices in self.uploads.items():
            try:
                readings[identity] = uploads.open_upload(identity, choices)
            except BadInput as error:
                readings[identity] = Reading("An upload that cannot be opened", problem=str(error))
        return dict(zip(readings, read_together(list(readings.values())), strict=True))

    def load(self, paths: Paths, *, strict: bool) -> Dataset:
        """A script must not carry on without a file that it named. The page does, under a warning."""
        readings = list(self.open_uploads().values())
        for reading in readings if strict else ():
            reading.checked()
        return load(paths, readings, self.rescale)


def split_sources(given: Mapping[str, object]) -> tuple[Sources, dict[str, object]]:
    """What is said about data, and the other settings."""
    prefix = uploads.PARAMETER
    linked = {name.removeprefix(prefix): str(value) for name, value in given.items() if name.startswith(prefix)}
    limits.check_count("The link", len(linked), limits.UPLOADS_IN_LINK, "uploads")
    others = {name: value for name, value in given.items() if not name.startswith(prefix)}
    return Sources(linked, RESCALE.parse(others.pop(RESCALE.name, RESCALE.default))), others


class Need(NamedTuple):
    model: Model
    view: View[Any]
    series: tuple[str, ...]
    settings: Settings


def needs(dataset: Dataset) -> list[Need]:
    """What each model's views would read of these data at their defaults. Views that read the same count once."""
    found: dict[object, Need] = {}
    for model in MODELS.values():
        for view in (view for view in views_of(model).values() if view.name != replication.NAME):
            defaults = {each.name: each.default for each in (*model.settings, *view.settings(model))}
            series = view.reads(defaults, dataset)
            found.setdefault((model, series), Need(model, view, series, defaults))
    return [need for need in found.values() if need.series]
