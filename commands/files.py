"""The options that name data files and say how they are read."""

import argparse
from typing import TYPE_CHECKING

from ..data.reading.choices import OPTIONS
from ..data.series import FORMS

if TYPE_CHECKING:
    from ..data.sources.paths import Paths


def add_data_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--data", action="append", default=[], metavar="PATH", help="a data file or folder (default: RUNRISK_DATA)"
    )
    add_reading_options(parser)


def add_reading_options(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("how data files are read, where they do not say")
    group.add_argument(
        "--column",
        action="append",
        default=[],
        metavar="[FILE:]TITLE=SERIES[:FORM]",
        help=f"assign a column, by title, code or position, to a series or to none; FORM is one of {', '.join(FORMS)}",
    )
    group.add_argument(
        "--where",
        action="append",
        default=[],
        metavar="[FILE:]COLUMN=VALUE",
        help="keep the rows of a long file that have this value, such as geo=DE",
    )
    group.add_argument("--sheet", default="", metavar="[FILE:]SHEET", help="read only this sheet, by title or number")
    group.add_argument(
        "--first-date", default="", metavar="[FILE:]CELL", help="the cell of the first date, such as A12"
    )
    group.add_argument("--dates", choices=OPTIONS["dates"], default="", help="how the dates are written")
    group.add_argument("--decimal", choices=OPTIONS["decimal"], default="", help="the decimal mark")
    group.add_argument("--seasonal", choices=OPTIONS["seasonal"], default="", help="adjust quantities for the seasons")
    group.add_argument("--country", choices=OPTIONS["country"], default="", help="other keeps US series out")


def data_paths(options: argparse.Namespace) -> "Paths":
    from ..data.sources.options import with_options  # slow to import, and --help does without it

    names = "column", "where", "sheet", "first_date", *OPTIONS
    return with_options(options.data, **{name: getattr(options, name) for name in names})
