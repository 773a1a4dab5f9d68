"""The financial shock in each regime of a regime-switching VAR."""

import numpy as np

from ...._errors import NoSolution
from ....models.spec.settings import Choice, Number
from ....models.spec.switching import CONSTRAINT, NORMAL, REGIMES, SwitchingModel
from ...context import Context, View
from ...result import ResultBuilder
from .estimate import doubt_identification, estimate, switching_view, with_bands

YEAR = 12

# fmt: off
SETTINGS = (
    Number(name="horizon", label="Horizon", unit="months", default=YEAR, low=YEAR, high=60, step=1, whole=True,
           main=True, help="The regime is held fixed throughout. The paper shows a year."),
    Choice(name="shock_variance", label="Shock's size from", default="commoner", provenance="inferred",
           options={"commoner": "The commoner variance regime", "larger": "The regime where it is larger"},
           help="The shock is one standard deviation. The paper does not say in which variance regime."),
)
# fmt: on


def compute(context: Context[SwitchingModel]) -> ResultBuilder:
    draft, sample, horizon = (
        ResultBuilder(),
        context.model.sample(context.dataset, context.settings),
        context.settings["horizon"],
    )
    draft.column("responses", "month", np.arange(horizon + 1), "months after the shock")
    draft.column("responses", "quarter", np.arange(horizon + 1) / 3, "quarters from the shock")
    found = estimate(context, sample, draft)
    if problem := doubt_identification(found, draft):
        raise NoSolution(problem)

    larger = context.settings["shock_variance"] == "larger"
    cases = {
        "constraint": (CONSTRAINT, CONSTRAINT, "constrained"),
        "normal": (NORMAL, NORMAL, "normal"),
        "same_impact": (CONSTRAINT, NORMAL, "normal with the same impact"),
    }
    for case, (impact, dynamics, words) in cases.items():
        paths = found.posterior.responses(found.shocks, impact, dynamics, horizon, larger)
        for index, each in enumerate(sample.variables if case in REGIMES else ()):
            with_bands(draft, "responses", f"{each.name}_{case}", paths[..., index], each.change_unit)
        level = with_bands(draft, "responses", f"output_level_{case}", paths[..., 0].cumsum(axis=1) / YEAR, "%")
        draft.scalar(f"output_level_{case}", level[YEAR], f"Output after a year, {words}", "%")
    draft.meta["method"] = "switching_irf"
    return draft


def view_of(model: SwitchingModel) -> View[SwitchingModel]:
    description = "Responses to a financial shock in the constraint regime and in the normal one, with 68% bands."
    return switching_view(model, "irf", "Financial shock", description, SETTINGS, compute)
