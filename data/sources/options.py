"""Turns the data that a command or a program names, and its reading options, into what the loader takes."""

import csv
import io
import os
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, TypeAlias

import pandas as pd

from ..._errors import BadInput
from ..._text import quoted
from ..formats.frames import frame_rows
from ..reading.choices import CELL, IGNORE, OPTIONS, Choices, assignment
from ..reading.outcome import Reading
from ..series import Meaning, simplified
from .paths import Chosen, Paths, files_among, named

Source: TypeAlias = str | os.PathLike[str] | pd.DataFrame | pd.Series
Data: TypeAlias = Source | Sequence[Source] | Mapping[str, Source]
Pairs = str | Iterable[str] | Mapping[Any, object]  # "geo=DE", several such, or {"geo": "DE"}


def with_options(
    data: Data | None = None,
    *,
    column: Pairs = (),
    where: Pairs = (),
    country: str = "",
    dates: str = "",
    decimal: str = "",
    seasonal: str = "",
    sheet: str | int = "",
    first_date: str = "",
) -> Paths:
    """Paths, frames and series, each with the options that apply to it. With no data, RUNRISK_DATA is used.

    The options are the command's. Those that name a part of a file apply to one file alone after "FILE:".
    In a mapping, a key is a frame's name for that purpose, and a series' title: {"gdp": series}. A lone series
    needs no title in `column`, so "gdp:percent" will do.
    """
    shared = {"country": country, "dates": dates, "decimal": decimal, "seasonal": seasonal}
    for name, value in shared.items():
        if value and value not in OPTIONS[name]:
            raise BadInput(f"{name} must be one of {', '.join(OPTIONS[name])}, not {quoted(str(value))}.")
    if isinstance(data, pd.Series) and isinstance(column, str) and "=" not in column:
        data, column = data.rename("value"), {"value": column}
    files = files_among(_sources(data))
    columns = [(name, _meaning(value)) for name, value in _pairs(column, "--column", "TITLE=SERIES[:FORM]")]
    wheres = _pairs(where, "--where", "COLUMN=VALUE")

    def own(file: Chosen, text: str) -> str:
        """Without the file's name before it, and empty if it is about another file."""
        for other in sorted(files, key=lambda each: each is not file):
            for prefix in other.path, Path(other).name, Path(other).stem:
                if text.casefold().startswith(f"{prefix.casefold()}:"):
                    return text[len(prefix) + 1 :] * (other is file)
        return text

    def choices(file: Chosen) -> Choices:
        said: dict[str, Any] = {name: value or getattr(file.choices, name) for name, value in shared.items()}
        if file.content:  # we wrote its numbers ourselves
            said["decimal"] = decimal or "point"
        return Choices(
            **said,
            columns=(*file.choices.columns, *((own(file, name), each) for name, each in columns if own(file, name))),
            where=(*file.choices.where, *((own(file, name), each) for name, each in wheres if own(file, name))),
            sheet=own(file, str(sheet or "")) or file.choices.sheet,
            first_date=_cell(own(file, first_date or "")) or file.choices.first_date,
        )

    chosen = [replace(file, choices=choices(file)) for file in files]
    if columns or wheres:
        readings = [(file, reading) for file, each in zip(files, chosen, strict=True) for reading in _opened(each)]
        opened = [reading for _, reading in readings]
        for name, meaning in (*((name, None) for name, _ in wheres), *columns):
            _check(name, meaning, [each for file, each in readings if own(file, name) in each.answered], opened)
        assigned = [simplified(name) for name, _ in dict.fromkeys(columns)]
        for name in (name for name, _ in columns if assigned.count(simplified(name)) > 1):
            raise BadInput(
                f"--column gives {quoted(name)} two meanings; say which file each is for, as in FILE:{name}."
            )
    # An empty folder was named all the same, so RUNRISK_DATA does not stand in for it.
    return chosen or _sources(data)


def _opened(file: Chosen) -> list[Reading]:
    """What is wrong with a file in a folder is said when it is loaded."""
    try:
        return [file.read()] if not file.in_folder or file.is_table else []
    except BadInput:
        if file.in_folder:
            return []
        raise


def _check(name: str, meaning: Meaning | None, answering: list[Reading], readings: list[Reading]) -> None:
    """Of a name in --column or, with no meaning, in --where."""
    if not answering:
        if not any(each.columns for each in readings):
            for reading in readings:
                reading.checked()
        titles = [each.title for reading in readings for each in reading.columns if meaning]
        titles = titles or [each.title for reading in readings for each in reading.dimensions]
        listed = f" There are: {', '.join(titles[:12])}{', …' * (len(titles) > 12)}" if titles else ""
        option = "--column" if meaning else "--where"
        raise BadInput(f"{option} names {quoted(name)}, but no data file has such a column.{listed}")
    if len(answering) > 1 and meaning and meaning.name != IGNORE:
        raise BadInput(
            f"--column names {quoted(name)}, which is in {' and '.join(each.name for each in answering)}; say which "
            f"file is meant, as in --column {answering[0].name}:{name}={meaning.name}."
        )


def _sources(data: Data | None) -> Paths:
    if isinstance(data, Mapping):
        return [_source(each, str(name), str(name)) for name, each in data.items()]
    one = isinstance(data, str | os.PathLike | pd.DataFrame | pd.Series) or not isinstance(data, Iterable | None)
    listed: Any = [data] if one else data or ()
    return named([_source(each, f"data {at}" if len(listed) > 1 else "data") for at, each in enumerate(listed, 1)])


def _source(source: Source, name: str, title: str = "") -> str | os.PathLike[str]:
    """A frame is written as text, so that it is read, checked and remembered just as a file is."""
    if isinstance(source, str | os.PathLike):
        return source
    if isinstance(source, pd.Series):
        source = source.to_frame(title or ("value" if source.name is None else source.name))
    if not isinstance(source, pd.DataFrame):
        raise BadInput(f"data takes paths, pandas frames and series, not {type(source).__name__}.")
    text = io.StringIO()
    rows = (row.cells for row in frame_rows([source]))
    whole = ([int(cell) if isinstance(cell, float) and cell.is_integer() else cell for cell in row] for row in rows)
    csv.writer(text, lineterminator="\n").writerows(whole)
    return Chosen(name, Choices(), text.getvalue().encode())


def _pairs(given: Pairs | None, option: str, shape: str) -> list[tuple[str, str]]:
    if isinstance(given, Mapping):
        return [
            (str(name), ",".join(map(str, value)) if isinstance(value, list | tuple | set) else str(value))
            for name, value in given.items()
        ]
    pairs = []
    for text in [given] if isinstance(given, str) else given or ():
        # A title may hold an equals sign, as may a label such as 2015=100.
        name, equals, value = text.rpartition("=") if option == "--column" else text.partition("=")
        if not equals or not name.strip():
            example = "BIP=gdp:percent" if option == "--column" else "geo=DE"
            raise BadInput(f"{option} takes {shape}, such as {example}, not {quoted(text)}.")
        pairs.append((name.strip(), value.strip()))
    return pairs


def _meaning(text: str) -> Meaning:
    name, _, form = text.lower().partition(":")
    return assignment(name, form)


def _cell(text: str) -> str:
    """A spreadsheet's B12 as r12c2."""
    if not text or CELL.fullmatch(text.lower()):
        return text.lower()
    if not (match := re.fullmatch(r"([A-Z]{1,2})([1-9][0-9]{0,6})", text.upper())):
        raise BadInput(f"--first-date takes a cell, such as A12 or r12c1, not {quoted(text)}.")
    return f"r{match[2]}c{sum((ord(letter) - 64) * 26**at for at, letter in enumerate(match[1][::-1]))}"
