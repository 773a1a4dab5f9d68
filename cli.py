"""The `runrisk` command."""

import argparse
import logging
import os
import sys
from collections.abc import Sequence

from ._errors import BadInput, NoSolution, Unavailable
from .analysis.context import VERSION
from .commands import cache, data, listing, new, run, serve, worker
from .data.sources.download import DownloadFailed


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
    except (BadInput, NoSolution, Unavailable, DownloadFailed) as error:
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
    for command in serve, listing, run, new, data, worker, cache:
        command.add(commands)
    return parser
