"""`runrisk serve`."""

import argparse
import os
from typing import Any

from ..analysis import catalogue
from ..data import dataset
from .files import data_options, data_paths


def add(commands: Any) -> None:
    serve = commands.add_parser("serve", parents=[data_options()], help="serve the dashboard")
    serve.add_argument("--host", default="127.0.0.1", help="default: %(default)s")
    serve.add_argument("--port", type=int, default=8050, help="default: %(default)s")
    serve.add_argument(
        "--model", action="append", default=[], metavar="FILE.py", help="add your own model, as `runrisk new` writes it"
    )
    serve.set_defaults(act=_serve)


def _serve(options: argparse.Namespace) -> None:
    for file in options.model:
        catalogue.add_file(file)
    # The solvers are processes of their own, and this is the only way in which they hear of a file.
    os.environ[catalogue.FILES_VARIABLE] = os.pathsep.join(map(str, catalogue.OWN_FILES.values()))
    from ..components.server import serve  # Dash is slow to import, and the other commands do without it

    paths = data_paths(options)
    dataset.load(paths)  # a bad file is better refused now than on the History tab
    serve(options.host, options.port, paths)
