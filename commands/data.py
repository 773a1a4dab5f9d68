"""`runrisk data show` and `runrisk data fetch`."""

import argparse
import sys

import pandas as pd

from .._errors import BadInput
from ..analysis.service.sources import needs
from ..data import dataset
from ..data.reading import report
from ..data.sources import download
from ..data.sources.paths import read_paths
from .files import add_data_options, add_reading_options, data_paths


def configure(parser: argparse.ArgumentParser) -> None:
    data = parser.add_subparsers(required=True, metavar="ACTION")
    show = data.add_parser("show", help="say how files are read or, with none, what is in use")
    show.add_argument("data", nargs="*", metavar="FILE", help="a data file or folder")
    show.add_argument("--format", choices=["table", "csv"], default="table", help="csv prints every quarter")
    show.add_argument("--firms", action="store_true", help="print a firm-level file's ratios, firms and shares as CSV")
    add_reading_options(show)
    show.set_defaults(act=_show)
    fetch = data.add_parser("fetch", help="download the missing series from their publishers")
    fetch.add_argument("--refresh", action="store_true", help="download every series again, GDP included")
    add_data_options(fetch)
    fetch.set_defaults(act=_fetch)


def _show(options: argparse.Namespace) -> None:
    paths = data_paths(options)
    if options.data:
        found = read_paths(paths)
        if options.firms:
            report.firm_table(found.readings).to_csv(sys.stdout, index=False, lineterminator="\n")
            return
        lines = [line for reading in found.readings for line in report.as_lines(reading)]
        in_use = dataset.Dataset(found.series(), found.remarks, found.left_out)
        if not in_use.series and not any(each.panels for each in found.readings):
            raise BadInput(" ".join(["No series was found.", *in_use.notes]))
    else:
        in_use = dataset.load(paths)
        lines = [f"{name}: {each.source}, {report.span(each)}" for name, each in in_use.series.items()]
        for need in needs(in_use):
            if lacking := [name for name in need.series if name not in in_use.series]:
                lines.append(f"{need.model.name} {need.view.name} lacks {' and '.join(lacking)}.")

    table = pd.DataFrame({name: each.values for name, each in in_use.series.items()}).sort_index()
    if options.format == "csv":
        table.to_csv(sys.stdout, index_label="date", float_format="%.15g", lineterminator="\n")
    else:
        print(*lines, "", table.to_string(max_rows=12, na_rep="", float_format="{:.8g}".format), sep="\n")
    for sentence in dict.fromkeys([*in_use.notes, *in_use.refusals.values()]):
        print(f"Note: {sentence}", file=sys.stderr if options.format == "csv" else sys.stdout)


def _fetch(options: argparse.Namespace) -> None:
    wanted = download.DOWNLOADABLE if options.refresh else download.missing(dataset.load(data_paths(options)))
    if not wanted:
        print("Nothing is missing. Add --refresh to download the latest vintages.")
    download.fetch(wanted, lambda place: print(f"Saved {place}"))
