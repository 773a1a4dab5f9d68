"""The views that put any structural model to the data."""

from collections.abc import Collection
from typing import Any

from ....models.spec.quantiles import QuantileModel
from ....models.spec.structural import StructuralModel
from ....models.spec.switching import SwitchingModel
from ...context import View
from . import calibrate, estimate, filter, monitor, stress


def views_for(
    model: StructuralModel, structural: Collection[StructuralModel], switching: SwitchingModel, tails: QuantileModel
) -> tuple[View[Any], ...]:
    """The other arguments are the models that the monitor reads."""
    return (
        filter.view_of(model),
        monitor.view_of([*structural, switching, tails]),
        stress.view_of(model),
        calibrate.view_of(model),
        *([estimate.view_of(model)] if model.fitting.estimated else []),
    )
