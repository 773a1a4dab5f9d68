"""The command and the Python line that give the same result as the page."""

import json
import shlex
from collections.abc import Mapping

from ..._text import plain
from ...analysis.catalogue import MODELS, all_settings
from ...analysis.service.request import PINNED, Request
from ...analysis.service.sources import RESCALE
from ...data.sources.uploads import PARAMETER


def _arguments(request: Request, given: Mapping[str, str]) -> dict[str, object]:
    known = all_settings(MODELS[request.model]) | {RESCALE.name: RESCALE}
    arguments = {name: value for name, value in request.settings.items() if value != known[name].default}
    if request.takes_baseline:
        arguments |= {PINNED + name: value for name, value in request.pinned.items()}
    if request.dataset.series:
        arguments |= {name: value for name, value in given.items() if name.startswith(PARAMETER)}
    return arguments


def reproduce(request: Request, given: Mapping[str, str], with_files: bool) -> tuple[str, str]:
    """`with_files` says that the server was started on data files, for which a person must put their own path."""
    arguments = _arguments(request, given)
    with_files = with_files and bool(request.dataset.series)
    words = ["runrisk", "run", request.model, request.view, *(["--data", "YOUR_DATA"] if with_files else [])]
    for name, value in arguments.items():
        assert isinstance(value, str | int | float)
        words += ["--set", f"{name}={plain(value)}"]

    named = {"data": "YOUR_DATA"} if with_files else {}
    parts = [json.dumps(request.model), json.dumps(request.view)]
    parts += [f"{name}={json.dumps(value)}" for name, value in (named | arguments).items() if name.isidentifier()]
    if dotted := {name: value for name, value in arguments.items() if not name.isidentifier()}:
        parts.append(f"**{json.dumps(dotted)}")
    return shlex.join(words), f"from runrisk.analysis import run; result = run({', '.join(parts)})"
