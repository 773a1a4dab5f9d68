"""Gathers series from a person's files, from downloads and from the embedded sample, in that order of preference."""

import hashlib
import os
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

from .._errors import BadInput
from .._home import home
from .leverage import leverage_proxy
from .reader import SIZE_LIMIT, read
from .series import DEFINITIONS, Series

EMBEDDED = Path(__file__).with_name("embedded") / "us_quarterly.csv"

Paths = Sequence[str | os.PathLike[str]]


@dataclass(frozen=True, eq=False)
class Dataset:
    series: Mapping[str, Series] = field(default_factory=dict)
    notes: tuple[str, ...] = ()

    def only(self, names: Iterable[str]) -> "Dataset":
        return Dataset({name: self.series[name] for name in names if name in self.series}, self.notes)

    def fingerprint(self) -> str:
        """Changes with anything that a result could show."""
        digest = hashlib.sha256(repr(self.notes).encode())
        for name, series in sorted(self.series.items()):
            digest.update(repr((name, series.describe(), series.united_states)).encode())
            digest.update(series.values.to_numpy(dtype=float).tobytes())
        return digest.hexdigest()


def load(paths: Paths = ()) -> Dataset:
    """Everything available, given these files and folders or, with none, RUNRISK_DATA."""
    if not paths and os.environ.get("RUNRISK_DATA"):
        paths = [os.environ["RUNRISK_DATA"]]
    supplied, skipped = _gather([Path(path).expanduser() for path in paths])
    downloaded, _ = _gather([home("downloads")] if home("downloads").is_dir() else [])
    series = {each.name: replace(each, source="embedded sample (BEA, via FRED)") for each in _read_file(EMBEDDED)}
    series |= downloaded | supplied

    notes = []
    if skipped:
        notes.append(f"Skipped, as they hold no series that runrisk can read: {', '.join(skipped)}.")
    if "leverage" not in series:
        absent = [name for name in ("bd_assets", "bd_liabilities") if name not in series]
        if not absent:
            series["leverage"] = leverage_proxy(series["bd_assets"], series["bd_liabilities"])
        elif len(absent) == 1:
            notes.append(f"The leverage proxy also needs {absent[0]} ({DEFINITIONS[absent[0]].fred}).")
    return Dataset(series, tuple(notes))


def _gather(paths: Sequence[Path]) -> tuple[dict[str, Series], list[str]]:
    """The best copy of each series, and the names of files in folders that held none."""
    files: list[tuple[Series, ...]] = []
    skipped = []
    for path in paths:
        if not path.is_dir():
            files.append(_read_file(path))
            if not files[-1]:
                raise BadInput(_nothing_known(path.name))
            continue
        for child in _list_folder(path):
            files.append(_read_file(child) if child.suffix.lower() in (".csv", ".txt", ".xlsx") else ())
            if not files[-1]:
                skipped.append(child.name)

    # The copy that ends later wins, then the one from the narrower file. Two are never spliced.
    copies = (each for file in files for each in file)
    ranked = sorted(copies, key=lambda each: (each.values.index[-1], -each.file_columns))
    return {each.name: each for each in ranked}, skipped


def _list_folder(folder: Path) -> list[Path]:
    try:
        return sorted(child for child in folder.iterdir() if child.is_file() and not child.name.startswith("."))
    except OSError as error:
        raise BadInput(f"The data folder {folder} cannot be read: {error.strerror}.") from None


def _read_file(path: Path) -> tuple[Series, ...]:
    try:
        with path.open("rb") as file:
            return read(path.name, file.read(SIZE_LIMIT + 1))
    except OSError as error:
        raise BadInput(f"The data file {path} cannot be read: {error.strerror}.") from None


def _nothing_known(name: str) -> str:
    headers = ", ".join(f"{each.name} (or {each.fred})" if each.fred else each.name for each in DEFINITIONS.values())
    return (
        f"{name} holds no series that runrisk can read. It must be comma-separated text with dates in the first "
        f"column, and its first row must name at least one of: {headers}. FRED's GDP is nominal; use GDPC1."
    )
