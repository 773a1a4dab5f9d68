"""`runrisk serve`."""

import argparse
import contextlib
import gc
import os
import sys
from collections.abc import Iterator

from .files import add_data_options, data_paths


def configure(serve: argparse.ArgumentParser) -> None:
    serve.add_argument("--host", default="127.0.0.1", help="default: %(default)s")
    serve.add_argument("--port", type=int, default=8050, help="default: %(default)s")
    serve.add_argument(
        "--model", action="append", default=[], metavar="FILE.py", help="add your own model, as `runrisk new` writes it"
    )
    serve.add_argument("--no-browser", action="store_true", help="do not open the page")
    add_data_options(serve)
    serve.set_defaults(act=_serve)


def on_a_desktop() -> bool:
    """Whether a person started this in a terminal, on the machine whose screen they are looking at."""
    screen = sys.platform in ("win32", "darwin") or any(map(os.environ.get, ("DISPLAY", "WAYLAND_DISPLAY")))
    return screen and sys.stdout.isatty() and "SSH_CONNECTION" not in os.environ


@contextlib.contextmanager
def _importing() -> Iterator[None]:
    """Imports make many objects and no garbage, so looking for it meanwhile only slows the start."""
    gc.disable()
    try:
        yield
    finally:
        gc.freeze()
        gc.enable()


def _serve(options: argparse.Namespace) -> None:
    with _importing():  # the models take a second to import, which --help does without
        from ..analysis import catalogue
        from ..data import dataset

        for file in options.model:
            catalogue.add_file(file)
        # The solvers are processes of their own, and this is the only way in which they hear of a file.
        os.environ[catalogue.FILES_VARIABLE] = os.pathsep.join(map(str, catalogue.OWN_FILES.values()))
        from ..components.server import serve  # only now, as the page opens on a person's own model

    paths = data_paths(options)
    dataset.load(paths)  # a bad file is better refused now than on the History tab
    serve(options.host, options.port, paths, browse=on_a_desktop() and not options.no_browser)
