"""The views, and the public Python interface: the names below, which `runrisk` itself has too.

>>> from runrisk.analysis import run
>>> run("rottner", "moments", leverage_tax=0.25).summary["crisis_rate"]
"""

import os
from typing import Any

from .._errors import BadInput, NoSolution
from ..data.sources import options as _options
from . import catalogue as _catalogue
from .result import Result
from .service import foreground as _foreground
from .service import request as _request
from .solved import Solved

__all__ = ["BadInput", "NoSolution", "Result", "Solved", "run", "solve"]

_READING = "column", "where", "country", "dates", "decimal", "seasonal", "sheet", "first_date"


def run(model: str | os.PathLike[str], view: str, /, *, data: _options.Data | None = None, **settings: Any) -> Result:
    """Compute one view of one model in this process, or read it from the cache.

    `model` is a name, or the .py file of your own. `data` holds files, folders, frames or series; without it,
    RUNRISK_DATA is used. Beside the settings, which `runrisk list` describes, come the command's options for reading
    data: column, where, country, dates, decimal, seasonal, sheet and first_date.
    Raises BadInput for an unusable name, value or file, and NoSolution if the model cannot be solved there.
    """
    paths = _options.with_options(data, **{name: settings.pop(name) for name in _READING if name in settings})
    request = _request.validate(_catalogue.name_or_file(model), view, settings, paths)
    return _foreground.result_of(request)


def solve(model: str | os.PathLike[str], /, **settings: object) -> Solved:
    """A structural model at these settings, solved globally: its steady state, policy functions and simulations."""
    return Solved(_catalogue.name_or_file(model), settings)
