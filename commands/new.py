"""`runrisk new`."""

import argparse
import shlex
from pathlib import Path

from .._errors import BadInput
from ..analysis.catalogue import EDITABLE, own_name
from ..models.engine.files import as_one_file


def configure(new: argparse.ArgumentParser) -> None:
    new.add_argument("file", metavar="FILE.py", type=Path)
    new.add_argument(
        "--from", dest="parent", choices=EDITABLE, default=next(iter(EDITABLE)), help="default: %(default)s"
    )
    new.set_defaults(act=_new)


def _new(options: argparse.Namespace) -> None:
    path = options.file
    own_name(path)
    text = as_one_file(EDITABLE[options.parent], path)
    try:
        with path.open("x", encoding="utf-8") as file:
            file.write(text)
    except FileExistsError:
        raise BadInput(f"{path} exists already. Choose another name, or remove it.") from None
    except OSError as error:
        raise BadInput(f"Cannot write {path}: {error.strerror}.") from None
    print(f"Wrote {path}. Edit it, and see it with: runrisk serve --model {shlex.quote(str(path))}")
