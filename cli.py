"""The `runrisk` command."""

import argparse
import logging
import math
import os
import sys
import textwrap
from collections.abc import Sequence

import pandas as pd

from . import operations
from ._errors import BadInput, NoSolution, Unavailable
from .analysis import engine
from .analysis.catalogue import MODELS, views_of
from .analysis.request import once_each, validate
from .analysis.result import Result
from .analysis.sources import RESCALE, needs
from .analysis.study import VERSION
from .data import dataset, download, report
from .data.choices import OPTIONS, Choices, assignment
from .data.series import FORMS, Meaning, simplified
from .models.settings import Setting, plain, quoted


def main(arguments: Sequence[str] | None = None) -> int:
    """Returns the exit status: 0 done, 1 no solution, no download or no Redis, 2 bad input."""
    words = list(sys.argv[1:] if arguments is None else arguments)
    if not words or (words[0].startswith("-") and words[0] not in ("-h", "--help", "--version")):
        words.insert(0, "serve")
    options = _parser().parse_args(words)
    if words[0] not in ("serve", "worker"):  # these keep a log, with times in it
        logging.basicConfig(format="runrisk: %(message)s")
    if hasattr(sys.stdout, "reconfigure"):  # Greek letters must not stop a console that lacks them
        sys.stdout.reconfigure(errors="replace")
    try:
        options.act(options)
        sys.stdout.flush()
    except (BadInput, NoSolution, Unavailable, download.DownloadFailed) as error:
        print(f"runrisk: {error}", file=sys.stderr)
        return 2 if isinstance(error, BadInput) else 1
    except BrokenPipeError:  # the reader, such as `head`, has all it wants
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except KeyboardInterrupt:
        return 130
    return 0


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="runrisk", description="Models of bank runs. With no command, serves the page."
    )
    parser.add_argument("--version", action="version", version=f"runrisk {VERSION}")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")
    with_choices = _choices_parser()
    with_data = argparse.ArgumentParser(add_help=False, parents=[with_choices])
    with_data.add_argument(
        "--data", action="append", default=[], metavar="PATH", help="a data file or folder (default: RUNRISK_DATA)"
    )

    serve = commands.add_parser("serve", parents=[with_data], help="serve the dashboard")
    serve.add_argument("--host", default="127.0.0.1", help="default: %(default)s")
    serve.add_argument("--port", type=int, default=8050, help="default: %(default)s")
    serve.set_defaults(act=_serve)

    commands.add_parser("list", help="describe the models, views and settings").set_defaults(
        act=lambda _: print(_listing())
    )

    run = commands.add_parser(
        "run",
        parents=[with_data],
        help="print one view of one model",
        epilog=_listing(),
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    run.add_argument("model", metavar="MODEL")
    run.add_argument("view", metavar="VIEW")
    run.add_argument("--set", action="append", default=[], metavar="NAME=VALUE", help="change a setting")
    run.add_argument("--format", choices=["table", "json", "csv"], default="table", help="default: %(default)s")
    run.add_argument("--table", metavar="NAME", help="the table to print as table or csv (default: the first)")
    run.set_defaults(act=_run)

    data = commands.add_parser("data", help="manage data").add_subparsers(required=True, metavar="ACTION")
    show = data.add_parser("show", parents=[with_choices], help="say how files are read or, with none, what is in use")
    show.add_argument("data", nargs="*", metavar="FILE", help="a data file or folder")
    show.add_argument("--format", choices=["table", "csv"], default="table", help="csv prints every quarter")
    show.set_defaults(act=_show)
    fetch = data.add_parser("fetch", parents=[with_data], help="download the missing series from their publishers")
    fetch.add_argument("--refresh", action="store_true", help="download every series again, GDP included")
    fetch.set_defaults(act=_fetch)
    operations.add_commands(commands)
    return parser


def _choices_parser() -> argparse.ArgumentParser:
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


def _paths(options: argparse.Namespace) -> dataset.Paths:
    choices = Choices(options.country, options.dates, options.decimal, tuple(map(_column, options.column)))
    paths = [dataset.Chosen(os.fspath(path), choices) for path in dataset.named(options.data)]
    if choices.columns:
        columns = [column for reading in dataset.read_paths(paths).readings for column in reading.columns]
        known = {simplified(name) for column in columns for name in (column.title, column.key)}
        for title, _ in choices.columns:
            if simplified(title) not in known:
                raise BadInput(f"--column names {quoted(title)}, but no data file has such a column.")
    return paths


def _serve(options: argparse.Namespace) -> None:
    from .components.server import serve  # Dash is slow to import, and the other commands do without it

    paths = _paths(options)
    dataset.load(paths)  # a bad file is better refused now than on the History tab
    serve(options.host, options.port, paths)


def _listing() -> str:
    def describe(setting: Setting) -> str:
        origin = f" ({setting.provenance})" if setting.provenance else ""
        text = f"{setting.label}: {setting.allowed}; default {plain(setting.default)}{origin}. {setting.help}"
        return textwrap.fill(text, 110, initial_indent=f"    {setting.name:<24}", subsequent_indent=" " * 28)

    lines = []
    for model in MODELS.values():
        lines += [f"{model.name}: {model.title}", f"  {model.mechanism}", *map(describe, model.settings)]
        for view in views_of(model).values():
            lines += ["", f"  {model.name} {view.name}: {view.description}", *map(describe, view.settings(model))]
        lines.append("")
    return "\n".join([*lines, "Wherever leverage is read from data:", describe(RESCALE)])


def _assignment(text: str) -> tuple[str, str]:
    name, equals, value = text.partition("=")
    if not equals:
        raise BadInput(f"--set takes NAME=VALUE, such as leverage_tax=0.25, not {quoted(text)}.")
    return name.strip(), value


def _run(options: argparse.Namespace) -> None:
    request = validate(options.model, options.view, once_each(map(_assignment, options.set)), _paths(options))
    stages: set[str] = set()

    def progress(stage: str, done: float) -> None:
        if stage not in stages:
            stages.add(stage)
            print(f"{stage}...", file=sys.stderr)

    answer = engine.answer(request, progress)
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


def _show(options: argparse.Namespace) -> None:
    paths = _paths(options)
    if options.data:
        found = dataset.read_paths(paths)
        lines = [line for reading in found.readings for line in report.as_lines(reading)]
        in_use = dataset.Dataset(found.series(), found.remarks, found.left_out)
        if not in_use.series:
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
    wanted = download.DOWNLOADABLE if options.refresh else download.missing(dataset.load(_paths(options)))
    if not wanted:
        print("Nothing is missing. Add --refresh to download the latest vintages.")
    download.fetch(wanted, lambda place: print(f"Saved {place}"))


if __name__ == "__main__":
    sys.exit(main())
