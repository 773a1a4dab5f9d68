"""`runrisk run`."""

import argparse
import sys
from pathlib import Path

from .._errors import BadInput
from .._text import quoted
from .files import add_data_options, data_paths


def configure(run: argparse.ArgumentParser) -> None:
    run.epilog = "`runrisk list MODEL` describes the views and settings. Example: runrisk run rottner moments"
    run.add_argument("model", metavar="MODEL", help="a name, or the .py file of your own model")
    run.add_argument("view", metavar="VIEW")
    run.add_argument("--set", action="append", default=[], metavar="NAME=VALUE", help="change a setting")
    run.add_argument("--format", choices=["table", "json", "csv"], help="default: a table, cut to fit the terminal")
    run.add_argument("--table", default="", metavar="NAME", help="the table to print or save (default: the first)")
    run.add_argument(
        "--output", type=Path, metavar="FILE", help="save a report (.html), workbook (.xlsx), table (.csv) or .json"
    )
    add_data_options(run)
    run.set_defaults(act=_run)


def _assignment(text: str) -> tuple[str, str]:
    name, equals, value = text.partition("=")
    if not equals:
        raise BadInput(f"--set takes NAME=VALUE, such as leverage_tax=0.25, not {quoted(text)}.")
    return name.strip(), value


def _run(options: argparse.Namespace) -> None:
    # The models take a second to import, which --help does without.
    from ..analysis.catalogue import name_or_file
    from ..analysis.service.foreground import result_of
    from ..analysis.service.request import once_each, validate
    from ..components.outputs import check_target
    from .printing import as_text

    given = once_each(map(_assignment, options.set))
    request = validate(name_or_file(options.model), options.view, given, data_paths(options))
    if options.output:
        check_target(options.output)
    result = result_of(request)
    if options.output:
        result.save(options.output, options.table)
        print(f"Wrote {options.output}", file=sys.stderr if options.format else sys.stdout)
    if options.format == "json":
        print(result.to_json())
        return
    if options.format == "csv":
        result.table(options.table).to_csv(sys.stdout, index=False, lineterminator="\n")
    elif options.format or not options.output:
        print(as_text(result, options.table, whole=bool(options.format)))
        return
    for kind, sentences in ("Note", result.meta["notes"]), ("Warning", result.warnings):
        for sentence in sentences:
            print(f"{kind}: {sentence}", file=sys.stderr)
