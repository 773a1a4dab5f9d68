"""`runrisk cache info`, `clear` and `warm`."""

import argparse
import shutil
import sys
import time

from .._errors import BadInput, NoSolution
from .._home import home
from ..analysis.catalogue import MODELS, find_model, views_of
from ..analysis.service import compiling, compute
from ..analysis.service.request import validate
from ..data.dataset import DOWNLOADS
from ..data.limits import MEGABYTE
from ..data.sources import uploads
from ..data.sources.files import shelf


def configure(parser: argparse.ArgumentParser) -> None:
    cache = parser.add_subparsers(required=True, metavar="ACTION")
    cache.add_parser("info", help="say what is kept, and where").set_defaults(act=_info)
    clear = cache.add_parser("clear", help="drop the stored results; uploads and downloads stay")
    clear.add_argument("--kernels", action="store_true", help="drop this machine's compiled code too")
    clear.set_defaults(act=_clear)
    warm = cache.add_parser("warm", help="compile the models and compute their views at the defaults")
    warm.add_argument("models", nargs="*", metavar="MODEL", help="default: all")
    warm.add_argument("--slow", action="store_true", help="include filters, sweeps and estimations")
    warm.set_defaults(act=_warm)


def _info(options: argparse.Namespace) -> None:
    def line(name: str, count: int, size: int, place: str) -> None:
        print(f"{name:<10}{count:>8,}{size / MEGABYTE:>10,.1f}  {place}")

    store = compute.store()
    usage = store.usage()
    print(f"{'':<10}{'Entries':>8}{'MB':>10}  Where")
    line("Results", *usage, f"{store.place} (limit {store.size_limit // MEGABYTE:,} MB)")
    kernels = [path.stat().st_size for path in home("kernels").rglob("*.nbc")]
    line("Kernels", len(kernels), sum(kernels), str(home("kernels")))
    for name, files in ("Uploads", uploads.stored()), ("Downloads", shelf(DOWNLOADS)):
        sizes = [size for file, size in files.sizes().items() if not file.startswith(".")]
        line(name, len(sizes), sum(sizes), files.place())


def _clear(options: argparse.Namespace) -> None:
    store = compute.store()
    entries = store.usage().entries
    store.clear()
    print(f"Dropped {entries:,} entries from {store.place}.")
    if options.kernels:
        try:
            for path in home("kernels").glob("*"):
                shutil.rmtree(path) if path.is_dir() else path.unlink()
        except OSError as error:
            raise BadInput(f"{error.filename} cannot be removed: {error.strerror}.") from None
        print(f"Dropped the compiled code in {home('kernels')}.")


def _warm(options: argparse.Namespace) -> None:
    for model in [find_model(name) for name in options.models or MODELS]:
        started = time.monotonic()
        compiling.ensure_compiled(model.name)
        for view in views_of(model).values():
            if options.slow or not view.slow:
                try:
                    compute.answer(validate(model.name, view.name, {}, for_page=True))
                except (BadInput, NoSolution) as error:  # it may lack data, which is no reason to leave the rest cold
                    print(f"Skipped {model.name} {view.name}: {error}", file=sys.stderr)
        print(f"Warmed {model.name} in {time.monotonic() - started:.1f} s", flush=True)
