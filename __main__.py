"""Starts the `runrisk` command. A server's solvers need the same slow imports as it does, so they begin first."""

import sys
from collections.abc import Sequence

from ._home import TEMPLATE
from ._redis import broker
from .cache.jobs.processes import start_template


def head_start() -> None:
    if not broker():  # or else the solvers are elsewhere
        start_template(TEMPLATE)


def main(arguments: Sequence[str] | None = None) -> int:
    words = list(sys.argv[1:] if arguments is None else arguments)
    if not words or words[0] == "serve" or words[0].startswith(("--host", "--port", "--data", "--no-browser")):
        # With a --model, the solvers must first be told of it.
        if not any(word.startswith(("--m", "--help", "-h")) for word in words):
            head_start()
    elif words == ["worker"] and broker():
        start_template(TEMPLATE)
    from . import cli

    return cli.main(words)


if __name__ == "__main__":
    sys.exit(main())
