"""The views, and the public Python interface: the four names below. Everything else in runrisk is private.

>>> from runrisk.analysis import run
>>> run("rottner", "moments", leverage_tax=0.25).summary["crisis_rate"]
"""

import os
from collections.abc import Sequence

from .._errors import BadInput, NoSolution
from .result import Result
from .service import compute as _engine
from .service import request as _request

__all__ = ["BadInput", "NoSolution", "Result", "run"]

_Path = str | os.PathLike[str]


def run(model: str, view: str, /, *, data: _Path | Sequence[_Path] = (), **settings: object) -> Result:
    """Compute one view of one model in this process, or read it from the cache.

    `data` names data files or folders; without it, RUNRISK_DATA is used. `runrisk list` describes the settings,
    and `runrisk data show FILE` says how a file is read.
    Raises BadInput for an unusable name, value or file, and NoSolution if the model cannot be solved there.
    """
    paths = [data] if isinstance(data, str | os.PathLike) else data
    return Result.from_json(_engine.answer(_request.validate(model, view, settings, paths)))
