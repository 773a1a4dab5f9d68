"""Answers a request in this process: from the store if it is there, otherwise by computing and storing it."""

import contextlib
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import cache, partial

import numpy as np
from threadpoolctl import ThreadpoolController

from ..._home import home
from ..._redis import broker
from ...cache.disk_store import open_store
from ...cache.shared_store import open_shared_store
from ...cache.store import Store, pack
from ...models.spec.model import Model
from ...models.spec.settings import Settings
from ...solvers.runtime.compile_progress import reporting_compilation
from ...solvers.types import Progress, quiet
from ..catalogue import MODELS, STRUCTURAL, find_view
from ..context import VERSION, Context
from ..result import Result, ResultBuilder
from ..tasks import TASKS, Part
from .request import Request

Offer = Callable[[Request, Sequence[Part]], bool]  # hands parts of a request to other workers, if there are any

RESULT_FORMAT = 1


def store() -> Store:
    return open_shared_store(broker()) if broker() else open_store(home("results"))


@cache
def _blas() -> ThreadpoolController:
    """Finding the libraries takes longer than many a job, so it is done once."""
    import scipy.linalg  # noqa: F401 (SciPy has a BLAS of its own, which is found only if it is loaded)

    return ThreadpoolController().select(user_api="blas")


@contextlib.contextmanager
def computing(progress: Progress) -> Iterator[None]:
    # BLAS sums in another order on more threads, and a last digit can tip a simulated quarter into a run.
    with _blas().limit(limits=1), reporting_compilation(progress):
        yield


def answer(request: Request, progress: Progress = quiet, offer: Offer = lambda request, parts: False) -> bytes:
    """The result as JSON."""
    with computing(progress):
        return _fetch(request, progress, offer)


def answer_part(request: Request, part: Part, progress: Progress) -> None:
    """Leaves it in the store, unless another worker is at it."""
    context = replace(
        _context(request, progress, lambda request, parts: False),
        model=MODELS[part.model],
        settings=part.settings,
        baseline=part.baseline,
        dataset=part.dataset,
    )
    with computing(progress):
        store().try_once(part.key, lambda: pack(TASKS[part.task](context, part.argument)))


def _fetch(request: Request, progress: Progress, offer: Offer) -> bytes:
    return store().once(request.key, lambda: _compute(request, progress, offer), progress)


def preview_key(key: str) -> str:
    """Where a running job leaves what is ready of its result."""
    return f"{key}/preview"


def _context(request: Request, progress: Progress, offer: Offer) -> Context[Model]:
    def run_view(view: str, settings: Settings, progress: Progress) -> Result:
        return Result.from_json(_fetch(request.related(view, settings), progress, offer))

    return Context(
        MODELS[request.model],
        request.settings,
        request.dataset,
        store(),
        progress,
        baseline=request.reference,
        run_view=run_view,
        offer=partial(offer, request),
    )


def _compute(request: Request, progress: Progress, offer: Offer) -> bytes:
    def preview(draft: ResultBuilder) -> None:
        store().put(preview_key(request.key), _finish(request, context, draft))

    context = replace(_context(request, progress, offer), preview=preview)
    return _finish(request, context, find_view(context.model, request.view).compute(context))


def _finish(request: Request, context: Context[Model], draft: ResultBuilder) -> bytes:
    draft.warnings[:0] = request.dataset.warnings
    draft.notes += request.dataset.remarks
    if request.unused:
        draft.notes.append(f"This view does not use: {', '.join(request.unused)}.")
    meta = {
        "format": RESULT_FORMAT,
        "version": VERSION,
        "model": request.model,
        **({"revision": request.revision} if request.revision else {}),
        "view": request.view,
        "settings": request.settings,
        **({"baseline": request.reference} if request.takes_baseline else {}),
        "seed": request.settings.get("seed"),
        "data": {name: series.describe() for name, series in request.dataset.series.items()},
        "paper": context.model.published_figures(request.view, request.settings),
        "missing_data": request.missing_series,
        "solver": context.diagnostics,
    }
    return draft.finish(meta).to_json().encode()


def warm_up(progress: Progress, name: str) -> None:
    """Load or compile a structural model's kernels, by using them."""
    model = STRUCTURAL[name]
    with computing(progress):
        economy = model.economy(model.defaults, model.solve(model.defaults, quiet))
        rest = economy.risky_steady_state[None]
        economy.crisis_probability(economy.advance(rest, np.zeros((1, len(model.shocks))), np.zeros(1, bool)))
