"""The command and the Python line that give the same result as the page."""

import json
import re
import shlex
from collections.abc import Mapping

from ..._errors import BadInput
from ..._text import plain
from ...analysis.service.request import Request
from ...data.reading.choices import Choices
from ...data.sources.uploads import PARAMETER


def _arguments(request: Request, given: Mapping[str, str]) -> dict[str, object]:
    uploads = {name: value for name, value in given.items() if request.dataset.series and _is_upload(name, value)}
    return request.explicit | uploads


def _is_upload(name: str, value: str) -> bool:
    """A link can hold anything, and cmd.exe would run what follows an & even within single quotes."""
    try:
        Choices.from_link(value)
    except BadInput:
        return False
    return bool(re.fullmatch(rf"{re.escape(PARAMETER)}[0-9a-f]{{32}}=[\w.-]+", f"{name}={value}", re.ASCII))


def reproduce(request: Request, given: Mapping[str, str], with_files: bool) -> tuple[str, str]:
    """`with_files` says that the server was started on data files, for which a person must put their own path."""
    arguments = _arguments(request, given)
    with_files = with_files and bool(request.dataset.series)
    model = request.model + ".py" * bool(request.revision)  # a person's own is named by its file
    words = ["runrisk", "run", model, request.view, *(["--data", "YOUR_DATA"] if with_files else [])]
    for name, value in arguments.items():
        assert isinstance(value, str | int | float)
        words += ["--set", f"{name}={plain(value)}"]

    named = {"data": "YOUR_DATA"} if with_files else {}
    parts = [json.dumps(model), json.dumps(request.view)]
    parts += [f"{name}={json.dumps(value)}" for name, value in (named | arguments).items() if name.isidentifier()]
    if dotted := {name: value for name, value in arguments.items() if not name.isidentifier()}:
        parts.append(f"**{json.dumps(dotted)}")
    return shlex.join(words), f"from runrisk.analysis import run; result = run({', '.join(parts)})"
