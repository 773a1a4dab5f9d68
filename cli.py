"""The `runrisk` command. Each subcommand is imported only when it is named, so that --help answers at once."""

import argparse
import importlib
import logging
import os
import sys
from collections.abc import Sequence
from importlib.metadata import version

from ._errors import BadInput, NoSolution, Unavailable

# Each has a module in commands/, whose `configure` adds its options and says what it does.
COMMANDS = {
    "serve": ("serve", "serve the dashboard"),
    "list": ("listing", "describe the models, views and settings"),
    "run": ("run", "print or save one view of one model"),
    "new": ("new", "write a model as one file, to change its equations"),
    "data": ("data", "show how data files are read, or download series"),
    "worker": ("worker", "take jobs from RUNRISK_BROKER"),
    "cache": ("cache", "inspect, clear or fill the cache"),
}


def main(arguments: Sequence[str] | None = None) -> int:
    """Returns the exit status: 0 done, 1 no solution, no download or no Redis, 2 bad input."""
    words = list(sys.argv[1:] if arguments is None else arguments)
    if not words or (words[0].startswith("-") and words[0] not in ("-h", "--help", "--version")):
        words.insert(0, "serve")
    options = _parser(words[0]).parse_args(words)
    if words[0] not in ("serve", "worker"):  # these keep a log, with times in it
        logging.basicConfig(format="runrisk: %(message)s")
    if hasattr(sys.stdout, "reconfigure"):  # Greek letters must not stop a console that lacks them
        sys.stdout.reconfigure(errors="replace")
    from .data.sources.download import DownloadFailed

    try:
        options.act(options)
        sys.stdout.flush()
    except (BadInput, NoSolution, Unavailable, DownloadFailed) as error:
        print(f"runrisk: {error}", file=sys.stderr)
        return 2 if isinstance(error, BadInput) else 1
    except BrokenPipeError:  # the reader, such as `head`, has all it wants
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except KeyboardInterrupt:
        return 130
    return 0


def _parser(named: str) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="runrisk", description="Models of bank runs. With no command, serves the page."
    )
    parser.add_argument("--version", action="version", version=f"runrisk {version('runrisk')}")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")
    for name, (module, purpose) in COMMANDS.items():
        command = commands.add_parser(name, help=purpose, description=f"{purpose[0].upper()}{purpose[1:]}.")
        if name == named:
            importlib.import_module(f"{__package__}.commands.{module}").configure(command)
    return parser
