"""The views that put any structural model to the data."""

from collections.abc import Collection
from typing import Any

from ....models.spec.model import EmpiricalModel
from ....models.spec.structural import StructuralModel
from ....models.spec.switching import SwitchingModel
from ...context import View


def views_for(
    model: StructuralModel, structural: Collection[StructuralModel], switching: SwitchingModel, tails: EmpiricalModel
) -> tuple[View[Any], ...]:
    """The other arguments are the models that the monitor reads."""
    return ()
