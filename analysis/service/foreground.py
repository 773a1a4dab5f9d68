"""Answers a request in the caller's own process, with a progress bar where someone is watching."""

import contextlib
import sys
from collections.abc import Iterator

from tqdm import tqdm

from ...solvers.types import Progress, quiet
from ..result import Result
from . import compute
from .request import Request

DELAY = 0.7  # seconds of work before a bar is worth showing


@contextlib.contextmanager
def progress_bar() -> Iterator[Progress]:
    """In a terminal or a notebook. In a pipe or a log it says nothing."""
    notebook = type(sys.stdout).__module__.startswith("ipykernel")
    if not (notebook or (sys.stderr and sys.stderr.isatty())):
        yield quiet
        return
    style = "{desc} {percentage:3.0f}%|{bar:24}| {elapsed}"
    # A notebook shows standard error in red.
    with tqdm(
        total=1,
        delay=DELAY,
        leave=False,
        bar_format=style,
        miniters=0,
        mininterval=0.2,
        file=sys.stdout if notebook else sys.stderr,
    ) as bar:

        def report(stage: str, done: float) -> None:
            bar.set_description_str(stage, refresh=False)
            bar.n = min(max(done, 0), 1)
            bar.update(0)

        yield report


def result_of(request: Request) -> Result:
    with progress_bar() as progress:
        result = Result.from_json(compute.answer(request, progress))
    result._request = request
    return result
