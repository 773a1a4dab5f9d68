"""`runrisk serve`."""

import argparse
from typing import Any

from ..data import dataset
from .files import data_options, data_paths


def add(commands: Any) -> None:
    serve = commands.add_parser("serve", parents=[data_options()], help="serve the dashboard")
    serve.add_argument("--host", default="127.0.0.1", help="default: %(default)s")
    serve.add_argument("--port", type=int, default=8050, help="default: %(default)s")
    serve.set_defaults(act=_serve)


def _serve(options: argparse.Namespace) -> None:
    from ..components.server import serve  # Dash is slow to import, and the other commands do without it

    paths = data_paths(options)
    dataset.load(paths)  # a bad file is better refused now than on the History tab
    serve(options.host, options.port, paths)
