"""The options that name data files and say how they are read."""

import argparse
import os

from .._errors import BadInput
from .._text import quoted
from ..data.reading.choices import OPTIONS, Choices, assignment
from ..data.series import FORMS, Meaning, simplified
from ..data.sources.paths import Chosen, Paths, named, read_paths


def data_options() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(add_help=False, parents=[reading_options()])
    parser.add_argument(
        "--data", action="append", default=[], metavar="PATH", help="a data file or folder (default: RUNRISK_DATA)"
    )
    return parser


def reading_options() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(add_help=False)
    group = parser.add_argument_group("how data files are read, where they do not say")
    group.add_argument(
        "--column",
        action="append",
        default=[],
        metavar="TITLE=SERIES[:FORM]",
        help=f"assign a column to a series, or to none; FORM is one of {', '.join(FORMS)}",
    )
    group.add_argument("--dates", choices=OPTIONS["dates"], default="", help="the order of day, month and year")
    group.add_argument("--decimal", choices=OPTIONS["decimal"], default="", help="the decimal mark")
    group.add_argument("--country", choices=OPTIONS["country"], default="", help="other keeps US series out")
    return parser


def _column(text: str) -> tuple[str, Meaning]:
    title, equals, meaning = text.rpartition("=")
    if not equals:
        raise BadInput(f"--column takes TITLE=SERIES[:FORM], such as BIP=gdp:percent, not {quoted(text)}.")
    name, _, form = meaning.strip().lower().partition(":")
    return title, assignment(name, form)


def data_paths(options: argparse.Namespace) -> Paths:
    choices = Choices(options.country, options.dates, options.decimal, tuple(map(_column, options.column)))
    paths = [Chosen(os.fspath(path), choices) for path in named(options.data)]
    if choices.columns:
        columns = [column for reading in read_paths(paths).readings for column in reading.columns]
        known = {simplified(name) for column in columns for name in (column.title, column.key)}
        for title, _ in choices.columns:
            if simplified(title) not in known:
                raise BadInput(f"--column names {quoted(title)}, but no data file has such a column.")
    return paths
