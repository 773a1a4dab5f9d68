"""Reads the files and folders that a person names."""

import os
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np
import pandas as pd

from ..._errors import BadInput
from .. import limits
from ..formats.archives import HEAD_BYTES, TABLE_SUFFIXES, size_limit
from ..reading.choices import AUTOMATIC, Choices
from ..reading.reader import Reading, read, read_together
from ..reading.sheet import NoTable, printable
from ..series import DEFINITIONS, LEAST_QUARTERS, Series

_SUFFIXES = *TABLE_SUFFIXES, ".gz", ".zip"

Paths = Sequence[str | os.PathLike[str]]
Layer = dict[str, Series]


@dataclass(frozen=True)
class Chosen:
    """A file or folder, with what the person said about reading it."""

    path: str
    choices: Choices
    content: bytes | None = field(default=None, repr=False)  # of a table that a program handed over; `path` names it
    in_folder: bool = False  # so the person did not name it

    @property
    def is_table(self) -> bool:
        return Path(self).suffix.lower() in _SUFFIXES

    def read(self) -> Reading:
        if self.content is None:
            return read_file(Path(self.path).expanduser(), self.choices)
        return read(self.path, self.content, self.choices)

    def __fspath__(self) -> str:
        return self.path


def best_copies(files: Iterable[list[Series]]) -> Layer:
    """The copy that ends later wins, then the one from the narrower file, then the later file. None are spliced."""
    copies = (each for file in files for each in file)
    ranked = sorted(copies, key=lambda each: (each.values.index[-1], -each.file_columns))
    best = {each.name: each for each in ranked}
    for name, winner in best.items():
        if others := [each.source for each in ranked if each.name == name and not _agree(winner, each)]:
            caution = (
                f"{' and '.join(others)} also hold{'s' * (len(others) == 1)} {name}, with other values, and "
                f"{'was' if len(others) == 1 else 'were'} passed over for {winner.source}; leave out the one that "
                "you do not mean (on the Data tab, or with --column FILE:TITLE=none)."
            )
            best[name] = replace(winner, cautions=(*winner.cautions, caution))
    return {name: best[name] for name in DEFINITIONS if name in best}


def _agree(winner: Series, other: Series) -> bool:
    """Whether nothing is lost with the other copy: it says the same, or is another vintage of a US series."""
    both = pd.concat([winner.values, other.values], axis=1).dropna()
    if len(both) == other.values.count() and np.allclose(both.iloc[:, 0], both.iloc[:, 1]):
        return True
    vintages = winner.united_states and other.united_states and len(both) >= LEAST_QUARTERS
    return vintages and both.diff().corr().iloc[0, 1] > 0.9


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


def files_among(paths: Paths) -> list[Chosen]:
    """With each folder replaced by its files."""
    files = []
    for given in paths:
        chosen = given if isinstance(given, Chosen) else Chosen(os.fspath(given), AUTOMATIC)
        path = Path(chosen).expanduser()
        if chosen.content is None and path.is_dir():
            files += [replace(chosen, path=str(child), in_folder=True) for child in list_folder(path)]
        else:
            files.append(chosen)
    return files


def read_paths(paths: Paths) -> Found:
    """A file in a folder is skipped if it names no series, or cannot be opened to see."""
    readings, skipped, left_out = [], [], []
    for file in files_among(paths):
        if not file.in_folder:
            readings.append(file.read())
            continue
        try:
            reading = file.read() if file.is_table else None
        except NoTable:
            reading = None
        except BadInput as error:  # it may have held a series, so this is more than a note
            left_out.append(f"A file is not in use. {error}")
            continue
        if reading and reading.names_a_series:
            readings.append(reading)
        else:
            skipped.append(printable(Path(file).name))
    remarks = [f"Skipped, as they hold no series that runrisk can read: {', '.join(skipped)}."] if skipped else []
    return Found(read_together(readings), tuple(remarks), tuple(left_out))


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
            content = file.read(HEAD_BYTES)
            content += file.read(size_limit(content, limits.FILE_BYTES) + 1 - len(content))
    except OSError as error:
        raise BadInput(f"The data file {path} cannot be read: {error.strerror}.") from None
    return read(path.name, content, choices)
