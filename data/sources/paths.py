"""Reads the files and folders that a person names."""

import os
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path

from ..._errors import BadInput
from .. import limits
from ..reading.choices import AUTOMATIC, Choices
from ..reading.reader import NoTable, Reading, read
from ..reading.sheet import printable
from ..series import DEFINITIONS, Series

_SUFFIXES = ".csv", ".tsv", ".tab", ".txt", ".xlsx", ".xlsm", ".xls"

Paths = Sequence[str | os.PathLike[str]]
Layer = dict[str, Series]


@dataclass(frozen=True)
class Chosen:
    """A file or folder, with what the person said about reading it."""

    path: str
    choices: Choices

    def __fspath__(self) -> str:
        return self.path


def best_copies(files: Iterable[list[Series]]) -> Layer:
    """The copy that ends later wins, then the one from the narrower file, then the later file. None are spliced."""
    copies = (each for file in files for each in file)
    best = {each.name: each for each in sorted(copies, key=lambda each: (each.values.index[-1], -each.file_columns))}
    return {name: best[name] for name in DEFINITIONS if name in best}


def named(paths: Paths) -> Paths:
    """These or, with none, RUNRISK_DATA."""
    return paths or [folder for folder in [os.environ.get("RUNRISK_DATA")] if folder]


@dataclass(frozen=True)
class Found:
    readings: list[Reading]
    remarks: tuple[str, ...]
    left_out: tuple[str, ...]

    def series(self) -> Layer:
        return best_copies(each.checked() for each in self.readings)


def read_paths(paths: Paths) -> Found:
    """A file in a folder is skipped if it names no series, or cannot be opened to see."""
    readings, skipped, left_out = [], [], []
    for given in paths:
        path, choices = Path(given).expanduser(), given.choices if isinstance(given, Chosen) else AUTOMATIC
        if not path.is_dir():
            readings.append(read_file(path, choices))
            continue
        for child in list_folder(path):
            try:
                reading = read_file(child, choices) if child.suffix.lower() in _SUFFIXES else None
            except NoTable:
                reading = None
            except BadInput as error:  # it may have held a series, so this is more than a note
                left_out.append(f"A file is not in use. {error}")
                continue
            if reading and reading.names_a_series:
                readings.append(reading)
            else:
                skipped.append(printable(child.name))
    remarks = [f"Skipped, as they hold no series that runrisk can read: {', '.join(skipped)}."] if skipped else []
    return Found(readings, tuple(remarks), tuple(left_out))


def is_visible(name: str) -> bool:
    return not name.startswith((".", "~$"))  # Excel keeps a lock file, ~$name, beside an open workbook


def list_folder(folder: Path) -> list[Path]:
    try:
        return sorted(each for each in folder.iterdir() if each.is_file() and is_visible(each.name))
    except OSError as error:
        raise BadInput(f"The data folder {folder} cannot be read: {error.strerror}.") from None


def read_file(path: Path, choices: Choices = AUTOMATIC) -> Reading:
    try:
        with path.open("rb") as file:
            content = file.read(limits.FILE_BYTES + 1)
    except OSError as error:
        raise BadInput(f"The data file {path} cannot be read: {error.strerror}.") from None
    return read(path.name, content, choices)
