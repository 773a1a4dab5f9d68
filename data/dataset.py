"""Gathers series from uploads, a person's files, downloads and the embedded sample, in that order of preference."""

import hashlib
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cache
from pathlib import Path
from typing import TypeVar

from .._errors import BadInput
from . import leverage
from .macrohistory import Panel
from .reading.reader import Reading, read
from .series import DEFINITIONS, Series
from .sources.files import shelf
from .sources.paths import Layer, Paths, best_copies, is_visible, list_folder, named, read_file, read_paths

EMBEDDED = Path(__file__).with_name("embedded")
_PUBLISHERS = {
    "gdp": "BEA",
    "investment": "BEA",
    "indpro": "Federal Reserve Board",
    "core_cpi": "BLS",
    "gs2": "Federal Reserve Board",
    "nfci": "Chicago Fed",
}
DOWNLOADS, DOWNLOADS_FORMAT = "downloads", "1"
BALANCE_SHEET = "bd_assets", "bd_liabilities"

_Value = TypeVar("_Value")


@dataclass(frozen=True, eq=False)
class Dataset:
    series: Mapping[str, Series] = field(default_factory=dict)
    remarks: tuple[str, ...] = ()
    left_out: tuple[str, ...] = ()  # why files that were meant to be used are not
    withheld: Mapping[str, str] = field(default_factory=dict)  # why US series that are at hand are not used
    refusals: Mapping[str, str] = field(default_factory=dict)  # why a view that reads this series cannot run
    panels: Mapping[str, Panel] = field(default_factory=dict)

    def only(self, names: Iterable[str]) -> "Dataset":
        def among(mapping: Mapping[str, _Value]) -> dict[str, _Value]:
            return {name: mapping[name] for name in wanted if name in mapping}

        wanted = list(names)
        return replace(
            self,
            series=among(self.series),
            withheld=among(self.withheld),
            refusals=among(self.refusals),
            panels=among(self.panels),
        )

    @property
    def abroad(self) -> bool:
        return any(each.abroad for each in self.series.values())

    @property
    def warnings(self) -> tuple[str, ...]:
        """The notes that give cause to doubt a result."""
        cautions = (caution for each in self.series.values() for caution in each.cautions)
        return tuple(dict.fromkeys([*self.left_out, *self._mixture(), *self.withheld.values(), *cautions]))

    @property
    def notes(self) -> tuple[str, ...]:
        return *self.warnings, *self.remarks

    @property
    def mixed(self) -> bool:
        """Whether US series stand beside some that are not known to be."""
        return len({each.united_states for each in self.series.values()}) > 1

    def _mixture(self) -> list[str]:
        if not self.mixed:
            return []
        american = ", ".join(name for name, each in self.series.items() if each.united_states)
        own = ", ".join(f"{name} ({each.source})" for name, each in self.series.items() if not each.united_states)
        if self.abroad:
            return [f"Countries are mixed: US {american} with your {own}, so this describes no one economy."]
        return [
            f"Countries may be mixed: US {american} with your {own}. State your file's country (on the Data tab, or "
            "with --country); if it is not the US, embedded and downloaded US series are left out."
        ]

    def fingerprint(self) -> str:
        """Changes with anything that a result could show."""
        digest = hashlib.sha256(repr((self.notes, sorted(self.panels.items()))).encode())
        for name, series in sorted(self.series.items()):
            digest.update(repr((name, series.describe())).encode())
            unscaled = (series.unscaled.values, series.unscaled.monthly) if series.unscaled else ()
            for values in series.values, series.given_growth, series.monthly, *unscaled:
                if values is not None:
                    digest.update(values.index.asi8.tobytes() + values.to_numpy(dtype=float).tobytes())
        return digest.hexdigest()


def load(paths: Paths = (), uploads: Sequence[Reading] = (), rescale: str = "auto") -> Dataset:
    """Everything available, given these files and folders or, with none, RUNRISK_DATA.

    A faulty file among `paths` raises BadInput. A faulty upload is left out with a warning, so that the rest stand.
    """
    left_out = [f"An upload is not in use. {each.problem}" for each in uploads if each.problem]
    supplied = read_paths(named(paths))
    left_out += supplied.left_out
    embedded = _embedded()
    layers = [dict(embedded), _downloaded(left_out), supplied.series(), best_copies(each.series for each in uploads)]

    withheld = _withhold_us_series(layers)
    series = {name: each for layer in layers for name, each in layer.items()}
    refusals = {name: why for name, why in withheld.items() if name in embedded}  # views count on having these
    remarks = list(supplied.remarks)
    try:
        remarks += _add_leverage(series, layers, rescale)
    except BadInput as error:
        series.pop("leverage", None)
        refusals["leverage"] = str(error)
    ordered = {name: series[name] for name in DEFINITIONS if name in series}
    withheld = {name: why for name, why in withheld.items() if name not in ordered}
    panels = {name: panel for each in (*supplied.readings, *uploads) for name, panel in each.panels.items()}
    return Dataset(ordered, tuple(remarks), tuple(left_out), withheld, refusals, panels)


@cache
def _embedded() -> Mapping[str, Series]:
    return {
        each.name: replace(each, source=f"embedded sample ({_PUBLISHERS[each.name]}, via FRED)", united_states=True)
        for path in list_folder(EMBEDDED)
        for each in read_file(path).checked()
    }


def _withhold_us_series(layers: list[Layer]) -> dict[str, str]:
    """Another country's data are not filled out with US series from a layer beneath them."""
    foreign = [(rank, each) for rank, layer in enumerate(layers) for each in layer.values() if each.abroad]
    if not foreign:
        return {}
    rank, example = foreign[-1]
    names = {name for layer in layers for name in layer}
    layers[:rank] = [{name: each for name, each in layer.items() if not each.united_states} for layer in layers[:rank]]
    names -= {name for layer in layers for name in layer}
    return {
        name: f"{example.source} is not US data, so the US {name} series is not paired with it; supply your own."
        for name in sorted({"leverage" if name in BALANCE_SHEET else name for name in names})
    }


def _add_leverage(series: Layer, layers: list[Layer], rescale: str) -> list[str]:
    """Leverage as supplied or, unless that comes from as high a layer, from a balance sheet. Returns any remarks."""
    ranks = {name: rank for rank, layer in enumerate(layers) for name in layer}
    derived = min(ranks.get(name, -1) for name in BALANCE_SHEET) > ranks.get("leverage", -1)
    if derived:
        series["leverage"] = leverage.from_balance_sheet(*(series[name] for name in BALANCE_SHEET))
    if "leverage" in series:
        scale = rescale == "yes" or (rescale == "auto" and derived)
        given = series["leverage"]
        series["leverage"] = (leverage.rescaled if scale else leverage.as_given)(given)
        if scale and rescale == "auto":
            series["leverage"] = replace(series["leverage"], unscaled=given)
        return []
    absent = [DEFINITIONS[name] for name in BALANCE_SHEET if name not in series]
    return [f"The leverage proxy also needs {each.name} ({each.codes[0]})." for each in absent if len(absent) == 1]


def _downloaded(left_out: list[str]) -> Layer:
    """A damaged download is left out, so that it can be fetched again."""
    stored, files = shelf(DOWNLOADS), []
    try:
        contents = {name: stored.read(name) for name in sorted(stored.sizes())}
    except OSError as error:
        left_out.append(f"The downloads are not in use, as they cannot be read: {error.strerror}.")
        return {}
    if contents.get(".format", DOWNLOADS_FORMAT.encode()).strip() != DOWNLOADS_FORMAT.encode():
        left_out.append("The downloads are not in use, as a later release of runrisk wrote them.")
        return {}
    for name in filter(is_visible, contents):
        try:
            files.append(read(name, contents[name]).checked())
        except BadInput as error:
            left_out.append(f"A download is not in use. {error}")
    return best_copies(files)
