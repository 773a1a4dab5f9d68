"""How well a solution satisfies its equations where the economy actually goes."""

import numpy as np

from ...solvers.types import Array
from ..context import Context
from ..result import ResultBuilder
from .ergodic import report_extrapolation, simulate

STATES = 1000
EDGES = np.linspace(-10, 0, 41)  # of log10 errors; smaller ones count in the first bin


def log_errors(errors: Array) -> Array:
    """An exact zero counts as rounding error."""
    return np.log10(np.maximum(np.abs(errors), 1e-16))


def report_accuracy(context: Context, draft: ResultBuilder) -> None:
    model, economy = context.model, context.economy()
    outside = model.column["outside_grid"]
    blocks = simulate(
        context,
        economy,
        ResultBuilder(),
        lambda blocks: [(each.states[-1].copy(), each.states[..., outside].mean(axis=1)) for each in blocks],
    )
    visited = np.concatenate([states for states, _ in blocks])
    sample = visited[np.linspace(0, len(visited) - 1, min(STATES, len(visited))).astype(int)]

    context.progress("Checking the equations", 1)
    logs = {
        equation: log_errors(errors[np.isfinite(errors)])
        for equation, errors in economy.equation_errors(sample).items()
    }
    draft.column("errors", "log10_error", (EDGES[1:] + EDGES[:-1]) / 2, "log10")
    for equation, values in logs.items():
        counts, _ = np.histogram(values.clip(EDGES[0], EDGES[-1]), EDGES)
        draft.column("errors", f"{equation}_share", 100 * counts / max(len(values), 1), "% of states")
    draft.column("accuracy", "equation", list(logs), "")
    for name, summary in ("mean_error", np.mean), ("largest_error", np.max):
        draft.column("accuracy", name, [summary(each) if len(each) else np.nan for each in logs.values()], "log10")
    draft.meta["states_checked"] = len(sample)
    report_extrapolation(draft, np.concatenate([shares for _, shares in blocks]).mean())
