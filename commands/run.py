"""`runrisk run`."""

import argparse
import math
import sys
from typing import Any

from .._errors import BadInput
from .._text import quoted
from ..analysis.catalogue import name_or_file
from ..analysis.result import Result
from ..analysis.service import compute
from ..analysis.service.request import once_each, validate
from .files import data_options, data_paths
from .listing import listing


def add(commands: Any) -> None:
    run = commands.add_parser(
        "run",
        parents=[data_options()],
        help="print one view of one model",
        epilog=listing(),
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    run.add_argument("model", metavar="MODEL", help="a name, or the .py file of your own model")
    run.add_argument("view", metavar="VIEW")
    run.add_argument("--set", action="append", default=[], metavar="NAME=VALUE", help="change a setting")
    run.add_argument("--format", choices=["table", "json", "csv"], default="table", help="default: %(default)s")
    run.add_argument("--table", metavar="NAME", help="the table to print as table or csv (default: the first)")
    run.set_defaults(act=_run)


def _assignment(text: str) -> tuple[str, str]:
    name, equals, value = text.partition("=")
    if not equals:
        raise BadInput(f"--set takes NAME=VALUE, such as leverage_tax=0.25, not {quoted(text)}.")
    return name.strip(), value


def _run(options: argparse.Namespace) -> None:
    request = validate(
        name_or_file(options.model), options.view, once_each(map(_assignment, options.set)), data_paths(options)
    )
    stages: set[str] = set()

    def progress(stage: str, done: float) -> None:
        if stage not in stages:
            stages.add(stage)
            print(f"{stage}...", file=sys.stderr)

    answer = compute.answer(request, progress)
    if options.format == "json":
        print(answer.decode())
        return
    result = Result.from_json(answer)
    name = options.table or next(iter(result.tables))
    if name not in result.tables:
        raise BadInput(f"--table must be one of {', '.join(result.tables)}, not {quoted(name)}.")
    if options.format == "csv":
        result.tables[name].to_csv(sys.stdout, index=False, lineterminator="\n")
    else:
        _print_summary(result)
        print(f"\nTable {name} (of: {', '.join(result.tables)})")
        print(result.tables[name].to_string(index=False, na_rep="", float_format="{:.4f}".format))
    for kind, sentences in ("Note", result.meta["notes"]), ("Warning", result.warnings):
        for sentence in sentences:
            print(f"{kind}: {sentence}", file=sys.stderr if options.format == "csv" else sys.stdout)


def _print_summary(result: Result) -> None:
    meta, width = result.meta, max(map(len, result.summary))
    for name, value in result.summary.items():
        date, paper = meta.get("dates", {}).get(name), meta.get("paper", {}).get(name)
        remarks = (f", in {date}" if date else "") + ("" if paper is None else f" [paper: {paper:g}]")
        shown = "none" if math.isnan(value) else f"{value:.5g}"
        print(f"{name:<{width}}  {shown:>10}  {meta['labels'][name]} ({meta['units'][name]}){remarks}")
    for name, series in meta["data"].items():
        print(f"Data: {name} from {series['source']}, {series['first']} to {series['last']}")
